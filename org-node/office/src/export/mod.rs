//! All that a scrutineer needs to recount an election, and the recount, which needs no node.
//!
//! The result certificate binds the terms, the roll and the ballots by their SHA-256, so each of those files is the
//! very text that was hashed; encrypted ballots are bound by their trackers.
//! An export holds no name and no address of a voter.

mod blt;
mod certificates;
mod encrypted;
mod evidence;
mod fetch;
mod folder;
mod papers;
mod secret;
mod verify;

use std::{fmt::Display, path::PathBuf};

pub use evidence::Evidence;
use orderless_ledger::Hash;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
pub use verify::Verified;

const FORMAT: u32 = 1;

const MANIFEST_FILE: &str = "export.json";
const NETWORK_FILE: &str = "network.json";
const CERTIFICATE_FILE: &str = "certificate.json";
const TERMS_FILE: &str = "terms.json";
const ROLL_FILE: &str = "roll.jsonl";
const BALLOTS_FILE: &str = "ballots.jsonl";
const README_FILE: &str = "README.txt";
const TERMS_CERTIFICATE_FILE: &str = "terms-certificate.json";
const KEYING_FILE: &str = "keying.bin";
const AUTHORS_FILE: &str = "authors.json";

/// Part of the format: verifying compares it, so that nobody can tell a scrutineer something else in our name.
const README: &str = include_str!("README.txt");
const SECRET_README: &str = include_str!("README-secret.txt");

/// An export's folder.
pub struct Export {
    folder: PathBuf,
    /// Whether it has just been fetched. Verifying then writes the files that follow from the others, in place of
    /// comparing them, and drops the partial decryptions that are false or not needed.
    is_new: bool,
}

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

/// The organisation behind each shuffle and partial decryption, in the order of their files.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Authors {
    shuffles: Vec<String>,
    decryptions: Vec<String>,
}

fn shuffle_file(number: usize) -> String {
    format!("shuffle-{number}.bin")
}

fn decryption_file(number: usize) -> String {
    format!("decryption-{number}.bin")
}

/// An election's name, as far as any file system and any shell take it.
pub fn file_stem(election: &str) -> String {
    let stem: String =
        election.chars().map(|one| if one.is_ascii_alphanumeric() { one } else { '-' }).collect();
    Some(stem.trim_matches('-')).filter(|stem| !stem.is_empty()).unwrap_or("election").into()
}

fn sha256(bytes: &[u8]) -> Hash {
    Hash(Sha256::digest(bytes).into())
}
