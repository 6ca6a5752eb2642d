//! Checking the tree of ids that peers compare. A wrong one would keep transactions from them.

use super::{
    compare::summary,
    report::{AuditError, ensure},
};
use crate::{
    format::encoding::NetworkId,
    org::replication::{
        tree::{Tree, Unsaved, read_accepted},
        trim::unsettled_at,
    },
    store::{
        Store, View,
        chains::Chains,
        overlay::Overlay,
        reading::Records,
        tables::{NEWLY_ACCEPTED, SLOTS, TREE_HEIGHTS, TRIMMED},
    },
};

/// Builds the saved part of the tree again in `scratch`, and compares the records of later blocks with those blocks.
pub(super) fn check_tree(
    network: &NetworkId,
    audited: &dyn View,
    scratch: &dyn Store,
    ledger: &str,
) -> Result<(), AuditError> {
    let wrong = || format!("the tree of ids of {ledger} does not match its chain");
    let end = audited.head(ledger)?.block.height;
    let saved = audited.load(&TREE_HEIGHTS.with(ledger))?.unwrap_or(0);
    ensure(saved <= end, wrong)?;
    let trimmed = audited.load(&TRIMMED.key())?.unwrap_or(0);
    let mut unsaved = Unsaved::default();
    for height in 1..=saved {
        let listed = read_accepted(audited, network, ledger, height)?;
        let listed = unsettled_at(audited, ledger, trimmed, &listed)?;
        Tree { network, ledger, view: scratch, unsaved: &mut unsaved }.add(0..0, listed)?;
        if unsaved.is_full() || height == saved {
            let mut changes = Overlay::new(scratch);
            unsaved.save(&mut changes);
            scratch.write(changes.into_changes())?;
        }
    }
    let slots = SLOTS.with(ledger).into_bytes();
    ensure(summary(audited, &slots)? == summary(scratch, &slots)?, wrong)?;
    for height in saved + 1..=end {
        if let Some(listed) = audited.load(&NEWLY_ACCEPTED.with(ledger).with(&height))? {
            ensure(listed == read_accepted(audited, network, ledger, height)?, wrong)?;
        }
    }
    Ok(())
}
