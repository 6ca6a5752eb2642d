//! The lane's side of seals' evidence: what to report and attest, and which sets must still be fetched.

use std::collections::BTreeSet;

use super::state::OrderedLane;
use crate::{
    format::limits::MAX_CHUNK_NOTES,
    org::{
        fault::Fault,
        seal::{
            evidence::{HeldSets, keep},
            format1::{self, ChainNeed},
            gathering::{GatherStep, Gathering},
        },
    },
    store::StoreError,
    types::{
        config::{Config, OrgId},
        format1::reports_chains,
        lane::{
            chunk::{Note, SealName},
            seals::ReadySeal,
            state::Lane,
        },
        reported::{Report, ReportedSet},
        wire::Response,
    },
};

/// What a block's seals count and is not held. At least one honest organisation holds each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lack {
    /// Sets for a [`Gathering`].
    Sets(Vec<ReportedSet>),
    /// Stretches of chain, in format 1.
    Chains(Vec<ChainNeed>),
}

impl OrderedLane {
    pub(crate) fn held_sets(&self) -> HeldSets<'_> {
        HeldSets { view: &*self.store, network: &self.owner.network, lists: &self.accepted }
    }

    /// The sets that a peer has reported, and that must be gathered before they can be attested. It does not read the
    /// store. A seal waits for the own report, which usually names the same set.
    pub fn unattested(&self, peer: OrgId) -> Vec<ReportedSet> {
        let Some((lane, _)) = self.lane_and_config().filter(|(_, config)| !reports_chains(config)) else {
            return Vec::new();
        };
        let unattested = lane.seals_in_turn().into_iter().filter_map(|(name, seal)| {
            let (own, _) = seal.reports.get(&self.owner.org)?;
            let (report, attesters) = seal.reports.get(&peer)?;
            (report != own && !attesters.contains(&self.owner.org)).then(|| name.set(*report))
        });
        unattested.collect()
    }

    /// Takes a gathering one step on, and stores the sets that are complete. `answer` is the peer's to the last step,
    /// if that was a request.
    pub fn gather(&self, gathering: &mut Gathering, answer: Option<Response>) -> Result<GatherStep, Fault> {
        gathering.advance(self.held_sets(), &self.chains, answer)
    }

    /// What the open seals lack from this organisation. All that the notes stand for is synced.
    pub(super) fn notes(&self, lane: &Lane, config: &Config) -> Result<Vec<Note>, Fault> {
        if lane.seals.is_empty() {
            self.accepted.forget();
        }
        let mut notes = Vec::new();
        let mut own_sets = Vec::new();
        for (seal, open) in lane.seals_in_turn() {
            let mut own = None;
            if !open.reports.contains_key(&self.owner.org) {
                let report = if reports_chains(config) {
                    format1::own_report(&*self.store, &seal.ledger)?
                } else {
                    let (set, evidence) = self.held_sets().own(seal)?;
                    let report = *own.insert(set.report);
                    own_sets.push((set, evidence));
                    report
                };
                notes.push(Note::Report { seal: seal.clone(), report });
            }
            for (&org, &(report, ref attesters)) in &open.reports {
                if !attesters.contains(&self.owner.org)
                    && (own == Some(report) || self.holds_report(config, seal, org, report)?)
                {
                    notes.push(Note::Attest { seal: seal.clone(), org });
                }
            }
            if notes.len() >= MAX_CHUNK_NOTES {
                break;
            }
        }
        keep(&self.chains, own_sets)?;
        notes.truncate(MAX_CHUNK_NOTES);
        Ok(notes)
    }

    fn holds_report(
        &self,
        config: &Config,
        seal: &SealName,
        org: OrgId,
        report: Report,
    ) -> Result<bool, StoreError> {
        match reports_chains(config) {
            true => format1::holds_report(&*self.store, &self.owner, &seal.ledger, (org, report)),
            false => self.held_sets().may_attest(&seal.set(report)),
        }
    }

    /// What must be fetched before these seals can run. It may write evidence, so it comes before the block's batch.
    pub(super) fn lack(&self, config: &Config, seals: &[ReadySeal]) -> Result<Option<Lack>, Fault> {
        if reports_chains(config) {
            let needs = format1::lacking_chains(&*self.store, &self.owner, seals)?;
            return Ok((!needs.is_empty()).then_some(Lack::Chains(needs)));
        }
        let held = self.held_sets();
        let mut sets = BTreeSet::new();
        let mut own_sets = Vec::new();
        for (name, reports) in seals {
            let mut lacking = Vec::new();
            for &(_, report) in reports {
                if !held.holds(&name.set(report))? {
                    lacking.push(report);
                }
            }
            if lacking.is_empty() {
                continue;
            }
            // One that is behind has not reported, but may well have accepted the same.
            let (own, evidence) = held.own(name)?;
            if lacking.extract_if(.., |report| *report == own.report).count() > 0 {
                own_sets.push((own, evidence));
            }
            sets.extend(lacking.into_iter().map(|report| name.set(report)));
        }
        keep(&self.chains, own_sets)?;
        if !sets.is_empty() {
            return Ok(Some(Lack::Sets(sets.into_iter().collect())));
        }
        if !seals.is_empty() {
            self.accepted.forget();
        }
        Ok(None)
    }
}
