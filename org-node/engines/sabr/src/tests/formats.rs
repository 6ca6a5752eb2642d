//! Freezes what members must agree on byte for byte, and feeds the decoder damaged input.

use bytes::Bytes;
use orderless_engine::{MAX_BLOB_BYTES, conformance::mangle};

use crate::{
    codec::{Codec, pack, unpack},
    group::Group,
    message::{Acceptor, Ballot, Body, Message, Vote},
    replica::{Durable, Effects, Replica},
};

const BALLOT: Ballot = Ballot { timestamp: 5, member: 2 };

fn vote() -> Vote {
    Vote { ballot: BALLOT, value: pack(&["x".into()]) }
}

/// Each message about slot 1, and its bytes after the slot.
fn samples() -> [(Message, &'static str); 8] {
    [
        (Body::Prepare(BALLOT), "00 0000000000000005 0002"),
        (Body::Promise(BALLOT, None), "01 0000000000000005 0002 00"),
        (Body::Accept(vote()), "02 0000000000000005 0002 00000009 00000001 00000001 78"),
        (Body::Accepted(BALLOT), "03 0000000000000005 0002"),
        (Body::Refuse(BALLOT), "04 0000000000000005 0002"),
        (Body::Decided(vec![vote().value]), "05 00000001 00000009 00000001 00000001 78"),
        (Body::Fetch, "06"),
        (Body::Heartbeat, "07"),
    ]
    .map(|(body, bytes)| (Message { slot: 1, body }, bytes))
}

fn check<T: Codec + PartialEq + std::fmt::Debug>(item: T, expected: &str) {
    assert_eq!(hex::encode(item.encode()), expected.replace(' ', ""));
    assert_eq!(T::decode(item.encode().into()), Some(item));
}

#[test]
fn formats_are_frozen() {
    for (message, bytes) in samples() {
        check(message, &format!("0000000000000001 {bytes}"));
    }
    let acceptor = Acceptor { promised: Some(BALLOT), vote: Some(vote()) };
    check(acceptor, "01 0000000000000005 0002 01 0000000000000005 0002 00000009 00000001 00000001 78");
}

/// Members that drew different leaders would both use a fast ballot.
#[test]
fn the_draw_of_leaders_is_frozen() {
    let group = Group::new(&[7; 32], 3, 5, 0);
    assert_eq!((1..=8).map(|slot| group.leader(slot)).collect::<Vec<_>>(), [2, 2, 4, 1, 3, 0, 1, 0]);
}

#[test]
fn only_blocks_within_the_limits_unpack() {
    let unpacks = |lengths: &[usize]| {
        let blobs: Vec<Bytes> = lengths.iter().map(|length| vec![0; *length].into()).collect();
        unpack(&pack(&blobs)) == Some(blobs)
    };
    assert!(unpacks(&[MAX_BLOB_BYTES, 0, 1]));
    assert!(!unpacks(&[]));
    assert!(!unpacks(&[MAX_BLOB_BYTES + 1]));
    assert!(!unpacks(&[MAX_BLOB_BYTES, MAX_BLOB_BYTES]));
}

#[test]
fn a_damaged_message_is_dropped_or_handled_without_a_panic() {
    for (message, _) in samples() {
        for seed in 0..300 {
            let bytes = mangle(&message.encode().into(), seed);
            let Some(decoded) = Message::decode(bytes.clone()) else { continue };
            assert_eq!(decoded.encode(), bytes);
            let mut replica = Replica::new(Group { members: 3, me: 0, seed }, Durable::default());
            let mut effects = Effects::default();
            replica.receive(1, decoded, &mut effects);
            replica.propose(vote().value, u64::MAX, &mut effects);
            replica.propose(vote().value, u64::MAX, &mut effects);
            assert!(effects.decided.iter().all(|(_, value)| unpack(value).is_some()));
        }
    }
}
