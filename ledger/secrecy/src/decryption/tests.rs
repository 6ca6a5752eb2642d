use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::rngs::StdRng;

use super::{Decryption, MOST_TOTAL, PartialDecryption, logarithms};
use crate::error::Error;
use crate::group::{Ciphertext, EdwardsPoint, Point, Proof, Scalar, random_scalar};
use crate::keying::tests::{bad_encodings, keyed, replaced};
use crate::keying::{Share, Trustees};

fn point(number: u64) -> Point {
    Point::new(EdwardsPoint::mul_base(&number.into()))
}

/// Of 7 and 0, of nothing, and of 0 as the sum of no ballots.
fn lists(trustees: &Trustees, seed: u64) -> Vec<Vec<Ciphertext>> {
    let mut rng = StdRng::seed_from_u64(seed);
    let encrypt = |number, randomness| Ciphertext {
        alpha: Point::new(EdwardsPoint::mul_base(&randomness)),
        beta: Point::new(trustees.public_key().edwards() * randomness + point(number).edwards()),
    };
    let first = [7, 0].map(|number| encrypt(number, random_scalar(&mut rng)));
    vec![first.to_vec(), vec![], vec![encrypt(0, Scalar::ZERO)]]
}

#[test]
fn any_threshold_of_distinct_trustees_decrypts() {
    let (trustees, shares) = keyed();
    let lists = lists(&trustees, 1);
    let decryption = Decryption::new("poll", &trustees, &lists);
    let partials: Vec<_> = shares.iter().map(|share| decryption.decrypt(share).unwrap()).collect();
    for partial in &partials {
        assert_eq!(decryption.check(&partial.to_bytes()).unwrap(), *partial);
    }
    let combine = |positions: &[usize]| {
        decryption.combine(&positions.iter().map(|&position| partials[position].clone()).collect::<Vec<_>>())
    };
    for positions in [&[0, 1, 2][..], &[3, 1, 0], &[0, 2, 3], &[2, 3, 1], &[3, 2, 1, 0]] {
        assert_eq!(combine(positions).unwrap(), [vec![point(7), point(0)], vec![], vec![point(0)]]);
    }
    for positions in [&[][..], &[0, 1], &[0, 1, 1], &[0, 1, 2, 0]] {
        assert!(combine(positions).is_err());
    }
    assert!(Decryption::new("sale", &trustees, &lists).combine(&partials).is_err());

    let nothing = Decryption::new("poll", &trustees, &[]);
    let partial = nothing.decrypt(&shares[0]).unwrap();
    assert_eq!(nothing.check(&partial.to_bytes()).unwrap(), partial);
}

#[test]
fn a_partial_decryption_holds_only_unchanged_and_for_its_own_statement() {
    let (trustees, shares) = keyed();
    let lists = lists(&trustees, 1);
    let decryption = Decryption::new("poll", &trustees, &lists);
    let bytes = decryption.decrypt(&shares[0]).unwrap().to_bytes();
    for index in [0u16, 2, 5] {
        assert!(decryption.check(&replaced(&bytes, 0, &index.to_be_bytes())).is_err());
        let share = Share::from_bytes(&replaced(&shares[0].to_bytes(), 1, &index.to_be_bytes()));
        assert!(share.and_then(|share| decryption.decrypt(&share)).is_err());
    }
    for place in (2..bytes.len()).step_by(32) {
        assert!(decryption.check(&replaced(&bytes, place, &[bytes[place] ^ 1])).is_err());
    }
    for bad in bad_encodings(&bytes[2..34]) {
        assert_eq!(decryption.check(&replaced(&bytes, 2, &bad)), Err(Error::Point));
    }
    assert_eq!(decryption.check(&bytes[1..]), Err(Error::Length));
    assert_eq!(decryption.check(&[&bytes[..], &[0]].concat()), Err(Error::Length));

    let refuses = |context, trustees: &Trustees, lists: &[Vec<Ciphertext>]| {
        let checked = Decryption::new(context, trustees, lists).check(&bytes);
        assert_eq!(checked, Err(Error::Proof("the proof of a partial decryption")));
    };
    refuses("sale", &trustees, &lists);
    refuses(
        "poll",
        &Trustees::from_bytes(&replaced(&trustees.to_bytes(), 4, &point(1).to_bytes())).unwrap(),
        &lists,
    );
    refuses("poll", &trustees, &[lists.concat()]);
    let mut changed = lists.clone();
    changed[0][1].beta = point(1);
    refuses("poll", &trustees, &changed);
    changed[0][1] = Ciphertext { alpha: point(1), ..lists[0][1] };
    refuses("poll", &trustees, &changed);
}

#[test]
fn the_challenge_covers_the_trustee_the_factors_and_the_commitments() {
    let (trustees, _) = keyed();
    let decryption = Decryption::new("poll", &trustees, &[]);
    let challenge = |index, points: &[Point]| {
        decryption.claim(index, &points[0], &points[1..3]).challenge(&points[3..]).to_bytes()
    };
    let points: Vec<_> = (1..=7).map(point).collect();
    let mut challenges = BTreeSet::from([challenge(1, &points), challenge(2, &points)]);
    for position in 0..points.len() {
        let mut changed = points.clone();
        changed[position] = point(9);
        challenges.insert(challenge(1, &changed));
    }
    assert_eq!(challenges.len(), 2 + points.len());
}

#[test]
fn a_wrong_factor_can_pass_the_specifications_proof_and_fails_ours() {
    let (trustees, shares) = keyed();
    let lists = lists(&trustees, 1);
    let decryption = Decryption::new("poll", &trustees, &lists);
    let key = shares[0].verification_key();
    let secret = shares[0].secret();
    let mut partial = decryption.decrypt(&shares[0]).unwrap();

    // Choose both commitments, and then solve for the factor, which the challenge does not cover.
    let challenge = decryption.belenios_challenge(&key).points([&point(5), &point(6)]).scalar();
    let response = Scalar::from(5u8) - secret * challenge;
    let wrong =
        Point::new((point(6).edwards() - lists[0][0].alpha.edwards() * response) * challenge.invert());
    assert_ne!(wrong, partial.factors[0]);
    partial.factors[0] = wrong;
    partial.belenios_proofs[0] = Proof { challenge, response };
    partial.proof = decryption.prove_all(&decryption.claim(1, &key, &partial.factors), secret);

    assert_eq!(decryption.check_each(&key, &partial), Ok(()));
    assert_eq!(decryption.check(&partial.to_bytes()), Err(Error::Proof("the proof of a partial decryption")));
}

#[test]
fn errors_in_factors_cannot_be_made_to_cancel() {
    let (trustees, shares) = keyed();
    let lists = lists(&trustees, 1);
    let decryption = Decryption::new("poll", &trustees, &lists);
    let key = shares[0].verification_key();
    let honest = decryption.decrypt(&shares[0]).unwrap();
    let weights = decryption.claim(1, &key, &honest.factors).weights(2);
    for errors in [[Scalar::ONE, -Scalar::ONE], [weights[1], -weights[0]]] {
        let mut partial = honest.clone();
        for (factor, error) in partial.factors.iter_mut().zip(&errors) {
            *factor = Point::new(factor.edwards() + EdwardsPoint::mul_base(error));
        }
        partial.proof =
            decryption.prove_all(&decryption.claim(1, &key, &partial.factors), shares[0].secret());
        assert_eq!(
            decryption.check(&partial.to_bytes()),
            Err(Error::Proof("the proof of a partial decryption"))
        );
    }
}

#[test]
fn a_nonce_serves_one_statement_even_after_a_restart() {
    let (trustees, shares) = keyed();
    let decrypt = |context, lists: &[Vec<Ciphertext>]| -> PartialDecryption {
        let restarted = Share::from_bytes(&shares[0].to_bytes()).unwrap();
        Decryption::new(context, &trustees, lists).decrypt(&restarted).unwrap()
    };
    let first = lists(&trustees, 1);
    let mut one_changed = first.clone();
    one_changed[2][0].alpha = point(1);
    assert_eq!(decrypt("poll", &first), decrypt("poll", &first));
    let mut nonces = BTreeSet::new();
    for partial in [decrypt("poll", &first), decrypt("sale", &first), decrypt("poll", &one_changed)] {
        for proof in partial.belenios_proofs.iter().chain([&partial.proof]) {
            assert!(nonces.insert((proof.response + shares[0].secret() * proof.challenge).to_bytes()));
        }
    }
}

#[test]
fn totals_are_found_up_to_their_bound_and_no_further() {
    for most in 0..20 {
        let totals: Vec<_> = (0..=most).collect();
        assert_eq!(logarithms(&totals.iter().copied().map(point).collect::<Vec<_>>(), most).unwrap(), totals);
        assert_eq!(logarithms(&[point(most)], most).unwrap(), [most]);
        assert!(logarithms(&[point(most + 1)], most).is_err());
    }
    let totals = [0, 255, 256, 54_321_987, 100_000_000];
    assert_eq!(logarithms(&totals.map(point), 100_000_000).unwrap(), totals);
    // It differs from the point of 3 only in its last bit.
    assert!(logarithms(&[Point::new(-point(3).edwards())], 1000).is_err());
    assert!(logarithms(&[point(1)], MOST_TOTAL + 1).is_err());
    assert!(logarithms(&[], MOST_TOTAL).unwrap().is_empty());
}
