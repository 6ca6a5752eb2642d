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

use crate::{limits::STATUS_TIMEOUT, lock, now, problem::Problem};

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

/// What the nodes last said of a user.
#[derive(Default)]
enum Verdict {
    #[default]
    NotAsked,
    /// With the count of changes before the asking.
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
}

/// Asks the nodes whom they let in. A user that was let in stays so until the chain of governance is seen to change,
/// or the gateway may no longer look at it.
pub(crate) struct Admissions {
    client: Client,
    changes: AtomicU64,
    /// What each organisation last said that its chain of governance had run, in the network file's order.
    versions: Mutex<Vec<u64>>,
}

impl Admissions {
    pub fn new(client: Client) -> Self {
        Self { client, changes: AtomicU64::new(0), versions: Mutex::default() }
    }

    pub fn observe(&self, statuses: &[OrgStatus]) {
        let mut versions = lock(&self.versions);
        versions.resize(statuses.len(), 0);
        for (known, org) in versions.iter_mut().zip(statuses) {
            // A gateway that is denied itself would see no more changes.
            if matches!(org.status, Err(Error::Denied(_))) {
                self.changes.fetch_add(1, Relaxed);
            }
            let mut chains = org.status.iter().flat_map(|status| &status.ledgers);
            let governance = chains.find(|chain| chain.name == GOVERNANCE);
            if let Some(chain) = governance.filter(|chain| chain.version != *known) {
                *known = chain.version;
                self.changes.fetch_add(1, Relaxed);
            }
        }
    }

    /// Refuses a user whom the nodes do not let in. While none answers, their last word stands.
    pub async fn check(&self, session: &Session) -> Result<(), Problem> {
        let changes = self.changes.load(Relaxed);
        let has_expired = session.identity.credential().certificate.expires <= now();
        let mut verdict = session.verdict.lock().await;
        if matches!(*verdict, Verdict::Admitted(at) if at >= changes) && !has_expired {
            return Ok(());
        }
        let client = self.client.acting_as(&session.identity);
        let answer = match *verdict {
            Verdict::NotAsked => Ok(client.check_session().await),
            _ => timeout(STATUS_TIMEOUT, client.check_session()).await,
        };
        match answer {
            Ok(Ok(())) => *verdict = Verdict::Admitted(changes),
            Ok(Err(Error::Denied(cause))) => *verdict = Verdict::Denied(cause),
            Ok(Err(error)) if matches!(*verdict, Verdict::NotAsked) => return Err(error.into()),
            _ => {}
        }
        match &*verdict {
            Verdict::Denied(cause) => Err(Refusal::new(Refusal::BAD_CERTIFICATE, cause.clone()).into()),
            _ => Ok(()),
        }
    }
}
