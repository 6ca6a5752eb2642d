use orderless_secrecy::{Audit, Ballot, Credential, Election, Error, Point, Prepared, Scalar, Shape, Tally};

use crate::held::{credential, question, setup};

fn election(is_ranked: bool) -> Election {
    Election::new(&setup(*credential().public(), vec![question(4, 2, false), question(3, 2, is_ranked)]))
        .unwrap()
}

fn prepare(election: &Election, voter: &Credential, answers: &[Vec<u8>]) -> Result<Prepared, Error> {
    Prepared::new(election, voter, answers, &mut rand::rng())
}

fn ballot(election: &Election, answers: &[Vec<u8>]) -> Ballot {
    let voter = credential();
    let bytes = prepare(election, &voter, answers).unwrap().cast();
    assert_eq!(bytes.len(), election.ballot_length());
    let ballot = Ballot::check(election, voter.public(), &bytes).unwrap();
    assert_eq!(Ballot::from_checked_bytes(election, &bytes).as_ref(), Ok(&ballot));
    ballot
}

#[test]
fn answers_must_fit_their_questions() {
    let (election, voter) = (election(true), credential());
    assert!(prepare(&election, &voter, &[vec![3, 0], vec![2, 1]]).is_ok());
    assert!(prepare(&election, &voter, &[vec![0]]).is_err());
    for bad in [vec![0, 1, 2], vec![1, 1], vec![4], vec![255]] {
        assert!(prepare(&election, &voter, &[bad.clone(), vec![]]).is_err());
        assert!(prepare(&election, &voter, &[vec![], bad]).is_err());
    }
}

#[test]
fn an_election_must_be_one_that_belenios_can_hold() {
    let key = *credential().public();
    for bad in [question(31, 1, true), question(256, 1, false), question(0, 0, false), question(2, 3, false)]
    {
        assert!(Election::new(&setup(key, vec![bad])).is_err());
    }
    assert!(Election::new(&setup(key, Vec::new())).is_err());
    assert!(Election::new(&setup(Point::new(Default::default()), vec![question(2, 1, false)])).is_err());
    let mut quoted = setup(key, vec![question(2, 1, false)]);
    quoted.uuid.push('"');
    assert!(Election::new(&quoted).is_err());
    assert!(Credential::new(Scalar::ZERO).is_err());
}

#[test]
fn a_stored_election_checks_the_same_ballots() {
    let (election, voter) = (election(true), credential());
    let bytes = prepare(&election, &voter, &[vec![1], vec![0]]).unwrap().cast();
    let stored = election.to_bytes();
    let read = Election::from_bytes(&stored).unwrap();
    assert!(Ballot::check(&read, voter.public(), &bytes).is_ok());
    assert!((0..stored.len()).all(|length| Election::from_bytes(&stored[..length]).is_err()));
    assert_eq!(
        Ballot::check(&read, credential().public(), &bytes),
        Err(Error::Proof("the ballot's signature"))
    );
    for length in [0, 63, bytes.len() - 1, bytes.len() + 1] {
        let mut other = bytes.clone();
        other.resize(length, 0);
        assert_eq!(Ballot::check(&read, voter.public(), &other), Err(Error::Length));
        assert!(Ballot::from_checked_bytes(&read, &other).is_err());
    }
}

#[test]
fn an_audit_gives_the_ballot_only_with_its_true_answers() {
    let (election, voter, answers) = (election(true), credential(), [vec![0, 2], vec![1, 0]]);
    let prepared = prepare(&election, &voter, &answers).unwrap();
    let ballot = prepared.bytes().to_vec();
    let bytes = prepared.audit().to_bytes();
    let audit = Audit::from_bytes(&bytes).unwrap();
    assert_eq!((audit.credential(), audit.answers()), (voter.public(), &answers[..]));
    assert_eq!(audit.ballot(&election), Ok(ballot));
    assert_eq!(bytes.len(), 136);
    for index in 0..bytes.len() {
        let mut altered = bytes.clone();
        altered[index] ^= 1;
        assert!(
            Audit::from_bytes(&altered).and_then(|audit| audit.ballot(&election)).is_err(),
            "byte {index}"
        );
        assert!(Audit::from_bytes(&bytes[..index]).is_err());
    }
}

#[test]
fn a_tally_depends_only_on_the_ballots_that_are_left_in_it() {
    for (is_ranked, weight) in [(false, 900), (true, 1)] {
        let election = election(is_ranked);
        let ballots = [[vec![], vec![]], [vec![0, 3], vec![2, 1]], [vec![1], vec![0]]]
            .map(|each| ballot(&election, &each));
        let tally_of = |indices: &[usize]| {
            let mut tally = Tally::new(&election);
            indices.iter().for_each(|&index| tally.add(&ballots[index], weight).unwrap());
            tally
        };
        let mut tally = tally_of(&[0, 1, 0]);
        tally.merge(&tally_of(&[2])).unwrap();
        tally.remove(&ballots[0], weight).unwrap();
        tally.remove(&ballots[1], weight).unwrap();
        assert_eq!(tally, tally_of(&[2, 0]));
        assert_eq!((tally.ballots(), tally.weight()), (2, 2 * weight));
        assert!(tally.add(&ballots[1], u64::MAX).is_err());
        assert!(Tally::new(&election).remove(&ballots[1], weight).is_err());
        if is_ranked {
            assert!(tally.add(&ballots[1], 2).is_err() && tally.remove(&ballots[1], 1).is_err());
        }
        assert!(tally.add(&ballot(&self::election(!is_ranked), &[vec![], vec![]]), 1).is_err());
        assert_eq!(tally, tally_of(&[2, 0]));
    }
}

#[test]
fn a_malformed_ranking_is_spoiled() {
    let shape = Shape::new(4, 3, true).unwrap();
    assert_eq!(shape.ranking(&[2, 0, 3, 1]), Some(vec![3, 0, 2]));
    assert_eq!(shape.ranking(&[0; 4]), Some(Vec::new()));
    for spoiled in
        [&[1, 1, 0, 0][..], &[1, 3, 0, 0], &[2, 0, 0, 0], &[1, 2, 3, 4], &[255, 1, 0, 0], &[1, 2, 0]]
    {
        assert_eq!(shape.ranking(spoiled), None, "{spoiled:?}");
    }
}
