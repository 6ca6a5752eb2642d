use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use orderless_ledger::{
    Bundle, EngineKind,
    wire::{Request, Response},
};

use crate::{
    cluster::{Cluster, ensure, eventually},
    proxy::{Conduct, Proxy},
};

#[tokio::test]
async fn a_commit_at_one_organisation_reaches_all_and_each_body_travels_about_once() {
    let cluster = Cluster::with_auction().await;
    cluster.commit_at(1, &cluster.admin, 100).await;
    cluster.converged().await;
    for org in 2..=4 {
        assert_eq!(cluster.bids_at(org).await, 100);
    }
    // The first came twice, since their certificate was new. Three peers list each, and a slow one may be overtaken.
    let before = cluster.metric(4, "gossip_transactions_total").await;
    cluster.commit_at(2, &cluster.admin, 50).await;
    cluster.converged().await;
    let fetched = cluster.metric(4, "gossip_transactions_total").await - before;
    assert!((50.0..=100.0).contains(&fetched), "{fetched}");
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
async fn commits_spread_although_every_announcement_is_lost() {
    let mut cluster = Cluster::new(2, EngineKind::Sabr);
    let proxies = Proxy::all(&mut cluster, &[1, 2], &[1, 2]).await;
    proxies.iter().for_each(|proxy| proxy.drop_if(|request| matches!(request, Request::Announce { .. })));
    cluster.start(&[1, 2]).await;
    cluster.open_auction().await;
    cluster.commit_at(1, &cluster.admin, 5).await;
    cluster.converged().await;
    assert_eq!(cluster.bids_at(2).await, 5);
    cluster.finish().await;
}

/// Organisation 4 reaches organisation 1 through the first proxy, and cannot read the chains of the others.
async fn with_one_source() -> (Cluster, Vec<Proxy>) {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    let proxies = Proxy::all(&mut cluster, &[4], &[1, 2, 3]).await;
    proxies[1..].iter().for_each(|proxy| proxy.drop_if(|request| matches!(request, Request::Blocks { .. })));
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
            Response::Blocks(mut blocks) => {
                blocks.iter_mut().for_each(|block| block.entries.reverse());
                Response::Blocks(blocks)
            }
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
