//! Learning how far clients' clocks have come on their other devices.
//!
//! So many organisations are heard that an honest one of them holds any transaction that is certain. Each must show
//! the transaction itself, so a liar cannot push a clock ahead.

use std::collections::{BTreeMap, BTreeSet};

use orderless_ledger::{
    ClientId, Format, Network, OrgId, Timestamp,
    wire::{Request, Response},
};

use crate::{
    Error,
    canvass::{Answer, Canvass},
    latency::RequestKind,
    peer::Peer,
    shared::Context,
};

pub(super) type ByClient = BTreeMap<ClientId, Timestamp>;

/// The highest clock of each client that has reached the one given.
pub(super) async fn learn(context: &Context, since: &ByClient) -> Result<ByClient, Error> {
    let shared = &context.shared;
    let mut latest = ByClient::new();
    if !can_tell(context).await {
        return Ok(latest);
    }
    let mut canvass = Canvass::new(shared, RequestKind::Other, context.deadline);
    // The clients for which each organisation has answered.
    let mut heard = BTreeMap::<OrgId, BTreeSet<ClientId>>::new();
    loop {
        let network = shared.network();
        let is_done = |org| heard.get(&org).is_some_and(|clients| clients.len() == since.len());
        let done = network.current().members.iter().filter(|member| is_done(member.id)).count();
        let wanted = enough(&network, &context.ledger.name).saturating_sub(done);
        if wanted == 0 {
            return Ok(latest);
        }
        let ask = |peer: &Peer| {
            let mut open = since.clone();
            open.retain(|client, _| heard.get(&peer.id()).is_none_or(|heard| !heard.contains(client)));
            let clients: Vec<_> = open.into_iter().collect();
            let ledger = context.ledger.name.clone();
            (!clients.is_empty()).then_some((Request::Latest { ledger, clients }, ()))
        };
        let Some(Answer { peer, response, .. }) = canvass.next(wanted, ask).await? else { continue };
        let Response::Latest { epoch, bundle } = response else {
            canvass.blame_misfit(&peer);
            continue;
        };
        if !shared.catch_up(epoch, context.deadline).await {
            canvass.blame(&peer, format!("too few others know of its epoch {epoch}"));
            continue;
        }
        let answered = heard.entry(peer.id()).or_default();
        if bundle.is_empty() {
            answered.extend(since.keys().cloned());
            continue;
        }
        let before = answered.len();
        for shown in context.verify(bundle).await?.iter().filter(|shown| since.contains_key(shown.client())) {
            let clock = latest.entry(shown.client().clone()).or_default();
            *clock = shown.proposal().clock.max(*clock);
            answered.insert(shown.client().clone());
        }
        if answered.len() > before {
            canvass.repeat(&peer);
        } else {
            canvass.blame(&peer, "it shows no valid transaction of the clients that it was asked about");
        }
    }
}

/// The nodes of a network of format 1 may be of the first release, which does not know the question.
async fn can_tell(context: &Context) -> bool {
    let is_later = || context.shared.network().current().format > Format::FIRST;
    if !is_later() {
        context.shared.refresh(context.deadline).await.ok();
    }
    is_later()
}

/// 2f+1, or more where those would not share f+1 with the holders of every certain transaction.
fn enough(network: &Network, ledger: &str) -> usize {
    let config = network.current();
    let epochs = (0..).map_while(|epoch| network.config(epoch));
    let quorums = epochs.filter_map(|config| Some(usize::from(config.ledger(ledger).ok()?.quorum)));
    let holders = quorums.min().unwrap_or(0).max(config.certain());
    (config.members.len() - holders + config.faults() + 1).max(config.certain())
}
