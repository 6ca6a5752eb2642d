//! What a contract's function may ask of its host, and within which limits.

use orderless_abi::{
    FunctionKind, Host, HostCall, HostReply, Refusal, ScopeStatus, StateRead, Timestamp, terms::Terms,
};
use serde::Serialize;

use super::{
    frame::{Frame, LedgerCall, Runner, Seals, Withheld},
    meter::Meter,
    stop::{Stop, failed, within},
};
use crate::{
    crdt::{scope::Scope, summary::summary_answers},
    format::{
        encoding::encoded_size,
        limits::{
            MAX_AGREED_WRITE_BYTES, MAX_HOST_CALLS, MAX_LOG_BYTES, MAX_PATH_BYTES, MAX_PATH_DEPTH,
            MAX_READ_BYTES, MAX_SCOPE_BYTES, MAX_SEAL_READ_BYTES, MAX_SEALS_PER_CALL, MAX_TERMS_BYTES,
        },
        versions::Format,
    },
    store::{
        StoreError, View,
        chains::Chains,
        history::History,
        overlay::Overlay,
        tables::{AGREED_VIEW, LOCAL_VIEW, SCOPES, TIMERS},
    },
    types::format1,
};

pub(super) struct Sandbox<'a> {
    pub(super) runner: &'a Runner<'a>,
    pub(super) frame: &'a Frame<'a>,
    pub(super) store: Overlay<'a>,
    pub(super) meter: &'a mut Meter,
    pub(super) seals: Seals,
    pub(super) terms: Option<Terms>,
    pub(super) called: Vec<LedgerCall>,
    pub(super) withheld: Option<Withheld>,
    pub(super) stop: Option<Stop>,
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

impl<'a> Sandbox<'a> {
    pub(super) fn new(
        runner: &'a Runner<'a>,
        frame: &'a Frame<'a>,
        view: &'a dyn View,
        meter: &'a mut Meter,
    ) -> Self {
        Self {
            runner,
            frame,
            store: Overlay::new(view),
            meter,
            seals: Vec::new(),
            terms: None,
            called: Vec::new(),
            withheld: None,
            stop: None,
        }
    }

    pub(super) fn ledger(&self) -> &'a str {
        &self.frame.program.ledger.name
    }

    fn kind(&self) -> FunctionKind {
        self.frame.invocation.kind
    }

    /// Only the lane is rationed by work, so nothing else pays for measuring it.
    pub(super) fn count_sent(&mut self, message: &impl Serialize) {
        if self.kind() == FunctionKind::Ordered {
            self.meter.sent += encoded_size(message);
        }
    }

    /// The key of a read is looked up and not kept, so it costs what reading does.
    fn count_request(&mut self, call: &HostCall) {
        match call {
            HostCall::Get { key } if self.kind() == FunctionKind::Ordered => {
                self.meter.looked_up += key.len()
            }
            _ => self.count_sent(call),
        }
    }

    pub(super) fn count_written(&mut self, bytes: usize) -> Result<(), Refusal> {
        self.meter.written += bytes;
        within(self.meter.written, MAX_AGREED_WRITE_BYTES, "bytes written by one function")
    }

    fn allow(&self, kinds: &[FunctionKind], what: &str) -> Result<(), Refusal> {
        if kinds.contains(&self.kind()) {
            return Ok(());
        }
        Err(failed(format!("this kind of function cannot {what}")))
    }

    fn serve(&mut self, call: HostCall) -> Result<HostReply, Stop> {
        format1::check_host_call(self.runner.config, &call)?;
        self.meter.host_calls += 1;
        within(self.meter.host_calls, MAX_HOST_CALLS, "reads and writes in one function")?;
        self.count_request(&call);
        let reply = self.dispatch(call)?;
        self.meter.read += encoded_size(&reply);
        within(self.meter.read, self.most_read_bytes(), "bytes read in one function")?;
        Ok(reply)
    }

    fn most_read_bytes(&self) -> usize {
        let is_sealing = self.kind() == FunctionKind::Seal || self.frame.is_within_seal();
        if is_sealing && self.runner.config.format > Format::FIRST {
            MAX_SEAL_READ_BYTES
        } else {
            MAX_READ_BYTES
        }
    }

    fn dispatch(&mut self, call: HostCall) -> Result<HostReply, Stop> {
        use FunctionKind::{Call, Ordered, Query, Seal};
        let ledger = self.ledger();
        let config = self.runner.config;
        Ok(match call {
            HostCall::Get { key } => self.get(&key)?,
            HostCall::Range { prefix, after, limit } => self.range(&prefix, after, limit)?,
            HostCall::Put { key, value } => {
                self.allow(&[Ordered, Seal], "write agreed state")?;
                self.put(&key, value)?;
                HostReply::Done
            }
            HostCall::Read { scope, path, read } => {
                if read != StateRead::Published {
                    self.allow(&[Query, Ordered, Seal], "read CRDTs")?;
                }
                if matches!(read, StateRead::ArrivalNumber | StateRead::Arrivals { .. }) {
                    self.allow(&[Query], "read the order of arrival, which differs between organisations")?;
                }
                if matches!(read, StateRead::Arrivals { .. }) {
                    self.check_arrivals(&scope)?;
                }
                within(path.len(), MAX_PATH_DEPTH, "nested keys")?;
                within(path.iter().map(|key| key.len()).sum(), MAX_PATH_BYTES, "bytes in a path")?;
                // A final scope's local view holds exactly the final set, so it serves as both.
                let local = matches!(self.kind(), Call | Query)
                    || self.store.status(ledger, &scope)? == ScopeStatus::Final;
                let view = if local { LOCAL_VIEW } else { AGREED_VIEW };
                let archived = if local { self.store.archived(ledger, &scope)? } else { None };
                let is_archived =
                    archived.is_some_and(|archived| !summary_answers(archived.depth, &path, &read));
                let crdts = Scope::new(view, ledger, &scope);
                match self.read_from(is_archived.then_some(scope.as_str()), |store| {
                    crdts.read(store, &path, &read)
                })? {
                    HostReply::Values(values) => self.register_values(&path, values)?,
                    reply => reply,
                }
            }
            HostCall::Status { scope } => HostReply::Status(self.store.status(ledger, &scope)?),
            HostCall::Seal { scope, at } => {
                self.allow_seal(&scope)?;
                self.seal(scope, at)?;
                HostReply::Done
            }
            HostCall::MoveSeal { scope, at } => {
                let has_deadline = matches!(self.store.status(ledger, &scope)?, ScopeStatus::ClosesAt(_));
                // Moving a deadline asks for no further seal, so a seal function may.
                if has_deadline && self.kind() == Seal {
                    self.count_seal()?;
                } else {
                    self.allow_seal(&scope)?;
                }
                if has_deadline {
                    self.store.put(SCOPES.with(ledger).with(&scope), &ScopeStatus::Open);
                }
                self.seal(scope, Some(at))?;
                HostReply::Done
            }
            HostCall::Unagreed { scope } => {
                self.allow(&[Query], "list transactions")?;
                HostReply::Ids(self.runner.contracts.unagreed.list(&self.store, ledger, &scope)?)
            }
            HostCall::Bind { terms } => {
                self.allow(&[Seal], "bind terms")?;
                let malformed = |cause| Stop::Refused(failed(format!("the terms are malformed: {cause}")));
                // Terms that are too large are left unbound, since an outcome must not fail on its size.
                let fits = terms.0.len() <= MAX_TERMS_BYTES;
                self.terms = fits.then(|| terms.parse()).transpose().map_err(malformed)?;
                HostReply::Done
            }
            HostCall::Organisations => {
                HostReply::Organisations(config.members.iter().map(|member| member.name.clone()).collect())
            }
            HostCall::RequireAuditor { client } => {
                self.allow(&[Query], "require an auditor")?;
                if !config.may_audit(ledger, &client) {
                    let message = format!(
                        "ledger {ledger} is private, and shows what is another client's only to its auditors"
                    );
                    return Err(Stop::Refused(Refusal::new(Refusal::PRIVATE_LEDGER, message)));
                }
                HostReply::Done
            }
            HostCall::Invoke { ledger, function, arguments } => {
                self.allow(&[Ordered, Seal], "call another ledger")?;
                HostReply::Invoked(self.invoke(&ledger, function, arguments)?)
            }
            HostCall::Caller => HostReply::Caller(self.caller()),
            HostCall::CallId => {
                HostReply::Ids(self.runner.call.filter(|_| self.frame.caller.is_none()).into_iter().collect())
            }
            HostCall::Ledgers => {
                HostReply::Ledgers(config.ledgers.iter().map(|one| one.name.clone()).collect())
            }
            HostCall::Log { text } => {
                let line = &text[..text.floor_char_boundary(MAX_LOG_BYTES)];
                self.runner.contracts.log(ledger, self.frame.invocation, line);
                HostReply::Done
            }
        })
    }

    fn allow_seal(&mut self, scope: &str) -> Result<(), Refusal> {
        self.allow(&[FunctionKind::Ordered], "seal a scope")?;
        // Seals run whatever they cost, so those that asked for more might never end.
        if self.frame.is_within_seal() {
            return Err(failed("a function that a seal has called cannot seal a scope"));
        }
        if scope.is_empty() {
            return Err(failed("the empty scope cannot be sealed"));
        }
        within(scope.len(), MAX_SCOPE_BYTES, "bytes in a scope's name")?;
        self.count_seal()
    }

    fn count_seal(&mut self) -> Result<(), Refusal> {
        self.meter.seals += 1;
        within(self.meter.seals, MAX_SEALS_PER_CALL, "seals in one call")
    }

    /// Of two times to close, the earlier holds.
    fn seal(&mut self, scope: String, at: Option<Timestamp>) -> Result<(), StoreError> {
        self.seals.push((scope.clone(), at));
        let scope = scope.as_str();
        let status = match (self.store.status(self.ledger(), scope)?, at) {
            (ScopeStatus::Closing | ScopeStatus::Final, _) => return Ok(()),
            (ScopeStatus::ClosesAt(earlier), Some(at)) if earlier <= at => return Ok(()),
            (_, None) => ScopeStatus::Closing,
            (_, Some(at)) => {
                self.store.put(TIMERS.with(&at).with(self.ledger()).with(scope), &None);
                ScopeStatus::ClosesAt(at)
            }
        };
        self.store.put(SCOPES.with(self.ledger()).with(scope), &status);
        Ok(())
    }
}
