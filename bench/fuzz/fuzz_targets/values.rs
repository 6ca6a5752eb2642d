//! Money, times, totals, terms and names. Whatever is read is written in a way that reads back the same.

#![no_main]

use std::fmt::Debug;

use orderless_fuzz::seed;
use orderless_ledger::{abi::terms::Terms, spelling};
use orderless_sdk::{Blob, ClientId, Hash, Key, Money, Time, Total};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

const SEEDS: [&str; 16] = [
    "12.50",
    "\u{2212}0.00",
    "1e3",
    "3402823669209384634633746074317682114.55",
    "2030-01-31T18:00:00.123456Z",
    "2030/01/31 18:00 UTC+2",
    "2030-01-31 18:00:60 GMT-03:30",
    "2030-01-31T18:00+01:00[Europe/Paris]",
    "9999-12-30T22:00:00Z",
    "Thu, 31 Jan 2030 18:00:00 EST",
    "1970-01-01 00:00 +00:00",
    "ann@example.org@org1",
    "Zoe\u{308}\u{323}\u{200b}\u{a0}Stra\u{df}e.@org1",
    "\u{1f3f4}\u{e0067}\u{e007f}\u{ff53}\u{1112}\u{1161}\u{11ab}\u{2126}",
    r#"{"creator":"a","choices":["b"],"closed_early":true,"other":[["c","d"]],"decision":{"nobody":"e"}}"#,
    r#"{"creator":"a","closed_early":false,"other":[],"decision":{"tied":{"count":9,"first":["b"]}}}"#,
];

fn read<T: Serialize + DeserializeOwned + PartialEq + Debug>(text: &str) -> Option<T> {
    let value: T = serde_json::from_str(text).or_else(|_| serde_json::from_value(Value::from(text))).ok()?;
    assert_eq!(serde_json::from_str::<T>(&serde_json::to_string(&value).unwrap()).unwrap(), value);
    Some(value)
}

fn read_key<T: Serialize + DeserializeOwned + PartialEq + Debug + Key>(text: &str) {
    if let Some(value) = read::<T>(text) {
        assert_eq!(T::from_key(&value.to_key()), Some(value));
    }
    T::from_key(text.as_bytes());
}

fn spell(text: &str) {
    let known = [spelling::tidy(text)];
    assert_eq!(spelling::tidy(&known[0]), known[0], "a tidy name changes when it is tidied again");
    assert!(spelling::meant(text, &known, String::as_str).is_some());
    spelling::fold(text);
    text.chars().next().map(spelling::variants);
}

libfuzzer_sys::fuzz_target!(init: seed("values", SEEDS), |text: &str| {
    read_key::<Money>(text);
    read_key::<Time>(text);
    read_key::<ClientId>(text);
    read_key::<Hash>(text);
    read_key::<Blob>(text);
    read::<Total>(text);
    read::<Terms>(text);
    spell(text);
});
