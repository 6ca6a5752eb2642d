//! The terms that a result certificate binds: whose contest it was, under which rules, and who won.
//!
//! All contracts use these fields, so a verifier can put any contest into words without knowing its contract.

use serde::{Deserialize, Serialize};

use crate::Hash;

/// What a seal function says of its scope. It is signed as JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Terms {
    /// Who opened it.
    pub creator: String,
    /// What could be chosen, if that was fixed.
    pub choices: Option<Vec<String>>,
    /// Who could take part, unless anyone could.
    pub roll: Option<Roll>,
    /// Its deadline, in RFC 3339.
    pub closes_at: Option<String>,
    /// When a call closed it, in RFC 3339.
    pub closed_at: Option<String>,
    /// Whether that was before its deadline.
    pub closed_early: bool,
    /// The contract's own terms, each a noun and its value.
    pub other: Vec<(String, String)>,
    /// Who won, if it is that kind of contest.
    pub decision: Option<Decision>,
    /// Whether the contract's own rules can void a transaction of the final set.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub may_void: bool,
}

impl Terms {
    /// Whether those who took part were no clients, so that transactions only carried what they had signed.
    pub fn is_relayed(&self) -> bool {
        self.roll.as_ref().is_some_and(|roll| roll.names.first.is_empty())
    }
}

/// A list of any length, by its first few names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Listed {
    /// How many there are in all.
    pub count: u32,
    /// The first of them.
    pub first: Vec<String>,
}

/// Those who could take part.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Roll {
    /// Their names.
    pub names: Listed,
    /// SHA-256 of a line for each: its name, a tab and its key if one is pinned, and a line feed. A roll with no
    /// names has a hash of its contract's own, or zeros for none.
    pub sha256: Hash,
}

/// How a contest came out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decision {
    /// These won.
    Won(Listed),
    /// Nobody won, since these are tied.
    Tied(Listed),
    /// Nobody won, for this reason.
    Nobody(String),
}
