//! Voters who must sign in. Each has a code in two random halves: one in the link, and a second that stays here.
//!
//! The key on the roll comes from the whole code, and either half alone says nothing of that. So the ledger refuses the
//! holder of a link, however a ballot reaches it, and a register whose links are erased yields no key.

use orderless_ledger::Hash;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::link::Code;

/// What of a voter's entry the account that they sign in with must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SignInBy {
    Email,
    Id,
}

/// What completes one link.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SecondHalf {
    /// The public key of the link's half alone, by which the voter's page names the link.
    pub link_key: Hash,
    pub code: Code,
}
