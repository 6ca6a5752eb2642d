//! Trustees whose messages are well formed and well signed, and false.

use rand::SeedableRng;
use rand::rngs::StdRng;

use super::{HEADER, at, attempt_at, finish_step, message, refusal, replaced, secrets};
use crate::group::{EdwardsPoint, Point, Reader, Scalar};
use crate::keying::messages::{Commit, Reveal, read};
use crate::keying::roster::{Roster, coefficients_message};
use crate::keying::secrets::{Dealer, Keys};
use crate::keying::signature::Statement;
use crate::keying::{Keying, Step, envelope};

fn reveal(keying: &Keying, name: &str) -> Reveal {
    read(Reader::new(&message(keying, name)), |reader| Reveal::read(reader, 3, 4)).unwrap()
}

fn dealer(keying: &Keying, name: &str) -> Dealer {
    Dealer::new(Keys::derive(&secrets(name), keying, name), keying, name).unwrap()
}

fn failed(liar: &str) -> Step {
    Step::Failed { liar: liar.to_owned() }
}

/// The record once "a" has committed to these coefficients, and its well signed reveal of those.
fn dishonest_polynomial(committed: &[Point], revealed: &[Point]) -> (Keying, Vec<u8>) {
    let mut keying = at(&Step::Commit);
    let roster = keying.roster().unwrap();
    let honest = read(Reader::new(&message(&keying, "a")), Commit::read).unwrap();
    keying.receive("a", &Commit { hash: roster.commitment(1, committed), ..honest }.to_bytes(1)).unwrap();
    finish_step(&mut keying);
    let signing = Keys::derive(&secrets("a"), &keying, "a").signing;
    let reveal = Reveal {
        coefficients: revealed.to_vec(),
        coefficients_signature: Statement::signed(&coefficients_message(revealed)).prove(&signing),
        certificates_signature: roster
            .certificates_statement(&keying.commits().unwrap(), revealed)
            .prove(&signing),
        envelopes: reveal(&keying, "a").envelopes,
    };
    (keying, reveal.to_bytes(1))
}

#[test]
fn a_reveal_is_the_committed_polynomial_and_of_the_right_length() {
    let points: Vec<_> = (1..=4u8).map(|number| Point::new(EdwardsPoint::mul_base(&number.into()))).collect();
    let (mut keying, sent) = dishonest_polynomial(&points[..3], &points[..3]);
    keying.receive("a", &sent).unwrap();
    let (keying, sent) = dishonest_polynomial(&points[..3], &points[1..]);
    assert!(refusal(&keying, "a", &sent).to_string().contains("had not committed"));
    for length in [0, 2, 4] {
        let (keying, sent) = dishonest_polynomial(&points[..length], &points[..length]);
        refusal(&keying, "a", &sent);
    }
}

#[test]
fn one_bad_share_shows_its_dealer_to_be_the_liar() {
    let keying = at(&Step::Reveal);
    let roster = keying.roster().unwrap();
    let honest = reveal(&keying, "b");
    let key = Keys::derive(&secrets("c"), &keying, "c").decryption;
    let share = *roster.open(&honest, 2, 3, &key).unwrap();
    let seal = |share: Scalar, roster_of_address: &Roster, dealer, receiver| {
        let address = roster_of_address.address(dealer, receiver);
        envelope::seal(&share, &roster.keys(3).encryption, &address, &mut StdRng::seed_from_u64(1))
    };
    let roster_of = |context, attempt| attempt_at(context, attempt, &Step::Commit).roster().unwrap();
    let envelopes = [
        (seal(share, &roster, 2, 3), Step::Done),
        (seal(share + Scalar::ONE, &roster, 2, 3), failed("b")),
        (seal(share, &roster, 1, 3), failed("b")),
        (seal(share, &roster, 2, 4), failed("b")),
        (seal(share, &roster_of("sale", 1), 2, 3), failed("b")),
        (seal(share, &roster_of("poll", 2), 2, 3), failed("b")),
        ([0; 80], failed("b")),
    ];
    for (envelope, end) in envelopes {
        let mut keying = keying.clone();
        let mut reveal = reveal(&keying, "b");
        reveal.envelopes[2] = envelope;
        keying.receive("b", &reveal.to_bytes(1)).unwrap();
        (0..2).for_each(|_| finish_step(&mut keying));
        assert_eq!(keying.step(), end);
        assert_eq!(keying.trustees().is_ok(), end == Step::Done);
        assert_eq!(secrets("c").share(&keying, "c").is_ok(), end == Step::Done);
        assert_eq!(Keying::from_bytes(&keying.to_bytes()).unwrap(), keying);
        assert_eq!(Keying::from_checked_bytes(&keying.to_bytes()).unwrap(), keying);
    }
}

#[test]
fn a_false_complaint_shows_its_maker_to_be_the_liar() {
    let mut keying = at(&Step::Confirm);
    let complaint = |name, about| dealer(&at(&Step::Confirm), name).complain(about).to_bytes(1);
    refusal(&keying, "c", &complaint("c", 0));
    refusal(&keying, "c", &complaint("c", 5));
    refusal(&keying, "c", &complaint("d", 2));
    refusal(&at(&Step::Reveal), "c", &complaint("c", 2));
    let unclamped = replaced(&complaint("c", 2), HEADER + 2, &[complaint("c", 2)[HEADER + 2] | 1]);
    refusal(&keying, "c", &unclamped);
    keying.receive("a", &message(&keying, "a")).unwrap();
    refusal(&keying, "a", &complaint("a", 2));

    let confirm = message(&keying, "d");
    keying.receive("c", &complaint("c", 2)).unwrap();
    assert_eq!(keying.step(), failed("c"));
    refusal(&keying, "d", &confirm);
    refusal(&keying, "d", &complaint("d", 2));
}
