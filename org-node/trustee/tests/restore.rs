//! A trustee whose node comes back with other ballots under the same key.

use std::sync::Mutex;

use futures::{
    FutureExt,
    future::{BoxFuture, ready},
};
use orderless_client::Error;
use orderless_elections::{
    Elections, VoterKey,
    secret::{Duties, Keys},
};
use orderless_ledger::{Blob, Json};
use orderless_link::environment::Environment;
use orderless_sdk::testing::TestNetwork;
use orderless_secrecy::{Keying, Prepared, Secrets};
use orderless_trustee::{Folder, Held, Name, Node, Vault};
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

    fn ledgers(&self) -> Vec<(String, u64)> {
        vec![("elections".into(), 0)]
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

/// Runs the trustee for two whole steps, and returns the partial decryption that it has published.
async fn published(network: TestNetwork, vault: &Vault) -> Option<Value> {
    let (asked, mut reports) = mpsc::unbounded_channel();
    let node = TestNode { network: Mutex::new(network), asked };
    let trustee = tokio::spawn(orderless_trustee::run(Environment::system(), node, vault.clone()));
    let mut published = None;
    let mut steps = 0;
    while steps < 3 {
        let (function, piece) = reports.recv().await.unwrap();
        steps += usize::from(function == "duties");
        published = published.or(piece);
    }
    trustee.abort();
    published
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
