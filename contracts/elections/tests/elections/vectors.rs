//! What a voter signs is frozen in `vectors.json`, which the JavaScript client's tests read too.

use orderless_elections::{Terms, VoterKey};
use orderless_sdk::{Blob, serde_json, testing::*};

#[test]
fn a_ballot_is_made_as_the_vectors_have_it() {
    let vectors: Value = serde_json::from_str(include_str!("../../vectors.json")).unwrap();
    let text = |name: &str| vectors[name].as_str().unwrap();
    let terms: Terms = serde_json::from_str(text("terms")).unwrap();
    assert_eq!(serde_json::to_string(&terms).unwrap(), text("terms"));
    let fingerprint = Terms::fingerprint(text("terms"));
    let salt: Blob = serde_json::from_value(vectors["salt"].clone()).unwrap();
    let answers: Vec<Vec<u8>> = serde_json::from_value(vectors["answers"].clone()).unwrap();
    let clock = vectors["ballot"]["clock"].as_u64().unwrap();
    let key = VoterKey::derive(text("election"), text("code"));
    let ballot = key.sign(fingerprint, clock, salt[..].try_into().unwrap(), &answers);
    assert_eq!(json!(fingerprint), vectors["fingerprint"]);
    assert_eq!(json!(ballot), vectors["ballot"]);
    assert_eq!(json!(ballot.tracker(fingerprint)), vectors["tracker"]);
}
