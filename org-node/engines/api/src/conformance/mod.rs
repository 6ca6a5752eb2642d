//! The tests that every engine must pass. [`conformance_tests!`](crate::conformance_tests) instantiates them.
//!
//! Each takes the engine's `start` and the size of the smallest network in which it survives one crash. Those
//! about pruning take a `start` that keeps only [`SHORT_RETENTION`].

mod cluster;

use std::{
    fs,
    path::Path,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::Duration,
};

use bytes::Bytes;
use futures::future::join_all;
use sha2::{Digest, Sha256};

pub use self::cluster::{Cluster, Log};
use crate::{EngineError, MAX_BLOB_BYTES, Setup, Start, host::Retention};

/// So little that a test can outrun it.
pub const SHORT_RETENTION: Retention = Retention { blocks: 8, bytes: 1 << 20 };

/// Defines one `#[tokio::test]` for each conformance test.
#[macro_export]
macro_rules! conformance_tests {
    ($start:expr, $start_with_short_retention:expr, $members:expr) => {
        $crate::conformance_tests!(@each $start_with_short_retention, $members;
            a_member_that_missed_too_much_goes_on_from_its_application,
            the_folder_stays_small_while_a_member_is_dead
        );
        $crate::conformance_tests!(@each $start, $members;
            small_networks_agree,
            sixteen_members_agree,
            the_largest_blobs_all_get_through,
            one_member_dies_and_catches_up,
            all_members_restart,
            a_refused_block_comes_again,
            a_slow_and_lossy_network_agrees,
            nothing_is_agreed_without_a_quorum,
            a_wrong_setup_is_refused
        );
    };
    (@each $start:expr, $members:expr; $($test:ident),*) => {$(
        #[tokio::test]
        async fn $test() {
            $crate::conformance::$test($start, $members).await;
        }
    )*};
}

fn first(count: usize) -> Vec<usize> {
    (0..count).collect()
}

/// The same arbitrary number for the same seed.
pub fn scramble(seed: u64) -> u64 {
    let hash: [u8; 32] = Sha256::digest(seed.to_be_bytes()).into();
    hash.iter().fold(0, |number, byte| number << 8 | u64::from(*byte))
}

/// Every size up to the given one orders all members' blobs.
pub async fn small_networks_agree(start: Start, members: usize) {
    for size in 1..=members {
        Cluster::running(start, size).traffic(&first(size), "blob", 5).await;
    }
}

/// The largest network that the project is measured on.
pub async fn sixteen_members_agree(start: Start, _: usize) {
    Cluster::running(start, 16).traffic(&first(16), "blob", 2).await;
}

/// Blobs that cannot share a block take turns, and one over the limit is ignored.
pub async fn the_largest_blobs_all_get_through(start: Start, members: usize) {
    let cluster = Cluster::running(start, members);
    cluster.engine(2).submit(vec![9; MAX_BLOB_BYTES + 1].into());
    let blobs = [0, 1].map(|name| Bytes::from(vec![name; MAX_BLOB_BYTES]));
    join_all(blobs.iter().enumerate().map(|(member, blob)| cluster.order(member, blob))).await;
    join_all(blobs.iter().map(|blob| cluster.wait_for(2, blob))).await;
    assert!(cluster.log(2).iter().all(|(_, agreed)| agreed.len() == 1 && blobs.contains(&agreed[0])));
    cluster.check_agreement();
}

/// The others go on without a member, which later fetches what it missed and is needed for the quorum.
pub async fn one_member_dies_and_catches_up(start: Start, members: usize) {
    let mut cluster = Cluster::running(start, members);
    let everyone = first(members);
    cluster.traffic(&everyone, "before", 2).await;
    cluster.stop(0).await;
    cluster.traffic(&everyone[1..], "without", 40).await;
    cluster.start(0);
    cluster.wait_for(0, &Bytes::from("without 1 39")).await;
    cluster.stop(members - 1).await;
    cluster.traffic(&everyone[..members - 1], "after", 2).await;
}

/// The application fetches what the others have pruned. The engine goes on from there, with its folder or without.
pub async fn a_member_that_missed_too_much_goes_on_from_its_application(start: Start, members: usize) {
    let mut cluster = Cluster::running(start, members);
    let everyone = first(members);
    cluster.traffic(&everyone, "before", 2).await;
    for (round, keeps_folder) in [true, false].into_iter().enumerate() {
        cluster.stop(0).await;
        cluster.traffic(&everyone[1..], &format!("without {round}"), 20).await;
        if keeps_folder {
            // Unaided, the member gets its blobs ordered but must not deliver past the gap.
            cluster.start(0);
            let blob = Bytes::from("from behind");
            cluster.engine(0).submit(blob.clone());
            cluster.wait_for(1, &blob).await;
            cluster.stop(0).await;
        } else {
            fs::remove_dir_all(cluster.setup(0).folder).unwrap();
        }
        cluster.copy_log(1, 0);
        cluster.start(0);
        cluster.traffic(&everyone, &format!("together {round}"), 1).await;
    }
    cluster.stop(1).await;
    cluster.start(1);
    cluster.stop(members - 1).await;
    cluster.traffic(&everyone[..members - 1], "needed", 2).await;
}

/// Pruning waits for nobody, and the members restart from what is left.
pub async fn the_folder_stays_small_while_a_member_is_dead(start: Start, members: usize) {
    const BLOB_BYTES: usize = 256 << 10;
    const BLOBS: usize = 100;
    let mut cluster = Cluster::stopped(start, members);
    let living = first(members - 1);
    living.iter().for_each(|member| cluster.start(*member));
    for name in 0..BLOBS {
        cluster.order(0, &vec![name as u8; BLOB_BYTES].into()).await;
    }
    cluster.traffic(&living, "level", 1).await;
    for member in &living {
        cluster.stop(*member).await;
    }
    let bytes = size(&cluster.setup(0).folder);
    assert!(bytes < (BLOBS * BLOB_BYTES * 2 / 3) as u64, "the folder holds {bytes} bytes");
    living.iter().for_each(|member| cluster.start(*member));
    cluster.traffic(&living, "restarted", 2).await;
}

fn size(path: &Path) -> u64 {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| size(&entry.unwrap().path())).sum(),
        Err(_) => path.metadata().unwrap().len(),
    }
}

/// The log goes on from the folders, also when the members stop in the middle of agreeing.
pub async fn all_members_restart(start: Start, members: usize) {
    let mut cluster = Cluster::running(start, members);
    for round in 0..3 {
        cluster.traffic(&first(members), &format!("round {round}"), 2).await;
        cluster.engine(round).submit(format!("interrupted {round}").into());
        for member in 0..members {
            cluster.stop(member).await;
        }
        (0..members).for_each(|member| cluster.start(member));
    }
    cluster.traffic(&first(members), "last", 2).await;
}

/// A block that was not acknowledged is delivered after a restart, unless the application says that it has it.
pub async fn a_refused_block_comes_again(start: Start, _: usize) {
    let cluster = Cluster::stopped(start, 1);
    let restart = |delivered| start(Setup { delivered, ..cluster.setup(0) }, cluster.transport(0)).unwrap();

    let (engine, mut log) = restart(0);
    engine.submit("first".into());
    let height = log.recv().await.unwrap().height;
    assert!(log.recv().await.is_none());
    drop(engine);

    let (engine, mut log) = restart(0);
    let again = log.recv().await.unwrap();
    assert_eq!((again.height, again.blobs), (height, vec![Bytes::from("first")]));
    drop(engine);

    let (engine, mut log) = restart(height);
    engine.submit("second".into());
    assert_eq!(log.recv().await.unwrap().blobs, ["second"]);
}

/// Round trips of about 200 ms, with messages lost, repeated and reordered.
pub async fn a_slow_and_lossy_network_agrees(start: Start, members: usize) {
    let cluster = Cluster::running(start, members);
    let sent = AtomicU64::new(0);
    cluster.route(move |_, _, message| {
        let chance = scramble(sent.fetch_add(1, Relaxed));
        let copy = |extra: u64| (Duration::from_millis(80 + extra), message.clone());
        match chance % 20 {
            0 => vec![],
            1 => vec![copy(0), copy(700)],
            _ => vec![copy((chance >> 8) % 40)],
        }
    });
    cluster.traffic(&first(members), "blob", 5).await;
}

/// A member alone delivers nothing, and its blob is ordered once the others appear.
pub async fn nothing_is_agreed_without_a_quorum(start: Start, members: usize) {
    let mut cluster = Cluster::stopped(start, members);
    let (sent, mut count) = tokio::sync::watch::channel(0);
    cluster.route(move |_, to, message| {
        sent.send_modify(|count| *count += usize::from(to == 1));
        vec![(Duration::ZERO, message)]
    });
    cluster.start(0);
    let blob = Bytes::from("alone");
    cluster.engine(0).submit(blob.clone());
    count.wait_for(|count| *count >= 5).await.unwrap();
    assert!(cluster.log(0).is_empty());
    (1..members).for_each(|member| cluster.start(member));
    cluster.order(0, &blob).await;
    cluster.traffic(&first(members), "together", 1).await;
}

/// Contradictory setups, and folders that are in use or someone else's, get an error that names the cause.
pub async fn a_wrong_setup_is_refused(start: Start, members: usize) {
    let mut cluster = Cluster::stopped(start, members);
    let good = cluster.setup(0);
    let transport = cluster.transport(0);
    let refused = |setup: Setup, cause: &str| {
        let error: EngineError = start(setup, transport.clone()).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    };
    refused(Setup { me: members, ..good.clone() }, "there is no member");
    refused(Setup { members: vec![good.members[0]; 2], ..good.clone() }, "the same key");
    cluster.start(0);
    refused(good.clone(), "another engine is running");
    cluster.stop(0).await;
    refused(Setup { era: good.era + 1, ..good.clone() }, "it belongs to");
    let file = good.folder.join("file");
    fs::write(&file, "").unwrap();
    refused(Setup { folder: file, ..good }, "cannot use the engine's folder");
}

/// A message cut short, extended or with one byte changed, as the seed decides.
pub fn mangle(message: &Bytes, seed: u64) -> Bytes {
    let chance = scramble(seed);
    let mut bytes = message.to_vec();
    let place = (chance >> 16) as usize % bytes.len();
    match chance % 4 {
        0 => bytes.truncate(place),
        1 => bytes.extend_from_slice(&chance.to_be_bytes()),
        2 => bytes[place] = 0xff,
        _ => bytes[place] ^= 1 << ((chance >> 8) % 8),
    }
    bytes.into()
}
