//! Ballots that only a dishonest voter's program would make.

use curve25519_dalek::constants::EIGHT_TORSION;
use zeroize::Zeroizing;

use super::json::signed_hash;
use super::prove::{Opening, Prover, unsigned};
use super::*;
use crate::election::{Election, Question, Setup};
use crate::error::{Error, Result};
use crate::group::{EdwardsPoint, Point, Scalar, random_scalar};

const ONE_MARK: Error = Error::Proof("the proof that a choice has at most one mark");
const RANKING: Error = Error::Proof("the proof of a ranking");

fn setup(is_ranked: bool) -> Setup {
    let choices = ["Ash", "Beech", "Cedar"].map(String::from).to_vec();
    Setup {
        uuid: Setup::uuid_from(&[7; 32]),
        name: "Trees".into(),
        description: String::new(),
        key: *credential().public(),
        questions: vec![Question { title: "Which?".into(), choices, marks: 2, is_ranked }],
    }
}

fn election(is_ranked: bool) -> Election {
    Election::new(&setup(is_ranked)).unwrap()
}

fn credential() -> Credential {
    Credential::new(random_scalar(&mut rand::rng())).unwrap()
}

fn honest(election: &Election, voter: &Credential) -> Vec<u8> {
    let places = prove::places(election, &[vec![1]]).unwrap();
    unsigned(election, voter.public(), &rand::random(), &places).unwrap()
}

fn sign_and_check(election: &Election, voter: &Credential, mut bytes: Vec<u8>) -> Result<()> {
    voter.sign(&signed_hash(election, voter.public(), &bytes)?, &mut rand::rng()).write(&mut bytes);
    Ballot::check(election, voter.public(), &bytes).map(drop)
}

fn shift(bytes: &mut [u8], by: EdwardsPoint) {
    let point = Point::from_bytes(bytes[..32].try_into().unwrap()).unwrap();
    bytes[..32].copy_from_slice(&(point.edwards() + by).compress().0);
}

#[test]
fn only_an_allowed_vote_can_be_proved() {
    let (election, voter) = (election(false), credential());
    let vote = |numbers: [i8; 4]| {
        let mut prover = Prover::new(&election, voter.public(), &rand::random(), &Vec::new());
        let openings = numbers.map(|number| {
            let size = Scalar::from(number.unsigned_abs());
            let number = Zeroizing::new(if number < 0 { -size } else { size });
            Opening { number, randomness: Zeroizing::new(random_scalar(&mut rand::rng())) }
        });
        let ciphertexts = openings
            .each_ref()
            .map(|each| prover.encrypt(&EdwardsPoint::mul_base(&each.number), &each.randomness));
        prover.prove_marks(election.shapes()[0], &ciphertexts, &openings);
        sign_and_check(&election, &voter, prover.bytes)
    };
    assert_eq!(vote([0, 1, 0, 1]), Ok(()));
    assert_eq!(vote([1, 0, 0, 0]), Ok(()));
    assert_eq!(vote([0, 2, 0, 0]), Err(ONE_MARK));
    assert_eq!(vote([0, 1, 1, -1]), Err(ONE_MARK));
    assert_eq!(vote([2, 0, 0, 0]), Err(ONE_MARK));
    assert_eq!(vote([0, 1, 1, 1]), Err(Error::Proof("the proof of the number of marks")));
    assert_eq!(vote([0, 0, 0, 0]), Err(Error::Proof("the proof of the number of marks")));
    assert_eq!(vote([1, 1, 1, 1]), Err(Error::Proof("the proof that an abstention has no marks")));
}

#[test]
fn a_copied_or_disguised_ballot_is_refused_though_it_is_signed() {
    for (is_ranked, refusal) in [(false, ONE_MARK), (true, RANKING)] {
        let (election, voter) = (election(is_ranked), credential());
        let bytes = honest(&election, &voter);
        assert_eq!(sign_and_check(&election, &voter, bytes.clone()), Ok(()));
        assert_eq!(sign_and_check(&election, &credential(), bytes.clone()), Err(refusal.clone()));

        let (mut disguised, more) = (bytes.clone(), random_scalar(&mut rand::rng()));
        shift(&mut disguised, EdwardsPoint::mul_base(&more));
        shift(&mut disguised[32..], election.key().edwards() * more);
        assert_eq!(sign_and_check(&election, &voter, disguised), Err(refusal));

        for half in [0, 32] {
            let mut mixed = bytes.clone();
            shift(&mut mixed[half..], EIGHT_TORSION[4]);
            assert_eq!(sign_and_check(&election, &voter, mixed), Err(Error::Point));
        }
    }
}

#[test]
fn a_proof_holds_in_no_other_election() {
    let changes: [fn(&mut Setup); 6] = [
        |setup| setup.uuid.push('x'),
        |setup| setup.name.push('x'),
        |setup| setup.description.push('x'),
        |setup| setup.key = *credential().public(),
        |setup| setup.questions[0].title.push('x'),
        |setup| setup.questions[0].choices.swap(0, 1),
    ];
    for (is_ranked, refusal) in [(false, ONE_MARK), (true, RANKING)] {
        let (setup, voter) = (setup(is_ranked), credential());
        let bytes = honest(&Election::new(&setup).unwrap(), &voter);
        for change in changes {
            let mut other = setup.clone();
            change(&mut other);
            assert_eq!(
                sign_and_check(&Election::new(&other).unwrap(), &voter, bytes.clone()),
                Err(refusal.clone())
            );
        }
    }
}

#[test]
fn every_part_of_a_ballot_is_checked_and_not_only_signed() {
    for is_ranked in [false, true] {
        let (election, voter) = (election(is_ranked), credential());
        let bytes = honest(&election, &voter);
        let points = 2 * election.shapes()[0].ciphertexts();
        for word in 0..bytes.len() / 32 {
            let mut altered = bytes.clone();
            if word < points {
                shift(&mut altered[32 * word..], EdwardsPoint::mul_base(&Scalar::ONE));
            } else {
                altered[32 * word] ^= 1;
            }
            assert!(
                matches!(sign_and_check(&election, &voter, altered), Err(Error::Proof(_))),
                "word {word}"
            );
        }
    }
}

#[test]
fn a_generator_that_repeats_itself_repeats_no_randomness() {
    use rand::SeedableRng;
    let (election, voter) = (election(false), credential());
    let make = |marks| {
        let mut rng = rand::rngs::StdRng::seed_from_u64(1);
        Prepared::new(&election, &voter, &[marks], &mut rng).unwrap().cast()
    };
    let (one, other) = (make(vec![0]), make(vec![1]));
    assert!(one.chunks(32).all(|word| other.chunks(32).all(|each| each != word)));
    let nonce = |bytes: &[u8]| {
        let proof = crate::group::Reader::new(&bytes[bytes.len() - 64..]).proof().unwrap();
        EdwardsPoint::mul_base(&proof.response) + voter.public().edwards() * proof.challenge
    };
    assert_ne!(nonce(&one), nonce(&other));
}
