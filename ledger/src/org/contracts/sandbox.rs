//! What a contract's function may ask of its host, and within which limits.

use orderless_abi::{
    Blob, FunctionKind, Host, HostCall, HostReply, MAX_PAGE, Refusal, ScopeStatus, Timestamp, TxId,
    terms::Terms,
};

use crate::{
    crdt::scope::Scope,
    format::{
        encoding::encoded_size,
        limits::{
            MAX_AGREED_KEY_BYTES, MAX_AGREED_WRITE_BYTES, MAX_HOST_CALLS, MAX_PATH_BYTES, MAX_PATH_DEPTH,
            MAX_READ_BYTES, MAX_SCOPE_BYTES, MAX_SEALS_PER_CALL, MAX_TERMS_BYTES, REPLY_BYTES,
        },
    },
    store::{
        StoreError, View,
        chains::Chains,
        overlay::Overlay,
        reading::Records,
        tables::{AGREED, AGREED_VIEW, ATTACHED, LOCAL_VIEW, SCOPES, TIMERS},
    },
    types::{config::Config, format1},
};

pub(super) fn failed(message: impl Into<String>) -> Refusal {
    Refusal::new(Refusal::CONTRACT_FAILED, message)
}

/// Why the host has stopped serving a function.
pub(super) enum Stop {
    Store(StoreError),
    Refused(Refusal),
}

impl From<StoreError> for Stop {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}

pub(super) struct Sandbox<'a> {
    pub(super) store: Overlay<'a>,
    config: &'a Config,
    ledger: &'a str,
    kind: FunctionKind,
    calls: usize,
    read: usize,
    written: usize,
    pub(super) seals: Vec<(String, Option<Timestamp>)>,
    pub(super) terms: Option<Terms>,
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

fn within(count: usize, limit: usize, what: &str) -> Result<(), Stop> {
    if count <= limit {
        return Ok(());
    }
    Err(Stop::Refused(Refusal::new(Refusal::TOO_LARGE, format!("the limit of {limit} {what} was passed"))))
}

impl<'a> Sandbox<'a> {
    pub(super) fn new(view: &'a dyn View, config: &'a Config, ledger: &'a str, kind: FunctionKind) -> Self {
        let store = Overlay::new(view);
        Self {
            store,
            config,
            ledger,
            kind,
            calls: 0,
            read: 0,
            written: 0,
            seals: Vec::new(),
            terms: None,
            stop: None,
        }
    }

    fn allow(&self, kinds: &[FunctionKind], what: &str) -> Result<(), Stop> {
        let allowed = kinds.contains(&self.kind);
        if allowed {
            Ok(())
        } else {
            Err(Stop::Refused(failed(format!("this kind of function cannot {what}"))))
        }
    }

    fn serve(&mut self, call: HostCall) -> Result<HostReply, Stop> {
        format1::check_host_call(self.config, &call).map_err(Stop::Refused)?;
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
            HostCall::Get { key } => HostReply::Bytes(self.store.load(&AGREED.with(ledger).with(&key))?),
            HostCall::Range { prefix, after, limit } => HostReply::Pairs(self.range(&prefix, after, limit)?),
            HostCall::Put { key, value } => {
                self.allow(&[Ordered, Seal], "write agreed state")?;
                within(key.len(), MAX_AGREED_KEY_BYTES, "bytes in a key")?;
                self.written += key.len() + value.as_ref().map_or(0, |value| value.len());
                within(self.written, MAX_AGREED_WRITE_BYTES, "bytes written by one function")?;
                let key = AGREED.with(ledger).with(&key);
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
                let view = if local { LOCAL_VIEW } else { AGREED_VIEW };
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
            HostCall::Bind { terms } => {
                self.allow(&[Seal], "bind terms")?;
                let malformed = |cause| Stop::Refused(failed(format!("the terms are malformed: {cause}")));
                // Terms that are too large are left unbound, since an outcome must not fail on its size.
                let fits = terms.0.len() <= MAX_TERMS_BYTES;
                self.terms = fits.then(|| terms.parse()).transpose().map_err(malformed)?;
                HostReply::Done
            }
            HostCall::Organisations => HostReply::Organisations(
                self.config.members.iter().map(|member| member.name.clone()).collect(),
            ),
            HostCall::RequireAuditor { client } => {
                self.allow(&[Query], "require an auditor")?;
                if !self.config.may_audit(ledger, &client) {
                    let message =
                        format!("ledger {ledger} is private, and answers this only to its auditors");
                    return Err(Stop::Refused(Refusal::new(Refusal::PRIVATE_LEDGER, message)));
                }
                HostReply::Done
            }
        })
    }

    /// Large values end a page early.
    fn range(&self, prefix: &[u8], after: Option<Blob>, limit: u32) -> Result<Vec<(Blob, Blob)>, StoreError> {
        let limit = limit.min(MAX_PAGE) as usize;
        let mut range = AGREED.with(self.ledger).starting_with(prefix);
        if let Some(after) = after {
            range = range.after(AGREED.with(self.ledger).with(&after));
        }
        let mut pairs = Vec::new();
        let mut size = 0;
        if limit > 0 {
            self.store.each(&range, |(key,), value| {
                size += value.len();
                pairs.push((key, value));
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
                self.store.put(TIMERS.with(&at).with(self.ledger).with(scope), &None);
                ScopeStatus::ClosesAt(at)
            }
        };
        self.store.put(SCOPES.with(self.ledger).with(scope), &status);
        Ok(())
    }

    fn unagreed(&self, scope: &str) -> Result<Vec<TxId>, StoreError> {
        if matches!(self.store.status(self.ledger, scope)?, ScopeStatus::Closing | ScopeStatus::Final) {
            return Ok(Vec::new());
        }
        let attached = self.store.all(&ATTACHED.with(self.ledger).with(scope).range())?;
        let is_attached = |id: &TxId| attached.binary_search_by(|((other,), ())| other.cmp(id)).is_ok();
        let held = self.store.held_in(self.ledger, scope)?.into_iter();
        let unagreed = held.filter(|held| held.accepted && !is_attached(&held.id));
        Ok(unagreed.map(|held| held.id).take(MAX_PAGE as usize).collect())
    }
}
