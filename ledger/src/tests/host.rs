use orderless_abi::{Action, HostCall, Operation, StateRead, WriteSet};

use super::*;

fn put(key: &str, value: Option<&str>) -> HostCall {
    HostCall::Put { key: key.into(), value: value.map(Blob::from) }
}

#[test]
fn a_function_cannot_do_what_its_kind_forbids_even_if_it_ignores_the_refusal() {
    let mut test = network(4, 2);
    let ann = test.client("ann");
    let read = HostCall::Read { scope: "city".into(), path: vec![], read: StateRead::Entry };
    let seal = HostCall::Seal { scope: "city".into(), at: None };
    let calls = |call: &HostCall| json!({ "calls": [put("key", None), call] });
    for call in [&read, &seal, &put("key", Some("value"))] {
        let refusal = test.call(0, &ann, (APP, "call_host"), json!({ "calls": [call] })).unwrap_err();
        assert_eq!(refusal.code, Refusal::CONTRACT_FAILED);
    }
    assert_eq!(
        test.query(0, &ann, (APP, "query_host"), calls(&seal)).unwrap_err().code,
        Refusal::CONTRACT_FAILED
    );
    let local = HostCall::Unagreed { scope: "city".into() };
    assert_eq!(
        test.order(0, &ann, (APP, "ordered_host"), calls(&local)).unwrap_err().code,
        Refusal::CONTRACT_FAILED
    );
    assert!(
        test.call(0, &ann, (APP, "close"), json!({})).unwrap_err().message.contains("is an ordered call")
    );
    assert!(
        test.order(0, &ann, (APP, "count"), json!({})).unwrap_err().message.contains("it has vote, deposit")
    );
}

#[test]
fn a_panic_or_rubbish_fails_only_that_call() {
    let mut test = network(4, 2);
    let ann = test.client("ann");
    assert!(
        test.call(0, &ann, (APP, "vote"), json!({})).unwrap_err().message.contains("panicked: no choice")
    );
    assert!(test.order(0, &ann, (APP, "ordered_host"), json!({})).unwrap_err().message.contains("panicked"));
    let deep = vec![Operation { path: vec![Blob::default(); 17], action: Action::Score(1) }];
    for (write_set, code) in [
        (WriteSet { output: Json("{".into()), ..WriteSet::default() }, Refusal::CONTRACT_FAILED),
        (WriteSet { operations: deep, ..WriteSet::default() }, Refusal::TOO_LARGE),
    ] {
        assert_eq!(test.call(0, &ann, (APP, "write"), json!(write_set)).unwrap_err().code, code);
    }
    test.cast("ann", "a", &[0]);
    test.settle();
    test.assert_all("tally", "city", json!({ "a": 1 }));
}

#[test]
fn a_range_sees_the_functions_own_writes_among_the_stored_ones() {
    let mut test = network(1, 1);
    let ann = test.client("ann");
    let stored = ["a", "k1", "k3", "k5", "z"].map(|key| put(key, Some("old")));
    test.order(0, &ann, (APP, "ordered_host"), json!({ "calls": stored })).unwrap();
    let range = |after: &str, limit| HostCall::Range { prefix: "k".into(), after: Some(after.into()), limit };
    let calls = [put("k2", Some("new")), put("k3", None), put("k5", Some("new")), put("k6", Some("new"))];
    let calls = [&calls[..], &[range("", 9), range("k1", 2), range("l", 9)]].concat();
    let replies = test.order(0, &ann, (APP, "ordered_host"), json!({ "calls": calls })).unwrap();
    let all = [("k1", "old"), ("k2", "new"), ("k5", "new"), ("k6", "new")]
        .map(|(key, value)| (key.into(), value.into()));
    let expected = [&all[..], &all[1..3], &[]].map(|pairs| orderless_abi::HostReply::Pairs(pairs.to_vec()));
    assert_eq!(replies.parse::<Vec<orderless_abi::HostReply>>().unwrap()[4..], expected);
}
