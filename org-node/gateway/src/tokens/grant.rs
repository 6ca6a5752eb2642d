//! A token, and what is kept of it.

use orderless_ledger::{ClientId, Hash, Timestamp};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// What a token may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// It calls and reads as its identity.
    User,
    /// It also enrols users in its identity's organisation, and issues and revokes their tokens.
    Application,
}

/// All that is kept of a token.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grant {
    pub(super) hash: Hash,
    /// The identity that it acts as.
    pub client: ClientId,
    /// What it may do.
    pub role: Role,
    /// When it stops working.
    pub expires: Timestamp,
}

impl Grant {
    /// A name for the token that is no secret.
    pub fn id(&self) -> String {
        format!("{:.12}", self.hash)
    }

    /// Whether this is the grant of that token.
    pub fn is_for(&self, token: &str) -> bool {
        self.hash == hash(token)
    }
}

/// A new token. It cannot be shown again.
#[derive(Clone)]
pub struct Issued {
    /// What follows `Bearer ` in an `Authorization` header.
    pub token: String,
    /// What is kept of it.
    pub grant: Grant,
}

/// A token has 256 random bits, so a plain hash cannot be searched.
pub(super) fn hash(token: &str) -> Hash {
    Hash(Sha256::digest(token).into())
}
