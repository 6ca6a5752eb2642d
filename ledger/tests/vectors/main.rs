//! The committed vectors in `ledger/vectors` still mean what they meant. A failure here is a change of format.

mod format2;
mod notes;
mod verdicts;

use std::{collections::BTreeSet, fmt::Debug, fs};

use orderless_ledger::{
    Amendment, Blob, Body, Bundle, Certificate, Checked, Checking, Format, Hash, Header, Network,
    OrderedCall, Outcome, Proof, Proposal, PublicKey, Receipt, Revocation, SecretKey, Session, Signature,
    SignatureBatch, Timestamp, TxId,
    abi::WriteSet,
    decode, encode,
    format1::FrozenConfig,
    module_hash, seal_id, verify_bundle,
    wire::{LogBlock, MESSAGE_VERSION, Request, Response, from_message, to_message},
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, from_value, json};

fn text(name: &str) -> String {
    fs::read_to_string(format!("{}/vectors/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn vectors(name: &str) -> Value {
    serde_json::from_str(&text(name)).unwrap()
}

fn cases(file: &str) -> Vec<Value> {
    field(&vectors(file), "cases")
}

fn field<T: DeserializeOwned>(case: &Value, name: &str) -> T {
    from_value(case[name].clone()).unwrap()
}

fn network() -> Network {
    Network::from_json(&text("network")).unwrap()
}

/// The case's value, after checking that its JSON and its bytes are forms of each other.
fn value<T: Serialize + DeserializeOwned + PartialEq + Debug>(case: &Value) -> T {
    let (value, bytes): (T, Blob) = (field(case, "json"), field(case, "bytes"));
    assert_eq!(json!(value), case["json"]);
    assert_eq!(encode(&value), *bytes, "{value:?}");
    assert_eq!(decode::<T>("vector", &bytes).unwrap(), value);
    assert!(decode::<T>("vector", &[&bytes[..], &[0]].concat()).is_err());
    value
}

#[test]
fn each_signed_thing_has_its_bytes_and_its_hash() {
    let (network, file) = (network(), vectors("formats"));
    let id = network.id();
    assert_eq!(field::<Hash>(&file, "network"), *id);
    for case in &cases("formats") {
        let hash = match case["type"].as_str().unwrap() {
            "Config" => Some(*Network::new(value::<FrozenConfig>(case).into()).unwrap().id()),
            "Amendment" => Some(value::<Amendment>(case).id(id)),
            "Certificate" => {
                let certificate = value::<Certificate>(case);
                certificate.verify(id, network.config(0).unwrap()).unwrap();
                Some(certificate.id(id))
            }
            "Body" => {
                let (proposal, write_set) = value::<(Proposal, WriteSet)>(case);
                Some(Body::new(id, &proposal, &encode(&write_set)).id())
            }
            "Bundle" => {
                let checked = verify_bundle(&network, notes::LEDGER, value(case), Checking::Singly).unwrap();
                assert!(checked.iter().all(|checked| matches!(checked, Checked::Valid(_))));
                Some(value::<Bundle>(case).unpack(id).unwrap()[0].envelope(id))
            }
            "OrderedCall" => {
                let OrderedCall { body, signature } = value(case);
                assert!(body.certificate.key.verifies(&body.id(id), &signature));
                Some(body.id(id))
            }
            "Outcome" => Some(value::<Outcome>(case).hash(id)),
            "Header" => Some(value::<Header>(case).hash(id)),
            "Receipt" => value::<Receipt>(case).verify(&network).map(|()| None).unwrap(),
            "Seal" => {
                let (ledger, scope) = value::<(String, String)>(case);
                Some(seal_id(id, &ledger, &scope))
            }
            "Module" => Some(module_hash(id, &value::<Blob>(case))),
            "Revocation" => {
                let (revocation, admin) =
                    (value::<Revocation>(case), notes::network(Format::FIRST).keys(0).admin.clone());
                let Revocation { client, issued_until, .. } = revocation.clone();
                assert_eq!(Revocation::sign(id, &admin, client, issued_until), revocation);
                None
            }
            other => panic!("no check for {other}"),
        };
        assert_eq!(hash, field(case, "hash"), "{}", case["type"]);
    }
}

#[test]
fn a_session_proof_has_its_token() {
    let file = vectors("session");
    let session = Session::from_token(file["token"].as_str().unwrap()).unwrap();
    let (secret, expires): (SecretKey, Timestamp) = (field(&file, "secret"), field(&file, "expires"));
    let sender = orderless_ledger::Sender::Client(field(&file, "certificate"));
    let again = Session::open(network().id(), sender, &secret, field(&file, "audience"), expires);
    assert_eq!((&again, json!(again.to_token())), (&session, file["token"].clone()));
}

#[test]
fn every_request_and_response_has_its_message() {
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(kind: &str) {
        let mut variants = BTreeSet::new();
        let format2 = vectors("format2");
        let mut later: Vec<Value> = field(&format2, "messages");
        later.extend(field::<Vec<Value>>(&format2["reported_set"], "messages"));
        for case in cases("messages").iter().chain(&later).filter(|case| case["type"] == kind) {
            let (value, bytes): (T, Blob) = (field(case, "json"), field(case, "bytes"));
            assert_eq!(to_message(&value), *bytes, "{value:?}");
            assert_eq!(from_message::<T>(&bytes).unwrap(), value);
            assert!(from_message::<T>(&[&[MESSAGE_VERSION + 1], &bytes[1..]].concat()).is_err());
            variants.insert(bytes[1]);
        }
        let beyond = from_message::<T>(&[MESSAGE_VERSION, variants.len() as u8]).unwrap_err().to_string();
        assert!(beyond.contains("variant index"), "a {kind} has no vector: {beyond}");
    }
    check::<Request>("Request");
    check::<Response>("Response");
}

#[test]
fn the_lanes_chunks_still_run_their_call() {
    let (file, mut net) = (vectors("lane"), notes::network(Format::FIRST));
    field::<Vec<LogBlock>>(&file, "log").into_iter().for_each(|block| net.agree(block.blobs));
    let outcome = net.outcome(0, notes::LEDGER, field::<TxId>(&file, "call")).unwrap();
    assert_eq!(outcome.hash(net.network().id()), field(&file, "outcome"));
}

#[test]
fn a_signature_has_one_verdict_alone_and_in_a_batch() {
    let (mut batch, mut verdicts) = (SignatureBatch::default(), Vec::new());
    for case in &cases("signatures") {
        let (key, digest, signature): (PublicKey, Hash, Signature) =
            (field(case, "key"), field(case, "digest"), field(case, "signature"));
        assert_eq!(case["valid"], key.verifies(&digest, &signature), "{}", case["name"]);
        assert_eq!(case["sound"], key.is_sound(), "{}", case["name"]);
        batch.push(&key, &digest, &signature);
        verdicts.push(field::<bool>(case, "valid"));
    }
    assert_eq!(batch.verify(Checking::Batched([3; 32])), verdicts);
}

/// The file with one of its values changed, in every way that there is one.
fn alterations(value: &Value) -> Vec<Value> {
    let within = |key: &dyn serde_json::value::Index, inner: &Value| {
        let replace = |altered| {
            let mut whole = value.clone();
            whole[key] = altered;
            whole
        };
        alterations(inner).into_iter().map(replace).collect::<Vec<_>>()
    };
    match value {
        Value::Null => vec![],
        Value::Bool(value) => vec![json!(!value)],
        Value::Number(number) => vec![json!(number.as_u64().unwrap() ^ 1)],
        Value::String(text) => {
            let first = if text.starts_with('a') { 'b' } else { 'a' };
            vec![json!([first].into_iter().chain(text.chars().skip(1)).collect::<String>())]
        }
        Value::Array(items) => items.iter().enumerate().flat_map(|(at, item)| within(&at, item)).collect(),
        Value::Object(fields) => fields.iter().flat_map(|(key, field)| within(key, field)).collect(),
    }
}

#[test]
fn proofs_verify_under_the_first_and_the_latest_network_file_and_fail_if_altered() {
    let networks = [notes::network(Format::FIRST).network().clone(), network()];
    assert_eq!(networks[1].to_json(), text("network"));
    let verify = |proof: &Value, network| Proof::from_json(&proof.to_string())?.verify(network);
    for case in &cases("proofs") {
        // The key with which org1 signed after its rotation is not in the first file.
        let is_rotated = case["proof"]["amendments"] != json!([]);
        assert_eq!(verify(&case["proof"], &networks[0]).is_err(), is_rotated);
        for network in &networks[usize::from(is_rotated)..] {
            let proven = verify(&case["proof"], network).unwrap();
            assert_eq!(
                (json!(proven.id), json!(proven.signers)),
                (case["id"].clone(), case["signers"].clone())
            );
        }
        let mut fewer = case["proof"].clone();
        fewer["receipts"][1] = fewer["receipts"][0].clone();
        for altered in alterations(&case["proof"]).iter().chain([&fewer]) {
            assert!(verify(altered, &networks[1]).is_err(), "{}: {altered}", case["name"]);
        }
    }
}
