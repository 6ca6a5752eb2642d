//! The gateway's own identity, and each user's.
//!
//! The nodes decide whether a user may read. The gateway asks them in the user's own session, so revocation, expiry,
//! removal and a ledger's read policy have one judge.

use std::sync::{
    Mutex,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use orderless_client::{Client, Error, Home, HomeError, Identity, OrgStatus};
use orderless_ledger::{ClientId, GOVERNANCE, Refusal};
use tokio::time::timeout;

use crate::{Shared, limits::STATUS_TIMEOUT, lock, network::chain_of, now, problem::Problem};

/// The name under which a gateway speaks to the nodes. No application can enrol it.
pub(crate) const GATEWAY_NAME: &str = "orderless-gateway";

/// An identity of the gateway's own, so that no person's revocation stops it: a new one where an issuer key is here,
/// or else the wallet's of that name. Failing both it is the wallet's usual one.
pub(crate) fn own_identity(home: &Home) -> Result<Identity, HomeError> {
    let usual = home.session();
    let network = home.network();
    let members = network.current().members.iter().map(|member| member.name.as_str());
    for org in usual.iter().map(|usual| usual.client().org()).chain(members) {
        let client = ClientId::new(GATEWAY_NAME, org)?;
        let identity = match home.temporary(client.clone()) {
            Ok(identity) => Some(identity),
            Err(_) => home.find(&client)?,
        };
        if let Some(identity) = identity {
            return Ok(identity);
        }
    }
    usual.inspect(|usual| {
        let client = usual.client().as_str();
        tracing::warn!(
            client,
            "the gateway stops if this client is revoked; enrol {GATEWAY_NAME} into its wallet"
        );
    })
}

/// Counts the times that the chain of governance was seen to change. A user that was let in stays so until then.
#[derive(Default)]
pub(crate) struct GovernanceChanges {
    count: AtomicU64,
    /// What each organisation last said that its chain had run, in the network file's order.
    versions: Mutex<Vec<u64>>,
}

impl GovernanceChanges {
    pub fn observe(&self, statuses: &[OrgStatus]) {
        let mut versions = lock(&self.versions);
        versions.resize(statuses.len(), 0);
        for (known, org) in versions.iter_mut().zip(statuses) {
            let chain = org.status.as_ref().ok().and_then(|status| chain_of(status, GOVERNANCE));
            if let Some(chain) = chain.filter(|chain| chain.version != *known) {
                *known = chain.version;
                self.count.fetch_add(1, Relaxed);
            }
        }
    }
}

/// What the nodes last said of a user.
#[derive(Default)]
enum Verdict {
    #[default]
    NotAsked,
    /// With the count of [`GovernanceChanges`] before the asking.
    Admitted(u64),
    Denied(String),
}

/// One user's key, and whether the nodes let it in.
pub(crate) struct Session {
    pub identity: Identity,
    verdict: tokio::sync::Mutex<Verdict>,
}

impl Session {
    pub fn new(identity: Identity) -> Self {
        Self { identity, verdict: Default::default() }
    }

    /// The client through which this user reads a ledger.
    pub fn reader(&self, shared: &Shared, ledger: &str) -> Client {
        shared.client.reader_for(&self.identity, ledger)
    }

    /// Refuses a user whom the nodes do not let in. While none answers, their last word stands.
    pub async fn check(&self, shared: &Shared) -> Result<(), Problem> {
        let changes = shared.governance_changes.count.load(Relaxed);
        let has_expired = self.identity.credential().certificate.expires <= now();
        let mut verdict = self.verdict.lock().await;
        if matches!(*verdict, Verdict::Admitted(at) if at >= changes) && !has_expired {
            return Ok(());
        }
        let client = shared.client.acting_as(&self.identity);
        let patience =
            if matches!(*verdict, Verdict::NotAsked) { shared.config.timeout() } else { STATUS_TIMEOUT };
        let answer = timeout(patience, client.check_session()).await;
        match answer.unwrap_or_else(|_| Err(Error::Unavailable("no organisation answers".into()))) {
            Ok(()) => *verdict = Verdict::Admitted(changes),
            Err(Error::Denied(cause)) => *verdict = Verdict::Denied(cause),
            Err(error) if matches!(*verdict, Verdict::NotAsked) => return Err(error.into()),
            Err(_) => {}
        }
        match &*verdict {
            Verdict::Denied(cause) => Err(Refusal::new(Refusal::BAD_CERTIFICATE, cause.clone()).into()),
            _ => Ok(()),
        }
    }
}
