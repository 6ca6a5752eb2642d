//! Totals from their points, by Shanks's baby steps and giant steps. The totals are public.

use curve25519_dalek::constants::ED25519_BASEPOINT_POINT;
use curve25519_dalek::traits::Identity;

use crate::error::{Error, Result};
use crate::group::{EdwardsPoint, Point, Scalar};

/// The greatest total that can be found. The work grows with its square root.
pub const MOST_TOTAL: u64 = 1_000_000_000_000;
/// Keeps the table to 32 MiB.
const MOST_BABY_STEPS: u64 = 1 << 21;
/// Steps that share one inversion.
const STRIDE: u64 = 256;

/// For each point, the number from 0 to `most` that it is g times. One table serves them all.
pub fn logarithms(points: &[Point], most: u64) -> Result<Vec<u64>> {
    if most > MOST_TOTAL {
        return Err(Error::Invalid("a total above 1,000,000,000,000 cannot be decrypted"));
    }
    // A search ends half way on average, and this size then balances the two kinds of step.
    let size = (most.saturating_mul(points.len() as u64) / 2).isqrt().min(most).min(MOST_BABY_STEPS - 1) + 1;
    let mut table = Vec::with_capacity(size as usize);
    table.extend(walk(EdwardsPoint::identity(), ED25519_BASEPOINT_POINT, size));
    table.sort_unstable();
    let giant_step = -EdwardsPoint::mul_base(&Scalar::from(size));
    let find = |point: &Point| {
        let mut candidates =
            walk(*point.edwards(), giant_step, most / size + 1).flat_map(|(prefix, giants)| {
                let first = table.partition_point(|entry| entry.0 < prefix);
                let matches = table[first..].iter().take_while(move |entry| entry.0 == prefix);
                matches.map(move |(_, babies)| giants * size + babies)
            });
        let total =
            candidates.find(|&total| EdwardsPoint::mul_base(&Scalar::from(total)) == *point.edwards());
        total.filter(|&total| total <= most).ok_or(Error::Invalid("a decrypted total is out of range"))
    };
    points.iter().map(find).collect()
}

/// The first eight bytes of each point on the way, with the number of steps to it.
fn walk(mut point: EdwardsPoint, step: EdwardsPoint, count: u64) -> impl Iterator<Item = (u64, u64)> {
    let strides = (0..count).step_by(STRIDE as usize).flat_map(move |done| {
        let mut points = Vec::new();
        for _ in 0..STRIDE.min(count - done) {
            points.push(point);
            point += step;
        }
        EdwardsPoint::compress_batch_alloc(&points)
    });
    strides.map(|encoding| u64::from_le_bytes(encoding.0.as_chunks().0[0])).zip(0..)
}
