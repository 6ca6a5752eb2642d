//! What clients asked for and what they were told.

use orderless_ledger::{BlockId, ClientId, Json, OrgId, TxId};
use orderless_sdk::prelude::Money;
use serde::{Deserialize, Serialize};
use serde_json::json;

/// Open from start to end.
pub const OPEN_ELECTION: &str = "open";
/// Closed while votes go on.
pub const CLOSING_ELECTION: &str = "closing";
pub const CHOICES: [&str; 3] = ["a", "b", "c"];
pub const AUCTION: &str = "lot";

/// A call, by its function and arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "function", content = "arguments", rename_all = "snake_case")]
pub enum Action {
    Vote { election: String, choice: String },
    Close { election: String },
    Bid { auction: String, increase: Money },
    Deposit { account: ClientId, amount: Money },
    Withdraw { amount: Money },
    Transfer { to: ClientId, amount: Money },
}

impl Action {
    /// `None` for the other things on a chain: what was created, and seals.
    pub fn parse(function: &str, arguments: &Json) -> Option<Self> {
        let arguments: serde_json::Value = arguments.parse().ok()?;
        serde_json::from_value(json!({"function": function, "arguments": arguments})).ok()
    }

    /// The ledger, the function and the arguments.
    pub fn parts(&self) -> (&'static str, &'static str, Json) {
        let (ledger, function) = match self {
            Self::Vote { .. } => ("voting", "vote"),
            Self::Close { .. } => ("voting", "close"),
            Self::Bid { .. } => ("auction", "bid"),
            Self::Deposit { .. } => ("bank", "deposit"),
            Self::Withdraw { .. } => ("bank", "withdraw"),
            Self::Transfer { .. } => ("bank", "transfer"),
        };
        (ledger, function, Json(json!(self)["arguments"].to_string()))
    }

    pub fn is_closing_vote(&self) -> bool {
        matches!(self, Self::Vote { election, .. } if election == CLOSING_ELECTION)
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "outcome", rename_all = "snake_case")]
pub enum Seen {
    /// With the block that each receipt names.
    Acknowledged { id: TxId, receipts: Vec<(OrgId, BlockId)>, result: serde_json::Value },
    /// The client was told that it had no effect.
    Refused { code: String, message: String },
    /// It may take effect or not.
    Unknown { code: String, message: String },
}

#[derive(Clone, Debug, Serialize)]
pub struct Record {
    pub start_ms: u128,
    pub end_ms: u128,
    pub client: ClientId,
    #[serde(flatten)]
    pub action: Action,
    #[serde(flatten)]
    pub seen: Seen,
}
