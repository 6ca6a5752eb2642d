mod liars;

use std::collections::BTreeSet;

use curve25519_dalek::constants::EIGHT_TORSION;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::messages::Kind;
use super::{Keying, Secrets, Share, Step, Trustees, envelope};
use crate::error::Error;
use crate::group::{EdwardsPoint, Point};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];
const STEPS: [Step; 4] = [Step::Join, Step::Commit, Step::Reveal, Step::Confirm];
const HEADER: usize = 5;

fn secrets(name: &str) -> Secrets {
    Secrets::new(&mut StdRng::seed_from_u64(name.as_bytes()[0].into()))
}

fn message(keying: &Keying, name: &str) -> Vec<u8> {
    secrets(name).message(keying, name).unwrap().unwrap()
}

/// Those who are awaited send their messages.
fn finish_step(keying: &mut Keying) {
    for name in NAMES {
        if let Some(message) = secrets(name).message(keying, name).unwrap() {
            keying.receive(name, &message).unwrap();
        }
    }
    if keying.step() == Step::Join {
        keying.close_joining(3).unwrap();
    }
}

fn attempt_at(context: &str, attempt: u32, step: &Step) -> Keying {
    let mut keying = Keying::new(context, attempt).unwrap();
    while keying.step() != *step {
        finish_step(&mut keying);
    }
    keying
}

fn at(step: &Step) -> Keying {
    attempt_at("poll", 1, step)
}

/// Three of four.
pub fn keyed() -> (Trustees, Vec<Share>) {
    let keying = at(&Step::Done);
    (
        keying.trustees().unwrap(),
        NAMES.iter().map(|name| secrets(name).share(&keying, name).unwrap()).collect(),
    )
}

/// What no reader may take in place of `point`: each point of small order but the identity, `point` plus each of those,
/// the identity with a sign, the identity plus the modulus, and an ordinate that is on no point.
pub fn bad_encodings(point: &[u8]) -> Vec<[u8; 32]> {
    let point = Point::from_bytes(point.try_into().unwrap()).unwrap();
    let outside = EIGHT_TORSION[1..].iter().flat_map(|torsion| [*torsion, torsion + point.edwards()]);
    let with_ends = |first, middle, last| {
        let mut bytes = [middle; 32];
        bytes[0] = first;
        bytes[31] = last;
        bytes
    };
    let malformed = [with_ends(1, 0, 0x80), with_ends(0xee, 0xff, 0x7f), with_ends(2, 0, 0)];
    outside.map(|point| point.compress().0).chain(malformed).collect()
}

pub fn replaced(bytes: &[u8], start: usize, part: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[start..start + part.len()].copy_from_slice(part);
    bytes
}

fn refusal(keying: &Keying, name: &str, message: &[u8]) -> Error {
    let mut after = keying.clone();
    let error = after.receive(name, message).unwrap_err();
    assert_eq!(after, *keying);
    error
}

#[test]
fn a_trustee_that_restarts_at_any_point_sends_the_same_and_gets_its_share() {
    let mut keying = Keying::new("poll", 1).unwrap();
    for step in STEPS {
        for (position, name) in NAMES.into_iter().enumerate().rev() {
            assert_eq!(keying.step(), step);
            assert!(step == Step::Join || keying.awaited() == NAMES[..=position]);
            assert!(keying.trustees().is_err() && keying.json().is_err());
            let restarted = Secrets::from_bytes(&secrets(name).to_bytes()).unwrap();
            let stored = Keying::from_checked_bytes(&keying.to_bytes()).unwrap();
            assert_eq!(stored, keying);
            let sent = message(&keying, name);
            assert_eq!(restarted.message(&stored, name).unwrap().unwrap(), sent);
            keying.receive(name, &sent).unwrap();
            keying.receive(name, &sent).unwrap();
            assert_eq!(Keying::from_bytes(&keying.to_bytes()).unwrap(), keying);
        }
        if step == Step::Join {
            keying.close_joining(3).unwrap();
        }
    }
    assert_eq!(keying, at(&Step::Done));
    let (trustees, shares) = keyed();
    assert_eq!(Trustees::from_bytes(&trustees.to_bytes()).unwrap(), trustees);
    for (share, key) in shares.iter().zip(trustees.verification_keys()) {
        assert_eq!(Share::from_bytes(&share.to_bytes()).unwrap().verification_key(), *key);
    }
    assert_eq!(format!("{:?} {:?}", shares[0], secrets("a")), "Share { index: 1, .. } Secrets { .. }");
}

#[test]
fn one_seed_gives_nothing_twice_to_different_attempts() {
    let mut other_threshold = at(&Step::Join);
    for name in NAMES {
        other_threshold.receive(name, &message(&other_threshold, name)).unwrap();
    }
    other_threshold.close_joining(2).unwrap();
    (0..3).for_each(|_| finish_step(&mut other_threshold));
    let others = [attempt_at("poll", 2, &Step::Done), attempt_at("sale", 1, &Step::Done)];
    let mut joins = BTreeSet::new();
    let mut seen = BTreeSet::new();
    for keying in others.into_iter().chain([at(&Step::Done), other_threshold]) {
        let roster = keying.roster().unwrap();
        joins.extend(
            (1..=4)
                .flat_map(|index| [roster.keys(index).verification, roster.keys(index).encryption])
                .map(|key| key.to_bytes()),
        );
        let commits = keying.commits().unwrap();
        let confirms = keying.confirms().unwrap();
        for (position, reveal) in keying.reveals(&roster).unwrap().iter().enumerate() {
            let signer = roster.keys(position as u16 + 1).verification;
            let confirm = &confirms[position];
            let proofs = [
                (signer, commits[position].certificate_signature),
                (signer, reveal.coefficients_signature),
                (signer, reveal.certificates_signature),
                (signer, confirm.signature),
                (confirm.key, confirm.knowledge),
            ];
            let nonces = proofs.map(|(key, proof)| {
                EdwardsPoint::mul_base(&proof.response) + key.edwards() * proof.challenge
            });
            let points = Point::batch(&nonces).into_iter().chain(reveal.coefficients.iter().copied());
            assert!(points.map(|point| point.to_bytes()).all(|bytes| seen.insert(bytes)));
            assert!(reveal.envelopes.iter().all(|envelope| seen.insert(*envelope.first_chunk().unwrap())));
        }
    }
    assert_eq!(joins.len(), 3 * 4 * 2, "only the attempt with another threshold has the same keys");
}

#[test]
fn a_message_holds_only_unchanged_and_in_its_own_place() {
    for step in STEPS {
        let keying = at(&step);
        let sent = message(&keying, "b");
        // Anybody can commit to any hash, and only its receiver can judge an envelope.
        let checked = match step {
            Step::Commit => HEADER + 32..sent.len(),
            Step::Reveal => HEADER..sent.len() - 4 * size_of::<envelope::Envelope>(),
            _ => HEADER..sent.len(),
        };
        for place in checked.step_by(32).chain(0..HEADER) {
            refusal(&keying, "b", &replaced(&sent, place, &[sent[place] ^ 1]));
        }
        for length in [0, 1, HEADER, sent.len() - 1] {
            assert_eq!(refusal(&keying, "b", &sent[..length]), Error::Length);
        }
        assert_eq!(refusal(&keying, "b", &[&sent[..], &[0]].concat()), Error::Length);
        refusal(&keying, "c", &sent);
        refusal(&keying, "stranger", &sent);
        refusal(&attempt_at("sale", 1, &step), "b", &sent);
        refusal(&attempt_at("poll", 2, &step), "b", &replaced(&sent, 1, &2u32.to_be_bytes()));
        for earlier in STEPS.iter().take_while(|&earlier| *earlier != step) {
            refusal(&at(earlier), "b", &sent);
        }
    }
}

#[test]
fn a_trustee_joins_once_and_in_time() {
    let mut keying = at(&Step::Join);
    let late = message(&keying, "d");
    for name in &NAMES[..3] {
        keying.receive(name, &message(&keying, name)).unwrap();
    }
    let again = secrets("x").message(&at(&Step::Join), "a").unwrap().unwrap();
    refusal(&keying, "a", &again);
    assert!(keying.close_joining(0).is_err() && keying.close_joining(4).is_err());
    keying.close_joining(2).unwrap();
    assert!(keying.close_joining(3).is_err());
    refusal(&keying, "d", &late);
    assert!(secrets("x").message(&keying, "a").is_err(), "a trustee that lost its secrets is told so");
    (0..3).for_each(|_| finish_step(&mut keying));
    assert_eq!(keying.trustees().unwrap().verification_keys().len(), 3);
}

#[test]
fn points_outside_the_group_and_the_identity_are_refused() {
    for (step, points) in [(Step::Join, 2), (Step::Reveal, 3), (Step::Confirm, 1)] {
        let keying = at(&step);
        let sent = message(&keying, "a");
        for start in (HEADER..).step_by(32).take(points) {
            let identity = EdwardsPoint::default().compress().0;
            for bad in bad_encodings(&sent[start..start + 32]).into_iter().chain([identity]) {
                assert_eq!(refusal(&keying, "a", &replaced(&sent, start, &bad)), Error::Point);
            }
        }
    }
}

#[test]
fn a_record_from_outside_is_checked_again() {
    let keying = at(&Step::Done);
    let bytes = keying.to_bytes();
    let signature = bytes.len() - 32;
    assert!(Keying::from_bytes(&replaced(&bytes, signature, &[bytes[signature] ^ 1])).is_err());
    // The version, the context, the attempt, the threshold, the count, and the first sender.
    for place in 0..20 {
        assert!(Keying::from_bytes(&replaced(&bytes, place, &[bytes[place] ^ 1])).is_err());
    }
    for length in (0..bytes.len()).step_by(97) {
        assert!(Keying::from_checked_bytes(&bytes[..length]).is_err());
    }
    let mut without_commit = keying;
    without_commit.messages.remove(&(Kind::Commit, "b".to_owned()));
    assert!(Keying::from_bytes(&without_commit.to_bytes()).is_err());
}
