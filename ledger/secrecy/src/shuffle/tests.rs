use std::collections::{BTreeMap, BTreeSet};

use chacha20::ChaCha20Rng;
use curve25519_dalek::constants::EIGHT_TORSION;
use rand::SeedableRng;

use super::Mixer;
use super::generators::Generators;
use super::permutation::{Permutation, pairs};
use super::prove::{Prover, Witness};
use super::statement::Statement;
use crate::bulk::decode_points;
use crate::error::Error;
use crate::group::{Ciphertext, EdwardsPoint, Point, Scalar, random_scalar};
use crate::keying::tests::{bad_encodings, replaced};

const SECRET: u64 = 1234;
const FALSE: Error = Error::Proof("the proof of a shuffle");

fn rng(seed: u64) -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(seed)
}

fn point(number: u64) -> Point {
    Point::new(EdwardsPoint::mul_base(&number.into()))
}

fn mixer(ballots: usize) -> Mixer {
    Mixer::new("poll", &point(SECRET), ballots).unwrap()
}

/// Of each number below `count`.
fn list(count: u64) -> Vec<Ciphertext> {
    let mut rng = rng(count);
    let encrypt = |number| {
        let alpha = EdwardsPoint::mul_base(&random_scalar(&mut rng));
        Ciphertext {
            alpha: Point::new(alpha),
            beta: Point::new(alpha * Scalar::from(SECRET) + point(number).edwards()),
        }
    };
    (0..count).map(encrypt).collect()
}

fn open(list: &[Ciphertext]) -> Vec<[u8; 32]> {
    let open = |each: &Ciphertext| each.beta.edwards() - each.alpha.edwards() * Scalar::from(SECRET);
    list.iter().map(|each| open(each).compress().0).collect()
}

/// A shuffle whose maker follows the protocol, but with these generators, and with its outputs changed.
fn dishonest(inputs: &[Ciphertext], generators: &Generators, change: fn(&mut [Ciphertext])) -> Vec<u8> {
    let key = point(SECRET);
    let prover = Prover::new("poll", &key, generators);
    let witness = Witness::random(inputs.len(), &mut rng(1));
    let mut outputs = prover.mix(inputs, &witness);
    change(&mut outputs);
    let mut bytes = Vec::new();
    prover.prove(inputs, &outputs, &witness, &mut rng(2)).write(&outputs, &mut bytes);
    bytes
}

#[test]
fn shuffles_keep_the_plaintexts_and_hide_their_order() {
    let mixer = mixer(150);
    let lists = [0, 1, 2, 150].map(list);
    let first = mixer.shuffle(&lists, &mut rng(1)).unwrap();
    assert_eq!(mixer.check(&lists, &first.to_bytes()).unwrap(), first);
    let second = mixer.shuffle(first.lists(), &mut rng(2)).unwrap();
    assert_eq!(mixer.check(first.lists(), &second.to_bytes()).unwrap(), second);
    assert_eq!(mixer.check(&lists, &second.to_bytes()), Err(FALSE));
    for (inputs, outputs) in lists.iter().zip(second.lists()) {
        assert_eq!(BTreeSet::from_iter(open(inputs)), BTreeSet::from_iter(open(outputs)));
        assert!(outputs.iter().all(|output| inputs.iter().all(|input| input.alpha != output.alpha)));
    }
    assert_ne!(open(&lists[3]), open(&first.lists()[3]));
    assert!(mixer.shuffle(&[list(151)], &mut rng(1)).is_err());
}

#[test]
fn a_shuffle_holds_only_unchanged_and_for_its_own_statement() {
    let mixer = mixer(3);
    for count in [0, 1, 3] {
        let lists = [list(count)];
        let bytes = mixer.shuffle(&lists, &mut rng(1)).unwrap().to_bytes();
        let points = 5 * count as usize + 5;
        for word in 0..bytes.len() / 32 {
            let other = if word < points { point(9).to_bytes() } else { Scalar::ONE.to_bytes() };
            assert_eq!(mixer.check(&lists, &replaced(&bytes, 32 * word, &other)), Err(FALSE));
        }
        for bad in bad_encodings(&bytes[..32]) {
            assert_eq!(mixer.check(&lists, &replaced(&bytes, 0, &bad)), Err(Error::Point));
        }
        assert_eq!(mixer.check(&lists, &replaced(&bytes, bytes.len() - 1, &[0xff])), Err(Error::Scalar));
        assert_eq!(mixer.check(&lists, &bytes[32..]), Err(Error::Length));
        assert_eq!(mixer.check(&[list(2)], &bytes), Err(Error::Length));
        assert_eq!(Mixer::new("poll", &point(9), 3).unwrap().check(&lists, &bytes), Err(FALSE));
        // The proof for no ballots shows nothing, and so holds anywhere.
        let elsewhere = Mixer::new("sale", &point(SECRET), 3).unwrap().check(&lists, &bytes);
        assert_eq!(elsewhere.is_ok(), count == 0);
    }
}

#[test]
fn a_ballot_cannot_be_replaced_copied_or_changed() {
    let lists = [list(3)];
    let check = |change| mixer(3).check(&lists, &dishonest(&lists[0], &Generators::derive(3), change));
    assert!(check(|_| ()).is_ok());
    assert_eq!(check(|outputs| outputs[0] = list(1)[0]), Err(FALSE));
    assert_eq!(check(|outputs| outputs[0] = outputs[1]), Err(FALSE));
    assert_eq!(check(|outputs| outputs[2].alpha = point(1)), Err(FALSE));
    let keep_the_sum = |outputs: &mut [Ciphertext]| {
        outputs[0].beta = Point::new(outputs[0].beta.edwards() + point(1).edwards());
        outputs[1].beta = Point::new(outputs[1].beta.edwards() - point(1).edwards());
    };
    assert_eq!(check(keep_the_sum), Err(FALSE));
}

#[test]
fn a_shuffler_cannot_choose_the_generators() {
    let lists = [list(3)];
    let mut one_chosen = Generators::derive(3);
    one_chosen.list[1] = point(2);
    for generators in [one_chosen, Generators { secondary: point(2), ..Generators::derive(3) }] {
        assert_eq!(mixer(3).check(&lists, &dishonest(&lists[0], &generators, |_| ())), Err(FALSE));
    }
}

#[test]
fn every_part_of_the_statement_changes_the_challenge() {
    // The first ten are the inputs, the outputs and the permutation's commitment, which the weights cover too.
    let hashes = |fingerprint, points: &[Point]| {
        let pairs: Vec<_> =
            points[..8].chunks(2).map(|pair| Ciphertext { alpha: pair[0], beta: pair[1] }).collect();
        let (inputs, outputs) = pairs.split_at(2);
        let statement =
            Statement { fingerprint, inputs, outputs, permutation: &points[8..10], public_key: &points[10] };
        let challenge =
            statement.challenge(points[11..16].try_into().unwrap(), &points[16..18], &points[18..]);
        (statement.weights()[0].to_bytes(), challenge.to_bytes())
    };
    let points: Vec<_> = (1..=20).map(point).collect();
    let mut all = vec![hashes("poll", &points), hashes("sale", &points)];
    for position in 0..points.len() {
        let mut changed = points.clone();
        changed[position] = point(99);
        all.push(hashes("poll", &changed));
    }
    let (weights, challenges): (BTreeSet<_>, BTreeSet<_>) = all.into_iter().unzip();
    assert_eq!(weights.len(), 2 + 10);
    assert_eq!(challenges.len(), 2 + 20);
}

#[test]
fn randomness_that_repeats_after_a_restart_gives_other_lists_other_nonces() {
    let first_commitment = |mixer: Mixer, list: Vec<Ciphertext>, seed| {
        let bytes = mixer.shuffle(&[list], &mut rng(seed)).unwrap().to_bytes();
        bytes[32 * 5..32 * 6].to_vec()
    };
    let commitments = BTreeSet::from([
        first_commitment(mixer(1), list(1), 1),
        first_commitment(mixer(1), list(1), 2),
        first_commitment(mixer(1), list(2)[..1].to_vec(), 1),
        first_commitment(Mixer::new("sale", &point(SECRET), 1).unwrap(), list(1), 1),
    ]);
    assert_eq!(commitments.len(), 4);
}

#[test]
fn the_network_sorts_so_every_permutation_is_as_likely() {
    let mut rng = rng(1);
    for length in (0..70).chain([1000, 1025]) {
        let mut keys: Vec<_> = (0..length).map(|_| rand::Rng::next_u32(&mut rng)).collect();
        for (low, high) in pairs(length) {
            if keys[low] > keys[high] {
                keys.swap(low, high);
            }
        }
        assert!(keys.is_sorted());
    }
    let mut counts = BTreeMap::new();
    for _ in 0..12_000 {
        let permutation = Permutation::random(4, &mut rng);
        let mut items = [0u8, 1, 2, 3];
        permutation.apply(&mut items);
        *counts.entry(items).or_insert(0) += 1;
        permutation.undo(&mut items);
        assert_eq!(items, [0, 1, 2, 3]);
    }
    assert_eq!(counts.len(), 24);
    assert!(counts.values().all(|count| (400..600).contains(count)), "{counts:?}");
}

#[test]
fn a_long_list_hides_no_point_outside_the_group() {
    let points = Point::batch(&(0..300).map(|number| *point(number).edwards()).collect::<Vec<_>>());
    let bytes: Vec<_> = points.iter().flat_map(Point::to_bytes).collect();
    assert_eq!(decode_points(&bytes).unwrap(), points);
    for (position, bad) in (0..300).rev().step_by(17).zip(bad_encodings(&points[1].to_bytes())) {
        assert_eq!(decode_points(&replaced(&bytes, 32 * position, &bad)), Err(Error::Point));
    }
    // Two whose sum is in the group.
    let pair = [5, 6].map(|position| (points[position].edwards() + EIGHT_TORSION[4]).compress().0);
    assert_eq!(decode_points(&replaced(&bytes, 32 * 5, pair.as_flattened())), Err(Error::Point));
}
