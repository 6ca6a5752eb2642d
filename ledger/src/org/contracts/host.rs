//! Running a contract's function, and what becomes of its failures.

use std::panic::{AssertUnwindSafe, catch_unwind};

use orderless_abi::{Contract, FunctionKind, Invocation, Refusal, Timestamp, WriteSet, terms::Terms};

use super::sandbox::{Sandbox, Stop, failed};
use crate::{
    format::{
        encoding::encoded_size,
        limits::{MAX_OUTPUT_BYTES, MAX_REFUSAL_BYTES},
        versions::Format,
    },
    store::{Changes, StoreError, View},
    types::{config::Config, format1, transaction::check_write_set},
};

/// All that a function did. Nothing of it has been applied.
#[derive(Clone)]
pub(crate) struct Effects {
    pub(crate) write_set: WriteSet,
    pub(crate) changes: Changes,
    /// Scopes to seal, now or at a time.
    pub(crate) seals: Vec<(String, Option<Timestamp>)>,
    pub(crate) terms: Option<Terms>,
}

/// Runs a function of the kind that the invocation names. The outer error is the store's, never the contract's.
pub(crate) fn run_function(
    contract: &dyn Contract,
    view: &dyn View,
    config: &Config,
    ledger: &str,
    invocation: &Invocation,
) -> Result<Result<Effects, Refusal>, StoreError> {
    run_and_edit(contract, view, config, ledger, invocation, |_| ())
}

/// Like [`run_function`]. `edit` sees what the function returned before that is held to the limits.
pub(crate) fn run_and_edit(
    contract: &dyn Contract,
    view: &dyn View,
    config: &Config,
    ledger: &str,
    invocation: &Invocation,
    edit: impl FnOnce(&mut WriteSet),
) -> Result<Result<Effects, Refusal>, StoreError> {
    if let Err(refusal) = check_kind(contract, invocation) {
        return Ok(Err(shorten(refusal)));
    }
    let kind = invocation.kind;
    if matches!(kind, FunctionKind::Call | FunctionKind::Ordered)
        && let Err(refusal) = config.check_caller(ledger, &invocation.function, &invocation.client)
    {
        return Ok(Err(shorten(refusal)));
    }
    let mut host = Sandbox::new(view, config, ledger, kind);
    let result = catch_unwind(AssertUnwindSafe(|| contract.invoke(invocation, &mut host)));
    let result = match (host.stop, result) {
        (Some(Stop::Store(error)), _) => return Err(error),
        (Some(Stop::Refused(refusal)), _) => Err(refusal),
        (None, Ok(result)) => result,
        (None, Err(panic)) => {
            let text =
                panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
            Err(failed(format!("the contract panicked: {}", text.unwrap_or("it gave no reason"))))
        }
    };
    let result = result.and_then(|mut write_set| {
        edit(&mut write_set);
        check_output(kind, &write_set).map(|()| write_set)
    });
    let effects = |write_set| Effects {
        write_set,
        changes: host.store.into_changes(),
        seals: host.seals,
        terms: host.terms,
    };
    Ok(result.map(effects).map_err(shorten))
}

/// Cuts a refusal to the size that is sent and stored.
pub(crate) fn shorten(mut refusal: Refusal) -> Refusal {
    for (text, limit) in [(&mut refusal.code, 64), (&mut refusal.message, MAX_REFUSAL_BYTES)] {
        text.truncate(text.floor_char_boundary(limit));
    }
    refusal
}

fn check_kind(contract: &dyn Contract, invocation: &Invocation) -> Result<(), Refusal> {
    if invocation.kind == FunctionKind::Seal {
        return Ok(());
    }
    let describe = |kind| match kind {
        FunctionKind::Call => "a coordination-free call",
        FunctionKind::Query => "a query",
        FunctionKind::Ordered | FunctionKind::Seal => "an ordered call",
    };
    match contract.schema().function(&invocation.function)? {
        function if function.kind == invocation.kind => Ok(()),
        function => Err(Refusal::new(
            Refusal::UNKNOWN_FUNCTION,
            format!("{} is {}, not {}", function.name, describe(function.kind), describe(invocation.kind)),
        )),
    }
}

fn check_output(kind: FunctionKind, write_set: &WriteSet) -> Result<(), Refusal> {
    // Such a function may have no operations in any format. The first release signed this code before it measured them.
    if kind != FunctionKind::Call && format1::lacks_operation(Format::FIRST, write_set) {
        return Err(failed("only a coordination-free call can write CRDTs"));
    }
    check_write_set(write_set).map_err(|cause| Refusal::new(Refusal::TOO_LARGE, cause.to_string()))?;
    if kind != FunctionKind::Call && !write_set.operations.is_empty() {
        return Err(failed("only a coordination-free call can write CRDTs"));
    }
    if kind != FunctionKind::Call && encoded_size(write_set) > MAX_OUTPUT_BYTES {
        let message = format!("the result is larger than {MAX_OUTPUT_BYTES} bytes; ask for less at a time");
        return Err(Refusal::new(Refusal::TOO_LARGE, message));
    }
    let mut texts = write_set.events.iter().map(|event| &event.data).chain([&write_set.output]);
    if texts.any(|text| !text.0.is_empty() && text.parse::<serde::de::IgnoredAny>().is_err()) {
        return Err(failed("the contract returned a result or an event that is not JSON"));
    }
    Ok(())
}
