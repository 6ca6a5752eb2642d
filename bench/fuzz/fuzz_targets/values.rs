//! Money, times, totals and names. Whatever is read is written in a way that reads back the same.

#![no_main]

use std::fmt::Debug;

use orderless_fuzz::seed;
use orderless_sdk::{Blob, ClientId, Hash, Key, Money, Time, Total};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

const SEEDS: [&str; 12] = [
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

libfuzzer_sys::fuzz_target!(init: seed("values", SEEDS), |text: &str| {
    read_key::<Money>(text);
    read_key::<Time>(text);
    read_key::<ClientId>(text);
    read_key::<Hash>(text);
    read_key::<Blob>(text);
    read::<Total>(text);
});
