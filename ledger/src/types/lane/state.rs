//! What the lane remembers from one block to the next.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use orderless_abi::{Timestamp, TxId};
use orderless_order::{Orderer, Received};
use serde::{Deserialize, Serialize};

use super::{chunk::SealName, shares::Shares};
use crate::types::{
    config::{Config, Epoch, OrgId},
    ordered::Place,
    reported::Report,
    wire::LogPosition,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lane {
    pub(crate) position: LogPosition,
    pub(crate) epoch: Epoch,
    /// Lane time. An honest clock has reached it, and it never falls.
    pub(crate) time: Timestamp,
    /// Calls and seals run.
    pub(crate) executed: u64,
    pub(crate) voters: BTreeMap<OrgId, Voter>,
    /// Calls that are in the log and not yet in the order.
    pub(crate) pending: BTreeMap<TxId, Pending>,
    pub(super) orderer: Orderer<TxId>,
    pub(crate) seals: BTreeMap<SealName, OpenSeal>,
    /// The earliest time at which a scope closes by itself.
    pub(crate) next_timer: Option<Timestamp>,
    /// Ordered amendments that restart the engine, and so wait for the open seals.
    pub(crate) deferred: Vec<(TxId, Vec<Place>)>,
    pub(crate) shares: Shares,
}

/// One organisation's part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Voter {
    /// The number of the chunk that counts next.
    pub(crate) next: u64,
    /// The time of its latest chunk.
    pub(crate) time: Timestamp,
    /// How many calls its vote has ever had.
    pub(super) ranked: u64,
    /// Its receive order of the pending calls.
    pub(super) vote: Vec<Received<TxId>>,
    /// Calls that were filled in for it and that it has not reported since.
    pub(crate) owed: VecDeque<TxId>,
    /// When it was last restored.
    pub(crate) restored: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pending {
    /// Whose quota it uses.
    pub(super) introduced_by: OrgId,
    pub(super) bytes: u32,
    /// The votes that hold it.
    pub(super) places: Vec<Place>,
    /// Since when, by the grace clock, n-f votes have held it; once all do, since when they all have.
    pub(super) since: Option<Timestamp>,
}

/// A seal between the close and the final set.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct OpenSeal {
    /// Each organisation's first report, and who has attested it, the organisation itself included.
    pub(crate) reports: BTreeMap<OrgId, (Report, BTreeSet<OrgId>)>,
    /// Since when, by the grace clock, n-f reports have counted.
    pub(super) quorate_since: Option<Timestamp>,
    /// Whether the deferred amendments wait for it. Seals that open later do not hold them up.
    pub(crate) awaited: bool,
}

impl Pending {
    pub(crate) fn is_held_by(&self, org: OrgId) -> bool {
        self.places.iter().any(|place| place.org == org)
    }
}

impl Lane {
    pub(crate) fn new(genesis: &Config) -> Self {
        Self {
            position: LogPosition::default(),
            epoch: 0,
            time: Timestamp::default(),
            executed: 0,
            voters: genesis.members.iter().map(|member| (member.id, Voter::default())).collect(),
            pending: BTreeMap::new(),
            orderer: Orderer::new(genesis.rule),
            seals: BTreeMap::new(),
            next_timer: None,
            deferred: Vec::new(),
            shares: Shares::default(),
        }
    }

    /// Moves to the next epoch. In a new era the pending calls and the remaining members' votes carry over, and
    /// open seals start again, since their thresholds must hold from the first report to the final set.
    pub(crate) fn enter(&mut self, config: &Config) {
        self.epoch = config.epoch;
        if config.era == self.position.era {
            return;
        }
        self.position = LogPosition { era: config.era, height: 0 };
        self.seals.values_mut().for_each(|seal| *seal = OpenSeal::default());
        let mut before = std::mem::take(&mut self.voters);
        if !before.keys().eq(config.members.iter().map(|member| &member.id)) {
            self.orderer = Orderer::new(config.rule);
        }
        for member in &config.members {
            self.voters.insert(member.id, Voter { next: 0, ..before.remove(&member.id).unwrap_or_default() });
        }
        for pending in self.pending.values_mut() {
            pending.places.retain(|place| !before.contains_key(&place.org));
            pending.since = None;
        }
        self.forget_fast_clocks(config);
    }

    /// Takes out the deferred amendments, once no seal holds them up. Only the first can apply, so those that n-f
    /// have approved go before the restores that a member makes alone.
    pub(crate) fn take_due_amendments(&mut self) -> Vec<(TxId, Vec<Place>)> {
        if self.seals.values().any(|seal| seal.awaited) {
            return Vec::new();
        }
        let restores = std::mem::take(&mut self.shares.restores);
        let mut due = std::mem::take(&mut self.deferred);
        due.sort_by_key(|(id, _)| restores.values().any(|restore| restore == id));
        due
    }

    /// Whether the call is in the log and has not run.
    pub(crate) fn holds(&self, id: &TxId) -> bool {
        self.pending.contains_key(id) || self.deferred.iter().any(|(deferred, _)| deferred == id)
    }
}
