//! A trustee whose node comes back with other ballots under the same key, or that is offered more than a decryption.

use std::sync::{Arc, Mutex};

use futures::{
    FutureExt,
    future::{BoxFuture, ready},
};
use orderless_client::Error;
use orderless_elections::{
    Elections, VoterKey,
    secret::{Duties, Keys, Opening, piece_name},
};
use orderless_ledger::{Blob, Hash, Json};
use orderless_link::environment::Environment;
use orderless_sdk::testing::TestNetwork;
use orderless_secrecy::{Keying, Prepared, Secrets, Tally};
use orderless_trustee::{Folder, Held, Ledger, Name, Node, Sort, Vault};
use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};
use serde_json::{Value, json};
use tokio::sync::mpsc;

const CLERK: &str = "clerk@org1";

/// The node of org1. It reports the function of each query and call, and the piece of a call that has one.
struct TestNode {
    network: Mutex<TestNetwork>,
    asked: mpsc::UnboundedSender<(String, Option<Value>)>,
}

impl TestNode {
    fn report(&self, function: &str, arguments: &Value) {
        self.asked.send((function.into(), arguments.get("piece").cloned())).ok();
    }
}

impl Node for TestNode {
    fn org(&self) -> String {
        "org1".into()
    }

    fn ledgers(&self) -> Vec<Ledger> {
        vec![Ledger { name: "elections".into(), sort: Sort::Elections, height: 0 }]
    }

    fn grown<'a>(&'a self, _: &'a str, _: u64) -> BoxFuture<'a, ()> {
        ready(()).boxed()
    }

    fn query<'a>(
        &'a self,
        _: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<Json, Error>> {
        self.report(function, &arguments);
        let answer = self.network.lock().unwrap().query_as("@node@org1", function, arguments);
        ready(answer.map(Json::from).map_err(Error::from)).boxed()
    }

    fn call<'a>(
        &'a self,
        _: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<(), Error>> {
        self.report(function, &arguments);
        let result = self.network.lock().unwrap().call("@node@org1", function, arguments);
        ready(result.map(drop).map_err(Error::from)).boxed()
    }
}

fn secrets(org: u64) -> Secrets {
    Secrets::new(&mut ChaCha20Rng::seed_from_u64(org))
}

/// An election that has the same terms and key each time, closed after these voters have voted.
fn closed(voters: &[&str]) -> TestNetwork {
    let mut network = TestNetwork::new::<Elections>();
    let city = json!({"election": "city"});
    let choices = json!([{"name": "Yes"}, {"name": "No"}]);
    let question =
        json!({"id": "rule", "title": "Rule", "method": "plurality", "seats": 1, "choices": choices});
    let draft =
        json!({"title": "City", "early_close": true, "secret": true, "ties": "lot", "questions": [question]});
    let roll = ["ann", "bob"].map(|voter| VoterKey::derive("city", voter).public());
    network.call(CLERK, "create", json!({"election": "city", "draft": draft})).unwrap();
    network.call(CLERK, "enrol", json!({"election": "city", "voters": roll})).unwrap();
    network.call(CLERK, "open", city.clone()).unwrap();
    for org in [1, 2, 3, 4].repeat(4) {
        let duties: Duties = serde_json::from_value(network.query("duties", city.clone()).unwrap()).unwrap();
        let keying = Keying::from_checked_bytes(&duties.keying).unwrap();
        let message = Blob(secrets(org).message(&keying, &format!("org{org}")).unwrap().unwrap());
        network
            .call(&format!("@node@org{org}"), "make_key", json!({"election": "city", "message": message}))
            .unwrap();
    }
    let keys = Keys::of(network.query("notice", city.clone()).unwrap()["terms"].as_str().unwrap()).unwrap();
    for voter in voters {
        let key = VoterKey::derive("city", voter);
        let mut rng = ChaCha20Rng::seed_from_u64(0);
        let content = Prepared::new(&keys.election, &key.credential(), &[vec![0]], &mut rng).unwrap().cast();
        let mut ballot = json!(key.sign_content(keys.fingerprint, 1, content));
        ballot["election"] = json!("city");
        network.call(CLERK, "cast", ballot).unwrap();
    }
    network.call(CLERK, "close", city).unwrap();
    network
}

/// Runs the trustee for three whole steps, and returns what its node reports.
async fn run(network: TestNetwork, vault: &Vault) -> Vec<(String, Option<Value>)> {
    let (asked, mut reports) = mpsc::unbounded_channel();
    let node = TestNode { network: Mutex::new(network), asked };
    let trustee = tokio::spawn(orderless_trustee::run(Environment::system(), node, vault.clone()));
    let mut reported: Vec<(String, Option<Value>)> = Vec::new();
    while reported.iter().filter(|(function, _)| function == "duties").count() < 4 {
        reported.push(reports.recv().await.unwrap());
    }
    trustee.abort();
    reported
}

/// The partial decryption that the trustee publishes.
async fn published(network: TestNetwork, vault: &Vault) -> Option<Value> {
    run(network, vault).await.into_iter().find_map(|(_, piece)| piece)
}

/// Offers an organisation's true partial decryption of the first ballot, with these names after its own.
fn offer(network: &mut TestNetwork, org: u64, padding: &[Hash]) {
    let query = |function| network.query(function, json!({"election": "city"})).unwrap();
    let keys = Arc::new(Keys::of(query("notice")["terms"].as_str().unwrap()).unwrap());
    let duties: Duties = serde_json::from_value(query("duties")).unwrap();
    let ballot = serde_json::from_value(query("ballots")["items"][0].take()).unwrap();
    let mut tally = Tally::new(&keys.election);
    tally.add(&keys.check(&ballot).unwrap(), 1).unwrap();
    let keying = Keying::from_checked_bytes(&duties.keying).unwrap();
    let share = secrets(org).share(&keying, &format!("org{org}")).unwrap();
    let part = Opening::new(keys, &tally, &[]).unwrap().decrypt(&share).unwrap();

    let node = format!("@node@org{org}");
    let pieces = [&[piece_name(&part)], padding].concat();
    for piece in [Blob(part), Blob::default()] {
        network.call(&node, "put_piece", json!({"election": "city", "piece": piece})).unwrap();
    }
    network.call(&node, "offer_decryption", json!({"election": "city", "pieces": pieces})).unwrap();
}

/// The difference between the two tallies would be Bob's vote.
#[tokio::test]
async fn after_a_restore_a_trustee_decrypts_the_same_tally_again_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let vault = Vault::new(Folder::new(folder.path().join("shares")));
    let name = Name { ledger: "elections".into(), election: "city".into() };
    let unused = Held { secrets: secrets(1), opened: None };
    vault.save(&name, &unused).unwrap();

    let first = published(closed(&["ann", "bob"]), &vault).await;
    assert!(first.is_some());
    assert_eq!(published(closed(&["ann"]), &vault).await, None);
    assert_eq!(published(closed(&["ann", "bob"]), &vault).await, first);

    // Only its record of the first kept it from the second.
    vault.save(&name, &unused).unwrap();
    assert!(published(closed(&["ann"]), &vault).await.is_some());
}

/// A scrutineer joins all the pieces of an offer, so a result must not rest on one that only starts well.
#[tokio::test]
async fn an_offer_counts_only_as_a_whole() {
    let folder = tempfile::tempdir().unwrap();
    let vault = Vault::new(Folder::new(folder.path()));
    let name = Name { ledger: "elections".into(), election: "city".into() };
    vault.save(&name, &Held { secrets: secrets(1), opened: None }).unwrap();

    let padded = [piece_name(b""), piece_name(b"never published")];
    for (padding, is_attested) in [(&[][..], true), (&padded, false)] {
        let mut network = closed(&["ann"]);
        offer(&mut network, 2, &[]);
        offer(&mut network, 3, padding);
        let reported = run(network, &vault).await;
        assert_eq!(reported.iter().any(|(function, _)| function == "attest"), is_attested);
    }
}
