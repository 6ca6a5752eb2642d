//! Each member's share of what the lane has only so much of: seals under way, their fuel, room for amendments that wait,
//! and the rations of costly calls.
//!
//! A member can mint clients at will, so shares go by member first. Format 1 has none, and leaves all this empty.

use std::collections::BTreeMap;

use orderless_abi::{ClientId, TxId};
use serde::{Deserialize, Serialize};

use super::chunk::SealName;
use crate::{
    format::limits::SEAL_SLOTS,
    types::{config::OrgId, ration::Debts},
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shares {
    /// Of the open seals.
    pub(crate) slots: BTreeMap<SealName, Slot>,
    /// The members whose clients have seals in the queue, each with the client that was served last.
    pub(crate) queues: BTreeMap<String, String>,
    /// Scopes that are closing, and whose seals have no slot yet.
    pub(crate) queued: u64,
    /// The deferred restores that only their own member has approved. Each member has room for one.
    pub(crate) restores: BTreeMap<OrgId, TxId>,
    /// Whether the last block left seals that were ready for the next, since their member had had its fuel.
    pub(crate) put_off: bool,
    /// By lane time.
    pub(crate) debts: Debts,
    tickets: u64,
}

/// What an open seal takes of a member's share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Slot {
    pub(super) member: String,
    pub(super) client: String,
    pub(super) ticket: u64,
}

impl Shares {
    /// A number above all earlier ones.
    pub(crate) fn ticket(&mut self) -> u64 {
        self.tickets += 1;
        self.tickets
    }

    /// The member whose slot an open seal has.
    pub(crate) fn member_of(&self, name: &SealName) -> Option<&str> {
        self.slots.get(name).map(|slot| slot.member.as_str())
    }

    /// The client that asked for an open seal.
    pub(crate) fn client_of(&self, name: &SealName) -> Option<ClientId> {
        self.slots.get(name).and_then(|slot| ClientId::new(&slot.client, &slot.member).ok())
    }

    /// Puts first the seals of the clients that have the fewest open, and of each client the oldest.
    pub(super) fn sort_by_modesty<T>(&self, seals: &mut [(SealName, T)]) {
        let mut open = BTreeMap::<_, usize>::new();
        for Slot { member, client, .. } in self.slots.values() {
            *open.entry((member, client)).or_default() += 1;
        }
        seals.sort_by_cached_key(|(name, _)| {
            self.slots.get(name).map(|slot| (open[&(&slot.member, &slot.client)], slot.ticket))
        });
    }

    pub(crate) fn free_slots(&self, member: &str) -> usize {
        SEAL_SLOTS - self.slots.values().filter(|slot| slot.member == member).count()
    }
}
