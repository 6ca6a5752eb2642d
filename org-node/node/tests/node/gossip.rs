use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use orderless_ledger::{
    Bundle, EngineKind, OrgId, Pushed, Transaction,
    wire::{Request, Response},
};
use orderless_link::{Caller, Connection, LinkError};
use orderless_node::NODE_KEY_FILE;

use crate::{
    cluster::{Cluster, PATIENCE, commit_request, ensure, eventually},
    proxy::{Conduct, Proxy},
};

/// What would let a node find transactions that are not pushed to it.
fn is_listing(request: &Request) -> bool {
    matches!(request, Request::Slots { .. })
}

#[tokio::test]
async fn pushes_alone_bring_a_new_clients_bundle_to_each_other_organisation_once() {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    let proxies = Proxy::all(&mut cluster, &[1, 2, 3, 4], &[1, 2, 3, 4]).await;
    proxies.iter().for_each(|proxy| proxy.drop_if(is_listing));
    cluster.start(&[1, 2, 3, 4]).await;
    cluster.open_auction().await;
    let ann = cluster.enrol("ann");
    // The endorsers know the certificate, so the bundle goes without it.
    let bundle = Bundle::pack(&cluster.endorsed(&ann, 100).await);
    for org in [1, 2] {
        cluster.ask(org, &Request::Commit { ledger: "auction".into(), bundle: bundle.clone() }).await;
    }
    cluster.converged().await;
    for (org, pushed) in [(1, 0.0), (2, 0.0), (3, 100.0), (4, 100.0)] {
        assert_eq!(cluster.bids_at(org).await, 100);
        assert_eq!(cluster.metric(org, "gossip_transactions_total").await, pushed);
    }
    cluster.finish().await;
}

#[tokio::test]
async fn every_committer_shows_a_peer_its_head_without_being_asked() {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    let proxies = Proxy::all(&mut cluster, &[1, 2, 3, 4], &[1, 2, 3, 4]).await;
    proxies.iter().for_each(|proxy| proxy.drop_if(|request| matches!(request, Request::Survey { .. })));
    cluster.start(&[1, 2, 3, 4]).await;
    cluster.open_auction().await;
    let commit = commit_request(&cluster.admin, &cluster.endorsed(&cluster.admin, 1).await);
    // Only one of the two relays the bundle.
    for org in [1, 2] {
        let Response::Recorded(recorded) = cluster.ask(org, &commit).await else { panic!() };
        let heads = Request::Heads { org: OrgId(org as u16), incarnation: 0 };
        eventually(async || {
            let mut held = Vec::new();
            for peer in 1..=4 {
                let Response::Headers(headers) = cluster.ask(peer, &heads).await else { panic!() };
                held.extend(headers);
            }
            ensure(held.contains(recorded.head().unwrap()), "no peer holds the receipt's header")
        })
        .await;
    }
    cluster.finish().await;
}

#[tokio::test]
async fn nodes_that_were_down_or_never_ran_catch_up_with_no_new_traffic() {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    cluster.start(&[1, 2, 3]).await;
    cluster.open_auction().await;
    cluster.stop(&[3]).await;
    for name in ["ann", "bob", "eve"] {
        cluster.bid(&cluster.enrol(name), 20).await;
    }
    cluster.stop(&[1, 2]).await;
    cluster.start(&[3, 4]).await;
    cluster.start(&[1, 2]).await;
    cluster.converged().await;
    assert_eq!((cluster.bids_at(3).await, cluster.bids_at(4).await), (60, 60));
    cluster.finish().await;
}

#[tokio::test]
async fn commits_spread_although_every_push_is_lost() {
    let mut cluster = Cluster::new(2, EngineKind::Sabr);
    let proxies = Proxy::all(&mut cluster, &[1, 2], &[1, 2]).await;
    proxies.iter().for_each(|proxy| proxy.drop_if(|request| matches!(request, Request::Push { .. })));
    cluster.start(&[1, 2]).await;
    cluster.open_auction().await;
    cluster.commit_at(1, &cluster.admin, 5).await;
    cluster.converged().await;
    assert_eq!(cluster.bids_at(2).await, 5);
    cluster.finish().await;
}

/// Organisation 4 reaches organisation 1 through the first proxy, gets no pushes, and cannot list what the others have.
async fn with_one_source() -> (Cluster, Vec<Proxy>) {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    let mut proxies = Proxy::all(&mut cluster, &[4], &[1, 2, 3]).await;
    proxies.extend(Proxy::all(&mut cluster, &[1, 2, 3], &[4]).await);
    proxies[1..].iter().for_each(|proxy| {
        proxy.drop_if(|request| is_listing(request) || matches!(request, Request::Push { .. }))
    });
    cluster.start(&[1, 2, 3, 4]).await;
    cluster.open_auction().await;
    (cluster, proxies)
}

#[tokio::test]
async fn forged_transactions_from_a_peer_are_refused_and_do_not_shadow_the_true_ones() {
    let (cluster, proxies) = with_one_source().await;
    let network = *cluster.network().id();
    proxies[0].set(move |_| {
        Conduct::Alter(Box::new(move |response| {
            let Response::Bundle(bundle) = response else { return response };
            let certificates = bundle.certificates.clone();
            let mut transactions = bundle.unpack(&network).unwrap();
            for (number, transaction) in transactions.iter_mut().enumerate() {
                match number % 2 {
                    0 => transaction.signature.0[40] ^= 1,
                    _ => transaction.endorsements.truncate(1),
                }
            }
            let mut bundle = Bundle::pack(&transactions);
            bundle.certificates = certificates;
            Response::Bundle(bundle)
        }))
    });
    cluster.commit_at(1, &cluster.admin, 1).await;
    cluster.commit_at(1, &cluster.admin, 9).await;
    eventually(async || {
        ensure(cluster.metric(4, "invalid_transactions_total").await >= 10.0, "none refused")
    })
    .await;
    assert_eq!(cluster.bids_at(4).await, 0);

    proxies[1].set(|_| Conduct::Pass);
    cluster.converged().await;
    assert_eq!(cluster.bids_at(4).await, 10);
    cluster.finish().await;
}

#[tokio::test]
async fn a_peer_that_never_sends_the_bodies_it_lists_blocks_nothing() {
    let (cluster, proxies) = with_one_source().await;
    let asked = Arc::new(AtomicBool::new(false));
    let noted = asked.clone();
    proxies[0].set(move |request| {
        let Request::Fetch { .. } = request else { return Conduct::Pass };
        noted.store(true, Relaxed);
        Conduct::Stall
    });
    cluster.commit_at(1, &cluster.admin, 10).await;
    eventually(async || ensure(asked.load(Relaxed), "not asked")).await;
    proxies[1].set(|_| Conduct::Pass);
    cluster.converged().await;
    assert_eq!(cluster.bids_at(4).await, 10);
    cluster.finish().await;
}

#[tokio::test]
async fn a_peer_that_answers_rubbish_is_followed_again_once_it_stops() {
    let (cluster, proxies) = with_one_source().await;
    let failures = async || cluster.metric(4, "peer_failures_total{peer=\"org1\"}").await;
    let before = failures().await;
    proxies[0].set(|_| {
        Conduct::Alter(Box::new(|response| match response {
            Response::Slots(_) => Response::Slots(Vec::new()),
            response => response,
        }))
    });
    cluster.commit_at(1, &cluster.admin, 10).await;
    eventually(async || ensure(failures().await > before, "no failure")).await;
    assert_eq!(cluster.bids_at(4).await, 0);
    proxies[0].set(|_| Conduct::Pass);
    cluster.converged().await;
    assert_eq!(cluster.bids_at(4).await, 10);
    cluster.finish().await;
}

#[tokio::test]
async fn a_peer_that_pads_its_answers_with_valid_transactions_is_at_fault() {
    let (cluster, proxies) = with_one_source().await;
    let network = *cluster.network().id();
    let failures = async || cluster.metric(4, "peer_failures_total{peer=\"org1\"}").await;
    let before = failures().await;
    proxies[0].set(move |_| {
        Conduct::Alter(Box::new(move |response| {
            let Response::Bundle(bundle) = response else { return response };
            let certificates = bundle.certificates.clone();
            let transactions = bundle.unpack(&network).unwrap();
            let mut bundle = Bundle::pack(transactions.iter().map(|_| &transactions[0]));
            bundle.certificates = certificates;
            Response::Bundle(bundle)
        }))
    });
    cluster.commit_at(1, &cluster.admin, 10).await;
    eventually(async || ensure(failures().await > before, "no failure")).await;
    proxies[0].set(|_| Conduct::Pass);
    cluster.converged().await;
    assert_eq!(cluster.bids_at(4).await, 10);
    cluster.finish().await;
}

#[tokio::test]
async fn a_peer_that_pushes_a_forgery_is_not_heard_for_a_while_and_nothing_is_lost() {
    let cluster = Cluster::with_auction().await;
    let network = cluster.network();
    let caller = Caller::peer(network.id(), OrgId(1), cluster.key(1, NODE_KEY_FILE));
    let pusher = Connection::new(network.current().member(OrgId(4)).unwrap(), caller);
    let request = Request::Blocks { ledger: "auction".into(), incarnation: 0, after: 0 };
    cluster.has_executed(1, 1).await;
    let Response::Blocks(blocks) = cluster.ask(1, &request).await else { panic!() };
    let genuine = cluster.endorsed(&cluster.admin, 5).await;
    let mut forged = genuine.clone();
    forged.iter_mut().for_each(|transaction| transaction.signature.0[40] ^= 1);
    let push = |transactions: &[Transaction]| {
        let bundles = vec![Bundle::pack(transactions).into()];
        Request::Push { ledgers: vec![Pushed { head: blocks[0].signed.clone(), bundles }] }
    };
    // The name of an unknown ledger can be of any length, so nothing is done with its bundles.
    let mut head = blocks[0].signed.clone();
    head.header.ledger = "unknown".into();
    let ledgers = vec![Pushed { head, bundles: vec![Bundle::pack(&genuine).into()] }];
    pusher.send(&Request::Push { ledgers }, PATIENCE).await.unwrap();
    assert_eq!(cluster.metric(4, "invalid_transactions_total").await, 0.0);

    pusher.send(&push(&forged), PATIENCE).await.unwrap();
    assert_eq!(cluster.metric(4, "invalid_transactions_total").await, 5.0);
    assert!(matches!(pusher.send(&push(&genuine), PATIENCE).await, Err(LinkError::Busy { .. })));
    assert_eq!(cluster.bids_at(4).await, 0);

    cluster.ask(1, &commit_request(&cluster.admin, &genuine)).await;
    cluster.converged().await;
    assert_eq!(cluster.bids_at(4).await, 5);
    cluster.finish().await;
}
