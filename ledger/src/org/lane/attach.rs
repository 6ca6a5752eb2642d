//! Attachments: transactions that an ordered call brings into the agreed view.

use std::{
    cell::RefCell,
    collections::{BTreeMap, HashSet},
};

use orderless_abi::{Hash, ScopeStatus};

use crate::{
    format::{crypto::Checking, encoding::encoded_size},
    org::{
        commit::{apply::apply_to, batch::Batch},
        membership::{certificates::Certificates, governance::Governance},
        seal::retirement::may_attach,
    },
    store::{
        StoreError,
        chains::Chains,
        layouts::note_version,
        reading::Records,
        tables::{AGREED_VIEW, ATTACHED},
    },
    types::{
        bundle::Bundle,
        config::Epoch,
        format1,
        ordered::CallBody,
        verify::{Checked, VerifiedTransaction, Verifier},
    },
};

/// A call's valid attachments, as of an epoch. They are all of one ledger, which need not be the call's own.
pub(super) struct Attachments {
    pub(super) epoch: Epoch,
    ledger: String,
    valid: Vec<VerifiedTransaction>,
}

impl Attachments {
    /// Those of each call, with one batch of signatures. The verdicts follow from nothing but the call and the epochs
    /// that the lane has reached, so that all organisations find the same.
    pub(super) fn check_all(
        governance: &Governance,
        certificates: &Certificates,
        calls: &[&CallBody],
        checking: Checking,
    ) -> Vec<Self> {
        let network = governance.network.id();
        let epoch = governance.config.epoch;
        // A certificate that was checked before counts only where a call carries it, since others may not know it.
        let carried = RefCell::new(HashSet::new());
        let known = |id: &Hash| certificates.remembered(id).filter(|_| carried.borrow().contains(id));
        let mut verifier = Verifier::new(&governance.network, &known);
        let mut added = Vec::with_capacity(calls.len());
        for call in calls {
            // Anyone may attach on any ledger, so a call needs no right to carry another's.
            let named = call.attachments.first_ledger(network);
            let named = named.filter(|_| format1::has_calls_between_ledgers(&governance.config));
            let ledger = named.unwrap_or_else(|| call.ledger.clone());
            let bundle = &call.attachments;
            carried.replace(bundle.certificates.iter().map(|certificate| certificate.id(network)).collect());
            let count = verifier.add(&ledger, bundle.clone()).map_or(0, |()| bundle.len());
            added.push((ledger, count));
        }
        let mut verdicts = verifier.finish(checking).0.into_iter();
        let of_call = |(ledger, count)| {
            let valid = verdicts.by_ref().take(count).filter_map(|checked| match checked {
                Checked::Valid(verified) if verified.proposal().epoch <= epoch => Some(verified),
                _ => None,
            });
            Self { epoch, ledger, valid: valid.collect() }
        };
        added.into_iter().map(of_call).collect()
    }

    /// Commits them and brings them into the agreed view, whatever the function then says. Returns the bytes that it
    /// takes to carry those that were new to it.
    ///
    /// Once a scope is closing they no longer count, or a bidder could hold a bid back until it knows the others.
    pub(super) fn attach(self, batch: &mut Batch<'_>) -> Result<usize, StoreError> {
        let ledger = &self.ledger;
        let mut new = Vec::new();
        let mut certificates = BTreeMap::new();
        for verified in self.valid {
            if !may_attach(batch, &verified)? {
                batch.commit(verified)?;
                continue;
            }
            let scope = &verified.write_set().scope;
            let marker = ATTACHED.with(ledger).with(scope).with(&verified.id());
            let status = batch.store.status(ledger, scope)?;
            if matches!(status, ScopeStatus::Open | ScopeStatus::ClosesAt(_)) && !batch.store.has(&marker)? {
                apply_to(&mut batch.store, AGREED_VIEW, &verified)?;
                // The function reads it at once, and a draft commits it only when it has its turn.
                note_version(&mut batch.store, &verified);
                batch.store.put(marker, &());
                new.push(verified.transaction().clone());
                certificates.insert(verified.signer.id, encoded_size(verified.certificate()));
            }
            batch.commit(verified)?;
        }
        Ok(encoded_size(&Bundle::pack(&new)) + certificates.values().sum::<usize>())
    }
}
