use std::{fs, path::Path};

use orderless_ledger::{
    Change, EngineKind,
    store::{Changes, Store, StoreError, View},
    wire::Response,
};
use orderless_node::{NodeConfig, NodeError, RocksStore, ServiceError, backup, check_restore, restore};
use serde_json::json;
use tokio::task::spawn_blocking;

use crate::{
    cluster::{Cluster, commit_request, ensure, eventually},
    store::{cut, flip, largest},
};

async fn back_up(config: &NodeConfig, to: &Path) -> Result<(), NodeError> {
    let (config, to) = (config.clone(), to.to_owned());
    spawn_blocking(move || backup(&config, to)).await.unwrap()
}

async fn alone_with_bids() -> Cluster {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    cluster.open_auction().await;
    cluster.bid(&cluster.admin, 20).await;
    cluster
}

fn is_damage(error: &NodeError) -> bool {
    matches!(error, NodeError::Store { cause: StoreError::Damaged(_), .. })
        && error.to_string().contains("restore")
}

#[tokio::test]
async fn audit_passes_running_or_stopped_and_fails_on_an_altered_entry() {
    let mut cluster = Cluster::new(1, EngineKind::Simplex);
    // Too long a path for a socket.
    cluster.config(1).data.push("deep".repeat(30));
    cluster.start(&[1]).await;
    cluster.open_auction().await;
    cluster.bid(&cluster.admin, 20).await;
    cluster.audit(1).await.unwrap();
    cluster.stop(&[1]).await;
    cluster.audit(1).await.unwrap();
    assert_eq!(fs::read_dir(cluster.config(1).data.join("scratch")).unwrap().count(), 0);

    let store = RocksStore::open(cluster.config(1).data.join("store"), 1).unwrap();
    let mut changes = Changes::new();
    for family in 0x40..=0xff {
        let mut alter = |key: &[u8], value: &[u8]| {
            if key.windows(10).any(|part| part == b"admin@org1") && !value.is_empty() {
                changes.insert(key.to_vec(), Some([&[value[0] ^ 1], &value[1..]].concat()));
            }
            std::ops::ControlFlow::Continue(())
        };
        store.scan(&[family], &[family], &mut alter).unwrap();
    }
    assert!(!changes.is_empty());
    store.write(changes).unwrap();
    drop(store);
    assert!(matches!(cluster.audit(1).await, Err(NodeError::Audit(_))));
}

#[tokio::test]
async fn audit_finds_a_flipped_bit_in_any_part_of_a_table() {
    let mut cluster = alone_with_bids().await;
    cluster.stop(&[1]).await;
    let config = cluster.config(1).clone();
    // Opening the store makes tables of its log. An audit leaves a stopped node's as it is.
    drop(RocksStore::open(config.data.join("store"), 1).unwrap());
    cluster.audit(1).await.unwrap();
    for extension in ["sst", "blob"] {
        let table = largest(&config.data.join("store"), extension);
        for tenth in 1..10 {
            flip(&table, |length| length * tenth / 10);
            let outcome = cluster.audit(1).await;
            assert!(outcome.as_ref().is_err_and(is_damage), "{extension} {tenth}: {outcome:?}");
            flip(&table, |length| length * tenth / 10);
        }
    }
    cluster.audit(1).await.unwrap();
}

#[tokio::test]
async fn a_node_whose_log_has_lost_its_tail_does_not_start() {
    let mut cluster = alone_with_bids().await;
    cluster.stop(&[1]).await;
    cut(&largest(&cluster.config(1).data.join("store"), "log"), 10);
    assert!(is_damage(&cluster.try_start(&[1]).await.unwrap_err()));
}

#[tokio::test]
async fn a_node_on_an_old_copy_or_an_emptied_disk_stops_before_it_signs() {
    let mut cluster = Cluster::with_auction().await;
    let (copy, data) = (cluster.dir.path().join("copy"), cluster.config(4).data.clone());
    back_up(cluster.config(4), &copy).await.unwrap();
    cluster.commit_at(4, &cluster.admin, 3).await;
    cluster.converged().await;
    cluster.stop(&[4]).await;

    fs::remove_dir_all(&data).unwrap();
    assert!(matches!(cluster.try_start(&[4]).await, Err(NodeError::Service(ServiceError::OldCopy { .. }))));
    fs::remove_dir_all(&data).unwrap();
    fs::rename(copy, &data).unwrap();
    assert!(matches!(cluster.try_start(&[4]).await, Err(NodeError::Service(ServiceError::OldCopy { .. }))));

    // With no peer in reach it starts, and finds out as soon as one is.
    cluster.stop(&[1, 2, 3]).await;
    cluster.start(&[4]).await;
    cluster.start(&[1, 2, 3]).await;
    eventually(async || ensure(cluster.status(4).await.is_err(), "still serving")).await;
    assert!(matches!(cluster.try_stop(4).await, Err(NodeError::Service(ServiceError::OldCopy { .. }))));
    cluster.finish().await;
}

#[tokio::test]
async fn a_node_on_data_that_a_restore_has_replaced_stops() {
    let mut cluster = Cluster::running(3, EngineKind::Sabr).await;
    cluster.stop(&[3]).await;
    cluster.amend(Change::Restore { name: "org3".into() }, &[3]).await;
    // Only the lane can tell it, since the new incarnation has signed nothing.
    cluster.start(&[3]).await;
    eventually(async || ensure(cluster.status(3).await.is_err(), "still serving")).await;
    assert!(matches!(
        cluster.try_stop(3).await,
        Err(NodeError::Service(ServiceError::Superseded { own: 0, current: 1 }))
    ));
    assert!(matches!(
        cluster.try_start(&[3]).await,
        Err(NodeError::Service(ServiceError::Superseded { .. }))
    ));
    cluster.finish().await;
}

async fn follow_without_voting(harm: fn(&Path)) {
    let mut cluster = Cluster::running(3, EngineKind::Sabr).await;
    cluster.open_auction().await;
    cluster.stop(&[3]).await;
    harm(&cluster.config(3).data.join("engine/0"));
    cluster.start(&[3]).await;
    cluster.call(&cluster.admin, "auction", "create", json!({"auction": "other"})).await.unwrap();
    cluster.converged().await;
    cluster.has_executed(3, 2).await;
    eventually(async || ensure(cluster.metric(2, "lane_seated").await == 1.0, "not seated")).await;
    assert_eq!(cluster.metric(3, "lane_seated").await, 0.0);
    cluster.readyz_says(3, 200, "does not vote in the lane: cannot use the engine's folder").await;
    cluster.finish().await;
}

#[tokio::test]
async fn a_node_that_has_lost_its_engines_folder_follows_the_lane_and_does_not_vote() {
    follow_without_voting(|folder| fs::remove_dir_all(folder).unwrap()).await;
}

/// An empty store and a backup's both lack the note that the node has voted.
#[tokio::test]
async fn a_node_whose_store_was_swapped_under_its_engine_follows_the_lane_and_does_not_vote() {
    follow_without_voting(|folder| fs::remove_file(folder.join("../../store/VOTING")).unwrap()).await;
}

#[tokio::test]
async fn a_node_whose_engine_holds_a_damaged_block_follows_the_lane_and_does_not_vote() {
    follow_without_voting(|folder| {
        let file = largest(folder, "redb");
        let bytes = fs::read(&file).unwrap();
        let places = bytes.windows(5).enumerate().filter(|(_, text)| text == b"\"lot\"");
        places.for_each(|(place, _)| flip(&file, |_| place));
    })
    .await;
}

async fn rejoin(from_backup: bool, orgs: usize, engine: EngineKind) {
    let mut cluster = Cluster::running(orgs, engine).await;
    cluster.open_auction().await;
    let (folder, config) = (cluster.dir.path().join("backup"), cluster.config(orgs).clone());
    cluster.commit_at(orgs, &cluster.admin, 3).await;
    back_up(&config, &folder).await.unwrap();
    let request = commit_request(&cluster.admin, &cluster.endorsed(&cluster.admin, 4).await);
    let Response::Recorded(given) = cluster.ask(orgs, &request).await else { panic!() };
    cluster.converged().await;
    cluster.stop(&[orgs]).await;

    let from = from_backup.then_some(folder.as_path());
    check_restore(&config, from).unwrap();
    cluster.amend(Change::Restore { name: config.org.clone() }, &[orgs]).await;
    let old = restore(&config, from, &cluster.network()).unwrap();
    assert!(old.unwrap().join("store").is_dir());
    cluster.start(&[orgs]).await;
    cluster.converged().await;
    cluster.commit_at(orgs, &cluster.admin, 5).await;
    cluster.converged().await;
    for org in 1..=orgs {
        assert_eq!((cluster.bids_at(org).await, cluster.status(org).await.unwrap().forks), (12, 0));
    }
    let receipts =
        given.receipts.into_iter().map(|receipts| receipts.verify(&cluster.network()).unwrap().len());
    assert_eq!(receipts.sum::<usize>(), 4);

    // The lane and the seal now need the restored node.
    cluster.stop(&[1]).await;
    cluster.call(&cluster.admin, "auction", "close", json!({"auction": "lot"})).await.unwrap();
    cluster.converged().await;
    assert_eq!(cluster.query(orgs, "auction", "highest", json!({"auction": "lot"})).await["amount"], "12.00");
    cluster.audit(orgs).await.unwrap();
    cluster.finish().await;
}

#[tokio::test]
async fn a_node_rejoins_from_a_backup_as_a_new_incarnation() {
    rejoin(true, 4, EngineKind::Simplex).await;
}

#[tokio::test]
async fn a_node_rejoins_from_its_peers_alone() {
    rejoin(false, 3, EngineKind::Sabr).await;
}

#[tokio::test]
async fn restore_refuses_a_running_node_and_a_backup_that_is_damaged_or_another_networks() {
    let (mut cluster, mut other) = (alone_with_bids().await, Cluster::new(1, EngineKind::Simplex));
    let (folder, config) = (cluster.dir.path().join("backup"), cluster.config(1).clone());
    back_up(&config, &folder).await.unwrap();
    assert!(matches!(back_up(&config, &folder).await, Err(NodeError::Exists(_))));
    assert!(matches!(check_restore(&config, None), Err(NodeError::Running(_))));
    cluster.stop(&[1]).await;

    let refusal = |config, from| check_restore(config, Some(from)).unwrap_err().to_string();
    assert!(refusal(other.config(1), &folder).contains("another network"));
    assert!(refusal(&config, cluster.dir.path()).contains("no backup"));
    assert!(
        restore(&config, Some(&folder), &cluster.network()).unwrap_err().to_string().contains("incarnation")
    );
    flip(&largest(&folder.join("store"), "sst"), |_| 50);
    assert!(refusal(&config, &folder).contains("damaged"));
    cluster.audit(1).await.unwrap();
}
