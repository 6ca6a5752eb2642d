//! Checks a session proof's signatures once, and expiry and revocation with every request.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use orderless_ledger::{ClientId, OrgId, Sender, Session};
use orderless_link::AUTH_SCHEME;
use tokio::sync::Semaphore;

use crate::{
    account::Account,
    error::RequestError,
    limits::{CACHED_SESSIONS, MAX_PENDING_SESSIONS},
    lock,
    service::Service,
};

/// An authenticated sender.
#[derive(Clone)]
pub struct Visitor {
    pub account: Arc<Account>,
    session: Arc<Session>,
}

impl Visitor {
    pub(crate) fn sender(&self) -> &Sender {
        &self.session.sender
    }

    pub fn peer(&self) -> Option<OrgId> {
        match self.session.sender {
            Sender::Peer(org, _) => Some(org),
            Sender::Client(_) => None,
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Holder {
    Client(ClientId),
    Peer(OrgId),
}

#[derive(Default)]
struct Known {
    visitors: HashMap<Box<[u8]>, Visitor>,
    accounts: HashMap<Holder, Arc<Account>>,
    /// A new epoch may have replaced the keys that signed the proofs.
    epoch: u32,
}

/// The senders that one service has let in.
pub struct Sessions {
    known: Mutex<Known>,
    pending: Semaphore,
}

impl Default for Sessions {
    fn default() -> Self {
        Self { known: Mutex::default(), pending: Semaphore::new(MAX_PENDING_SESSIONS) }
    }
}

impl Sessions {
    /// Finds out who sends a request, from its `Authorization` header.
    pub async fn authenticate(
        &self,
        service: &Arc<Service>,
        header: Option<&[u8]>,
    ) -> Result<Visitor, RequestError> {
        let token = header.and_then(|header| header.strip_prefix(AUTH_SCHEME.as_bytes()));
        let token = token.ok_or_else(|| {
            RequestError::Denied(format!(
                "send a session proof in the header `Authorization: {AUTH_SCHEME}PROOF`"
            ))
        })?;
        let epoch = service.org.membership().network().current().epoch;
        let cached = {
            let mut known = lock(&self.known);
            if known.epoch < epoch {
                known.visitors.clear();
                known.epoch = epoch;
            }
            known.visitors.get(token).cloned()
        };
        if let Some(visitor) = cached {
            service.org.membership().readmit(&visitor.session, service.env.timestamp())?;
            return Ok(visitor);
        }
        let _pending = self.pending.try_acquire().map_err(|_| RequestError::Overloaded)?;
        let session = Session::from_token(&String::from_utf8_lossy(token));
        let session = session.map_err(|cause| RequestError::Denied(cause.to_string()))?;
        let check = move |service: &Service| {
            Ok(service.org.membership().authenticate(&session, service.env.timestamp()).map(|()| session))
        };
        let session = Arc::new(service.work(&service.strangers, check).await??);
        let mut known = lock(&self.known);
        let visitor = Visitor { account: known.account(service, &session.sender), session };
        if known.epoch == epoch {
            known.visitors.insert(token.into(), visitor.clone());
        }
        Ok(visitor)
    }
}

impl Known {
    fn account(&mut self, service: &Service, sender: &Sender) -> Arc<Account> {
        if self.visitors.len().max(self.accounts.len()) >= CACHED_SESSIONS {
            let now = service.env.timestamp();
            self.visitors.retain(|_, visitor| now < visitor.session.expires);
            if self.visitors.len() >= CACHED_SESSIONS / 2 {
                self.visitors.clear();
            }
            self.accounts.retain(|_, account| Arc::strong_count(account) > 1);
        }
        let holder = match sender {
            Sender::Client(certificate) => Holder::Client(certificate.client.clone()),
            Sender::Peer(org, _) => Holder::Peer(*org),
        };
        let is_peer = matches!(holder, Holder::Peer(_));
        self.accounts.entry(holder).or_insert_with(|| service.open_account(is_peer)).clone()
    }
}
