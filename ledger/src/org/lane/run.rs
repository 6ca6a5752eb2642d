//! A block while it runs, and what calls and seals have in common: their outcomes and entries.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use orderless_abi::{ClientId, Json, Refusal, TxId};

use super::{attach::Attachments, inbox::Horizon};
use crate::{
    format::crypto::Checking,
    org::{
        commit::batch::{Addition, Batch},
        contracts::{cache::ContractCache, host::shorten},
        membership::{certificates::Certificates, governance::Governance},
    },
    store::{StoreError, clients::note_client},
    types::{
        chain::{ChainEntry, Verdict},
        lane::state::Lane,
        ordered::{Execution, OrderedCall, Outcome, Place},
    },
};

pub(super) struct Run<'a> {
    pub(super) certificates: &'a Certificates,
    pub(super) contracts: &'a ContractCache,
    pub(super) batch: Batch<'a>,
    pub(super) lane: Lane,
    pub(super) horizon: Horizon,
    pub(super) governance: Governance,
    pub(super) checking: Checking,
    pub(super) attachments: HashMap<TxId, Attachments>,
    /// False while the deferred amendments run, which have waited once.
    pub(super) may_defer: bool,
    pub(super) calls: HashMap<TxId, Arc<OrderedCall>>,
    pub(super) executed: Vec<TxId>,
    /// Those of them that a later call may follow.
    pub(super) had_their_turn: HashSet<TxId>,
}

/// A call or a seal, as its entry on the chain will describe it.
pub(super) struct Invoked {
    pub(super) id: TxId,
    pub(super) client: ClientId,
    pub(super) function: String,
    pub(super) arguments: Json,
    pub(super) places: Vec<Place>,
}

impl Run<'_> {
    /// An outcome with only a result. [`Self::record`] gives it its version.
    pub(super) fn outcome(&self, result: Result<Json, Refusal>) -> Outcome {
        let result = result.map_err(shorten);
        Outcome {
            result,
            events: Vec::new(),
            time: self.lane.time,
            version: 0,
            sealing: Vec::new(),
            final_set: None,
        }
    }

    /// Puts a call or a seal, and its outcome, on the ledger's chain.
    pub(super) fn record(
        &mut self,
        ledger: &str,
        invoked: Invoked,
        mut outcome: Outcome,
    ) -> Result<(), StoreError> {
        let Invoked { id, client, function, arguments, places } = invoked;
        outcome.version = self.batch.head(ledger)?.version + 1;
        let verdict = Verdict::Executed(outcome.hash(&self.batch.owner().network));
        if outcome.result.is_ok() {
            note_client(&mut self.batch.store, &client);
        }
        let execution =
            Execution { client, function, arguments, sequence: self.lane.executed, places, outcome };
        let entry = ChainEntry { id, verdict };
        self.batch.add(Addition::Execution { ledger: ledger.into(), entry, execution: execution.into() })?;
        self.lane.executed += 1;
        Ok(())
    }
}
