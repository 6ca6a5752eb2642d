//! A block's events without the rest of it, which is what any client may read of a private ledger's chain.

use orderless_abi::{ClientId, Event, TxId};
use serde::{Deserialize, Serialize};

use super::chain::SignedHeader;
use crate::format::encoding::listed;

/// The events of one block. Only the header is signed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BlockEvents {
    /// The block's header.
    pub signed: SignedHeader,
    /// Its entries that give events or withdraw them, in order.
    #[serde(deserialize_with = "listed")]
    pub entries: Vec<EntryEvents>,
}

/// What one transaction, ordered call or seal emitted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EntryEvents {
    /// Its id.
    pub id: TxId,
    /// Left out on a private ledger, unless the reader made the call or is an auditor.
    pub called: Option<Called>,
    /// At least one.
    #[serde(deserialize_with = "listed")]
    pub events: Vec<Event>,
    /// Whether the events are taken back, since a seal has left out a transaction that was accepted.
    pub retracted: bool,
}

/// Who called what.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Called {
    pub client: ClientId,
    pub function: String,
}
