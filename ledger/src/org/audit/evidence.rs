//! The reported sets of an audited store: giving them to the observer, and checking that peers could get them too.

use super::report::{AuditError, ensure};
use crate::{
    format::encoding::NetworkId,
    org::{
        lane::evidence::Lack,
        organisation::Organisation,
        seal::{
            accepted::AcceptedLists,
            evidence::HeldSets,
            format1::ChainNeed,
            gathering::{GatherStep, Gathering},
        },
    },
    store::{StoreError, View, reading::Records, tables::EVIDENCE},
    types::{
        reported::{Report, ReportedSet},
        wire::{Request, Response},
    },
};

/// Serves the observer as a peer would. It has all transactions and chains already.
pub(super) fn supply(audited: &dyn View, observer: &Organisation, lack: Lack) -> Result<(), AuditError> {
    let sets = match lack {
        Lack::Sets(sets) => sets,
        Lack::Chains(needs) => {
            let ChainNeed { org, head, .. } = needs[0];
            let finding = format!("a seal counts block {} of {org}, which is missing", head.height);
            return Err(AuditError::Finding(finding));
        }
    };
    let lists = AcceptedLists::default();
    let source = HeldSets { view: audited, network: &observer.owner.network, lists: &lists };
    let mut gathering = Gathering::new(sets.clone());
    let mut answer = None;
    loop {
        answer = match observer.lane.gather(&mut gathering, answer)? {
            GatherStep::Ask(Request::Outlines { sets }) => Some(Response::Outlines(source.outlines(&sets)?)),
            GatherStep::Ask(Request::Pages { pages }) => Some(Response::Pages(source.pages(&pages)?)),
            GatherStep::Ask(_) | GatherStep::Fetch(_) => None,
            GatherStep::Done => break,
        };
    }
    for set in &sets {
        ensure(observer.lane.held_sets().holds(set)?, || finding(set))?;
    }
    Ok(())
}

/// Each set that the replay has counted must be held, and each that is held must be what its digest says.
pub(super) fn check_evidence(
    network: &NetworkId,
    audited: &dyn View,
    replayed: &dyn View,
) -> Result<(), AuditError> {
    let lists = AcceptedLists::default();
    let held = HeldSets { view: audited, network, lists: &lists };
    for set in sets_in(replayed)? {
        ensure(held.holds(&set)?, || finding(&set))?;
    }
    for set in sets_in(audited)? {
        ensure(held.is_sound(&set)?, || finding(&set))?;
    }
    Ok(())
}

fn sets_in(view: &dyn View) -> Result<Vec<ReportedSet>, StoreError> {
    let mut sets = Vec::new();
    view.each(&EVIDENCE.key().range(), |(ledger, scope, size, digest), _| {
        sets.push(ReportedSet { ledger, scope, report: Report { size, digest } });
        true
    })?;
    Ok(sets)
}

fn finding(ReportedSet { ledger, scope, report }: &ReportedSet) -> String {
    format!(
        "a reported set of {} transactions for the seal {scope:?} of {ledger} is missing or wrong",
        report.size
    )
}
