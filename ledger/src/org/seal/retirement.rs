//! Fixing a ledger's transactions of retired epochs, as a seal fixes a scope's.
//!
//! From the amendment on, an organisation gives `late` to any that it does not hold yet. Once the reports are in, those
//! that were attached or reported are accepted everywhere and the rest are late, so no verdict depends on arrival.

use orderless_abi::ScopeStatus;

use super::{
    accepted::unsealed_scopes,
    final_set::{attached_in, correct_view, disputed_epochs, find_counted, override_verdicts},
};
use crate::{
    org::{commit::batch::Batch, membership::certificates::Certificates},
    store::{
        StoreError,
        chains::{Chains, Held},
        reading::Records,
        tables::{ATTACHED, FIXED_EPOCHS},
    },
    types::{
        chain::Verdict, config::OrgId, lane::chunk::SealName, reported::Report, verify::VerifiedTransaction,
    },
};

pub(crate) fn fix_retired(
    batch: &mut Batch<'_>,
    certificates: &Certificates,
    ledger: &str,
    reports: &[(OrgId, Report)],
) -> Result<(), StoreError> {
    batch.end_block(ledger);
    let mut scopes = Vec::new();
    let mut held = Vec::new();
    let mut attached = Vec::new();
    for scope in unsealed_scopes(&batch.store, &batch.owner().network, ledger)? {
        let name = SealName { ledger: ledger.into(), scope };
        let start = held.len();
        held.extend(batch.store.held_in(ledger, &name.scope)?);
        attached.extend(attached_in(batch, &name)?);
        scopes.push((name, start..held.len()));
    }
    let reported = find_counted(batch, &SealName::of_retirement(ledger), &held, attached, reports)?;
    let disputed = disputed_epochs(batch, ledger, &held, &reported)?;
    let retiring = fixed_epochs(batch, ledger)?..batch.retired_epochs;
    let accepts = |held: &Held| {
        let is_overridden = disputed.get(&held.id).is_some_and(|epoch| retiring.contains(epoch));
        held.accepted != is_overridden
    };
    for (name, range) in scopes {
        let held = &held[range.clone()];
        let accepted: Vec<bool> = held.iter().map(accepts).collect();
        correct_view(batch, certificates, &name, held, &accepted)?;
        override_verdicts(batch, &name, held, &accepted)?;
        // Its seal may have its reports already, and must not miss what has only now been given receipts.
        if batch.store.status(ledger, &name.scope)? == ScopeStatus::Closing {
            for (held, _) in held.iter().zip(&reported[range]).filter(|(_, reported)| **reported) {
                batch.store.put(ATTACHED.with(ledger).with(&name.scope).with(&held.id), &());
            }
        }
    }
    batch.store.put(FIXED_EPOCHS.with(ledger), &batch.retired_epochs);
    Ok(())
}

/// Whether retirements let a transaction be attached. Until its epoch is fixed, organisations may differ on it.
pub(crate) fn may_attach(batch: &Batch<'_>, verified: &VerifiedTransaction) -> Result<bool, StoreError> {
    let proposal = verified.proposal();
    if proposal.epoch >= batch.retired_epochs {
        return Ok(true);
    }
    let location = batch.store.location(&proposal.ledger, &verified.id())?;
    let is_accepted = location.is_some_and(|at| at.verdict == Verdict::Accepted);
    Ok(is_accepted && proposal.epoch < fixed_epochs(batch, &proposal.ledger)?)
}

fn fixed_epochs(batch: &Batch<'_>, ledger: &str) -> Result<u32, StoreError> {
    Ok(batch.store.load(&FIXED_EPOCHS.with(ledger))?.unwrap_or(0))
}
