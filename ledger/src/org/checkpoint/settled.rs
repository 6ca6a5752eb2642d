//! Marking the scopes that are final at a checkpoint, and those that it archives. The marks are kept for good.

use orderless_abi::{Blob, ScopeStatus, layout::write_length};

use crate::{
    crdt::scope::Scope,
    format::{encoding::NetworkId, limits::SUMMARY_ENTRIES},
    org::{commit::writes::Writes, fault::Fault},
    store::{
        StoreError, View,
        chains::Chains,
        history::place_of,
        reading::Records,
        records::{Archived, Settled},
        tables::{AGREED, ARCHIVED_MAPS, INDEX, LOCAL_VIEW, SCOPES, SETTLED},
    },
    types::{
        checkpoint::Archiving,
        ordered::{Execution, seal_id},
    },
};

pub(super) fn settle_scopes(
    network: &NetworkId,
    view: &dyn View,
    writes: &mut Writes<'_>,
    checkpoint: u64,
    archive: &[Archiving],
) -> Result<(), Fault> {
    view.try_each(&SCOPES.key().range(), |(ledger, scope), status| {
        if status != ScopeStatus::Final {
            return Ok(());
        }
        let key = SETTLED.with(&ledger).with(&scope);
        let before = view.load(&key)?;
        let mut settled = before.unwrap_or(Settled { checkpoint, archived: None });
        let archiving = archive.iter().find(|archiving| archiving.ledger == ledger);
        if let Some(archiving) = archiving.filter(|_| settled.archived.is_none())
            && seal_of(network, view, &ledger, &scope)?.outcome.time < archiving.sealed_before
        {
            for place in large_maps(view, &ledger, &scope)? {
                writes.put(ARCHIVED_MAPS.with(&ledger).with(&place), &scope)?;
            }
            let depth = Scope::new(LOCAL_VIEW, &ledger, &scope).summary_depth(view)?;
            settled.archived = Some(Archived { checkpoint, depth });
        }
        if before == Some(settled) { Ok(()) } else { writes.put(key, &settled) }
    })
}

/// The seal of a final scope, which no pruning drops.
pub(super) fn seal_of(
    network: &NetworkId,
    view: &dyn View,
    ledger: &str,
    scope: &str,
) -> Result<Execution, StoreError> {
    let at = view.require(&INDEX.with(ledger).with(&seal_id(network, ledger, scope)))?;
    view.execution(ledger, at.height, at.index)
}

/// The places of the maps in a scope's agreed state that are too large to stay, such as a roll.
fn large_maps(view: &dyn View, ledger: &str, scope: &str) -> Result<Vec<Blob>, StoreError> {
    let mut prefix = Vec::new();
    write_length(scope.len() + 1, &mut prefix);
    prefix.extend_from_slice(scope.as_bytes());
    let mut large = Vec::new();
    let mut current = Blob::default();
    let mut count = 0;
    view.each(&AGREED.with(ledger).starting_with(&prefix), |(key,), _| {
        let Some(place) = place_of(&key) else { return true };
        if *place != current[..] {
            current = place.into();
            count = 0;
        }
        count += 1;
        if count == SUMMARY_ENTRIES + 1 {
            large.push(current.clone());
        }
        true
    })?;
    Ok(large)
}
