//! Secret elections on a network of any size, whose trustees the test plays.

use std::time::Duration;

use orderless_elections::{
    Ballot, Notice,
    secret::{Duties, Keys},
};
use orderless_ledger::testing::{Contracts, TestNetwork};
use orderless_sdk::{Blob, Hash, Refusal, serde_json, testing::*};
use orderless_secrecy::{Keying, Prepared, Secrets};
use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};
use serde::de::DeserializeOwned;

use crate::station::{CLERK, draft, key, secret};

const LEDGER: &str = "elections";
/// What a step of the first attempt at keying waits.
pub const PATIENCE: Duration = Duration::from_secs(10);
pub const ALL: [usize; 4] = [1, 2, 3, 4];
pub const VOTERS: [&str; 4] = ["ann", "bob", "cy", "dee"];

pub struct Hall {
    pub network: TestNetwork,
    /// The election that calls are about.
    pub election: &'static str,
    rng: ChaCha8Rng,
}

pub fn code<T: std::fmt::Debug>(result: Result<T, Refusal>) -> String {
    result.unwrap_err().code
}

impl Hall {
    pub fn new(orgs: usize) -> Self {
        let contracts = Contracts([(LEDGER.into(), orderless_elections::contract())].into());
        let network = TestNetwork::new(orgs, orgs.div_ceil(3) as u16, contracts);
        Self { network, election: "city", rng: ChaCha8Rng::seed_from_u64(1) }
    }

    /// Four organisations, and an election with these terms of secrecy that waits for its key.
    pub fn keying(secrecy: Value) -> Self {
        let mut hall = Self::new(4);
        hall.open(json!({"secrecy": secrecy})).unwrap();
        hall
    }

    /// The same once all four hold the key.
    pub fn voting(secrecy: Value) -> Self {
        let mut hall = Self::keying(secrecy);
        hall.make_key(&ALL);
        hall
    }

    /// Makes a draft with these fields changed, and enrols the voters.
    pub fn create(&mut self, mut changes: Value) -> Result<Value, Refusal> {
        changes["secret"] = json!(true);
        self.officer("create", json!({"draft": draft(changes)}))?;
        self.officer("enrol", json!({"voters": VOTERS.map(key)}))
    }

    pub fn open(&mut self, changes: Value) -> Result<Value, Refusal> {
        self.create(changes)?;
        self.officer("open", json!({}))
    }

    pub fn call(&mut self, client: &str, function: &str, mut arguments: Value) -> Result<Value, Refusal> {
        arguments["election"] = json!(self.election);
        let client = self.network.client(client);
        let result = match function {
            "cast" | "put_piece" => self.network.call(0, &client, (LEDGER, function), arguments)?.output,
            _ => self.network.order(0, &client, (LEDGER, function), arguments)?,
        };
        self.network.gossip();
        Ok(result.parse().unwrap())
    }

    pub fn officer(&mut self, function: &str, arguments: Value) -> Result<Value, Refusal> {
        self.call(CLERK, function, arguments)
    }

    pub fn node(&mut self, org: usize, function: &str, arguments: Value) -> Result<Value, Refusal> {
        self.call(&format!("@node@org{org}"), function, arguments)
    }

    pub fn query<T: DeserializeOwned>(&self, function: &str, mut arguments: Value) -> T {
        arguments["election"] = json!(self.election);
        let clerk = self.network.client(CLERK);
        self.network.query(0, &clerk, (LEDGER, function), arguments).unwrap().parse().unwrap()
    }

    pub fn stage(&self) -> Value {
        self.query::<Value>("notice", json!({}))["stage"].take()
    }

    pub fn duties(&self) -> Duties {
        self.query("duties", json!({}))
    }

    /// These fields of the trustees' progress, as a list.
    pub fn progress(&self, fields: &[&str]) -> Value {
        let progress: Value = self.query("progress", json!({}));
        fields.iter().map(|field| progress[field].clone()).collect()
    }

    pub fn keys(&self) -> Keys {
        Keys::of(&self.query::<Notice>("notice", json!({})).terms.unwrap()).unwrap()
    }

    /// What a correct trustee sends at the present step of keying.
    pub fn message(&self, org: usize) -> Vec<u8> {
        let keying = Keying::from_checked_bytes(&self.duties().keying).unwrap();
        let secrets = Secrets::new(&mut ChaCha8Rng::seed_from_u64(org as u64));
        secrets.message(&keying, &format!("org{org}")).unwrap().unwrap()
    }

    pub fn send(&mut self, org: usize, message: Vec<u8>) -> Result<Value, Refusal> {
        self.node(org, "make_key", json!({"message": Blob(message)}))
    }

    /// Has these trustees take so many steps of keying.
    pub fn steps(&mut self, steps: usize, orgs: &[usize]) {
        for &org in std::iter::repeat_n(orgs, steps).flatten() {
            self.send(org, self.message(org)).unwrap();
        }
    }

    pub fn make_key(&mut self, orgs: &[usize]) {
        self.steps(4, orgs);
        assert_eq!(self.stage(), "open");
    }

    pub fn hurry_after(&mut self, time: Duration) {
        self.network.advance(time);
        self.node(1, "hurry", json!({})).unwrap();
    }

    /// A ranking with this choice alone.
    pub fn encrypt(&mut self, voter: &str, choice: u8) -> Prepared {
        Prepared::new(&self.keys().election, &secret(voter).credential(), &[vec![choice]], &mut self.rng)
            .unwrap()
    }

    /// Each ballot has a later clock than the one before.
    pub fn sign(&mut self, voter: &str, content: Vec<u8>) -> Ballot {
        self.network.advance(Duration::from_millis(1));
        secret(voter).sign_content(self.keys().fingerprint, self.network.now.0 / 1000, content)
    }

    /// Returns the tracker.
    pub fn relay(&mut self, ballot: &Ballot) -> Result<Hash, Refusal> {
        Ok(serde_json::from_value(self.call("gateway", "cast", json!(ballot))?).unwrap())
    }

    pub fn vote(&mut self, voter: &str, choice: u8) -> Ballot {
        let content = self.encrypt(voter, choice).cast();
        let ballot = self.sign(voter, content);
        self.relay(&ballot).unwrap();
        ballot
    }

    pub fn fate(&self, ballot: &Ballot) -> Value {
        let tracker = ballot.tracker(self.keys().fingerprint);
        self.query::<Value>("tracker", json!({"tracker": tracker}))["fate"].take()
    }

    /// Orders a shuffle by each of these, with another's approval. The contract looks at no proof.
    pub fn shuffle(&mut self, orgs: &[usize]) {
        for &org in orgs {
            let position = self.duties().counting.unwrap().shuffles.len();
            self.node(org, "offer_shuffle", json!({"position": position, "pieces": []})).unwrap();
            let approval = json!({"position": position, "author": format!("org{org}")});
            self.node(if org == 1 { 2 } else { 1 }, "approve_shuffle", approval).unwrap();
        }
    }

    pub fn decrypt(&mut self, org: usize) -> Result<Value, Refusal> {
        self.node(org, "offer_decryption", json!({"pieces": []}))
    }

    pub fn cancel(&mut self) -> Result<Value, Refusal> {
        self.officer("cancel", json!({"reason": "A mistake"}))
    }
}
