//! Serving checkpoints, and what may have moved to the archive.

use orderless_abi::TxId;

use crate::{
    org::{lane::log::read_log, organisation::Organisation, seal::pages::prove_inclusion},
    store::{StoreError, View, archive::read_scope, history::History, reading::Records, tables::CUT},
    types::{
        checkpoint::SignedCheckpoint,
        wire::{LogPosition, Response},
    },
};

impl Organisation {
    pub(super) fn latest_checkpoint(&self) -> Result<Response, StoreError> {
        let latest = self.store.load(&CUT.key())?.map(|cut| {
            let signature = self.chains.signer().key.sign(&cut.checkpoint.digest(&self.owner.network));
            SignedCheckpoint { checkpoint: cut.checkpoint, signature }
        });
        let pruned = self.store.pruned()?;
        Ok(Response::Checkpoint {
            latest,
            pruned: pruned.checkpoint,
            archived: pruned.chains.into_iter().collect(),
        })
    }

    pub(super) fn counted(&self, ledger: &str, scope: &str, id: TxId) -> Result<Response, StoreError> {
        let prove = |view: &dyn View| prove_inclusion(view, &self.owner.network, ledger, scope, id);
        let proof = read_scope(&*self.store.snapshot(), self.contracts.archive(), (ledger, scope), prove)?;
        Ok(proof.map_or_else(Response::Refused, Response::Inclusion))
    }

    /// Answers from one snapshot, unless that lacks some of the own chain after a height.
    pub(super) fn with_chain(
        &self,
        (ledger, after): (&str, u64),
        answer: impl FnOnce(&dyn View) -> Result<Response, StoreError>,
    ) -> Result<Response, StoreError> {
        let view = self.store.snapshot();
        match view.refusal_of_chain(ledger, after)? {
            Some(refusal) => Ok(Response::Refused(refusal)),
            None => answer(&*view),
        }
    }

    pub(super) fn log_after(&self, after: LogPosition) -> Result<Response, StoreError> {
        let view = self.store.snapshot();
        match view.refusal_of_log(after)? {
            Some(refusal) => Ok(Response::Refused(refusal)),
            None => read_log(&*view, after).map(Response::Log),
        }
    }
}
