//! Who sends a request, and whether there is room for it. A handler that takes a [`Caller`] needs a token.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, header, request::Parts},
};
use orderless_client::Client;
use orderless_ledger::ClientId;
use orderless_link::server::{Activity, InUse};
use orderless_office::Elections;
use tokio::time::timeout;

use crate::{
    Grant, Shared,
    accounts::Account,
    limits::{CERTIFICATE_AGE, STATUS_TIMEOUT},
    problem::Problem,
    sessions::Session,
    store::blocking,
    unread::Asker,
};

/// A request that counts against the limits until it is dropped.
struct Slot {
    shared: Arc<Shared>,
    client: ClientId,
}

impl Slot {
    fn take(shared: &Arc<Shared>, client: &ClientId) -> Result<Self, Problem> {
        shared.accounts.admit(&shared.config.limits, client)?;
        shared.metrics.open_requests.inc();
        Ok(Self { shared: shared.clone(), client: client.clone() })
    }

    fn with_account<T>(&self, work: impl FnOnce(&mut Account) -> T) -> T {
        self.shared.accounts.with(&self.client, work)
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.shared.accounts.release(&self.client);
        self.shared.metrics.open_requests.dec();
    }
}

/// The token that a request shows.
pub(crate) fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// The holder of a valid token, whose request has been let in.
pub(crate) struct Caller {
    pub grant: Grant,
    pub connection: Option<InUse>,
    slot: Slot,
}

impl Caller {
    /// Checks the token of a request as of when it `arrived`, and lets it in.
    pub async fn admit(
        shared: &Arc<Shared>,
        headers: &HeaderMap,
        activity: Option<&Activity>,
        arrived: Instant,
    ) -> Result<Self, Problem> {
        let Some(token) = bearer(headers) else {
            let detail = "send `Authorization: Bearer TOKEN`; `orderless identity token NAME` makes a token";
            return Err(Problem::unauthorized(detail));
        };
        let grant = shared.tokens.check_at(token, arrived).await?;
        let grant = grant.ok_or_else(|| Problem::unauthorized("the token is unknown, expired or revoked"))?;
        let connection = activity.map(Activity::begin);
        Ok(Self { slot: Slot::take(shared, &grant.client)?, grant, connection })
    }

    pub fn shared(&self) -> &Arc<Shared> {
        &self.slot.shared
    }

    /// The caller's key and certificate.
    pub async fn session(&self) -> Result<Arc<Session>, Problem> {
        let cached = self.slot.with_account(|account| account.session.clone());
        if let Some((session, _)) = cached.filter(|(_, read)| read.elapsed() < CERTIFICATE_AGE) {
            return Ok(session);
        }
        let home = self.shared().home.clone();
        let client = self.grant.client.clone();
        let found = blocking(move || Ok(home.find(&client)?)).await?;
        let missing = || Problem::forbidden(format!("the gateway holds no key for {}", self.grant.client));
        let found = found.ok_or_else(missing)?;
        Ok(self.slot.with_account(|account| {
            // A session knows what the organisations make of its certificate, so it stays unless that has been renewed.
            let same = |known: &Arc<Session>| {
                known.identity.credential().certificate == found.credential().certificate
            };
            let known = account.session.take().map(|(known, _)| known).filter(same);
            let session = known.unwrap_or_else(|| Arc::new(Session::new(found)));
            account.session.insert((session, Instant::now())).0.clone()
        }))
    }

    /// The caller's session, if the nodes let it in. Whatever reads or enrols starts here; the nodes check calls.
    pub async fn admitted(&self) -> Result<Arc<Session>, Problem> {
        let session = self.session().await?;
        self.shared().admissions.check(&session).await?;
        Ok(session)
    }

    /// The client through which the caller may ask a ledger's queries. Those of an open ledger share the gateway's
    /// session, in which the nodes refuse them once it is private.
    pub async fn reader(&self, ledger: &str) -> Result<Client, Problem> {
        self.shared().check_chain(ledger).await?;
        Ok(self.shared().client.reader_for(&self.admitted().await?.identity, ledger))
    }

    /// The client through which the caller may read a chain's blocks and calls. It is always in the caller's own
    /// session: the gateway's may be an auditor's, of a ledger that it does not yet know to be private.
    pub async fn explorer(&self, chain: &str) -> Result<Client, Problem> {
        self.shared().check_chain(chain).await?;
        Ok(self.shared().client.acting_as(&self.admitted().await?.identity))
    }

    /// The `elections` ledger, in the caller's name.
    pub async fn elections(&self) -> Result<Elections, Problem> {
        self.shared().check_ledger(orderless_office::LEDGER).await?;
        Ok(Elections::new(&self.shared().client, &self.admitted().await?.identity))
    }

    /// Like [`Self::admitted`], for what must also work while no organisation answers.
    pub async fn check_not_denied(&self) -> Result<(), Problem> {
        match timeout(STATUS_TIMEOUT, self.admitted()).await {
            Ok(Err(problem)) if problem.is_forbidden() => Err(problem),
            _ => Ok(()),
        }
    }
}

impl FromRequestParts<Arc<Shared>> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, shared: &Arc<Shared>) -> Result<Self, Problem> {
        let caller = Self::admit(shared, &parts.headers, parts.extensions.get(), Instant::now()).await?;
        if let Some(asker) = parts.extensions.get::<Asker>() {
            asker.note(&caller.grant.client);
        }
        Ok(caller)
    }
}

/// Whose valid token came with a request that needs none.
#[derive(Clone)]
pub(crate) struct TokenHolder(pub ClientId);

/// Someone who needs no token, such as a voter. All who show none together have the allowance of one identity.
/// A token's holder spends its own, since no limit on its address keeps it from spending all of theirs.
pub(crate) struct Visitor {
    _connection: Option<InUse>,
    slot: Slot,
}

impl Visitor {
    pub fn shared(&self) -> &Arc<Shared> {
        &self.slot.shared
    }

    /// The `elections` ledger, in the gateway's own name.
    pub async fn elections(&self) -> Result<&Elections, Problem> {
        self.shared().check_ledger(orderless_office::LEDGER).await?;
        Ok(&self.shared().elections)
    }
}

impl FromRequestParts<Arc<Shared>> for Visitor {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, shared: &Arc<Shared>) -> Result<Self, Problem> {
        // No client can have a ledger's name.
        let everyone = ClientId::of_ledger(orderless_office::LEDGER).expect("it is a valid name");
        let connection = parts.extensions.get::<Activity>().map(Activity::begin);
        let spender = parts.extensions.get().map_or(&everyone, |TokenHolder(client)| client);
        Ok(Self { slot: Slot::take(shared, spender)?, _connection: connection })
    }
}
