//! Comparing the audited store with the one that the replay has built.

use std::{
    collections::{BTreeMap, HashMap},
    ops::ControlFlow,
};

use orderless_abi::TxId;
use sha2::{Digest, Sha256};

use super::report::{AuditError, ensure};
use crate::{
    format::limits::MAX_BATCH,
    store::{
        StoreError, View,
        chains::Chains,
        reading::Records,
        records::Location,
        tables::{
            AGREED, AGREED_VERSIONS, AGREED_VIEW, AMENDMENTS, ARCHIVED_MAPS, ATTACHED, FINAL_FATES,
            FINAL_PAGES, FINAL_ROOTS, FIXED_EPOCHS, INDEX, LANE, LAYOUTS, LOCAL_VIEW, LOG, MODULES, ORDERS,
            REGISTER_VERSIONS, REVOKED, SCOPE_IDS, SCOPES, SEAL_QUEUE, SETTLED, SHUT_OUT, SPENT, TIMERS,
            WAITING,
        },
    },
    types::{chain::Verdict, ordered::Execution},
};

/// Compares the verdicts, the outcomes and the lists of each scope's ids. Returns the number of outcomes.
pub(super) fn compare_verdicts(
    audited: &dyn View,
    replayed: &dyn View,
    ledger: &str,
) -> Result<u64, AuditError> {
    let mut executions = 0;
    let mut range = INDEX.with(ledger).range();
    loop {
        let page = replayed.page(&range, MAX_BATCH)?;
        let Some(((last,), _)) = page.last() else { break };
        range = range.after(INDEX.with(ledger).with(last));
        for ((id,), expected) in page {
            let differs = || format!("replaying {ledger} gives another verdict or outcome for {id}");
            let stated = audited.location(ledger, &id)?.filter(|stated| stated.verdict == expected.verdict);
            let stated = stated.ok_or_else(|| AuditError::Finding(differs()))?;
            if matches!(stated.verdict, Verdict::Executed(_)) {
                let same = unworded(audited, ledger, stated)? == unworded(replayed, ledger, expected)?;
                ensure(same, differs)?;
                executions += 1;
            }
        }
    }
    let stated = audited.head(ledger)?.version;
    let expected = replayed.head(ledger)?.version;
    ensure(stated == expected, || {
        format!("{ledger} records {stated} ordered calls, and the log has {expected}")
    })?;
    ensure(scope_ids(audited, ledger)? == scope_ids(replayed, ledger)?, || {
        format!("the scope index of {ledger} is wrong")
    })?;
    Ok(executions)
}

/// An execution without its refusal's message, which releases may word differently.
fn unworded(view: &dyn View, ledger: &str, at: Location) -> Result<Execution, StoreError> {
    let mut execution = view.execution(ledger, at.height, at.index)?;
    execution.outcome.drop_wording();
    Ok(execution)
}

/// Compares every table that is the same at all organisations. Returns the number of entries.
pub(super) fn compare_state(audited: &dyn View, replayed: &dyn View) -> Result<u64, AuditError> {
    let mut tables = vec![
        ("LocalView", LOCAL_VIEW.key().into_bytes()),
        ("AgreedView", AGREED_VIEW.key().into_bytes()),
        ("Agreed", AGREED.key().into_bytes()),
        ("Scopes", SCOPES.key().into_bytes()),
        ("Timers", TIMERS.key().into_bytes()),
        ("SealQueue", SEAL_QUEUE.key().into_bytes()),
        ("Revoked", REVOKED.key().into_bytes()),
        ("ShutOut", SHUT_OUT.key().into_bytes()),
        ("Attached", ATTACHED.key().into_bytes()),
        ("Lane", LANE.key().into_bytes()),
        ("Waiting", WAITING.key().into_bytes()),
        ("Log", LOG.key().into_bytes()),
        ("FinalRoots", FINAL_ROOTS.key().into_bytes()),
        ("FixedEpochs", FIXED_EPOCHS.key().into_bytes()),
        ("Modules", MODULES.key().into_bytes()),
        ("Layouts", LAYOUTS.key().into_bytes()),
        ("AgreedVersions", AGREED_VERSIONS.key().into_bytes()),
        ("RegisterVersions", REGISTER_VERSIONS.key().into_bytes()),
        ("Amendments", AMENDMENTS.key().into_bytes()),
        ("Orders", ORDERS.key().into_bytes()),
        ("Spent", SPENT.key().into_bytes()),
        ("Settled", SETTLED.key().into_bytes()),
        ("ArchivedMaps", ARCHIVED_MAPS.key().into_bytes()),
    ];
    // Pages are written ahead of their seal, so those of a scope that is not final yet may be there or not.
    replayed.each(&FINAL_ROOTS.key().range(), |(ledger, scope), _| {
        tables.push(("FinalPages", FINAL_PAGES.with(&ledger).with(&scope).into_bytes()));
        tables.push(("FinalFates", FINAL_FATES.with(&ledger).with(&scope).into_bytes()));
        true
    })?;
    let mut entries = 0;
    for (name, prefix) in tables {
        let stated = summary(audited, &prefix)?;
        ensure(stated == summary(replayed, &prefix)?, || {
            format!("the table {name} is not what replaying the chain and the log gives")
        })?;
        entries += stated.0;
    }
    Ok(entries)
}

/// The number of keys under a prefix, and a hash of them with their values.
pub(super) fn summary(view: &dyn View, prefix: &[u8]) -> Result<(u64, [u8; 32]), StoreError> {
    let mut count = 0;
    let mut hasher = Sha256::new();
    view.scan(prefix, prefix, &mut |key, value| {
        count += 1;
        for part in [key, value] {
            hasher.update((part.len() as u64).to_le_bytes());
            hasher.update(part);
        }
        ControlFlow::Continue(())
    })?;
    Ok((count, hasher.finalize().into()))
}

/// For each scope, a hash of its ids with their latest verdicts, which does not depend on how blocks were cut.
fn scope_ids(view: &dyn View, ledger: &str) -> Result<HashMap<String, [u8; 32]>, StoreError> {
    let mut hashes = HashMap::new();
    let mut current: Option<(String, BTreeMap<TxId, bool>)> = None;
    view.each(&SCOPE_IDS.with(ledger).range(), |(scope, _), ids| {
        let finished = current.take_if(|(current, _)| *current != scope);
        hashes.extend(finished.map(hash_verdicts));
        current.get_or_insert((scope, BTreeMap::new())).1.extend(ids);
        true
    })?;
    hashes.extend(current.map(hash_verdicts));
    Ok(hashes)
}

fn hash_verdicts((scope, verdicts): (String, BTreeMap<TxId, bool>)) -> (String, [u8; 32]) {
    let mut hasher = Sha256::new();
    for (id, accepted) in verdicts {
        hasher.update(id.0);
        hasher.update([u8::from(accepted)]);
    }
    (scope, hasher.finalize().into())
}
