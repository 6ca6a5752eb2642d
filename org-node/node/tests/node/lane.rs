use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use futures::future::join;
use orderless_client::Error;
use orderless_ledger::{EngineKind, wire::Request};
use serde_json::json;

use crate::{
    cluster::{Cluster, ensure, eventually},
    proxy::{Conduct, Proxy},
};

/// The last organisation is dead during the first race, and takes part in the second in place of the first.
async fn racing_withdrawals(orgs: usize, engine: EngineKind) {
    let mut cluster = Cluster::running(orgs, engine).await;
    cluster.stop(&[orgs]).await;
    for name in ["ann", "bob"] {
        let holder = cluster.enrol(name);
        let account = holder.client().as_str();
        cluster
            .call(&cluster.admin, "bank", "deposit", json!({"account": account, "amount": "100"}))
            .await
            .unwrap();
        let withdraw = |amount| cluster.call(&holder, "bank", "withdraw", json!({"amount": amount}));
        let left = match join(withdraw("50"), withdraw("60")).await {
            (Ok(_), Err(Error::Refused(_))) => "50.00",
            (Err(Error::Refused(_)), Ok(_)) => "40.00",
            (first, second) => panic!("{:?} and {:?}", first.err(), second.err()),
        };
        if name == "ann" {
            cluster.start(&[orgs]).await;
            cluster.converged().await;
            cluster.stop(&[1]).await;
        }
        cluster.converged().await;
        assert_eq!(cluster.query(orgs, "bank", "balance", json!({"account": account})).await["amount"], left);
    }
    cluster.finish().await;
}

#[tokio::test]
async fn one_of_two_racing_withdrawals_passes_with_a_node_dead_or_restarted_on_simplex() {
    racing_withdrawals(4, EngineKind::Simplex).await;
}

#[tokio::test]
async fn one_of_two_racing_withdrawals_passes_with_a_node_dead_or_restarted_on_sabr() {
    racing_withdrawals(3, EngineKind::Sabr).await;
}

async fn close_with_a_dead_organisation(orgs: usize, engine: EngineKind) {
    let mut cluster = Cluster::running(orgs, engine).await;
    cluster.open_auction().await;
    cluster.stop(&[orgs]).await;
    cluster.bid(&cluster.enrol("ann"), 7).await;
    cluster.commit_at(2, &cluster.enrol("bob"), 9).await;
    let closed = cluster.call(&cluster.admin, "auction", "close", json!({"auction": "lot"})).await.unwrap();
    closed.proof().verify(&cluster.network()).unwrap();

    // It meets the seal in the log before it has the bids.
    cluster.start(&[orgs]).await;
    cluster.converged().await;
    for org in 1..=orgs {
        let highest = cluster.query(org, "auction", "highest", json!({"auction": "lot"})).await;
        assert_eq!(
            highest,
            json!({"amount": "9.00", "bidders": ["bob@org1"], "final": true, "winner": "bob@org1"})
        );
    }
    cluster.finish().await;
}

#[tokio::test]
async fn an_auction_closes_with_a_dead_organisation_on_simplex() {
    close_with_a_dead_organisation(4, EngineKind::Simplex).await;
}

#[tokio::test]
async fn an_auction_closes_with_a_dead_organisation_on_sabr() {
    close_with_a_dead_organisation(3, EngineKind::Sabr).await;
}

#[tokio::test]
async fn a_seal_gets_a_set_that_its_reporter_withholds_from_those_who_attested_it() {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    // Nothing is gossiped, so only the seal spreads the bids.
    let proxies = Proxy::all(&mut cluster, &[1, 2, 3, 4], &[1, 2, 3, 4]).await;
    proxies.iter().for_each(|proxy| proxy.drop_if(|request| !is_of_lane(request)));
    let fourth_to_first = &proxies[9];
    fourth_to_first.drop_if(|request| !matches!(request, Request::Engine { .. }));
    cluster.start(&[1, 2, 3, 4]).await;
    cluster.open_auction().await;
    cluster.commit_at(1, &cluster.admin, 5).await;
    cluster.call(&cluster.admin, "auction", "close", json!({"auction": "lot"})).await.unwrap();
    cluster.converged().await;
    let highest = cluster.query(4, "auction", "highest", json!({"auction": "lot"})).await;
    assert_eq!((&highest["amount"], &highest["final"]), (&json!("5.00"), &json!(true)));
    cluster.finish().await;
}

#[tokio::test]
async fn a_node_that_is_behind_does_not_ask_a_peer_that_has_failed_it_again_at_each_seal() {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    let proxies = Proxy::all(&mut cluster, &[1, 2, 3, 4], &[1, 2, 3, 4]).await;
    proxies.iter().for_each(|proxy| proxy.drop_if(|request| !is_of_lane(request)));
    let asked = Arc::new(AtomicUsize::new(0));
    let counter = asked.clone();
    let fourth_to_first = &proxies[9];
    fourth_to_first.set(move |request| {
        counter.fetch_add(usize::from(matches!(request, Request::Outlines { .. })), Ordering::Relaxed);
        if matches!(request, Request::Engine { .. }) { Conduct::Pass } else { Conduct::Drop }
    });
    cluster.start(&[1, 2, 3]).await;
    for lot in ["vase", "clock"] {
        let call =
            async |function, with| cluster.call(&cluster.admin, "auction", function, with).await.unwrap();
        call("create", json!({"auction": lot})).await;
        call("bid", json!({"auction": lot, "increase": "1"})).await;
        call("close", json!({"auction": lot})).await;
        eventually(async || {
            let highest = cluster.query(1, "auction", "highest", json!({"auction": lot})).await;
            ensure(highest["final"] == true, highest)
        })
        .await;
    }
    cluster.start(&[4]).await;
    cluster.converged().await;
    assert_eq!(asked.load(Ordering::Relaxed), 1);
    cluster.finish().await;
}

fn is_of_lane(request: &Request) -> bool {
    matches!(
        request,
        Request::Engine { .. }
            | Request::Log { .. }
            | Request::Survey { .. }
            | Request::Outlines { .. }
            | Request::Pages { .. }
            | Request::Fetch { .. }
    )
}

async fn bid_while_stalled(engine: EngineKind) {
    let mut cluster = Cluster::running(4, engine).await;
    cluster.open_auction().await;
    cluster.stop(&[3, 4]).await;
    let arguments = orderless_ledger::Json::of(&json!({"auction": "other"})).unwrap();
    let waiting = tokio::spawn(cluster.client.call(&cluster.admin, "auction", "create", arguments));
    eventually(async || ensure(cluster.status(1).await?.lane.pending == 1, "not pending".to_owned())).await;
    cluster.bid(&cluster.admin, 30).await;
    let lane = cluster.status(1).await.unwrap().lane;
    assert_eq!((cluster.bids_at(1).await, lane.executed, lane.pending), (30, 1, 1));
    assert!(!waiting.is_finished());

    cluster.start(&[3]).await;
    waiting.await.unwrap().unwrap();
    cluster.finish().await;
}

#[tokio::test]
async fn bids_commit_while_the_lane_is_stalled_and_the_waiting_call_runs_afterwards_on_simplex() {
    bid_while_stalled(EngineKind::Simplex).await;
}

#[tokio::test]
async fn bids_commit_while_the_lane_is_stalled_and_the_waiting_call_runs_afterwards_on_sabr() {
    bid_while_stalled(EngineKind::Sabr).await;
}

#[tokio::test]
async fn a_node_that_its_engine_leaves_behind_reads_the_log_and_one_liar_cannot_change_it() {
    let mut cluster = Cluster::new(4, EngineKind::Simplex);
    let inbound = Proxy::all(&mut cluster, &[1, 2, 3], &[4]).await;
    inbound.iter().for_each(|proxy| proxy.drop_if(|request| matches!(request, Request::Engine { .. })));
    let liar = Proxy::between(&mut cluster, 4, 1).await;
    liar.set(|_| {
        Conduct::Alter(Box::new(|mut response| {
            if let orderless_ledger::wire::Response::Log(blocks) = &mut response {
                blocks.iter_mut().for_each(|block| block.blobs = vec!["rubbish".into()]);
            }
            response
        }))
    });
    cluster.start(&[1, 2, 3, 4]).await;
    cluster.open_auction().await;
    cluster.has_executed(4, 1).await;

    // With another one gone, the lane needs its votes.
    inbound.iter().for_each(|proxy| proxy.set(|_| Conduct::Pass));
    liar.set(|_| Conduct::Pass);
    cluster.stop(&[3]).await;
    cluster.call(&cluster.admin, "auction", "create", json!({"auction": "other"})).await.unwrap();
    cluster.finish().await;
}

/// No report can be attested while the sets differ and cannot be read, so the seal is open when every node restarts.
async fn close_across_a_restart(orgs: usize, engine: EngineKind) {
    let (mut cluster, all) = (Cluster::new(orgs, engine), (1..=orgs).collect::<Vec<_>>());
    let proxies = Proxy::all(&mut cluster, &all, &all).await;
    proxies.iter().for_each(|proxy| {
        proxy.drop_if(|request| {
            matches!(request, Request::Push { .. } | Request::Slots { .. } | Request::Outlines { .. })
        })
    });
    cluster.start(&all).await;
    cluster.open_auction().await;
    for &org in &all {
        cluster.commit_at(org, &cluster.admin, org).await;
    }
    let arguments = orderless_ledger::Json::of(&json!({"auction": "lot"})).unwrap();
    let closing = tokio::spawn(cluster.client.call(&cluster.admin, "auction", "close", arguments));
    for &org in &all {
        eventually(async || ensure(cluster.status(org).await?.lane.open_seals == 1, "not open".to_owned()))
            .await;
    }
    cluster.stop(&all).await;
    proxies.iter().for_each(|proxy| proxy.set(|_| Conduct::Pass));
    cluster.start(&all).await;

    // On a slow machine the last report may miss the grace period, but all must count the same.
    let outcome: serde_json::Value = closing.await.unwrap().unwrap().result().parse().unwrap();
    assert_eq!(outcome["final"], true);
    cluster.converged().await;
    for &org in &all {
        assert_eq!(cluster.query(org, "auction", "highest", json!({"auction": "lot"})).await, outcome);
    }
    cluster.audit(orgs).await.unwrap();
    cluster.finish().await;
}

#[tokio::test]
async fn a_close_outlasts_a_restart_of_every_node_on_simplex() {
    close_across_a_restart(4, EngineKind::Simplex).await;
}

#[tokio::test]
async fn a_close_outlasts_a_restart_of_every_node_on_sabr() {
    close_across_a_restart(3, EngineKind::Sabr).await;
}
