//! A block's events without the rest of it, which is what any client may read of a private ledger's chain.

use orderless_abi::{ClientId, Event, LEDGERS_ORG, Timestamp, TxId};
use serde::{Deserialize, Serialize};

use super::{chain::SignedHeader, ordered::Execution};
use crate::format::encoding::listed;

const MICROSECONDS_PER_SECOND: u64 = 1_000_000;

/// The events of one block. Only the header is signed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BlockEvents {
    /// The block's header.
    pub signed: SignedHeader,
    /// Its entries that give events or withdraw them, in order.
    #[serde(deserialize_with = "listed")]
    pub entries: Vec<EntryEvents>,
    /// Where the events stood that are addressed to others, counted from 1 and in rising order. So an event has one
    /// number for all readers, and a cursor stays right when its reader's rights change.
    pub hidden: Vec<u32>,
}

impl BlockEvents {
    /// Leaves what a client may read of a private ledger.
    pub(crate) fn restrict_to(&mut self, reader: &ClientId) {
        let mut number = 0;
        for entry in &mut self.entries {
            for event in &entry.events {
                number += 1;
                if !is_for(event, reader) {
                    self.hidden.push(number);
                }
            }
            entry.restrict_to(reader);
        }
        self.entries.retain(|entry| !entry.events.is_empty());
    }
}

/// What one transaction, ordered call or seal emitted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EntryEvents {
    /// Its id.
    pub id: TxId,
    /// Left out on a private ledger, unless the reader made the call or is an auditor.
    pub called: Option<Called>,
    /// A transaction's clock, which is its caller's own, or else lane time. Without `called` it is in whole seconds.
    pub time: Timestamp,
    /// At least one. [`Event::opened`] parts each from its addressee.
    #[serde(deserialize_with = "listed")]
    pub events: Vec<Event>,
    /// Whether the events are taken back, since a seal has left out a transaction that was accepted.
    pub retracted: bool,
}

impl EntryEvents {
    /// Leaves what a client may read of a private ledger, which may be no event.
    pub(crate) fn restrict_to(&mut self, reader: &ClientId) {
        self.events.retain(|event| is_for(event, reader));
        if self.called.take_if(|called| called.client != *reader).is_some() {
            // With the exact clock, one hash would show whether an id is that of a known certificate's call.
            self.time.0 -= self.time.0 % MICROSECONDS_PER_SECOND;
        }
    }
}

fn is_for(event: &Event, reader: &ClientId) -> bool {
    event.addressee().is_none_or(|addressee| addressee == *reader)
}

/// Who called what.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Called {
    pub client: ClientId,
    pub function: String,
}

impl Execution {
    /// Whether another call or seal gave rise to it: it is a call by a ledger, or holds [`crate::CallBody::EVENTS`].
    pub fn is_derived(&self) -> bool {
        self.client.org() == LEDGERS_ORG && self.places.is_empty() && self.outcome.final_set.is_none()
    }
}
