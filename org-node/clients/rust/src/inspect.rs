//! Looking at one organisation at a time: its status, its blocks, and the forks that it has seen.

use std::sync::Arc;

use futures::future::join_all;
use orderless_ledger::{
    BlockEvents, BlockId, Body, ChainEntry, ChainError, Fork, NetworkId, Refusal, SignedHeader, Verdict,
    encode,
    wire::{Content, ExploredBlock, Request, Response, Status},
};
use orderless_link::LinkError;

use crate::{Client, Error, confirm::Confirmed, peer::Peer, shared::Context};

/// One organisation's account of itself, or why there is none.
#[derive(Clone, Debug)]
pub struct OrgStatus {
    /// Its name.
    pub name: String,
    /// Its address in the network file.
    pub address: String,
    /// What it says. Nothing in it is signed.
    pub status: Result<Status, Error>,
}

/// Whether all have answered, with digests, and hold the same.
pub fn converged(orgs: &[OrgStatus]) -> bool {
    let held = |org: &OrgStatus| {
        let status = org.status.as_ref().ok()?;
        let digests = status.ledgers.iter().map(|ledger| Some((ledger.name.clone(), ledger.digest?)));
        Some((status.epoch, digests.collect::<Option<Vec<_>>>()?))
    };
    let first = orgs.first().and_then(held);
    first.is_some() && orgs.iter().all(|org| held(org) == first)
}

impl Client {
    /// Asks every organisation once, in the network file's order. Digests cost each a scan of its ids.
    pub async fn status(&self, digests: bool) -> Vec<OrgStatus> {
        let mut peers = self.shared.view().peers.to_vec();
        peers.sort_by_key(|peer| peer.id());
        let ask = |peer: Arc<Peer>| async move {
            let status = match self.ask_peer(&peer, &Request::Status { digests }).await {
                Ok(Response::Status(status)) if status.org == peer.id() => Ok(status),
                Ok(_) => Err(misfit(&peer)),
                Err(error) => Err(error),
            };
            OrgStatus { name: peer.member().name.clone(), address: peer.member().address.clone(), status }
        };
        join_all(peers.into_iter().map(ask)).await
    }

    /// The seconds by which an organisation's clock was ahead of this machine's in its latest answer, on its own word.
    /// It is known even if the answer was a denial.
    pub fn clock_lead(&self, org: &str) -> Option<f64> {
        let reading =
            self.shared.view().peers.iter().find(|peer| peer.member().name == org)?.link.reading()?;
        Some(reading.lead as f64 / 1e6)
    }

    /// Up to `limit` blocks of an organisation's chain after a height. With `wait`, it waits a moment for one.
    ///
    /// The blocks are checked against its signatures and their contents against the blocks, so this is that one
    /// organisation's word.
    pub async fn explore(
        &self,
        org: &str,
        ledger: &str,
        after: u64,
        limit: u32,
        wait: bool,
    ) -> Result<Vec<ExploredBlock>, Error> {
        let peer = self.shared.peer_named(org).await?;
        self.blocks(&self.shared.context(ledger).await?, &peer, after, limit, wait).await
    }

    /// Like [`Self::explore`], with only the events, which any client may read of a private ledger. It fails unless
    /// other organisations confirm them, as for [`Self::events`].
    pub async fn explore_events(
        &self,
        org: &str,
        ledger: &str,
        after: u64,
        limit: u32,
        wait: bool,
    ) -> Result<Vec<BlockEvents>, Error> {
        let peer = self.shared.peer_named(org).await?;
        let context = self.shared.context(ledger).await?;
        let Confirmed { mut blocks, void } =
            self.events_in_blocks(&context, &peer, after, limit, wait).await?;
        for block in &mut blocks {
            block.entries.retain(|entry| !void.contains(&(entry.id, entry.retracted)));
        }
        Ok(blocks)
    }

    /// The block up to which an organisation has pruned its chain, on its own word. Reading before it is refused as
    /// `archived`. Its height is 0 if nothing is pruned.
    pub async fn archived_block(&self, org: &str, ledger: &str) -> Result<BlockId, Error> {
        let peer = self.shared.peer_named(org).await?;
        let Response::Checkpoint { archived, .. } = self.ask_peer(&peer, &Request::Checkpoint).await? else {
            return Err(misfit(&peer));
        };
        Ok(archived.into_iter().find(|(name, _)| name == ledger).map(|(_, block)| block).unwrap_or_default())
    }

    /// The proofs of forks that an organisation holds, less any that prove nothing.
    pub async fn forks(&self, org: &str) -> Result<Vec<Fork>, Error> {
        let peer = self.shared.peer_named(org).await?;
        let Response::Forks(mut forks) = self.ask_peer(&peer, &Request::Forks).await? else {
            return Err(misfit(&peer));
        };
        let epochs = forks.iter().flat_map(|fork| [fork.0.header.epoch, fork.1.header.epoch]);
        let latest = epochs.max().unwrap_or(0);
        self.shared.catch_up(latest, self.shared.deadline()).await;
        let network = self.network();
        forks.retain(|fork| fork.is_proven(&network));
        Ok(forks)
    }

    /// Sends one request to one organisation, once. Nothing in the answer is checked.
    pub async fn ask(&self, org: &str, request: &Request) -> Result<Response, Error> {
        self.ask_peer(&*self.shared.peer_named(org).await?, request).await
    }

    pub(crate) async fn ask_peer(&self, peer: &Peer, request: &Request) -> Result<Response, Error> {
        let timeout = self.shared.deadline() - self.shared.env.now();
        match peer.link.send(request, timeout).await {
            Ok(Response::Refused(refusal)) => Err(refusal.into()),
            Ok(response) => Ok(response),
            Err(LinkError::Denied(cause)) => Err(Error::Denied(cause)),
            Err(LinkError::Busy { .. }) => Err(Error::Busy),
            Err(error) => Err(Error::Unavailable(error.to_string())),
        }
    }

    async fn blocks(
        &self,
        context: &Context,
        peer: &Peer,
        after: u64,
        limit: u32,
        wait: bool,
    ) -> Result<Vec<ExploredBlock>, Error> {
        let request = Request::Explore { ledger: context.ledger.name.clone(), after, limit, wait };
        let Response::Explored(blocks) = self.ask_peer(peer, &request).await? else {
            return Err(misfit(peer));
        };
        let headers: Vec<_> = blocks.iter().map(|explored| &explored.block.signed).collect();
        check_sequence(context, peer, after, &headers).await?;
        let network = self.network();
        for ExploredBlock { block, contents } in &blocks {
            block.verify(&network).map_err(|cause| unsound(peer, cause))?;
            let mut entries = block.entries.iter().zip(contents);
            if contents.len() != block.entries.len()
                || !entries.all(|(entry, content)| bears_out(network.id(), entry, content))
            {
                return Err(misfit(peer));
            }
        }
        Ok(blocks)
    }

    /// From whole blocks if the session may read them, since those can be checked.
    pub(crate) async fn events_in_blocks(
        &self,
        context: &Context,
        peer: &Peer,
        after: u64,
        limit: u32,
        wait: bool,
    ) -> Result<Confirmed, Error> {
        let ledger = context.ledger.name.clone();
        if self.network().current().may_audit(&ledger, self.shared.session.client()) {
            match self.blocks(context, peer, after, limit, wait).await {
                Err(error) if error.code() == Refusal::PRIVATE_LEDGER => {
                    self.shared.refresh(context.deadline).await?;
                    if self.network().current().may_audit(&ledger, self.shared.session.client()) {
                        return Err(Error::Unavailable(error.to_string()));
                    }
                }
                blocks => return context.events_of_whole(peer, blocks?).await,
            }
        }
        let Response::Events(blocks) =
            self.ask_peer(peer, &Request::Events { ledger, after, limit, wait }).await?
        else {
            return Err(misfit(peer));
        };
        let headers: Vec<_> = blocks.iter().map(|block| &block.signed).collect();
        check_sequence(context, peer, after, &headers).await?;
        for signed in headers {
            signed.verify(&self.network()).map_err(|cause| unsound(peer, cause))?;
        }
        context.events_of_restricted(peer, blocks).await
    }
}

/// Checks that the headers are one stretch of the chain that was asked for, and learns of their epochs.
async fn check_sequence(
    context: &Context,
    peer: &Peer,
    after: u64,
    headers: &[&SignedHeader],
) -> Result<(), Error> {
    let mut previous = None;
    for (SignedHeader { header, .. }, place) in headers.iter().zip(1..) {
        let fits = (header.org, &header.ledger) == (peer.id(), &context.ledger.name)
            && after.checked_add(place) == Some(header.height)
            && previous.replace(header.hash(&context.shared.id)).is_none_or(|hash| hash == header.previous);
        if !fits {
            return Err(misfit(peer));
        }
    }
    let latest = headers.iter().map(|signed| signed.header.epoch).max();
    context.shared.catch_up(latest.unwrap_or(0), context.deadline).await;
    Ok(())
}

fn unsound(peer: &Peer, cause: ChainError) -> Error {
    Error::Unavailable(format!("a block of {} does not verify: {cause}", peer.member().name))
}

fn bears_out(network: &NetworkId, entry: &ChainEntry, content: &Content) -> bool {
    match (entry.verdict, content) {
        (Verdict::Accepted | Verdict::Late, Content::Transaction { proposal, write_set, .. }) => {
            Body::new(network, proposal, &encode(write_set)).id() == entry.id
        }
        (Verdict::Executed(hash), Content::Execution(execution)) => execution.outcome.hash(network) == hash,
        (Verdict::Rejected(_), Content::Rejected) => true,
        _ => false,
    }
}

fn misfit(peer: &Peer) -> Error {
    Error::Unavailable(format!("the answer of {} does not fit the request", peer.member().name))
}
