//! What goes into a checkpoint. It is the same whether or not an organisation has pruned, or started from one.

use std::collections::{BTreeSet, HashSet};

use orderless_abi::TxId;

use super::{
    pieces::{Item, Needed, PieceWriter},
    settled::seal_of,
};
use crate::{
    crdt::scope::Scope,
    format::encoding::{NetworkId, encode},
    org::fault::Fault,
    store::{
        StoreError, View,
        chains::{Chains, open_stored},
        history::History,
        reading::Records,
        records::Settled,
        tables::{
            AGREED, AGREED_VERSIONS, AGREED_VIEW, AMENDMENTS, ARCHIVED_MAPS, ATTACHED, FINAL_FATES,
            FINAL_PAGES, FINAL_ROOTS, FIXED_EPOCHS, HEADS, LANE, LAYOUTS, LOCAL_VIEW, MODULES, ORDERS,
            REGISTER_VERSIONS, REVOKED, SCOPES, SEAL_QUEUE, SETTLED, SHUT_OUT, SPENT, TIMERS, WAITING,
        },
    },
    types::ordered::seal_id,
};

pub(super) fn write_contents(
    network: &NetworkId,
    view: &dyn View,
    pieces: &mut PieceWriter<'_>,
) -> Result<(), Fault> {
    let whole_tables = [
        AMENDMENTS.key().into_bytes(),
        MODULES.key().into_bytes(),
        LAYOUTS.key().into_bytes(),
        REVOKED.key().into_bytes(),
        SHUT_OUT.key().into_bytes(),
        LANE.key().into_bytes(),
        WAITING.key().into_bytes(),
        SPENT.key().into_bytes(),
        ORDERS.key().into_bytes(),
        SCOPES.key().into_bytes(),
        TIMERS.key().into_bytes(),
        SEAL_QUEUE.key().into_bytes(),
        SETTLED.key().into_bytes(),
        ARCHIVED_MAPS.key().into_bytes(),
        FIXED_EPOCHS.key().into_bytes(),
        ATTACHED.key().into_bytes(),
        AGREED_VIEW.key().into_bytes(),
    ];
    whole_tables.iter().try_for_each(|prefix| write_records(view, pieces, prefix))?;
    write_agreed(view, pieces)?;
    view.try_each(&SETTLED.key().range(), |(ledger, scope), settled| {
        write_final_scope(network, view, pieces, (&ledger, &scope), settled)
    })?;
    for ((ledger,), head) in view.all(&HEADS.key().range())? {
        // Whether a chain with no call has a head depends on the transactions that have come.
        if head.version > 0 {
            pieces.add(&Item::Version { ledger: ledger.clone(), version: head.version })?;
        }
        for needed in needed_transactions(network, view, &ledger)? {
            pieces.add(&Item::Needed(needed))?;
        }
    }
    Ok(())
}

fn write_records(view: &dyn View, pieces: &mut PieceWriter<'_>, prefix: &[u8]) -> Result<(), Fault> {
    view.try_scan(prefix, |key, value| pieces.add(&Item::Record { key: key.into(), value: value.into() }))
}

/// Agreed state without its archived maps. After their first byte, the keys of all three tables are alike.
fn write_agreed(view: &dyn View, pieces: &mut PieceWriter<'_>) -> Result<(), Fault> {
    let mut archived = BTreeSet::new();
    view.try_scan(ARCHIVED_MAPS.key().bytes(), |key, _| {
        archived.insert(key[1..].to_vec());
        Ok::<(), StoreError>(())
    })?;
    for table in [AGREED.key().into_bytes(), AGREED_VERSIONS.key().into_bytes()] {
        view.try_scan(&table, |key, value| {
            let nearest = archived.range(..=key[1..].to_vec()).next_back();
            if nearest.is_some_and(|place| key[1..].starts_with(place)) {
                return Ok(());
            }
            pieces.add(&Item::Record { key: key.into(), value: value.into() })
        })?;
    }
    Ok(())
}

fn write_final_scope(
    network: &NetworkId,
    view: &dyn View,
    pieces: &mut PieceWriter<'_>,
    (ledger, scope): (&str, &str),
    settled: Settled,
) -> Result<(), Fault> {
    let mut execution = Box::new(seal_of(network, view, ledger, scope)?);
    execution.outcome.drop_wording();
    pieces.add(&Item::Seal { ledger: ledger.into(), id: seal_id(network, ledger, scope), execution })?;
    if let Some(archived) = settled.archived {
        let summary = Scope::new(LOCAL_VIEW, ledger, scope).summary_prefixes(view, archived.depth)?;
        return summary.iter().try_for_each(|prefix| write_records(view, pieces, prefix));
    }
    write_records(view, pieces, LOCAL_VIEW.with(ledger).with(scope).bytes())?;
    write_records(view, pieces, FINAL_ROOTS.with(ledger).with(scope).bytes())?;
    write_records(view, pieces, FINAL_FATES.with(ledger).with(scope).bytes())?;
    write_records(view, pieces, FINAL_PAGES.with(ledger).with(scope).bytes())?;
    if !view.has_any(&REGISTER_VERSIONS.with(ledger))? {
        return Ok(());
    }
    view.try_each(&FINAL_PAGES.with(ledger).with(scope).range(), |_, ids| {
        for key in ids.iter().map(|id| REGISTER_VERSIONS.with(ledger).with(id)) {
            if let Some(version) = view.load(&key)? {
                pieces.add(&Item::Record { key: key.bytes().into(), value: encode(&version).into() })?;
            }
        }
        Ok(())
    })
}

/// The transactions of open scopes on which all agree: those that are attached, and those that a retirement has kept.
/// They come in order of clock, in which they are cheap to serve.
fn needed_transactions(
    network: &NetworkId,
    view: &dyn View,
    ledger: &str,
) -> Result<Vec<Needed>, StoreError> {
    let mut attached = HashSet::new();
    view.each(&ATTACHED.with(ledger).range(), |(_, id), ()| {
        attached.insert(id);
        true
    })?;
    let fixed_epochs = view.load(&FIXED_EPOCHS.with(ledger))?.unwrap_or(0);
    let mut accepted = HashSet::new();
    if fixed_epochs > 0 {
        for scope in view.unsettled_scopes(ledger)? {
            let held = view.held_in(ledger, &scope)?;
            accepted.extend(held.iter().filter(|held| held.accepted).map(|held| held.id));
        }
    }
    let ids: Vec<TxId> = attached.union(&accepted).copied().collect();
    let mut needed = Vec::new();
    view.each_transaction(network, ledger, &ids, |transaction| {
        let id = transaction.id();
        let (proposal, _) = open_stored(&transaction)?;
        let is_fixed = proposal.epoch < fixed_epochs;
        if is_fixed || attached.contains(&id) {
            needed.push((proposal.clock, id, !is_fixed || accepted.contains(&id)));
        }
        Ok(true)
    })?;
    needed.sort_unstable();
    Ok(needed.into_iter().map(|(_, id, accepted)| Needed { ledger: ledger.into(), id, accepted }).collect())
}
