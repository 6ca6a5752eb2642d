//! A seal's second step: running the contract's seal function on a scope that is final. It only reads the store.

use orderless_abi::{Event, FunctionKind, Hash, Invocation, Refusal, Timestamp, WriteSet};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::{
    format::{
        encoding::encoded_size,
        limits::{MAX_EVENTS, MAX_OUTPUT_BYTES},
    },
    org::{
        contracts::{
            cache::ContractCache,
            frame::{Effects, Runner},
            meter::Meter,
        },
        fault::Fault,
    },
    store::View,
    types::{config::Config, format1::seals_with_statement, lane::chunk::SealName, statement::Statement},
};

/// What was run for a seal, and what came of it.
pub(crate) struct Computed {
    pub(crate) fuel: u64,
    pub(crate) invocation: Invocation,
    /// `None` if the contract has no seal function.
    pub(crate) ran: Option<Result<Effects, Refusal>>,
    /// The outcome's last event, whatever the function did.
    pub(crate) statement: Option<Event>,
}

pub(crate) fn compute_outcome(
    contracts: &ContractCache,
    view: &dyn View,
    config: &Config,
    SealName { ledger, scope }: &SealName,
    time: Timestamp,
) -> Result<Computed, Fault> {
    let ledger = config.ledger(ledger).expect("ledgers are never removed");
    let program = contracts.program(view, config.format, ledger)?;
    let function =
        program.contract.schema().functions.iter().find(|function| function.kind == FunctionKind::Seal);
    let invocation = Invocation {
        kind: FunctionKind::Seal,
        function: function.map_or("seal", |function| &function.name).into(),
        arguments: json!({ "scope": scope }).into(),
        client: ledger.owner.clone(),
        client_key: Hash::default(),
        owner: ledger.owner.clone(),
        time,
    };
    let mut statement = seals_with_statement(config).then(Statement::default);
    let edit = |write_set: &mut WriteSet| {
        if let Some(statement) = &mut statement {
            abridge(write_set, statement);
        }
    };
    let runner = Runner { contracts, config, call: None };
    let mut meter = Meter::default();
    let mut ran =
        function.map(|_| runner.run_metered(&program, view, &invocation, &mut meter, edit)).transpose()?;
    if let (Some(statement), Some(Ok(effects))) = (&mut statement, &mut ran) {
        statement.terms = effects.terms.take();
    }
    Ok(Computed { fuel: meter.fuel, invocation, ran, statement: statement.map(Statement::into_event) })
}

/// Makes an outcome fit. A seal runs once, so a refusal for its size would void the scope for good.
fn abridge(write_set: &mut WriteSet, statement: &mut Statement) {
    let events = std::mem::take(&mut write_set.events);
    if encoded_size(write_set) > MAX_OUTPUT_BYTES {
        let result = std::mem::take(&mut write_set.output);
        statement.result_sha256 = Some(Hash(Sha256::digest(result.0).into()));
    }
    let count = events.len();
    // The length of a longer list takes one more byte.
    let mut size = encoded_size(write_set) + 1;
    let fitting = events.into_iter().take(MAX_EVENTS).take_while(|event| {
        size += encoded_size(event);
        size <= MAX_OUTPUT_BYTES
    });
    write_set.events = fitting.collect();
    statement.events_left_out = (count - write_set.events.len()) as u32;
}
