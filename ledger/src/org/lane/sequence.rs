//! Calls that follow another, so that a client can send many at once and still have them run in its own order.
//!
//! The rule goes by the organisations' receive orders, which a network or a liar can change. So a call that has
//! overtaken the one that it follows is refused. It is never moved: that would give a client a say in the order.

use orderless_abi::{Refusal, TxId};

use super::run::Run;
use crate::{
    store::{StoreError, chains::Chains},
    types::{
        chain::Verdict,
        format1,
        ordered::{CallBody, Outcome},
    },
};

/// Whether a call's function was reached, whatever it then said.
pub(super) fn has_had_its_turn(outcome: &Outcome) -> bool {
    let turned_away = [CallBody::OUT_OF_SEQUENCE, CallBody::OVER_RATION];
    !outcome.result.as_ref().is_err_and(|refusal| turned_away.contains(&refusal.code.as_str()))
}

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
        let location = store.location(&call.ledger, earlier)?;
        let Some(location) = location.filter(|at| matches!(at.verdict, Verdict::Executed(_))) else {
            return Ok(false);
        };
        let execution = store.execution(&call.ledger, location.height, location.index)?;
        Ok(execution.client == *client && has_had_its_turn(&execution.outcome))
    }
}
