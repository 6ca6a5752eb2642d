//! The engines' frames, messages, stored acceptors and blocks. The codecs are private, so their source is included.

#![no_main]
#![allow(dead_code)]

#[path = "../../../org-node/engines/simplex/src/block.rs"]
mod block;
#[path = "../../../org-node/engines/sabr/src/codec.rs"]
mod codec;
#[path = "../../../org-node/engines/sabr/src/limits.rs"]
mod limits;
#[path = "../../../org-node/engines/sabr/src/message.rs"]
mod message;
#[path = "../../../org-node/engines/simplex/src/sent_votes.rs"]
mod sent_votes;

use std::sync::{Arc, LazyLock};

use bytes::Bytes;
use commonware_codec::{Decode, Encode};
use orderless_engine::{
    Setup, Started, Transport,
    host::{self, Blob, Retention, Wiring},
};
use orderless_fuzz::seed;

use crate::{
    block::Block,
    codec::{Codec, pack, unpack},
    message::{Acceptor, Ballot, Body, Message, Vote},
};

struct Nowhere;

impl Transport for Nowhere {
    fn send(&self, _: usize, _: Bytes) {}
}

/// What all engines share, around one that does nothing.
static HOST: LazyLock<Started> = LazyLock::new(|| {
    let (members, folder) = (vec![[0; 32], [1; 32]], tempfile::tempdir().unwrap());
    let setup = Setup {
        network: [0; 32],
        era: 0,
        members,
        me: 0,
        secret: [0; 32],
        folder: folder.path().into(),
        delivered: 0,
    };
    let idle = |wiring: Wiring<1>| {
        wiring.ready.signal();
        wiring.stopped.blocking_recv().ok();
        Ok(())
    };
    host::spawn("idle", setup, Arc::new(Nowhere), [1 << 20], Retention::STANDARD, idle, |_| {}).unwrap()
});

fn seeds() -> Vec<Vec<u8>> {
    let (ballot, value) = (Ballot { timestamp: 1, member: 2 }, pack(&["ab".into(), "c".into()]));
    let vote = Vote { ballot, value: value.clone() };
    let acceptor = Acceptor { promised: Some(ballot), vote: Some(vote.clone()) };
    let bodies = [Body::Promise(ballot, Some(vote.clone())), Body::Accept(vote), Body::Decided(vec![value])];
    let block = Block { blobs: vec![Blob::new("ab".into())], ..Block::after(&Block::genesis(b"")) };
    let offer = [&[0, 0, 0, 0, 0xff][..], &[1; 20]].concat();
    let messages = bodies.map(|body| Message { slot: 1, body }.encode());
    let sent = sent_votes::encode(&[(1, 0), (2, 1)].into());
    messages.into_iter().chain([acceptor.encode(), block.encode().to_vec(), offer, sent]).collect()
}

libfuzzer_sys::fuzz_target!(init: seed("engines", seeds()), |input: &[u8]| {
    let bytes = || Bytes::copy_from_slice(input);
    let encodings = [
        Message::decode(bytes()).map(|message| message.encode()),
        Acceptor::decode(bytes()).map(|acceptor| acceptor.encode()),
        unpack(&bytes()).map(|blobs| pack(&blobs).to_vec()),
        Block::decode_cfg(bytes(), &4).ok().map(|block| block.encode().to_vec()),
        sent_votes::decode(input).map(|votes| sent_votes::encode(&votes)),
    ];
    assert!(encodings.iter().flatten().all(|encoding| encoding == input), "a value has two encodings");
    HOST.0.receive(1, bytes());
});
