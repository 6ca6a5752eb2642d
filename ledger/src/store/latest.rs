//! Each client's latest transaction on a ledger, from which its other devices learn their clock.

use orderless_abi::{Action, ClientId, Timestamp, TxId};

use super::{
    backend::{StoreError, View},
    overlay::Overlay,
    reading::Records,
    tables::LATEST,
};
use crate::types::verify::VerifiedTransaction;

/// Takes note of a transaction, unless its clock decides nothing.
pub(crate) fn note_latest(store: &mut Overlay<'_>, verified: &VerifiedTransaction) -> Result<(), StoreError> {
    let goes_by_clock = |action: &Action| !matches!(action, Action::Sum(_) | Action::Max(_) | Action::Arrive);
    if !verified.write_set().operations.iter().any(|operation| goes_by_clock(&operation.action)) {
        return Ok(());
    }
    let key = LATEST.with(&verified.proposal().ledger).with(verified.client());
    let latest = (verified.proposal().clock, verified.id());
    if store.load(&key)? < Some(latest) {
        store.put(key, &latest);
    }
    Ok(())
}

/// The latest transaction of each of these clients, if its clock is at least the one given.
pub(crate) fn latest_since(
    view: &dyn View,
    ledger: &str,
    clients: &[(ClientId, Timestamp)],
) -> Result<Vec<TxId>, StoreError> {
    let mut ids = Vec::new();
    for (client, since) in clients {
        let latest = view.load(&LATEST.with(ledger).with(client))?;
        ids.extend(latest.filter(|(clock, _)| clock >= since).map(|(_, id)| id));
    }
    Ok(ids)
}
