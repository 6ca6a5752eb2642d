//! Keys have the bytes that the first release wrote, and read back as their parts.

use super::*;
use crate::store::{
    MemoryStore, Store, StoreError,
    overlay::Overlay,
    reading::Records,
    tables::{AGREED, EXECUTIONS, FORKS, TIMERS},
};

#[test]
fn keys_keep_their_bytes() {
    let execution = EXECUTIONS.with("a\0b").with(&258).with(&3);
    assert_eq!(hex::encode(execution.bytes()), "036100ff62000100000000000001020003");
    let fork = FORKS.with(&OrgId(2)).with(&1).with("x");
    assert_eq!(hex::encode(fork.bytes()), "4300000000000000020000000000000001780001");
}

#[test]
fn a_scan_gives_the_parts_back_in_their_order() {
    let names = ["", "\0", "\0\0", "\u{1}", "a", "a\0", "a\0b", "ab", "é"];
    let base = MemoryStore::default();
    let mut store = Overlay::new(&base);
    let mut expected = Vec::new();
    for time in [Timestamp(1), Timestamp(256)] {
        for ledger in names {
            for scope in names {
                store.put(TIMERS.with(&time).with(ledger).with(scope), &None);
                expected.push(((time, ledger.to_owned(), scope.to_owned()), None));
            }
        }
    }
    assert_eq!(store.all(&TIMERS.key().range()).unwrap(), expected);
    assert_eq!(store.all(&TIMERS.with(&Timestamp(1)).with("a").range()).unwrap().len(), names.len());
}

#[test]
fn a_start_outside_the_range_gives_all_of_it_or_nothing() {
    let base = MemoryStore::default();
    let mut store = Overlay::new(&base);
    for key in ["a", "b", "b1", "b2", "c"] {
        store.put(AGREED.with(APP).with(key.as_bytes()), &Blob::default());
    }
    let keys_after = |after: &str| {
        let range = AGREED.with(APP).starting_with(b"b").after(AGREED.with(APP).with(after.as_bytes()));
        store.all(&range).unwrap().into_iter().map(|((key,), _)| key).collect::<Vec<_>>()
    };
    assert_eq!(keys_after("a"), ["b".into(), "b1".into(), "b2".into()]);
    assert_eq!(keys_after("b1"), ["b2".into()]);
    assert_eq!(keys_after("c"), []);
}

#[test]
fn a_malformed_key_is_damage() {
    let store = MemoryStore::default();
    let unfinished = TIMERS.with(&Timestamp(1)).with(APP).into_bytes();
    store.write([(unfinished, Some(Vec::new()))].into()).unwrap();
    assert!(matches!(store.all(&TIMERS.key().range()), Err(StoreError::Damaged(_))));
}
