//! A seal's first step: fixing a scope's final set, and bringing the chain and the state in line with it.
//!
//! Every transaction in a reported set is held here, so the final set is a subset of what this
//! organisation holds of the scope. Without faults it is all of that, and nothing is applied again.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use orderless_abi::{ScopeStatus, TxId};

use super::{evidence::mark_reported, fates::find_uncounted, format1, pages::write_pages};
use crate::{
    crdt::scope::{Author, Scope},
    org::{
        commit::batch::{Addition, Batch},
        membership::certificates::Certificates,
    },
    store::{
        StoreError,
        chains::{Chains, Held, open_stored},
        reading::Records,
        tables::{AGREED_VIEW, ATTACHED, FIXED_EPOCHS, LOCAL_VIEW, SCOPES},
    },
    types::{
        config::{Config, Epoch, OrgId},
        format1::{reports_chains, seals_with_statement},
        lane::chunk::SealName,
        ordered::FinalSet,
        reported::Report,
    },
};

/// Transactions read back at a time, to bound the memory that they take.
const REPLAY_IDS: usize = 8192;

/// Makes the scope final. Its local view then holds exactly the final set.
pub(crate) fn fix_final_set(
    batch: &mut Batch<'_>,
    certificates: &Certificates,
    config: &Config,
    name: &SealName,
    reports: &[(OrgId, Report)],
) -> Result<FinalSet, StoreError> {
    let SealName { ledger, scope } = name;
    batch.end_block_of_scope(ledger, scope);
    let mut held = batch.store.held_in(ledger, scope)?;
    let attached = attached_in(batch, name)?;
    let mut counted = match reports_chains(config) {
        true => format1::find_counted(&batch.store, &batch.owner(), ledger, &held, attached, reports)?,
        false => find_counted(batch, name, &held, attached, reports)?,
    };
    leave_out_retired(batch, ledger, &held, &mut counted)?;
    correct_view(batch, certificates, name, &held, &counted)?;
    override_verdicts(batch, name, &held, &counted)?;
    let mut counted = counted.into_iter();
    held.retain(|_| counted.next() == Some(true));
    let uncounted = if seals_with_statement(config) {
        find_uncounted(batch, certificates, name, &held)?
    } else {
        BTreeMap::new()
    };
    let final_set = write_pages(batch, name, held.iter().map(|held| held.id), &uncounted);

    Scope::new(AGREED_VIEW, ledger, scope).clear(&mut batch.store)?;
    batch.store.delete_all(&ATTACHED.with(ledger).with(scope))?;
    batch.store.put(SCOPES.with(ledger).with(scope), &ScopeStatus::Final);
    Ok(final_set)
}

pub(super) fn attached_in(
    batch: &Batch<'_>,
    SealName { ledger, scope }: &SealName,
) -> Result<Vec<TxId>, StoreError> {
    let attached = batch.store.all(&ATTACHED.with(ledger).with(scope).range())?;
    Ok(attached.into_iter().map(|((id,), ())| id).collect())
}

/// What a retirement has made late stays late, whoever reports it.
fn leave_out_retired(
    batch: &Batch<'_>,
    ledger: &str,
    held: &[Held],
    counted: &mut [bool],
) -> Result<(), StoreError> {
    let Some(fixed) = batch.store.load(&FIXED_EPOCHS.with(ledger))? else { return Ok(()) };
    let epochs = disputed_epochs(batch, ledger, held, counted)?;
    for (held, counts) in held.iter().zip(counted).filter(|(held, _)| !held.accepted) {
        *counts &= epochs.get(&held.id).is_some_and(|epoch| *epoch >= fixed);
    }
    Ok(())
}

/// The epochs of the transactions whose verdicts differ from what the reports say.
pub(super) fn disputed_epochs(
    batch: &Batch<'_>,
    ledger: &str,
    held: &[Held],
    counted: &[bool],
) -> Result<HashMap<TxId, Epoch>, StoreError> {
    let disputed = held.iter().zip(counted).filter(|(held, counts)| held.accepted != **counts);
    let ids: Vec<TxId> = disputed.map(|(held, _)| held.id).collect();
    let mut epochs = HashMap::new();
    batch.store.each_transaction(&batch.owner().network, ledger, &ids, |transaction| {
        epochs.insert(transaction.id(), open_stored(&transaction)?.0.epoch);
        Ok(true)
    })?;
    Ok(epochs)
}

/// For each transaction held: whether it was attached, or is in a reported set.
pub(super) fn find_counted(
    batch: &Batch<'_>,
    name: &SealName,
    held: &[Held],
    mut attached: Vec<TxId>,
    reports: &[(OrgId, Report)],
) -> Result<Vec<bool>, StoreError> {
    attached.sort_unstable();
    let mut counted: Vec<bool> = held.iter().map(|held| attached.binary_search(&held.id).is_ok()).collect();
    for report in reports.iter().map(|(_, report)| *report).collect::<BTreeSet<_>>() {
        mark_reported(&batch.store, &name.set(report), held, &mut counted)?;
    }
    Ok(counted)
}

/// Applies the transactions that count and were late. CRDTs cannot take a transaction back, so if an accepted one
/// is dropped, the view is built again.
pub(super) fn correct_view(
    batch: &mut Batch<'_>,
    certificates: &Certificates,
    SealName { ledger, scope }: &SealName,
    held: &[Held],
    counted: &[bool],
) -> Result<(), StoreError> {
    let verdicts = || held.iter().zip(counted.iter().copied());
    let rebuild = verdicts().any(|(held, counts)| held.accepted && !counts);
    let mut replay: Vec<&Held> = verdicts()
        .filter(|(held, counts)| *counts && (rebuild || !held.accepted))
        .map(|(held, _)| held)
        .collect();
    replay.sort_by_key(|held| held.first_height);
    let view = Scope::new(LOCAL_VIEW, ledger, scope);
    if rebuild {
        view.clear(&mut batch.store)?;
    }
    for part in replay.chunks(REPLAY_IDS) {
        let ids: Vec<TxId> = part.iter().map(|held| held.id).collect();
        let mut transactions = Vec::new();
        batch.store.each_transaction(&batch.owner().network, ledger, &ids, |transaction| {
            transactions.push(transaction);
            Ok(true)
        })?;
        for transaction in transactions {
            let (proposal, write_set) = open_stored(&transaction)?;
            let certificate = certificates.require(&proposal.certificate)?;
            let author = Author {
                id: transaction.id(),
                client: &certificate.client,
                clock: proposal.clock,
                format: batch.format_of(proposal.epoch),
            };
            view.apply(&mut batch.store, author, &write_set.operations)?;
        }
    }
    Ok(())
}

/// Gives a second entry to each transaction whose verdict differs from the final set.
pub(super) fn override_verdicts(
    batch: &mut Batch<'_>,
    SealName { ledger, scope }: &SealName,
    held: &[Held],
    counted: &[bool],
) -> Result<(), StoreError> {
    let overridden = held.iter().zip(counted).filter(|(held, counts)| held.accepted != **counts);
    let ids: Vec<TxId> = overridden.map(|(held, _)| held.id).collect();
    let mut sizes = Vec::new();
    batch.store.each_transaction(&batch.owner().network, ledger, &ids, |transaction| {
        sizes.push((transaction.id(), transaction.body.bytes().len()));
        Ok(true)
    })?;
    for (id, size) in sizes {
        batch.add(Addition::Override { ledger: ledger.clone(), scope: scope.clone(), id, bytes: size })?;
    }
    Ok(())
}
