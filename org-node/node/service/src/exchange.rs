//! Asking a peer, and what can go wrong with that.

use std::sync::Arc;

use orderless_ledger::{
    GossipError, Refusal, SecretKey,
    wire::{Request, Response},
};
use orderless_link::{LinkError, environment::Link};

use crate::{
    error::Halted,
    limits::PEER_TIMEOUT,
    lock,
    peers::{Admission, Peer},
    service::Service,
};

/// Why an exchange with a peer came to nothing.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Trouble {
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error("it refuses: {:?}", .0.message)]
    Refused(Refusal),
    #[error("it answers another request than was sent")]
    WrongAnswer,
    #[error("what it lists cannot be followed: {0}")]
    Chain(GossipError),
    #[error("it does not serve the transactions that it lists, or they are of an epoch not reached here")]
    Withheld,
    #[error("it has sent an invalid transaction")]
    Invalid,
    #[error(transparent)]
    Halted(#[from] Halted),
}

impl Peer {
    pub async fn ask(&self, service: &Arc<Service>, request: &Request) -> Result<Response, Trouble> {
        let answer = self.ask_under_any_key(service, request).await;
        *lock(&self.admission) = match &answer {
            Ok(_) | Err(Trouble::Refused(_)) => Admission::Granted,
            Err(Trouble::Link(LinkError::Denied(cause))) => Admission::Denied(cause.clone()),
            Err(_) => Admission::Unknown,
        };
        answer
    }

    /// A node that has missed the rotation of its own key is let in only under a key that waits in its folder. It
    /// needs that for all that it reads until its lane gets there.
    async fn ask_under_any_key(
        &self,
        service: &Arc<Service>,
        request: &Request,
    ) -> Result<Response, Trouble> {
        let is_denied = |answer: &_| matches!(answer, Err(Trouble::Link(LinkError::Denied(_))));
        let first = exchange(&*self.link, request).await;
        if is_denied(&first) {
            for key in service.work(&self.account, |service| Ok(waiting_keys(service))).await? {
                let answer = exchange(&*service.connect(self.link.member(), key), request).await;
                if !is_denied(&answer) {
                    return answer;
                }
            }
        }
        first
    }
}

async fn exchange(link: &dyn Link, request: &Request) -> Result<Response, Trouble> {
    match link.send(request, PEER_TIMEOUT).await? {
        Response::Refused(refusal) => Err(Trouble::Refused(refusal)),
        response => Ok(response),
    }
}

/// The keys in the node's folder that no known epoch names.
pub(crate) fn waiting_keys(service: &Service) -> Vec<SecretKey> {
    let network = service.org.membership().network();
    let own =
        (0..=network.current().epoch).filter_map(|epoch| network.config(epoch)?.member(service.org.id()));
    let named: Vec<_> = own.map(|member| member.key).collect();
    (service.read_keys)().into_iter().filter(|key| !named.contains(&key.public())).collect()
}
