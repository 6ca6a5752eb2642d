//! `kill -9` under load. The nodes run in a second process, which is this test started again.

use std::{cell::RefCell, env, io, path::Path, process::Stdio};

use futures::future::{join_all, try_join_all};
use orderless_client::Committed;
use orderless_ledger::{
    EngineKind, OrgId,
    wire::{Recording, Request, Response},
};
use orderless_node::Node;
use serde_json::json;
use tokio::{process::Command, task::spawn_blocking};

use crate::cluster::{Cluster, ensure, eventually, load_config, runtime, this_test_alone};

const NETWORK_FOLDER: &str = "ORDERLESS_TEST_NETWORK";
const ROUNDS: usize = 2;

/// Runs every node until this process is killed, or its parent is gone.
async fn serve(dir: &Path, orgs: usize) {
    let starts = (1..=orgs).map(|org| Node::start(load_config(&dir.join(format!("org{org}"))), runtime()));
    let _nodes = try_join_all(starts).await.unwrap();
    spawn_blocking(|| io::read_to_string(io::stdin())).await.unwrap().unwrap();
}

/// Bids and opens auctions, and kills the nodes in the midst of both.
async fn load_and_kill(cluster: &Cluster, round: usize) -> Vec<Committed> {
    let mut command = Command::from(this_test_alone(NETWORK_FOLDER, cluster.dir.path()));
    let mut nodes = command.stdin(Stdio::piped()).stdout(Stdio::null()).kill_on_drop(true).spawn().unwrap();
    for org in 1..=cluster.network().current().members.len() {
        eventually(async || cluster.status(org).await).await;
    }
    let call = async |function, with| cluster.call(&cluster.admin, "auction", function, with).await.unwrap();
    if round == 0 {
        call("create", json!({"auction": "lot"})).await;
    }
    let (bids, auctions) = (RefCell::new(Vec::new()), RefCell::new(Vec::new()));
    let (call, lists) = (&call, [&auctions, &bids]);
    let callers = (0..8).map(|caller| async move {
        for number in 0.. {
            let done = match caller {
                0 | 1 => call("create", json!({"auction": format!("{round}-{caller}-{number}")})).await,
                _ => call("bid", json!({"auction": "lot", "increase": "1"})).await,
            };
            lists[usize::from(caller > 1)].borrow_mut().push(done);
        }
    });
    let kill = async {
        eventually(async || ensure(bids.borrow().len() >= 20 && auctions.borrow().len() >= 4, "too few"))
            .await;
        nodes.kill().await.unwrap();
    };
    tokio::select! {
        _ = join_all(callers) => {}
        () = kill => {}
    }
    [bids.take(), auctions.take()].concat()
}

async fn nothing_receipted_is_lost(orgs: usize, engine: EngineKind) {
    if let Some(dir) = env::var_os(NETWORK_FOLDER) {
        return serve(dir.as_ref(), orgs).await;
    }
    let mut cluster = Cluster::new(orgs, engine);
    let mut acknowledged = Vec::new();
    for round in 0..ROUNDS {
        acknowledged.extend(load_and_kill(&cluster, round).await);
        // One at a time, so that gossip cannot make up for a loss.
        for org in 1..=orgs {
            cluster.start(&[org]).await;
            let signed =
                |done: &&Committed| done.receipts().iter().any(|one| one.header().org == OrgId(org as u16));
            assert_holds(&cluster, org, acknowledged.iter().filter(signed)).await;
            cluster.stop(&[org]).await;
        }
    }
    cluster.start(&(1..=orgs).collect::<Vec<_>>()).await;
    cluster.call(&cluster.admin, "auction", "close", json!({"auction": "lot"})).await.unwrap();
    cluster.converged().await;
    for org in 1..=orgs {
        assert_holds(&cluster, org, acknowledged.iter()).await;
        assert_eq!(cluster.status(org).await.unwrap().forks, 0);
    }
    cluster.audit(1).await.unwrap();
    cluster.finish().await;
}

async fn assert_holds(cluster: &Cluster, org: usize, calls: impl Iterator<Item = &Committed>) {
    let ids: Vec<_> = calls.map(Committed::id).collect();
    for ids in ids.chunks(1000) {
        let request = Request::Lookup { ledger: "auction".into(), ids: ids.to_vec(), wait: false };
        let Response::Recorded(found) = cluster.ask(org, &request).await else { panic!() };
        let held = |result: &&Recording| matches!(result, Recording::Committed | Recording::Executed(_));
        assert_eq!(found.results.iter().filter(held).count(), ids.len(), "at org{org}");
    }
}

#[tokio::test]
async fn nothing_receipted_is_lost_when_every_node_is_killed_on_simplex() {
    nothing_receipted_is_lost(4, EngineKind::Simplex).await;
}

#[tokio::test]
async fn nothing_receipted_is_lost_when_every_node_is_killed_on_sabr() {
    nothing_receipted_is_lost(3, EngineKind::Sabr).await;
}
