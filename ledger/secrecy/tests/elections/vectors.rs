//! Frozen bytes, which the JavaScript client's tests read too. To make a file anew, delete it and run the tests with
//! `ORDERLESS_WRITE_VECTORS` set.

use std::path::Path;
use std::{env, fs};

use ed25519_dalek::SigningKey;
use orderless_secrecy::{
    Audit, Ballot, Credential, Decryption, Election, Mixer, Point, Prepared, Question, Setup, Tally, Trustees,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::held::{Cast, Held, outcomes, question};

pub fn frozen<T: Serialize + DeserializeOwned>(name: &str, make: impl FnOnce() -> T) -> T {
    let path = Path::new("vectors").join(name).with_extension("json");
    if !path.exists() && env::var_os("ORDERLESS_WRITE_VECTORS").is_some() {
        fs::write(&path, serde_json::to_string_pretty(&make()).unwrap() + "\n").unwrap();
    }
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

fn hold(questions: Vec<Question>, votes: &[(u64, Vec<Vec<u8>>)]) -> Value {
    let mut held = Held::new(questions);
    let hash = rand::random();
    held.setup.uuid = Setup::uuid_from(&hash);
    held.election = Election::new(&held.setup).unwrap();
    let mut ballots = Vec::new();
    for (weight, answers) in votes {
        let key = SigningKey::from_bytes(&rand::random());
        let voter = Credential::new(key.to_scalar()).unwrap();
        let prepared = Prepared::new(&held.election, &voter, answers, &mut rand::rng()).unwrap();
        held.cast(Cast { voter: *voter.public(), weight: *weight, bytes: prepared.bytes().to_vec() });
        ballots.push(json!({
            "secret": hex::encode(key.to_bytes()),
            "voter": hex::encode(key.verifying_key()),
            "weight": weight,
            "answers": answers,
            "bytes": hex::encode(prepared.bytes()),
            "audit": hex::encode(prepared.audit().to_bytes()),
        }));
    }
    let (count, Setup { uuid, name, description, key, questions }) = (held.count(), &held.setup);
    let questions = questions.iter().map(|each| {
        json!({"title": each.title, "choices": each.choices, "marks": each.marks, "isRanked": each.is_ranked})
    });
    json!({
        "hash": hex::encode(hash),
        "setup": {
            "uuid": uuid,
            "name": name,
            "description": description,
            "key": hex::encode(key.to_bytes()),
            "questions": questions.collect::<Value>(),
        },
        "fingerprint": held.election.fingerprint(),
        "election": hex::encode(held.election.to_bytes()),
        "ballots": ballots,
        "trustees": hex::encode(held.keying.trustees().unwrap().to_bytes()),
        "shuffles": count.shuffles.iter().map(|(_, each)| hex::encode(each.to_bytes())).collect::<Value>(),
        "partialDecryptions": count.partials.iter().map(|each| hex::encode(each.to_bytes())).collect::<Value>(),
        "outcomes": count.outcomes,
    })
}

fn ours() -> Vec<Value> {
    frozen("rust", || {
        let weighted = [(1_000_000, vec![vec![4]]), (3, vec![vec![]]), (1, vec![vec![4]])];
        let mixed = [vec![vec![2, 0], vec![0, 1]], vec![vec![], vec![1]], vec![vec![1, 2, 0], vec![]]];
        vec![
            hold(vec![question(5, 1, false)], &weighted),
            hold(vec![question(3, 3, true), question(2, 2, false)], &mixed.map(|answers| (1, answers))),
        ]
    })
}

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap()).unwrap()
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

fn accept(election: &Election, ballot: &Value) -> Ballot {
    let audit = Audit::from_bytes(&bytes(&ballot["audit"])).unwrap();
    assert_eq!(audit.ballot(election), Ok(bytes(&ballot["bytes"])));
    assert_eq!(json!(audit.answers()), ballot["answers"]);
    let voter = Point::from_bytes(&bytes(&ballot["voter"]).try_into().unwrap()).unwrap();
    Ballot::check(election, &voter, &bytes(&ballot["bytes"])).unwrap()
}

#[test]
fn frozen_elections_still_count() {
    for held in ours() {
        let election = Election::from_bytes(&bytes(&held["election"])).unwrap();
        assert_eq!(Setup::uuid_from(&bytes(&held["hash"]).try_into().unwrap()), election.uuid());
        let mut tally = Tally::new(&election);
        for ballot in items(&held["ballots"]) {
            tally.add(&accept(&election, ballot), ballot["weight"].as_u64().unwrap()).unwrap();
        }
        let mixer = Mixer::new(election.fingerprint(), election.key(), tally.ballots() as usize).unwrap();
        let check = |lists: Vec<_>, shuffle| mixer.check(&lists, &bytes(shuffle)).unwrap().into_lists();
        let lists = tally.with_shuffled(&items(&held["shuffles"]).fold(tally.rankings(), check)).unwrap();
        let trustees = Trustees::from_bytes(&bytes(&held["trustees"])).unwrap();
        let decryption = Decryption::new(election.fingerprint(), &trustees, &lists);
        let partials =
            items(&held["partialDecryptions"]).map(|partial| decryption.check(&bytes(partial)).unwrap());
        let plaintexts = decryption.combine(&partials.collect::<Vec<_>>()).unwrap();
        assert_eq!(json!(outcomes(&election, &plaintexts, tally.weight())), held["outcomes"]);
    }
}

#[test]
fn ballots_that_javascript_made_are_accepted() {
    let made: Vec<Value> =
        serde_json::from_str(&fs::read_to_string("vectors/javascript.json").unwrap()).unwrap();
    assert_eq!(made.len(), 2);
    for (held, ballot) in ours().iter().zip(&made) {
        accept(&Election::from_bytes(&bytes(&held["election"])).unwrap(), ballot);
    }
}
