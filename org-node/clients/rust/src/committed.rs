//! A call that counts, with the receipts that prove it.

use std::sync::Arc;

use orderless_ledger::{Claim, Inclusion, Json, Network, OrderedCall, Outcome, Proof, TxId, VerifiedReceipt};

use crate::{prepared::Endorsed, receipts::Attested};

/// A call that enough organisations have recorded. Its receipts have been checked.
#[derive(Clone, Debug)]
pub struct Committed {
    pub(crate) network: Arc<Network>,
    pub(crate) call: Recorded,
}

#[derive(Clone, Debug)]
pub(crate) enum Recorded {
    Transaction(Arc<Endorsed>, Vec<VerifiedReceipt>),
    Ordered(Arc<Executed>),
}

/// An ordered call that the contract did not refuse.
#[derive(Debug)]
pub(crate) struct Executed {
    pub id: TxId,
    pub call: Arc<OrderedCall>,
    pub result: Json,
    pub attested: Attested,
    /// One for each scope that it closed.
    pub seals: Vec<Attested>,
}

impl Committed {
    /// The id of the transaction or the ordered call.
    pub fn id(&self) -> TxId {
        match &self.call {
            Recorded::Transaction(endorsed, _) => endorsed.id(),
            Recorded::Ordered(executed) => executed.id,
        }
    }

    /// The function's result. For a close that returns nothing itself, the scope's final result.
    pub fn result(&self) -> &Json {
        match &self.call {
            Recorded::Transaction(endorsed, _) => &endorsed.output,
            Recorded::Ordered(executed) => match executed.seals.as_slice() {
                [seal] if executed.result.as_str() == "null" => {
                    seal.outcome.result.as_ref().unwrap_or(&executed.result)
                }
                _ => &executed.result,
            },
        }
    }

    /// A sentence for each scope that it closed whose seal function failed. Such a scope is final, and has no result.
    pub fn failed_seals(&self) -> Vec<String> {
        let Recorded::Ordered(executed) = &self.call else { return Vec::new() };
        let describe = |Attested { outcome, .. }: &Attested| {
            let scope = &outcome.final_set.as_ref()?.scope;
            let refusal = outcome.result.as_ref().err()?;
            Some(format!("{scope:?} is closed, but its result could not be computed: {}", refusal.message))
        };
        executed.seals.iter().filter_map(describe).collect()
    }

    /// The receipts, of distinct organisations.
    pub fn receipts(&self) -> &[VerifiedReceipt] {
        match &self.call {
            Recorded::Transaction(_, receipts) => receipts,
            Recorded::Ordered(executed) => &executed.attested.receipts,
        }
    }

    /// For an ordered call, all that it came to.
    pub fn outcome(&self) -> Option<&Outcome> {
        match &self.call {
            Recorded::Transaction(..) => None,
            Recorded::Ordered(executed) => Some(&executed.attested.outcome),
        }
    }

    /// What anyone with the network file can check: the receipts, or for a call that closed one scope, its result
    /// certificate. Where members have changed, or one receipt was enough, it may need [`crate::Client::complete`].
    pub fn proof(&self) -> Proof {
        match &self.call {
            Recorded::Transaction(endorsed, receipts) => {
                let claim = Claim::committed(&endorsed.transaction.body, endorsed.certificate.clone());
                prove(&self.network, claim.expect("the body has been opened before"), receipts)
            }
            Recorded::Ordered(executed) => match executed.seals.as_slice() {
                [seal] => result_certificate(&self.network, seal, Vec::new()),
                _ => {
                    let call = executed.call.body.clone();
                    let outcome = executed.attested.outcome.clone();
                    prove(&self.network, Claim::Executed { call, outcome }, self.receipts())
                }
            },
        }
    }
}

pub(crate) fn prove(network: &Network, claim: Claim, receipts: &[VerifiedReceipt]) -> Proof {
    Proof::new(network, claim, receipts.iter().map(VerifiedReceipt::to_receipt).collect())
}

pub(crate) fn result_certificate(network: &Network, seal: &Attested, counted: Vec<Inclusion>) -> Proof {
    prove(network, Claim::Sealed { outcome: seal.outcome.clone(), counted }, &seal.receipts)
}
