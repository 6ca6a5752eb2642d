//! Work on long lists of points, for shuffles and partial decryptions.

use curve25519_dalek::traits::{Identity, MultiscalarMul, VartimeMultiscalarMul};
use rand_core::Rng;

use crate::error::{Error, Result};
use crate::group::{Challenge, Ciphertext, EdwardsPoint, Point, Scalar};
use crate::stream::public_stream;

/// Below this many points, testing each is quicker than testing sums.
const FEW_POINTS: usize = 256;
/// Terms at a time. The first keeps its tables in the processor's cache, and the second bounds memory.
const SECRET_TERMS: usize = 128;
const PUBLIC_TERMS: usize = 16_384;

/// As `Point::from_bytes` for each 32 bytes, and several times quicker for a long list.
pub fn decode_points(bytes: &[u8]) -> Result<Vec<Point>> {
    let (encodings, []) = bytes.as_chunks::<32>() else {
        return Err(Error::Length);
    };
    if encodings.len() < FEW_POINTS {
        return encodings.iter().map(Point::from_bytes).collect();
    }
    let points = encodings.iter().map(Point::from_checked_bytes).collect::<Result<Vec<_>>>()?;
    let mut coins = public_stream("subsets", bytes);
    if (0..16).all(|_| eight_subsets_pass(&points, &mut coins)) { Ok(points) } else { Err(Error::Point) }
}

/// The random subset test of Bellare, Garay and Rabin (Eurocrypt 1998). If any point is outside the subgroup, so is the
/// sum of a random subset at least every second time. Each bit of a point's byte puts it in one subset or not.
fn eight_subsets_pass(points: &[Point], coins: &mut impl Rng) -> bool {
    let mut bytes = vec![0; points.len()];
    coins.fill_bytes(&mut bytes);
    let mut sums = vec![EdwardsPoint::identity(); 256];
    for (point, byte) in points.iter().zip(bytes) {
        sums[usize::from(byte)] += point.edwards();
    }
    while sums.len() > 1 {
        let with_top_bit = sums.split_off(sums.len() / 2);
        if !with_top_bit.iter().sum::<EdwardsPoint>().is_torsion_free() {
            return false;
        }
        sums.iter_mut().zip(with_top_bit).for_each(|(sum, other)| *sum += other);
    }
    true
}

/// The sum of each point times its scalar, in a time that does not depend on the scalars.
pub fn secret_sum<'a>(scalars: &[Scalar], points: impl IntoIterator<Item = &'a Point>) -> EdwardsPoint {
    let points: Vec<_> = points.into_iter().map(Point::edwards).collect();
    let parts = scalars.chunks(SECRET_TERMS).zip(points.chunks(SECRET_TERMS));
    parts.map(|(scalars, points)| EdwardsPoint::multiscalar_mul(scalars, points.iter().copied())).sum()
}

/// As `secret_sum`, in variable time.
pub fn public_sum<'a>(scalars: &[Scalar], points: impl IntoIterator<Item = &'a Point>) -> EdwardsPoint {
    let points: Vec<_> = points.into_iter().map(Point::edwards).collect();
    let parts = scalars.chunks(PUBLIC_TERMS).zip(points.chunks(PUBLIC_TERMS));
    parts
        .map(|(scalars, points)| EdwardsPoint::vartime_multiscalar_mul(scalars, points.iter().copied()))
        .sum()
}

/// The specification's text of a list: a comma after each point, the last too.
pub fn hash_list<'a>(hash: Challenge, points: impl IntoIterator<Item = &'a Point>) -> Challenge {
    points.into_iter().fold(hash, |hash, point| hash.point(point).text(","))
}

pub fn alphas(list: &[Ciphertext]) -> impl Iterator<Item = &Point> {
    list.iter().map(|ciphertext| &ciphertext.alpha)
}

pub fn betas(list: &[Ciphertext]) -> impl Iterator<Item = &Point> {
    list.iter().map(|ciphertext| &ciphertext.beta)
}

pub fn halves(list: &[Ciphertext]) -> impl Iterator<Item = &Point> {
    list.iter().flat_map(|ciphertext| [&ciphertext.alpha, &ciphertext.beta])
}
