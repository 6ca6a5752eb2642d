//! One election on a test network.

use std::time::Duration;

use orderless_elections::{Ballot, Elections, Terms, VoterKey};
use orderless_sdk::{Hash, Refusal, abi::Timestamp, serde_json, testing::*};

pub const HOUR: Duration = Duration::from_secs(60 * 60);
pub const CLERK: &str = "clerk@org1";

pub struct Station {
    pub network: TestNetwork,
    salt: u8,
}

pub fn question(id: &str, method: &str, choices: &[&str]) -> Value {
    let choices: Vec<Value> = choices.iter().map(|name| json!({"name": name})).collect();
    json!({"id": id, "title": id, "method": method, "seats": 1, "choices": choices})
}

/// A mayor by instant-runoff, with these fields changed.
pub fn draft(changes: Value) -> Value {
    let mayor = question("mayor", "irv", &["Ann", "Bob", "Cy"]);
    let mut draft =
        json!({"title": "City", "early_close": true, "secret": false, "ties": "lot", "questions": [mayor]});
    draft.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    draft
}

pub fn secret(voter: &str) -> VoterKey {
    VoterKey::derive("city", voter)
}

pub fn key(voter: &str) -> Hash {
    secret(voter).public()
}

impl Station {
    pub fn empty() -> Self {
        Self { network: TestNetwork::new::<Elections>(), salt: 0 }
    }

    pub fn opened(changes: Value, voters: &[&str]) -> Self {
        let mut station = Self::empty();
        station.open(changes, voters);
        station
    }

    pub fn open(&mut self, changes: Value, voters: &[&str]) {
        self.call("create", json!({"draft": draft(changes)})).unwrap();
        let voters: Vec<Hash> = voters.iter().map(|voter| key(voter)).collect();
        self.call("enrol", json!({"voters": voters})).unwrap();
        self.call("open", json!({})).unwrap();
    }

    pub fn call(&mut self, function: &str, arguments: Value) -> Result<Value, Refusal> {
        self.call_as(CLERK, function, arguments)
    }

    pub fn call_as(&mut self, client: &str, function: &str, mut arguments: Value) -> Result<Value, Refusal> {
        arguments["election"] = json!("city");
        self.network.call(client, function, arguments)
    }

    pub fn refusal(&mut self, function: &str, arguments: Value) -> String {
        self.call(function, arguments).unwrap_err().code
    }

    pub fn query(&self, function: &str, mut arguments: Value) -> Value {
        arguments["election"] = json!("city");
        self.network.query(function, arguments).unwrap()
    }

    pub fn stage(&self) -> Value {
        self.query("election", json!({}))["stage"].clone()
    }

    pub fn fingerprint(&self) -> Hash {
        Terms::fingerprint(self.query("notice", json!({}))["terms"].as_str().unwrap())
    }

    pub fn clock(&self) -> u64 {
        Timestamp::from(self.network.now()).0 / 1000
    }

    pub fn sign_at(&mut self, voter: &str, clock: u64, answers: &[&[u8]]) -> Ballot {
        self.salt += 1;
        let answers: Vec<Vec<u8>> = answers.iter().map(|marks| marks.to_vec()).collect();
        secret(voter).sign(self.fingerprint(), clock, [self.salt; 16], &answers)
    }

    pub fn sign(&mut self, voter: &str, answers: &[&[u8]]) -> Ballot {
        self.sign_at(voter, self.clock() + u64::from(self.salt), answers)
    }

    pub fn relay(&mut self, client: &str, ballot: &Ballot) -> Result<Value, Refusal> {
        self.call_as(client, "cast", serde_json::to_value(ballot).unwrap())
    }

    /// Returns the tracker.
    pub fn vote(&mut self, voter: &str, answers: &[&[u8]]) -> Result<Value, Refusal> {
        let ballot = self.sign(voter, answers);
        self.relay("gateway", &ballot)
    }

    pub fn fate(&self, tracker: &Value) -> Value {
        self.query("tracker", json!({"tracker": tracker}))["fate"].clone()
    }

    pub fn close(&mut self) -> Value {
        self.call("close", json!({})).unwrap();
        let result = self.query("result", json!({}));
        assert_eq!(self.network.outcome("city").as_ref(), Some(&result));
        result
    }
}
