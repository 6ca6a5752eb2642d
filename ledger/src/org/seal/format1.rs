//! Seals of format 1, frozen. A report names the head of its organisation's chain, and rests on copies of that chain.

use std::collections::HashMap;

use orderless_abi::TxId;

use crate::{
    org::replication::mirror::{held_block, holds_block, own_block, parent_of},
    store::{
        StoreError, View,
        chains::{Chains, Held},
        records::Owner,
    },
    types::{
        chain::BlockId,
        config::OrgId,
        lane::{chunk::SealName, seals::ReadySeal},
        reported::Report,
    },
};

/// A stretch of chain to fetch, for a seal of format 1. At least one honest organisation holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChainNeed {
    /// The ledger.
    pub ledger: String,
    /// Whose chain.
    pub org: OrgId,
    /// Up to which block.
    pub head: BlockId,
}

fn head_of(report: Report) -> BlockId {
    BlockId { height: report.size, hash: report.digest }
}

/// A scope that is closing takes no new transaction, so any head since the close reports the same ones.
pub(crate) fn own_report(view: &dyn View, ledger: &str) -> Result<Report, StoreError> {
    let head = view.head(ledger)?.block;
    Ok(Report { size: head.height, digest: head.hash })
}

pub(crate) fn holds_report(
    view: &dyn View,
    owner: &Owner,
    ledger: &str,
    (org, report): (OrgId, Report),
) -> Result<bool, StoreError> {
    holds_block(view, owner, ledger, org, head_of(report))
}

pub(crate) fn lacking_chains(
    view: &dyn View,
    owner: &Owner,
    seals: &[ReadySeal],
) -> Result<Vec<ChainNeed>, StoreError> {
    let mut needs = Vec::new();
    for (SealName { ledger, .. }, reports) in seals {
        for &(org, report) in reports {
            let need = ChainNeed { ledger: ledger.clone(), org, head: head_of(report) };
            if !needs.contains(&need) && !holds_report(view, owner, ledger, (org, report))? {
                needs.push(need);
            }
        }
    }
    Ok(needs)
}

/// For each transaction held: whether it was attached, or is accepted on a reported stretch of chain.
pub(super) fn find_counted(
    store: &dyn View,
    owner: &Owner,
    ledger: &str,
    held: &[Held],
    attached: Vec<TxId>,
    reports: &[(OrgId, Report)],
) -> Result<Vec<bool>, StoreError> {
    let mut own_height = 0;
    let mut others = Vec::new();
    let heads = reports.iter().map(|&(org, report)| (org, head_of(report)));
    for (org, head) in heads.filter(|(_, head)| head.height > 0) {
        match own_block(store, owner, ledger, org, head)? {
            Some(_) => own_height = head.height,
            None => others.push((org, head)),
        }
    }
    let mut counted: Vec<bool> = held.iter().map(|held| held.accepted_at <= own_height).collect();
    let undecided = held.iter().enumerate().filter(|(place, _)| !counted[*place]);
    let mut undecided: HashMap<TxId, usize> = undecided.map(|(place, held)| (held.id, place)).collect();
    for id in attached {
        if let Some(place) = undecided.remove(&id) {
            counted[place] = true;
        }
    }
    for (org, mut next) in others {
        let oldest = undecided.values().map(|&place| held[place].first_height).min().unwrap_or(u64::MAX);
        while next.height > 0 && !undecided.is_empty() {
            let lost =
                || StoreError::Damaged(format!("block {} of {org} on {ledger} is missing", next.height));
            let mirrored = held_block(store, owner, ledger, org, next)?.ok_or_else(lost)?;
            if mirrored.stored_at < oldest {
                break;
            }
            for place in mirrored.block.accepted().filter_map(|id| undecided.remove(&id)) {
                counted[place] = true;
            }
            next = parent_of(&mirrored.block.signed.header);
        }
    }
    Ok(counted)
}
