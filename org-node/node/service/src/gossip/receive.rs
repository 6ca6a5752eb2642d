//! Committing what a peer pushes, after the same check as a client's.
//!
//! Nothing depends on a push, so a peer whose pushes are invalid, or keep bringing nothing, is not heard for a while.

use std::{sync::Arc, time::Duration};

use futures::future::join_all;
use orderless_ledger::{
    Bundle, Fault, Hash, OrgId, Origin, Pushed, TxId,
    limits::MAX_BATCH,
    wire::{Request, Response},
};

use crate::{
    error::RequestError,
    exchange::Trouble,
    limits::{MAX_PUSH_WASTE, PEER_BACKOFF, PUSH_BAN},
    peers::Peer,
    pipeline,
    service::Service,
};

/// Finding that a transaction is known is this many times cheaper than verifying it.
const KNOWN_DISCOUNT: usize = 8;
/// What a new transaction pays off. Above 1, since honest relays overlap.
const NEWS_CREDIT: usize = 4;

/// Bundles of one ledger, joined so that they share a write.
struct Joined {
    ledger: String,
    bundle: Bundle,
    /// Those of its transactions that were not accepted lately.
    unseen: Vec<TxId>,
    lacking_certificates: Vec<Hash>,
}

/// Returns once what was pushed is synced.
pub(crate) async fn receive(
    service: &Arc<Service>,
    from: OrgId,
    ledgers: Vec<Pushed>,
) -> Result<(), RequestError> {
    let peer = service.peers.get(from).ok_or(RequestError::PeersOnly)?;
    let mut pushes = peer.pushes.lock().await;
    let now = service.env.now();
    if pushes.banned_until.is_some_and(|until| now < until) {
        // Answering at once would only bring the next one sooner.
        service.env.sleep(PEER_BACKOFF.1).await;
        return Err(RequestError::Overloaded);
    }
    if let Some(next) = pushes.next_at.filter(|next| now < *next) {
        service.env.sleep_until(next).await;
    }
    pushes.next_at = Some(service.env.now() + Duration::from_millis(service.gossip.interval_ms.into()) / 2);

    let cause = match commit_all(service, &peer, ledgers).await {
        Ok((news, waste)) => {
            pushes.waste = (pushes.waste + waste).saturating_sub(NEWS_CREDIT * news);
            if pushes.waste <= MAX_PUSH_WASTE {
                return Ok(());
            }
            "they bring nothing new".into()
        }
        Err(Trouble::Halted(halted)) => return Err(halted.into()),
        Err(trouble) => trouble.to_string(),
    };
    tracing::warn!(peer = peer.name, cause, "ignoring a peer's pushes for a while");
    service.metrics.peer_failures.with_label_values(&[&peer.name]).inc();
    pushes.waste = 0;
    pushes.banned_until = Some(service.env.now() + PUSH_BAN);
    Ok(())
}

/// Returns how many transactions were new, and the work on the others in verifications.
async fn commit_all(
    service: &Arc<Service>,
    peer: &Peer,
    ledgers: Vec<Pushed>,
) -> Result<(usize, usize), Trouble> {
    let pushed: usize = ledgers.iter().flat_map(|pushed| &pushed.bundles).map(|bundle| bundle.len()).sum();
    service.metrics.gossip_transactions.inc_by(pushed as u64);
    let from = peer.id;
    let joined = service.work(&peer.account, move |service| sift(service, from, ledgers)).await?;
    let verified: usize = joined.iter().map(|joined| joined.bundle.len()).sum();
    let commits = join_all(joined.into_iter().map(|joined| commit(service, peer, joined))).await;
    let news = commits.into_iter().sum::<Result<usize, Trouble>>()?;
    // Gossip is honest clients' work too, so a wasteful sender must make way for it.
    peer.account.repay(news);
    Ok((news, verified - news + (pushed - verified) / KNOWN_DISCOUNT))
}

/// Takes up the heads, leaves out the bundles that are known or of an unknown ledger, and joins the rest.
fn sift(service: &Service, from: OrgId, ledgers: Vec<Pushed>) -> Result<Vec<Joined>, Fault> {
    let replication = service.org.replication();
    let network = service.org.membership().network();
    let heads: Vec<_> = ledgers.iter().map(|pushed| pushed.head.clone()).collect();
    replication.hear_headers(from, &heads)?;
    let mut all: Vec<Joined> = Vec::new();
    for Pushed { head, bundles } in ledgers {
        let ledger = head.header.ledger;
        if network.current().chains().all(|known| known != ledger) {
            continue;
        }
        for bundle in bundles {
            let unseen = replication.not_just_accepted(&ledger, &bundle.ids(network.id()));
            if unseen.is_empty() || bundle.certificates.len() > bundle.len() {
                continue;
            }
            let bundle = Arc::unwrap_or_clone(bundle);
            match all.last_mut() {
                Some(last) if last.ledger == ledger && last.bundle.len() + bundle.len() <= MAX_BATCH => {
                    last.bundle.append(bundle);
                    last.unseen.extend(unseen);
                }
                _ => all.push(Joined {
                    ledger: ledger.clone(),
                    bundle,
                    unseen,
                    lacking_certificates: Vec::new(),
                }),
            }
        }
    }
    for joined in &mut all {
        joined.unseen.sort_unstable();
        joined.unseen.dedup();
        joined.lacking_certificates = replication.lacking_certificates(&joined.bundle)?;
    }
    Ok(all)
}

/// Returns how many of its transactions are newly accepted.
async fn commit(service: &Arc<Service>, peer: &Peer, joined: Joined) -> Result<usize, Trouble> {
    let Joined { ledger, mut bundle, unseen, lacking_certificates: ids } = joined;
    if !ids.is_empty() {
        let room = ids.len().min(MAX_BATCH.saturating_sub(bundle.certificates.len()));
        // If this fails, the transactions that need them are left to reconciling.
        if let Ok(Response::Certificates(found)) = peer.ask(service, &Request::Certificates { ids }).await {
            bundle.certificates.extend(found.into_iter().take(room));
        }
    }
    let committed =
        pipeline::commit(service, &peer.account, ledger.clone(), bundle, Origin::Peer(None)).await?;
    if !committed.is_ok_and(|committed| committed.invalid == 0) {
        return Err(Trouble::Invalid);
    }
    Ok(unseen.len() - service.org.replication().not_just_accepted(&ledger, &unseen).len())
}
