//! Calls that follow another, so that a client can send many at once and still have them run in its own order.
//!
//! The rule goes by the organisations' receive orders, which a network or a liar can change. So a call that has
//! overtaken the one that it follows is refused. It is never moved: that would give a client a say in the order.

use orderless_abi::{Refusal, TxId};

use super::run::Run;
use crate::{
    store::{
        StoreError,
        chains::Chains,
        reading::Records,
        tables::{EXECUTIONS, SPENT},
    },
    types::{chain::Verdict, format1, ordered::CallBody},
};

impl Run<'_> {
    /// The refusal for a call that follows one which has not run.
    pub(super) fn refusal_of_sequence(&self, call: &CallBody) -> Result<Option<Refusal>, StoreError> {
        let earlier = call.follows().filter(|_| format1::has_sequences(&self.governance.config));
        let Some(earlier) = earlier else { return Ok(None) };
        if self.has_run_before(&earlier, call)? {
            return Ok(None);
        }
        let message =
            format!("the call follows {earlier}, which has not run, so nothing was done; make it again");
        Ok(Some(Refusal::new(CallBody::OUT_OF_SEQUENCE, message)))
    }

    /// Another client's call does not count, or a private ledger would tell of it.
    fn has_run_before(&self, earlier: &TxId, call: &CallBody) -> Result<bool, StoreError> {
        let client = &call.certificate.client;
        if self.had_their_turn.contains(earlier) {
            let earlier = &self.calls[earlier].body;
            return Ok(earlier.ledger == call.ledger && earlier.certificate.client == *client);
        }
        // Of a chain's entries, only those of the lane are the same at all organisations.
        let store = &self.batch.store;
        if let Some(spent) = store.load(&SPENT.with(&call.ledger).with(earlier))? {
            return Ok(spent.turn_of.as_ref() == Some(client));
        }
        let location = store.location(&call.ledger, earlier)?;
        let Some(location) = location.filter(|at| matches!(at.verdict, Verdict::Executed(_))) else {
            return Ok(false);
        };
        // One from before the latest checkpoint may have been pruned, so it counts only as a spent id.
        let execution =
            store.load(&EXECUTIONS.with(&call.ledger).with(&location.height).with(&location.index))?;
        let recent = execution.filter(|execution| execution.sequence >= self.horizon.executed);
        Ok(recent
            .is_some_and(|execution| execution.client == *client && execution.outcome.has_had_its_turn()))
    }
}
