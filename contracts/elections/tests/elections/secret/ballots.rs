use orderless_elections::Ballot;
use orderless_sdk::{Blob, testing::*};
use orderless_secrecy::{Credential, Point, Scalar};

use super::hall::*;
use crate::station::{key, question};

/// The same ranking under other randomness, which takes no secret.
fn rerandomised(content: &[u8], election_key: &Point) -> Vec<u8> {
    let one = Credential::new(Scalar::ONE).unwrap();
    let mut changed = content.to_vec();
    for (half, step) in changed.as_chunks_mut().0.iter_mut().zip([one.public(), election_key]) {
        *half = Point::new(Point::from_bytes(half).unwrap().edwards() + step.edwards()).to_bytes();
    }
    changed
}

#[test]
fn a_ballot_counts_only_as_it_was_made_for_its_own_voter_and_election() {
    let mut hall = Hall::voting(json!({}));
    let ballot = hall.vote("ann", 0);
    let content = ballot.content.to_vec();
    assert_eq!(code(hall.relay(&Ballot { voter: key("bob"), ..ballot.clone() })), "bad_signature");
    let changed = rerandomised(&content, hall.keys().election.key());
    let cut = content[1..].to_vec();
    for (voter, content) in [("bob", &content), ("bob", &changed), ("ann", &changed), ("ann", &cut)] {
        let copy = hall.sign(voter, content.clone());
        assert_eq!(code(hall.relay(&copy)), "bad_ballot");
    }
    assert_eq!(hall.fate(&ballot), "cast");

    hall.election = "county";
    hall.open(json!({})).unwrap();
    assert_eq!(code(hall.relay(&ballot)), "not_open");
    hall.make_key(&ALL);
    assert_eq!(code(hall.relay(&ballot)), "bad_signature");
    let moved = hall.sign("ann", content);
    assert_eq!(code(hall.relay(&moved)), "bad_ballot");
}

#[test]
fn neither_an_old_ballot_nor_an_audited_one_can_displace_the_voters_last() {
    let mut hall = Hall::voting(json!({}));
    let old = hall.vote("ann", 0);
    let last = hall.vote("ann", 1);
    hall.relay(&old).unwrap();
    assert_eq!(code(hall.relay(&Ballot { clock: last.clock + 1, ..old.clone() })), "bad_signature");

    let audited = hall.encrypt("ann", 2).audit().ballot(&hall.keys().election).unwrap();
    let by_another = hall.sign("bob", audited.clone());
    for signature in [Blob::default(), last.signature.clone(), by_another.signature.clone()] {
        let ballot = Ballot { voter: key("ann"), signature, ..by_another.clone() };
        assert_eq!(code(hall.relay(&ballot)), "bad_signature");
    }
    assert_eq!([hall.fate(&old), hall.fate(&last)], ["replaced", "cast"]);
    assert_eq!(hall.query::<Value>("turnout", json!({}))["figures"]["ballots"], 2);

    // Only the signature was missing.
    let signed = hall.sign("ann", audited);
    hall.relay(&signed).unwrap();
}

#[test]
fn a_page_of_ballots_fits_one_answer_after_a_cancellation_too() {
    let mut hall = Hall::new(4);
    hall.open(json!({"questions": [question("mayor", "plurality", &["Ann", "Bob", "Cy"])]})).unwrap();
    hall.make_key(&ALL);
    let tracker = hall.vote("ann", 0).tracker(hall.keys().fingerprint);
    let page = |hall: &Hall| hall.query::<Vec<Blob>>("contents", json!({"trackers": vec![tracker; 1000]}));
    let before = page(&hall);
    hall.cancel().unwrap();
    assert_eq!(page(&hall), before);
}

#[test]
fn a_trustee_gets_each_ballot_that_stands_once_in_the_order_of_arrival() {
    let mut hall = Hall::voting(json!({}));
    hall.vote("bob", 0);
    let mut standing = vec![hall.vote("ann", 1), hall.vote("bob", 1)];
    let mut after = None;
    for _ in 0..2 {
        let new: orderless_elections::secret::NewStubs = hall.query("new_stubs", json!({"after": after}));
        let found: Vec<_> = new.stubs.iter().map(|(line, weight)| (line.stub.tracker, *weight)).collect();
        let fingerprint = hall.keys().fingerprint;
        assert_eq!(found, standing.iter().map(|ballot| (ballot.tracker(fingerprint), 1)).collect::<Vec<_>>());
        after = new.next;
        standing = vec![hall.vote("cy", 0)];
    }
}
