//! A seal's first step: fixing a scope's final set, and bringing the chain and the state in line with it.
//!
//! Every transaction on a reported stretch of chain is held here, so the final set is a subset of what this
//! organisation holds of the scope. Without faults it is all of that, and nothing is applied again.

use std::collections::{BTreeMap, HashMap};

use orderless_abi::{ScopeStatus, TxId};

use super::{fates::find_uncounted, pages::write_pages};
use crate::{
    crdt::scope::{Author, Scope},
    org::{
        commit::batch::Batch,
        membership::certificates::Certificates,
        replication::mirror::{held_block, own_block, parent_of},
    },
    store::{
        StoreError,
        chains::{Chains, Held, open_stored},
        reading::Records,
        tables::{AGREED_VIEW, ATTACHED, FIXED_EPOCHS, INDEX, LOCAL_VIEW, SCOPES},
    },
    types::{
        chain::{BlockId, Verdict},
        config::{Config, Epoch, OrgId},
        format1::seals_with_statement,
        lane::chunk::SealName,
        ordered::FinalSet,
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
    reports: &[(OrgId, BlockId)],
) -> Result<FinalSet, StoreError> {
    let SealName { ledger, scope } = name;
    batch.end_block_of_scope(ledger, scope);
    let mut held = batch.store.held_in(ledger, scope)?;
    let attached = attached_in(batch, name)?;
    let mut counted = find_counted(batch, ledger, &held, attached, reports)?;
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

/// For each transaction held: whether it was attached, or is accepted on a reported stretch of chain.
pub(super) fn find_counted(
    batch: &Batch<'_>,
    ledger: &str,
    held: &[Held],
    attached: Vec<TxId>,
    reports: &[(OrgId, BlockId)],
) -> Result<Vec<bool>, StoreError> {
    let owner = batch.owner();
    let store = &batch.store;
    let mut own_height = 0;
    let mut others = Vec::new();
    for &(org, head) in reports.iter().filter(|(_, head)| head.height > 0) {
        match own_block(store, &owner, ledger, org, head)? {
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
            let mirrored = held_block(store, &owner, ledger, org, next)?.ok_or_else(lost)?;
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
        let earlier = batch.store.require(&INDEX.with(ledger).with(&id))?;
        batch.judge((ledger, scope), id, earlier.verdict == Verdict::Late, Some(earlier))?;
        batch.weigh(ledger, size)?;
    }
    Ok(())
}
