//! Seals between the close and the final set: reports, attestations, and when they are enough.

use std::collections::BTreeSet;

use super::{
    chunk::{Note, SealName},
    shares::Slot,
    state::{Lane, OpenSeal},
};
use crate::types::{
    config::{Config, OrgId},
    reported::Report,
};

/// A seal with the reports that count.
pub(crate) type ReadySeal = (SealName, Vec<(OrgId, Report)>);

impl Lane {
    /// Opens the seal of a queued scope, in a free slot of the member.
    pub(crate) fn open_seal(&mut self, name: SealName, member: &str, client: &str) {
        let slot = Slot { member: member.into(), client: client.into(), ticket: self.shares.ticket() };
        self.shares.queued -= 1;
        self.shares.slots.insert(name.clone(), slot);
        self.seals.insert(name, OpenSeal::default());
    }

    /// Leaves a seal that is ready for the next block. No amendment waits for a member's fuel.
    pub(crate) fn put_off(&mut self, name: &SealName) {
        self.shares.put_off = true;
        self.seals.entry(name.clone()).and_modify(|seal| seal.awaited = false);
    }

    /// The open seals: first those that hold up an amendment, and then the oldest, so that none is put off for good.
    pub(crate) fn seals_in_turn(&self) -> Vec<(&SealName, &OpenSeal)> {
        let ticket = |name: &SealName| self.shares.slots.get(name).map(|slot| slot.ticket);
        let mut seals: Vec<_> = self.seals.iter().collect();
        seals.sort_by_cached_key(|(name, seal)| (!seal.awaited, ticket(name)));
        seals
    }

    pub(super) fn note(&mut self, from: OrgId, note: &Note) {
        let (Note::Report { seal, .. } | Note::Attest { seal, .. }) = note;
        let Some(OpenSeal { reports, .. }) = self.seals.get_mut(seal) else { return };
        match note {
            Note::Report { report, .. } => {
                reports.entry(from).or_insert_with(|| (*report, BTreeSet::from([from])));
            }
            Note::Attest { org, .. } => {
                reports.entry(*org).and_modify(|(_, attesters)| attesters.extend([from]));
            }
        }
    }

    /// The seals whose final set can now be fixed, in the order to run them.
    pub(crate) fn ready_seals(&mut self, config: &Config) -> Vec<ReadySeal> {
        let now = self.grace_clock(config);
        let mut ready = Vec::new();
        for (name, seal) in &mut self.seals {
            let attested =
                seal.reports.iter().filter(|(_, (_, attesters))| attesters.len() >= config.one_honest());
            let counted: Vec<_> = attested.map(|(org, (report, _))| (*org, *report)).collect();
            let overdue = counted.len() >= config.most()
                && *seal.quorate_since.get_or_insert(now) + config.seal_grace() <= now;
            let fixed = overdue || counted.len() == config.members.len();
            ready.extend(fixed.then(|| (name.clone(), counted)));
        }
        self.shares.sort_by_modesty(&mut ready);
        ready
    }
}
