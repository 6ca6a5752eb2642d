//! The pacer, on a clock that the tests turn.

use std::time::Duration;

use crate::{
    group::Group,
    limits::{FETCH_GRACE, FETCH_TIMEOUT, MAX_DOUBLINGS, PATIENCE, SILENCE},
    message::{Ballot, Body, Message, Slot},
    pacer::{Pacer, Situation},
};

const SLOT: Slot = 100;
const WORK: Situation = Situation { slot: SLOT, promised: None, work: true };
const START: Duration = Duration::ZERO;

/// The pacer of the member at `rank` in the slot's succession, and that succession.
fn pacer(rank: usize) -> (Pacer, Vec<usize>) {
    let group = Group { members: 3, me: 0, seed: 0 };
    let succession: Vec<usize> = group.succession(SLOT).collect();
    (Pacer::new(Group { me: succession[rank], ..group }), succession)
}

fn heartbeat(slot: Slot) -> Message {
    Message { slot, body: Body::Heartbeat }
}

#[test]
fn only_the_leader_proposes_at_once_and_only_with_work() {
    assert_eq!([0, 1, 2].map(|rank| pacer(rank).0.poll(WORK, START, 0).propose), [true, false, false]);
    assert!(!pacer(0).0.poll(Situation { work: false, ..WORK }, START, 0).propose);
}

#[test]
fn a_silent_or_lagging_leader_is_passed_over_at_once() {
    let (mut second, members) = pacer(1);
    second.hear(members[2], &heartbeat(SLOT), SILENCE);
    assert!(second.poll(WORK, SILENCE, 0).propose);

    let (mut second, members) = pacer(1);
    second.hear(members[0], &heartbeat(1), START);
    assert!(second.poll(WORK, START, 0).propose);
}

#[test]
fn nobody_proposes_without_a_majority() {
    assert!(!pacer(0).0.poll(WORK, SILENCE, 0).propose);
}

#[test]
fn the_wait_is_random_and_doubles_with_each_ballot_up_to_a_limit() {
    let (mut pacer, members) = pacer(2);
    let mut now = START;
    for round in 0..MAX_DOUBLINGS + 3 {
        let promised = Some(Ballot { timestamp: round.into(), member: members[0] });
        let jitter = Duration::from_millis(17 * u64::from(round));
        let wait = PATIENCE * (1 << round.min(MAX_DOUBLINGS)) + jitter;
        let proposes = [now, now + wait - Duration::from_micros(1), now + wait].map(|time| {
            pacer.hear(members[0], &heartbeat(SLOT), time);
            pacer.poll(Situation { promised, ..WORK }, time, jitter.as_micros() as u64).propose
        });
        assert_eq!(proposes, [false, false, true], "round {round}");
        now += wait;
    }
}

#[test]
fn a_member_that_is_behind_fetches_instead_of_leading() {
    let (mut pacer, members) = pacer(0);
    pacer.hear(members[1], &heartbeat(SLOT + 500), START);
    let due = pacer.poll(WORK, START, 0);
    assert_eq!((due.propose, due.fetch_from, pacer.next_poll()), (false, None, FETCH_GRACE));

    let mut asks = |slot, now| pacer.poll(Situation { slot, ..WORK }, now, 0).fetch_from == Some(members[1]);
    assert!(asks(SLOT, FETCH_GRACE));
    assert!(!asks(SLOT, FETCH_TIMEOUT));
    assert!(asks(SLOT, FETCH_GRACE + FETCH_TIMEOUT));
    assert!(asks(SLOT + 256, FETCH_GRACE + FETCH_TIMEOUT));
    assert!(!asks(SLOT + 500, FETCH_GRACE + FETCH_TIMEOUT));
}
