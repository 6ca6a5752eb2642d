//! A seal's second step: running the contract's seal function on a scope that is final. It only reads the store.

use orderless_abi::{FunctionKind, Hash, Invocation, Refusal, Timestamp};
use serde_json::json;

use crate::{
    org::{
        contracts::{
            cache::ContractCache,
            host::{Effects, run_function},
        },
        fault::Fault,
    },
    store::View,
    types::{config::Config, lane::chunk::SealName},
};

/// What was run for a seal, and what came of it.
pub(crate) struct Computed {
    pub(crate) invocation: Invocation,
    /// `None` if the contract has no seal function.
    pub(crate) ran: Option<Result<Effects, Refusal>>,
}

pub(crate) fn compute_outcome(
    contracts: &ContractCache,
    view: &dyn View,
    config: &Config,
    SealName { ledger, scope }: &SealName,
    time: Timestamp,
) -> Result<Computed, Fault> {
    let ledger = config.ledger(ledger).expect("ledgers are never removed");
    let contract = contracts.get(view, config.format, &ledger.contract)?;
    let function = contract.schema().functions.iter().find(|function| function.kind == FunctionKind::Seal);
    let invocation = Invocation {
        kind: FunctionKind::Seal,
        function: function.map_or("seal", |function| &function.name).into(),
        arguments: json!({ "scope": scope }).into(),
        client: ledger.owner.clone(),
        client_key: Hash::default(),
        owner: ledger.owner.clone(),
        time,
    };
    let ran = function.map(|_| run_function(&*contract, view, &ledger.name, &invocation)).transpose()?;
    Ok(Computed { invocation, ran })
}
