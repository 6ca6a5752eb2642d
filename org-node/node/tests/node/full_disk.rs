//! Nodes on a disk that fills.
//!
//! Each test runs itself again in a mount namespace of its own, and mounts a small tmpfs there. Where that is not
//! permitted it says so, and limits the size of that process's files instead.

use std::{
    env,
    fs::{self, File},
    io::{self, ErrorKind, Write},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    process::Command,
};

use orderless_ledger::{
    EngineKind,
    store::{Changes, Store},
    wire::{Request, Response},
};
use orderless_link::{LinkError, server::disk::free_bytes};
use orderless_node::{Node, RocksStore};
use rlimit::Resource;
use serde_json::json;
use tempfile::TempDir;
use tokio::signal::unix::{SignalKind, signal};

use crate::cluster::{Cluster, PATIENCE, commit_request, ensure, eventually, runtime, this_test_alone};

/// In the second process: the folder to mount on, or nothing for the limit on files.
const MOUNT_POINT: &str = "ORDERLESS_TEST_MOUNT_POINT";
const UNSHARE: [&str; 3] = ["--user", "--map-root-user", "--mount"];
/// More than a log that RocksDB would preallocate, which therefore could take all that a test frees.
const MOUNT: [&str; 5] = ["-t", "tmpfs", "-o", "size=96m", "tmpfs"];
const FILE_TOO_LARGE_SIGNAL: i32 = 25;
const MIB: u64 = 1 << 20;

enum Disk {
    Small(PathBuf),
    /// Every write of the process fails while this is full.
    Limited(TempDir),
}

impl Disk {
    /// In the first process this runs the second, and gives `None`.
    fn of_this_test() -> Option<Self> {
        let Some(folder) = env::var_os(MOUNT_POINT) else {
            run_again();
            return None;
        };
        if folder.is_empty() {
            // The handler stays for the life of the process.
            drop(signal(SignalKind::from_raw(FILE_TOO_LARGE_SIGNAL)).unwrap());
            return Some(Self::Limited(TempDir::new().unwrap()));
        }
        assert!(Command::new("mount").args(MOUNT).arg(&folder).status().unwrap().success());
        Some(Self::Small(folder.into()))
    }

    fn data(&self) -> PathBuf {
        match self {
            Self::Small(folder) => folder.join("data"),
            Self::Limited(folder) => folder.path().join("data"),
        }
    }

    fn fill(&self) {
        let Self::Small(folder) = self else {
            return Resource::FSIZE.set(0, Resource::FSIZE.get_hard().unwrap()).unwrap();
        };
        let mut filler = File::options().create(true).append(true).open(folder.join("filler")).unwrap();
        let full = (0..1000).find_map(|_| filler.write_all(&vec![1; MIB as usize]).err());
        assert_eq!(full.unwrap().kind(), ErrorKind::StorageFull);
    }

    /// Leaves this much room, and no more.
    fn make_room(&self, bytes: u64) {
        let Self::Small(folder) = self else {
            let hard = Resource::FSIZE.get_hard().unwrap();
            return Resource::FSIZE.set(hard, hard).unwrap();
        };
        let filler = File::options().write(true).open(folder.join("filler")).unwrap();
        let surplus = bytes - free_bytes(folder).unwrap();
        filler.set_len(filler.metadata().unwrap().len() - surplus).unwrap();
    }

    /// The room that the first organisation's `/readyz` asks for, once its store is closed.
    async fn room_asked_for(&self, cluster: &Cluster) -> u64 {
        let words = match self {
            Self::Small(_) => "goes on once it has",
            Self::Limited(_) => "File too large; it must be able to write",
        };
        let answer = cluster.readyz_says(1, 503, words).await;
        answer.rsplit(' ').nth(1).unwrap().parse::<u64>().unwrap() * MIB
    }
}

fn run_again() {
    let folder = TempDir::new().unwrap();
    let trial = Command::new("unshare").args(UNSHARE).arg("mount").args(MOUNT).arg(folder.path()).output();
    let mut command = this_test_alone(MOUNT_POINT, "");
    if trial.is_ok_and(|trial| trial.status.success()) {
        let test = command;
        command = Command::new("unshare");
        command.args(UNSHARE).arg(test.get_program()).args(test.get_args()).env(MOUNT_POINT, folder.path());
    } else {
        // The macros' output would be captured.
        let note = "note: no tmpfs may be mounted here, so a limit on files stands in for a full disk\n";
        io::stderr().write_all(note.as_bytes()).unwrap();
    }
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && text.contains("1 passed"), "{text}");
}

/// Two organisations, both of which the lane needs. The first has the disk, and both hold three bids.
async fn running_on(disk: &Disk, engine: EngineKind) -> Cluster {
    let mut cluster = Cluster::new(2, engine);
    cluster.config(1).data = disk.data();
    cluster.start(&[1, 2]).await;
    cluster.open_auction().await;
    cluster.commit_at(1, &cluster.admin, 3).await;
    cluster.converged().await;
    cluster
}

async fn fill_and_recover(engine: EngineKind) {
    let Some(disk) = Disk::of_this_test() else { return };
    let cluster = running_on(&disk, engine).await;
    // More than the rest of the log's last page.
    let request = commit_request(&cluster.admin, &cluster.endorsed(&cluster.admin, 40).await);
    disk.fill();
    if matches!(disk, Disk::Small(_)) {
        cluster.readyz_says(1, 503, "the disk is full").await;
    }
    let refusal = cluster.connect(1, &cluster.admin).send(&request, PATIENCE).await;
    assert!(matches!(refusal, Err(LinkError::Status { status: 503, .. })), "{refusal:?}");

    disk.make_room(disk.room_asked_for(&cluster).await);
    cluster.readyz_says(1, 200, "").await;
    cluster.converged().await;
    assert_eq!(cluster.bids_at(1).await, 3);
    assert!(matches!(cluster.ask(1, &request).await, Response::Recorded(_)));
    cluster.call(&cluster.admin, "auction", "close", json!({"auction": "lot"})).await.unwrap();
    cluster.converged().await;
    assert!(matches!(cluster.ask(2, &Request::Forks).await, Response::Forks(forks) if forks.is_empty()));
    assert_eq!(cluster.bids_at(2).await, 43);
    assert_eq!(cluster.metric(1, "faults_total").await, 1.0);
    disk.make_room(32 * MIB);
    cluster.audit(1).await.unwrap();
    cluster.finish().await;
}

#[tokio::test]
async fn on_a_full_disk_a_node_says_so_acknowledges_nothing_and_recovers_when_there_is_room_on_simplex() {
    fill_and_recover(EngineKind::Simplex).await;
}

#[tokio::test]
async fn on_a_full_disk_a_node_says_so_acknowledges_nothing_and_recovers_when_there_is_room_on_sabr() {
    fill_and_recover(EngineKind::Sabr).await;
}

/// The room that a store's files with this extension take.
fn taken(store: &Path, extension: &str) -> u64 {
    let files = fs::read_dir(store).unwrap().map(|file| file.unwrap().path());
    let files = files.filter(|file| file.extension().is_some_and(|found| found == extension));
    files.filter_map(|file| file.metadata().ok()).map(|metadata| metadata.blocks() * 512).sum()
}

/// Adds a table of 2 MiB to the index, under keys that the ledger does not use.
fn add_to_index(store: &Path) {
    let random = |length: usize| {
        let mut bytes = vec![0; length];
        rand::fill(&mut bytes[..]);
        bytes
    };
    let entries = (0..128).map(|_| ([vec![0x3f], random(32)].concat(), Some(random(16 << 10))));
    RocksStore::open(store, 1).unwrap().write(Changes::from_iter(entries)).unwrap();
}

#[tokio::test]
async fn a_node_started_on_a_full_disk_waits_and_the_room_that_it_asks_for_is_enough_for_a_compaction() {
    let Some(disk) = Disk::of_this_test() else { return };
    let mut cluster = running_on(&disk, EngineKind::Sabr).await;
    cluster.stop(&[1]).await;
    // The node's start makes the index's sixth table, and so has them all merged.
    let store = disk.data().join("store");
    (0..5).for_each(|_| add_to_index(&store));
    disk.fill();

    let starting = tokio::spawn(Node::start(cluster.config(1).clone(), runtime()));
    let mut room = disk.room_asked_for(&cluster).await;
    if matches!(disk, Disk::Small(_)) {
        // The first answer is of the room that a start needs.
        room = eventually(async || {
            let room = disk.room_asked_for(&cluster).await;
            ensure(room > taken(&store, "sst") + taken(&store, "log"), room).map(|()| room)
        })
        .await;
    }
    assert!(!starting.is_finished());
    disk.make_room(room);
    let node = starting.await.unwrap().unwrap();
    eventually(async || {
        let tables = fs::read_dir(&store).unwrap().filter_map(|file| file.unwrap().metadata().ok());
        let sizes: Vec<_> = tables.map(|table| table.len() / MIB).filter(|size| *size > 1).collect();
        ensure(sizes == [10], sizes)
    })
    .await;
    cluster.call(&cluster.admin, "auction", "close", json!({"auction": "lot"})).await.unwrap();
    cluster.readyz_says(1, 200, "").await;
    assert_eq!(cluster.metric(1, "faults_total").await, 1.0);
    assert!(taken(&store, "log") < MIB, "the log has taken room in advance");
    assert!(cluster.metric(1, "store_spare_bytes").await >= (138 * MIB) as f64);
    node.stop().await.unwrap();
    cluster.finish().await;
}
