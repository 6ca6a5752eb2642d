//! What the fuzz targets share: a network with some history, and valid inputs to start from.

mod world;

use std::{fmt::Debug, fs, path::Path};

use orderless_ledger::wire::{from_message, to_message};
use serde::{Serialize, de::DeserializeOwned};
pub use world::World;

/// Puts inputs in a target's corpus, before libFuzzer reads it. They are made afresh, so they never go stale.
pub fn seed<T: AsRef<[u8]>>(target: &str, inputs: impl IntoIterator<Item = T>) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    fs::create_dir_all(&corpus).unwrap();
    for (number, input) in inputs.into_iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), input).unwrap();
    }
}

/// Reads a message, which must have no other encoding.
pub fn message<T: Serialize + DeserializeOwned + Debug>(bytes: &[u8]) -> Option<T> {
    let message = from_message(bytes).ok()?;
    assert_eq!(to_message(&message), bytes, "{message:?} has two encodings");
    Some(message)
}
