//! Who holds a key, and how many organisations it takes.

use orderless_sdk::prelude::*;

/// Who holds a key.
#[data]
pub struct TrusteeTerms {
    /// The organisations, in the order of their indices.
    pub orgs: Vec<String>,
    /// How many of them it takes to decrypt.
    pub threshold: u32,
    /// How many of them must approve a shuffle, and attest a result: enough that one is honest.
    pub vouchers: u32,
    /// The threshold and the number of trustees in two bytes each, the public key, and each trustee's verification key.
    pub keys: Blob,
    /// The SHA-256 of the messages that made the key.
    pub record_sha256: Hash,
}

/// Why a node's message is refused.
#[derive(Debug, Refuse)]
pub enum Error {
    #[error("{org} is not a trustee of this key")]
    NotTrustee { org: String },
    #[error("the message does not help to make the key: {cause}")]
    BadKeyMessage { cause: String },
}

/// The most liars that so many organisations tolerate, whatever the lane's engine.
pub fn faults(organisations: usize) -> usize {
    organisations.saturating_sub(1) / 3
}

/// Enough organisations that one of them is honest, and never one alone.
pub fn vouchers(organisations: usize) -> usize {
    (faults(organisations) + 1).max(2)
}
