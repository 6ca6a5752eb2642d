//! The conformance tests, then what only a Byzantine engine promises.

use std::{
    fs,
    num::NonZeroU64,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

use bytes::Bytes;
use commonware_codec::{Decode, DecodeExt, Encode};
use commonware_consensus::{
    Viewable,
    simplex::{
        scheme::ed25519::Scheme,
        types::{Finalization, Notarize, Proposal, Vote},
    },
    types::Height,
};
use commonware_cryptography::{Digestible, certificate::Verifier, sha256::Digest};
use orderless_engine::{
    EngineError, Linger, MAX_BLOB_BYTES, MAX_MESSAGE_BYTES, Setup, Started, Transport,
    conformance::{Cluster, SHORT_RETENTION, mangle},
    host::{Blob, Retention},
};
use tokio::sync::watch;

use crate::{
    actors,
    block::Block,
    channels::{ANCHOR_REQUESTS, ANCHORS, BLOCK_REQUESTS, BLOCKS, VOTES},
    limits::Limits,
    network::Members,
    start, start_with,
};

orderless_engine::conformance_tests!(start, start_with_short_retention, 4);

/// For tests that would otherwise spend most of their time waiting for a faulty leader.
const HASTY: Limits = Limits { haste: 3, ..Limits::STANDARD };

fn start_hasty(setup: Setup, transport: Arc<dyn Transport>) -> Result<Started, EngineError> {
    start_with(HASTY, setup, transport)
}

fn start_with_short_retention(setup: Setup, transport: Arc<dyn Transport>) -> Result<Started, EngineError> {
    let section = NonZeroU64::new(4).unwrap();
    let limits =
        Limits { retention: SHORT_RETENTION, section_blocks: section, section_views: section, ..HASTY };
    start_with(limits, setup, transport)
}

const LIAR: usize = 3;
const HONEST: &[usize] = &[0, 1, 2];
/// The era and the channel.
const HEADER_BYTES: usize = 5;

fn channel(message: &Bytes) -> u8 {
    message[HEADER_BYTES - 1]
}

fn at_once(messages: impl IntoIterator<Item = Bytes>) -> Vec<(Duration, Bytes)> {
    messages.into_iter().map(|message| (Duration::ZERO, message)).collect()
}

#[tokio::test]
async fn a_leader_that_lingers_puts_every_members_blob_into_one_block() {
    let cluster = Cluster::running(start, 4);
    let blobs = [0, 1, 2, 3].map(|member: u8| Bytes::from(vec![member]));
    (0..4).for_each(|member| {
        cluster.engine(member).set_linger(Linger { blobs: 4, time: Duration::from_secs(60) })
    });
    // The other offers are still on their way when the leader has its own.
    cluster.route(|_, _, message| vec![(Duration::from_millis(50), message)]);
    (0..4).for_each(|member| cluster.engine(member).submit(blobs[member].clone()));
    cluster.wait_for(0, &blobs[0]).await;
    assert_eq!(cluster.log(0)[0].1.len(), 4);
}

#[tokio::test]
async fn a_leader_that_lingers_does_without_a_member_that_has_no_blob() {
    let cluster = Cluster::running(start, 4);
    (0..4).for_each(|member| {
        cluster.engine(member).set_linger(Linger { blobs: 4, time: Duration::from_millis(20) })
    });
    cluster.traffic(HONEST, "blob", 3).await;
}

#[tokio::test]
async fn garbage_from_one_member_harms_nobody() {
    let cluster = Cluster::running(start_hasty, 4);
    let seed = AtomicU64::new(0);
    cluster.route(move |from, _, message| match from {
        LIAR => at_once((0..8).map(|_| mangle(&message, seed.fetch_add(1, Relaxed)))),
        _ => at_once([message]),
    });
    for channel in 0..=u8::MAX {
        let header = [&cluster.setup(0).era.to_be_bytes()[..], &[channel]].concat();
        for (from, length) in [(LIAR, 0), (LIAR, 9), (LIAR, 300), (4, 20), (usize::MAX, 20)] {
            cluster.engine(0).receive(from, [&header[..], &vec![0xff; length]].concat().into());
        }
    }
    cluster.engine(1).receive(LIAR, vec![0; MAX_MESSAGE_BYTES + 1].into());
    cluster.engine(LIAR).submit("mangled on its way".into());
    cluster.traffic(HONEST, "blob", 6).await;
}

#[tokio::test]
async fn a_leader_that_withholds_its_blocks_does_not_stop_the_others() {
    let cluster = Cluster::running(start_hasty, 4);
    cluster
        .route(|from, _, message| at_once((from != LIAR || channel(&message) != BLOCKS).then_some(message)));
    cluster.traffic(HONEST, "blob", 5).await;
}

#[tokio::test]
async fn a_leader_that_delays_and_leaves_out_blobs_censors_nobody() {
    const OFFERS: u8 = 0xff;
    let cluster = Cluster::running(start_hasty, 4);
    cluster.route(|from, to, message| match (from, to, channel(&message)) {
        (_, LIAR, OFFERS) => Vec::new(),
        (LIAR, _, BLOCKS) => vec![(Duration::from_millis(200), message)],
        _ => at_once([message]),
    });
    cluster.traffic(HONEST, "blob", 6).await;
}

/// The newest anchor is real but lies past blobs that member 0 lacks. The forged one hides them.
#[tokio::test]
async fn no_anchor_makes_a_member_skip_blobs() {
    let mut cluster = Cluster::stopped(start_with_short_retention, 4);
    (1..4).for_each(|member| cluster.start(member));
    cluster.traffic(&[1, 2, 3], "missed", 20).await;

    let setup = cluster.setup(LIAR);
    let scheme = actors::signer(&setup, &Members::new(&setup.members).unwrap()).unwrap();
    let (count, mut requests) = watch::channel(0);
    cluster.route(move |from, _, message| {
        count.send_modify(|count| *count += usize::from(channel(&message) == ANCHOR_REQUESTS));
        if channel(&message) != ANCHORS || from == 1 {
            return at_once([message]);
        }
        let config = (scheme.certificate_codec_config(), 4);
        let (mut certificate, mut block): (Finalization<Scheme, Digest>, Block) =
            Decode::decode_cfg(message.slice(HEADER_BYTES..), &config).unwrap();
        block.previous_with_blobs = 0;
        if from == LIAR {
            certificate.proposal.payload = block.digest();
        }
        at_once([[&message[..HEADER_BYTES], &(certificate, block).encode()].concat().into()])
    });
    cluster.start(0);
    // A fourth request shows that it has turned down all three answers.
    requests.wait_for(|count| *count >= 4).await.unwrap();
    assert!(cluster.log(0).is_empty());
}

/// No application has anything to give to a member that has missed only empty blocks.
#[tokio::test]
async fn a_member_skips_empty_blocks_that_were_pruned() {
    fn start_forgetful(setup: Setup, transport: Arc<dyn Transport>) -> Result<Started, EngineError> {
        let retention = Retention { blocks: 1, ..SHORT_RETENTION };
        let one = NonZeroU64::MIN;
        start_with(Limits { retention, section_blocks: one, section_views: one, ..HASTY }, setup, transport)
    }
    let mut cluster = Cluster::stopped(start_forgetful, 4);
    let (height, mut proposed) = watch::channel(0);
    let (count, mut answers) = watch::channel(0);
    cluster.route(move |_, to, message| match channel(&message) {
        BLOCKS => {
            height.send_replace(Block::decode_cfg(message.slice(HEADER_BYTES..), &4).unwrap().height.get());
            at_once([message])
        }
        ANCHORS => {
            count.send_modify(|count| *count += 1);
            at_once([message])
        }
        // Caches may still hold the pruned blocks, so none is fetched until an anchor has come.
        BLOCK_REQUESTS if to == 0 && *count.borrow() == 0 => Vec::new(),
        _ => at_once([message]),
    });
    (1..4).for_each(|member| cluster.start(member));
    proposed.wait_for(|height| *height >= 4).await.unwrap();
    cluster.start(0);
    answers.wait_for(|count| *count > 0).await.unwrap();
    cluster.traffic(&[0, 1, 2, 3], "blob", 1).await;
}

#[tokio::test]
async fn a_leader_that_equivocates_does_not_split_the_log() {
    forged_blocks_stay_out_of_the_log(&[0], |block| block).await;
}

#[tokio::test]
async fn a_block_that_hides_earlier_blobs_is_voted_down() {
    forged_blocks_stay_out_of_the_log(HONEST, |block| Block { previous_with_blobs: 0, ..block }).await;
}

/// Once the log has blobs, the victims get other blocks than the liar made, with its real signature on them.
async fn forged_blocks_stay_out_of_the_log(victims: &'static [usize], forge: fn(Block) -> Block) {
    let cluster = Cluster::running(start_hasty, 4);
    cluster.traffic(HONEST, "before", 3).await;
    let setup = cluster.setup(LIAR);
    let scheme = actors::signer(&setup, &Members::new(&setup.members).unwrap()).unwrap();
    let forged_views = Arc::new(Mutex::new(Vec::new()));
    let (views, held_back) =
        (forged_views.clone(), Mutex::new(vec![(None::<Block>, Vec::<Proposal<Digest>>::new()); 4]));
    cluster.route(move |from, to, message| {
        if from != LIAR || !victims.contains(&to) {
            return at_once([message]);
        }
        // The block and the vote for it leave in either order.
        let (block, proposals) = &mut held_back.lock().unwrap()[to];
        let body = message.slice(HEADER_BYTES..);
        match channel(&message) {
            BLOCKS => *block = Some(Block::decode_cfg(body, &4).unwrap()),
            VOTES => match Vote::<Scheme, Digest>::decode(body).unwrap() {
                Vote::Notarize(vote) => proposals.push(vote.proposal),
                _ => return at_once([message]),
            },
            _ => return at_once([message]),
        }
        let Some(block) = block else { return Vec::new() };
        let Some(real) = proposals.iter().find(|proposal| proposal.payload == block.digest()) else {
            return Vec::new();
        };
        let twin = forge(Block { blobs: vec![Blob::new("forged".into())], ..block.clone() });
        let vote = Notarize::sign(&scheme, Proposal { payload: twin.digest(), ..real.clone() }).unwrap();
        views.lock().unwrap().push(vote.view());
        let frame = |channel, body: Bytes| [&message[..HEADER_BYTES - 1], &[channel], &body].concat().into();
        at_once([frame(BLOCKS, twin.encode()), frame(VOTES, Vote::Notarize(vote).encode())])
    });
    for round in 0.. {
        cluster.traffic(HONEST, &format!("round {round}"), 3).await;
        if !forged_views.lock().unwrap().is_empty() {
            break;
        }
        assert!(round < 20, "the liar never led");
    }
    cluster.traffic(HONEST, "after", 2).await;
    assert!(cluster.log(0).iter().all(|(_, blobs)| !blobs.contains(&Bytes::from("forged"))));
}

#[test]
fn the_format_of_blocks_is_frozen() {
    let blobs = vec![Blob::new("x".into())];
    let block = Block { parent: Digest([1; 32]), height: Height::new(3), previous_with_blobs: 2, blobs };
    assert_eq!(block.encode(), [&[1; 32][..], &[3], &2u64.to_be_bytes(), &[1, 1, b'x']].concat());
    assert_eq!(
        block.digest().to_string(),
        "a67be6a528c73ce5c87a4526b1453d381624187198cc3b940edbfa3bfe3b3403"
    );
}

#[test]
fn an_oversized_block_does_not_decode() {
    let decodes = |lengths: &[usize]| {
        let blobs = lengths.iter().map(|length| Blob::new(vec![0; *length].into())).collect();
        Block::decode_cfg(Block { blobs, ..Block::genesis(b"").inner().clone() }.encode(), &2).is_ok()
    };
    assert!(decodes(&[MAX_BLOB_BYTES, 1]));
    assert!(!decodes(&[MAX_BLOB_BYTES + 1]));
    assert!(!decodes(&[MAX_BLOB_BYTES, MAX_BLOB_BYTES]));
    assert!(!decodes(&[1, 1, 1]));
}

#[tokio::test]
async fn another_members_secret_is_refused() {
    let cluster = Cluster::stopped(start, 4);
    let setup = Setup { secret: cluster.setup(1).secret, ..cluster.setup(0) };
    let error = start(setup, cluster.transport(0)).err().unwrap();
    assert!(error.to_string().contains("the secret is not that of member 0"), "{error}");
}

/// Alone, a member votes to skip the first view and gets no further.
#[tokio::test]
async fn a_member_whose_journal_has_lost_a_vote_does_not_start() {
    let mut cluster = Cluster::stopped(start_hasty, 4);
    let (voted, mut has_voted) = watch::channel(false);
    cluster.route(move |_, _, message| {
        if channel(&message) == VOTES {
            voted.send_replace(true);
        }
        Vec::new()
    });
    cluster.start(0);
    has_voted.wait_for(|voted| *voted).await.unwrap();
    cluster.stop(0).await;
    cluster.start(0);
    cluster.stop(0).await;

    let folder = cluster.setup(0).folder;
    let section = folder.join("votes/0000000000000001");
    let whole = fs::read(&section).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() - 4096 + 10] ^= 1;
    let list = folder.join("sent");
    let harms = [(&section, flipped), (&section, whole[..whole.len() - 30].to_vec()), (&list, vec![1; 30])];
    for (file, damaged) in harms {
        fs::write(&section, &whole).unwrap();
        fs::write(file, damaged).unwrap();
        for _ in 0..2 {
            let error = start(cluster.setup(0), cluster.transport(0)).err().unwrap();
            assert!(error.to_string().contains("is damaged"), "{error}");
        }
    }
}
