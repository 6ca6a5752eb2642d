//! Running a contract's function: what it may ask for, and what becomes of its failures.

use std::panic::{AssertUnwindSafe, catch_unwind};

use orderless_abi::{
    Blob, Contract, FunctionKind, Host, HostCall, HostReply, Invocation, MAX_PAGE, Refusal, ScopeStatus,
    Timestamp, WriteSet,
};

use super::records::Chains;
use crate::{
    crdt::Scope,
    encoding::encoded_size,
    keys::Table,
    lane::SealName,
    limits::{
        MAX_AGREED_KEY_BYTES, MAX_AGREED_WRITE_BYTES, MAX_HOST_CALLS, MAX_OUTPUT_BYTES, MAX_PATH_BYTES,
        MAX_PATH_DEPTH, MAX_READ_BYTES, MAX_REFUSAL_BYTES, MAX_SCOPE_BYTES, MAX_SEALS_PER_CALL, REPLY_BYTES,
    },
    store::{Changes, Overlay, Records, StoreError, View},
    transaction::check_write_set,
};

/// All that a function did. Nothing of it has been applied.
pub(super) struct Effects {
    pub(super) write_set: WriteSet,
    pub(super) changes: Changes,
    /// Scopes to seal, now or at a time.
    pub(super) seals: Vec<(String, Option<Timestamp>)>,
}

/// Runs a function of the kind that the invocation names. The outer error is the store's, never the contract's.
pub(super) fn run(
    contract: &dyn Contract,
    view: &dyn View,
    ledger: &str,
    invocation: &Invocation,
) -> Result<Result<Effects, Refusal>, StoreError> {
    if let Err(refusal) = check_kind(contract, invocation) {
        return Ok(Err(shorten(refusal)));
    }
    let (store, kind) = (Overlay::new(view), invocation.kind);
    let mut host =
        Sandbox { store, ledger, kind, calls: 0, read: 0, written: 0, seals: Vec::new(), stop: None };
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
    let result = result.and_then(|write_set| check_output(kind, &write_set).map(|()| write_set));
    let effects = |write_set| Effects { write_set, changes: host.store.into_changes(), seals: host.seals };
    Ok(result.map(effects).map_err(shorten))
}

fn failed(message: impl Into<String>) -> Refusal {
    Refusal::new(Refusal::CONTRACT_FAILED, message)
}

pub(super) fn shorten(mut refusal: Refusal) -> Refusal {
    for (text, limit) in [(&mut refusal.code, 64), (&mut refusal.message, MAX_REFUSAL_BYTES)] {
        text.truncate(text.floor_char_boundary(limit));
    }
    refusal
}

pub(super) fn check_kind(contract: &dyn Contract, invocation: &Invocation) -> Result<(), Refusal> {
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

enum Stop {
    Store(StoreError),
    Refused(Refusal),
}

impl From<StoreError> for Stop {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}

struct Sandbox<'a> {
    store: Overlay<'a>,
    ledger: &'a str,
    kind: FunctionKind,
    calls: usize,
    read: usize,
    written: usize,
    seals: Vec<(String, Option<Timestamp>)>,
    stop: Option<Stop>,
}

impl Host for Sandbox<'_> {
    fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal> {
        if self.stop.is_none() {
            match self.serve(call) {
                Ok(reply) => return Ok(reply),
                Err(stop) => self.stop = Some(stop),
            }
        }
        match &self.stop {
            Some(Stop::Refused(refusal)) => Err(refusal.clone()),
            _ => Err(failed("the organisation's store failed")),
        }
    }
}

fn within(count: usize, limit: usize, what: &str) -> Result<(), Stop> {
    if count <= limit {
        return Ok(());
    }
    Err(Stop::Refused(Refusal::new(Refusal::TOO_LARGE, format!("the limit of {limit} {what} was passed"))))
}

impl Sandbox<'_> {
    fn allow(&self, kinds: &[FunctionKind], what: &str) -> Result<(), Stop> {
        let allowed = kinds.contains(&self.kind);
        if allowed {
            Ok(())
        } else {
            Err(Stop::Refused(failed(format!("this kind of function cannot {what}"))))
        }
    }

    fn serve(&mut self, call: HostCall) -> Result<HostReply, Stop> {
        self.calls += 1;
        within(self.calls, MAX_HOST_CALLS, "reads and writes in one function")?;
        let reply = self.dispatch(call)?;
        self.read += encoded_size(&reply);
        within(self.read, MAX_READ_BYTES, "bytes read in one function")?;
        Ok(reply)
    }

    fn dispatch(&mut self, call: HostCall) -> Result<HostReply, Stop> {
        use FunctionKind::{Ordered, Query, Seal};
        let ledger = self.ledger;
        Ok(match call {
            HostCall::Get { key } => HostReply::Bytes(self.store.load(&Table::Agreed.of(ledger).raw(&key))?),
            HostCall::Range { prefix, after, limit } => HostReply::Pairs(self.range(&prefix, after, limit)?),
            HostCall::Put { key, value } => {
                self.allow(&[Ordered, Seal], "write agreed state")?;
                within(key.len(), MAX_AGREED_KEY_BYTES, "bytes in a key")?;
                self.written += key.len() + value.as_ref().map_or(0, |value| value.len());
                within(self.written, MAX_AGREED_WRITE_BYTES, "bytes written by one function")?;
                let key = Table::Agreed.of(ledger).raw(&key);
                match value {
                    Some(value) => self.store.put(key, &value),
                    None => self.store.delete(key),
                }
                HostReply::Done
            }
            HostCall::Read { scope, path, read } => {
                self.allow(&[Query, Ordered, Seal], "read CRDTs")?;
                within(path.len(), MAX_PATH_DEPTH, "nested keys")?;
                within(path.iter().map(|key| key.len()).sum(), MAX_PATH_BYTES, "bytes in a path")?;
                // A final scope's local view holds exactly the final set, so it serves as both.
                let local = self.kind == Query || self.store.status(ledger, &scope)? == ScopeStatus::Final;
                let view = if local { Table::LocalView } else { Table::AgreedView };
                Scope::new(view, ledger, &scope).read(&self.store, &path, &read)?
            }
            HostCall::Status { scope } => HostReply::Status(self.store.status(ledger, &scope)?),
            HostCall::Seal { scope, at } => {
                self.allow(&[Ordered], "seal a scope")?;
                if scope.is_empty() {
                    return Err(Stop::Refused(failed("the empty scope cannot be sealed")));
                }
                within(scope.len(), MAX_SCOPE_BYTES, "bytes in a scope's name")?;
                within(self.seals.len() + 1, MAX_SEALS_PER_CALL, "seals in one call")?;
                self.seal(&scope, at)?;
                self.seals.push((scope, at));
                HostReply::Done
            }
            HostCall::Unagreed { scope } => {
                self.allow(&[Query], "list transactions")?;
                HostReply::Ids(self.unagreed(&scope)?)
            }
        })
    }

    /// Large values end a page early.
    fn range(&self, prefix: &[u8], after: Option<Blob>, limit: u32) -> Result<Vec<(Blob, Blob)>, StoreError> {
        let start = after.map(|after| [&after[..], &[0]].concat()).unwrap_or_default().max(prefix.to_vec());
        let (mut pairs, mut size, limit) = (Vec::new(), 0, limit.min(MAX_PAGE) as usize);
        if limit > 0 && start.starts_with(prefix) {
            let table = Table::Agreed.of(self.ledger);
            self.store.each(&table.branch().raw(prefix), &table.raw(&start), |rest, value: Blob| {
                size += value.len();
                pairs.push(([prefix, rest].concat().into(), value));
                pairs.len() < limit && size < REPLY_BYTES
            })?;
        }
        Ok(pairs)
    }

    /// Of two times to close, the earlier holds.
    fn seal(&mut self, scope: &str, at: Option<Timestamp>) -> Result<(), StoreError> {
        let status = match (self.store.status(self.ledger, scope)?, at) {
            (ScopeStatus::Closing | ScopeStatus::Final, _) => return Ok(()),
            (ScopeStatus::ClosesAt(earlier), Some(at)) if earlier <= at => return Ok(()),
            (_, None) => ScopeStatus::Closing,
            (_, Some(at)) => {
                let name = SealName { ledger: self.ledger.into(), scope: scope.into() };
                self.store.put(Table::Timers.key().number(at.0).part(self.ledger).part(scope), &name);
                ScopeStatus::ClosesAt(at)
            }
        };
        self.store.put(Table::Scopes.of(self.ledger).part(scope), &status);
        Ok(())
    }

    fn unagreed(&self, scope: &str) -> Result<Vec<orderless_abi::TxId>, StoreError> {
        if matches!(self.store.status(self.ledger, scope)?, ScopeStatus::Closing | ScopeStatus::Final) {
            return Ok(Vec::new());
        }
        let attached = self.store.all::<()>(&Table::Attached.of(self.ledger).part(scope))?;
        let is_attached =
            |id: &[u8]| attached.binary_search_by(|(other, ())| other.as_slice().cmp(id)).is_ok();
        let held = self.store.held_in(self.ledger, scope)?.into_iter();
        let unagreed = held.filter(|held| held.accepted && !is_attached(&held.id.0));
        Ok(unagreed.map(|held| held.id).take(MAX_PAGE as usize).collect())
    }
}
