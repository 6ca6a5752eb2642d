//! All that a scrutineer needs to recount an election, and the recount, which needs no node.
//!
//! The result certificate binds the terms, the roll and the ballots by their SHA-256, so each of those files is the
//! very text that was hashed. An export holds no name and no address of a voter.

mod blt;
mod fetch;
mod folder;
mod papers;
mod verify;

use std::{collections::BTreeMap, fmt::Display};

pub use papers::Papers;
use serde::{Deserialize, Serialize};
pub use verify::Verified;

const FORMAT: u32 = 1;

const MANIFEST_FILE: &str = "export.json";
const NETWORK_FILE: &str = "network.json";
const CERTIFICATE_FILE: &str = "certificate.json";
const TERMS_FILE: &str = "terms.json";
const ROLL_FILE: &str = "roll.jsonl";
const BALLOTS_FILE: &str = "ballots.jsonl";
const README_FILE: &str = "README.txt";

/// Part of the format: verifying compares it, so that nobody can tell a scrutineer something else in our name.
const README: &str = include_str!("README.txt");

/// The files of an export, by name.
pub struct Export(BTreeMap<String, Vec<u8>>);

/// Why an export proves nothing. It names the file.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(String);

impl Invalid {
    fn file(name: &str, cause: impl Display) -> Self {
        Self(format!("{name}: {cause}"))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    format: u32,
    election: String,
}
