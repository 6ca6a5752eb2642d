//! Why a function did not run to its end.

use serde::{Deserialize, Serialize};

/// Why a function did not run to its end. Nothing was changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(deny_unknown_fields)]
#[error("{message}")]
pub struct Refusal {
    /// A stable name in snake case, for programs.
    pub code: String,
    /// The cause, for people.
    pub message: String,
}

impl Refusal {
    /// The network has no such ledger.
    pub const UNKNOWN_LEDGER: &str = "unknown_ledger";
    /// The contract has no such function, or it is of another kind.
    pub const UNKNOWN_FUNCTION: &str = "unknown_function";
    /// The arguments do not fit the function.
    pub const BAD_ARGUMENTS: &str = "bad_arguments";
    /// The client's certificate is forged, expired or revoked.
    pub const BAD_CERTIFICATE: &str = "bad_certificate";
    /// The client's clock is too far ahead.
    pub const BAD_CLOCK: &str = "bad_clock";
    /// The scope takes no more calls.
    pub const CLOSED: &str = "closed";
    /// Something is larger than the protocol allows.
    pub const TOO_LARGE: &str = "too_large";
    /// The contract panicked, ran out of fuel or memory, or broke the host's rules.
    pub const CONTRACT_FAILED: &str = "contract_failed";
    /// Governance has restricted the function to other clients.
    pub const RESTRICTED_FUNCTION: &str = "restricted_function";
    /// The ledger is private, and this is not the asker's to read.
    pub const PRIVATE_LEDGER: &str = "private_ledger";
    /// Governance has paused the ledger.
    pub const PAUSED: &str = "paused";
    /// The organisation does not hold a published value. Others may.
    pub const NOT_PUBLISHED: &str = "not_published";

    /// A refusal with this code and message.
    pub fn new(code: impl Into<String>, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }
}
