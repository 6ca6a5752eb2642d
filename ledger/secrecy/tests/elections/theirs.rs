//! We accept an election that `belenios-tool` held, and write its archive again.

use std::fs;

use orderless_secrecy::group::scalar_from_text;
use orderless_secrecy::{
    Archive, Ballot, Ciphertext, Election, Mixer, Outcome, Point, Setup, Tally, ballot_from_json,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::held::{outcomes, question, setup};
use crate::tool::{Tool, files};
use crate::vectors::frozen;

const UUID: &str = "123456789ABCDE";
/// In the tool's form: whether the voter abstains and then each mark, and each choice's rank.
const CHOICES: [&str; 3] = ["[[0,1,1],[2,0,1]]", "[[1,0,0],[0,0,0]]", "[[0,0,1],[7,7,255]]"];

#[derive(Serialize, Deserialize)]
struct Theirs {
    private_key: String,
    /// The archive's first header and file, in hexadecimal.
    start: String,
    files: Vec<(String, String)>,
}

fn our_setup(key: Point) -> Setup {
    Setup { uuid: UUID.into(), ..setup(key, vec![question(2, 2, false), question(3, 3, true)]) }
}

fn hold() -> Theirs {
    let tool = Tool::new();
    tool.run(&format!("setup generate-credentials --uuid {UUID} --group Ed25519 --count 3"), "");
    let mut public: Vec<String> = serde_json::from_str(&tool.read(".pubcreds")).unwrap();
    public.sort();
    tool.write("public_creds.json", json!(public).to_string());
    tool.run("setup generate-trustee-key --group Ed25519", "");
    tool.write("public_keys.jsons", tool.read(".pubkey"));
    tool.run("setup make-trustees", "");
    let ours: Value = serde_json::from_str(&our_setup(Point::new(Default::default())).json()).unwrap();
    let template =
        json!({"description": ours["description"], "name": ours["name"], "questions": ours["questions"]});
    tool.write("template.json", template.to_string());
    tool.run(&format!("setup make-election --uuid {UUID} --group Ed25519 --template template.json"), "");
    tool.run("archive init", "");

    let add = |kind: &str, lines: &str| tool.run(&format!("archive add-event --type {kind}"), lines);
    let private: Value = serde_json::from_str(&tool.read(".privcreds")).unwrap();
    for (credential, choice) in private.as_object().unwrap().values().zip(CHOICES) {
        tool.write("credential", credential.as_str().unwrap());
        tool.write("choice", choice);
        add("Ballot", &tool.run("election generate-ballot --privcred credential --choice choice", ""));
    }
    add("EndBallots", "");
    add("EncryptedTally", &tool.run("election compute-encrypted-tally", ""));
    add("Shuffle", &tool.run("election shuffle --trustee-id 1", ""));
    add("EndShuffles", "");
    tool.write("key", tool.read(".privkey"));
    add("PartialDecryption", &tool.run("election decrypt --privkey key --trustee-id 1", ""));
    add("Result", &tool.run("election compute-result", ""));
    let archive = fs::read(tool.path(".bel")).unwrap();
    let private_key = serde_json::from_str(&tool.read(".privkey")).unwrap();
    Theirs { private_key, start: hex::encode(&archive[..1024]), files: files(&archive) }
}

/// Our binary form of the tool's shuffle of one list.
fn shuffle_bytes(json: &str) -> Vec<u8> {
    fn words(value: &Value) -> Vec<[u8; 32]> {
        match value {
            Value::Array(items) => items.iter().flat_map(words).collect(),
            Value::Object(fields) => fields.values().flat_map(words).collect(),
            Value::String(text) if text.len() == 64 => vec![Point::from_text(text).unwrap().to_bytes()],
            _ => vec![scalar_from_text(value.as_str().unwrap()).unwrap().to_bytes()],
        }
    }
    let shuffle: Value = serde_json::from_str(json).unwrap();
    let proof = &shuffle["proofs"][0];
    let commitments = &proof[0];
    let lists = [&shuffle["ciphertexts"], &proof[2], &proof[3], &commitments[4]];
    let parts = lists.into_iter().chain((0..4).map(|index| &commitments[index])).chain([&proof[1]]);
    parts.flat_map(words).flatten().collect()
}

fn accept(theirs: &Theirs) {
    let texts = |part: &'static str| {
        theirs.files.iter().map(|(_, text)| text).filter(move |text| text.contains(part))
    };
    let text = |part| texts(part).next().unwrap();
    let field = |name: &'static str| serde_json::from_str::<Value>(text(name)).unwrap()[name].take();
    let setup = our_setup(serde_json::from_value(field("public_key")).unwrap());
    let election = Election::new(&setup).unwrap();
    let ballots: Vec<_> =
        texts("election_uuid").map(|json| ballot_from_json(&election, json).unwrap()).collect();

    let roll = ballots.iter().map(|(voter, _)| (*voter, 1));
    let time = field("timestamp").as_str().unwrap().parse().unwrap();
    let mut archive = Archive::start(Vec::new(), &setup, text("Single"), roll, time).unwrap();
    let mut tally = Tally::new(&election);
    for (voter, bytes) in &ballots {
        tally.add(&Ballot::check(&election, voter, bytes).unwrap(), 1).unwrap();
        archive.ballot(voter, bytes).unwrap();
    }
    archive.tally(&tally).unwrap();
    archive.shuffle(1, text("ciphertexts")).unwrap();
    archive.partial_decryption(1, text("decryption_factors")).unwrap();

    let mixer = Mixer::new(election.fingerprint(), election.key(), ballots.len()).unwrap();
    let shuffle = mixer.check(&tally.rankings(), &shuffle_bytes(text("ciphertexts"))).unwrap();
    assert_eq!(shuffle.json(), *text("ciphertexts"));
    let shuffled = shuffle.into_lists();
    let secret = scalar_from_text(&theirs.private_key).unwrap();
    let open = |each: &Ciphertext| Point::new(each.beta.edwards() - each.alpha.edwards() * secret);
    let lists = tally.with_shuffled(&shuffled).unwrap();
    let plaintexts: Vec<Vec<_>> = lists.iter().map(|list| list.iter().map(open).collect()).collect();
    let outcomes = outcomes(&election, &plaintexts, tally.weight());
    archive.result(&outcomes).unwrap();

    let archive = archive.finish().unwrap();
    assert_eq!(files(&archive), theirs.files);
    assert_eq!(hex::encode(&archive[..1024]), theirs.start);
    let [Outcome::Totals(totals), Outcome::Ranks(ranks)] = &outcomes[..] else { panic!("{outcomes:?}") };
    assert_eq!(totals, &[1, 1, 2]);
    let mut rankings: Vec<_> = ranks.iter().map(|ranks| election.shapes()[1].ranking(ranks)).collect();
    rankings.sort();
    assert_eq!(rankings, [None, Some(vec![]), Some(vec![2, 0])]);
}

#[test]
fn an_election_that_the_tool_holds_now() {
    accept(&hold());
}

#[test]
fn an_election_that_version_3_3_0_held() {
    accept(&frozen("belenios-tool", hold));
}
