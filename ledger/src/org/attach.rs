//! Attachments: transactions that an ordered call brings into the agreed view.

use orderless_abi::{ScopeStatus, TxId};

use super::{Standing, execute::Run, records::Chains};
use crate::{
    CallBody, Checked, Checking, Epoch, VerifiedTransaction,
    keys::Table,
    store::{Records, StoreError},
    verify_bundle,
};

/// A call's valid attachments, as of an epoch.
pub(super) struct Attachments {
    epoch: Epoch,
    valid: Vec<VerifiedTransaction>,
}

impl Attachments {
    /// Checks them with nothing but the call and the epochs that the lane has reached, so that all organisations
    /// find the same.
    pub(super) fn check(standing: &Standing, call: &CallBody, checking: Checking) -> Self {
        let epoch = standing.config.epoch;
        let checked = verify_bundle(&standing.network, &call.ledger, call.attachments.clone(), checking);
        let valid = checked.unwrap_or_default().into_iter().filter_map(|checked| match checked {
            Checked::Valid(verified) if verified.proposal().epoch <= epoch => Some(verified),
            _ => None,
        });
        Self { epoch, valid: valid.collect() }
    }
}

impl Run<'_> {
    /// Commits a call's attachments and brings them into the agreed view, whatever the function then says.
    ///
    /// Once a scope is closing they no longer count, or a bidder could hold a bid back until it knows the others.
    pub(super) fn attach(&mut self, id: TxId, call: &CallBody) -> Result<(), StoreError> {
        let attachments = match self.attachments.remove(&id) {
            Some(checked) if checked.epoch == self.lane.epoch => checked,
            Some(_) => Attachments::check(&self.standing, call, self.checking),
            None => return Ok(()),
        };
        for verified in attachments.valid {
            let scope = &verified.write_set().scope;
            let marker = Table::Attached.of(&call.ledger).part(scope).hash(&verified.id());
            let status = self.batch.store.status(&call.ledger, scope)?;
            if matches!(status, ScopeStatus::Open | ScopeStatus::ClosesAt(_))
                && self.batch.store.load::<()>(&marker)?.is_none()
            {
                self.batch.apply(Table::AgreedView, &verified)?;
                self.batch.store.put(marker, &());
            }
            self.batch.commit(verified)?;
        }
        Ok(())
    }
}
