//! The conformance tests, and those that need this engine's running members.

mod formats;
mod model;
mod pacing;

use std::{
    fs,
    sync::{Arc, Mutex},
    time::Duration,
};

use orderless_engine::{
    EngineError, Setup, Started, Transport,
    conformance::{Cluster, SHORT_RETENTION},
};

use crate::{
    codec::{self, Codec},
    group::Group,
    message::{Body, Message},
    replica::{Effects, Replica},
    start, start_with,
    store::Store,
};

orderless_engine::conformance_tests!(start, start_with_short_retention, 3);

fn start_with_short_retention(setup: Setup, transport: Arc<dyn Transport>) -> Result<Started, EngineError> {
    start_with(SHORT_RETENTION, setup, transport)
}

#[tokio::test]
async fn five_members_survive_two_crashes() {
    let mut cluster = Cluster::running(start, 5);
    cluster.traffic(&[0, 1, 2, 3, 4], "before", 2).await;
    cluster.stop(1).await;
    cluster.stop(3).await;
    cluster.traffic(&[0, 2, 4], "after", 10).await;
}

/// The leader accepts its own proposal and crashes before sending it. Nobody submits the blob again.
#[tokio::test]
async fn a_vote_survives_a_restart_and_is_carried_through() {
    let mut cluster = Cluster::stopped(start, 3);
    let setup = cluster.setup(0);
    let leader = Group::new(&setup.network, setup.era, 3, 0).leader(1);
    let folder = cluster.setup(leader).folder;
    fs::create_dir_all(&folder).unwrap();
    let (store, durable) = Store::open(&folder, 0).unwrap();
    let mut effects = Effects::default();
    let group = Group::new(&setup.network, setup.era, 3, leader);
    Replica::new(group, durable).propose(codec::pack(&["voted".into()]), 1, &mut effects);
    store.write(&effects, 0).unwrap();
    drop(store);

    (0..3).for_each(|member| cluster.start(member));
    for member in 0..3 {
        cluster.wait_for(member, &"voted".into()).await;
    }
}

#[tokio::test]
async fn every_member_leads_some_slots_on_the_fast_path() {
    const HEADER_BYTES: usize = 5;
    let cluster = Cluster::running(start, 3);
    let led = Arc::new(Mutex::new([false; 3]));
    let leaders = led.clone();
    cluster.route(move |from, _, message| {
        if let Some(Message { body: Body::Accept(vote), .. }) = Message::decode(message.slice(HEADER_BYTES..))
        {
            leaders.lock().unwrap()[from] |= vote.ballot.timestamp == 0;
        }
        vec![(Duration::ZERO, message)]
    });
    cluster.traffic(&[0, 1, 2], "blob", 30).await;
    assert_eq!(*led.lock().unwrap(), [true; 3]);
}

/// The copy is taken while the file is open, so it is what a killed process leaves.
#[tokio::test]
async fn a_folder_that_was_never_closed_is_recovered() {
    let mut cluster = Cluster::stopped(start, 1);
    let folder = cluster.setup(0).folder;
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("paxos.draft"), "left by a crash during the first start").unwrap();
    cluster.start(0);
    cluster.traffic(&[0], "blob", 3).await;
    let image = fs::read(folder.join("paxos.redb")).unwrap();
    cluster.stop(0).await;
    fs::write(folder.join("paxos.redb"), image).unwrap();

    let (_engine, mut log) = start(Setup { delivered: 0, ..cluster.setup(0) }, cluster.transport(0)).unwrap();
    for expected in cluster.log(0) {
        let block = log.recv().await.unwrap();
        assert_eq!((block.height, block.blobs), expected);
        block.acknowledge.done();
    }
}

#[tokio::test]
async fn a_damaged_file_is_refused_and_left_alone() {
    let cluster = Cluster::stopped(start, 1);
    let setup = cluster.setup(0);
    let file = setup.folder.join("paxos.redb");
    fs::create_dir_all(&setup.folder).unwrap();
    fs::write(&file, [7; 5000]).unwrap();
    let error = start(setup, cluster.transport(0)).err().unwrap();
    assert!(error.to_string().contains("cannot use the engine's folder"), "{error}");
    assert_eq!(fs::read(file).unwrap(), [7; 5000]);
}

/// redb would take a commit of one phase for torn, and start without the vote.
#[tokio::test]
async fn a_last_vote_that_is_damaged_or_gone_is_not_forgotten() {
    let cluster = Cluster::stopped(start, 3);
    let setup = cluster.setup(0);
    let file = setup.folder.join("paxos.redb");
    fs::create_dir_all(&setup.folder).unwrap();
    let (store, durable) = Store::open(&setup.folder, 0).unwrap();
    let leader = Group::new(&setup.network, setup.era, 3, 0).leader(1);
    let group = Group::new(&setup.network, setup.era, 3, leader);
    let mut effects = Effects::default();
    Replica::new(group, durable).propose(codec::pack(&["voted".into()]), 1, &mut effects);
    store.write(&effects, 0).unwrap();
    let mut killed = fs::read(&file).unwrap();
    drop(store);

    let vote = killed.windows(5).position(|text| text == b"voted").unwrap();
    killed[vote] ^= 1;
    fs::write(&file, killed).unwrap();
    assert!(Store::open(&setup.folder, 0).is_err());
    fs::remove_file(&file).unwrap();
    let error = start(setup, cluster.transport(0)).err().unwrap();
    assert!(error.to_string().contains("paxos.redb is gone"), "{error}");
}
