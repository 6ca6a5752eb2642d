//! Belenios's `of_ints` and `to_ints`: up to 30 bytes in the ordinate of a point.

use curve25519_dalek::EdwardsPoint;
use curve25519_dalek::edwards::CompressedEdwardsY;
use zeroize::Zeroizing;

use super::point::Point;
use crate::error::{Error, Result};

pub const MOST_EMBEDDED: usize = 30;
const PADDING_BITS: u32 = 14;

/// The specification takes the least padding that gives an element, so the time taken depends on `values`.
pub fn embed(values: &[u8]) -> Result<EdwardsPoint> {
    if values.len() > MOST_EMBEDDED {
        return Err(Error::Invalid("a point holds at most 30 numbers"));
    }
    let mut encoding = Zeroizing::new(CompressedEdwardsY([0; 32]));
    for (index, &value) in values.iter().rev().enumerate() {
        encoding.0[index + 1] |= value << 6;
        encoding.0[index + 2] |= value >> 2;
    }
    for padding in 0..1u16 << PADDING_BITS {
        let [low, high] = padding.to_le_bytes();
        encoding.0[0] = low;
        encoding.0[1] = encoding.0[1] & 0xc0 | high;
        if let Some(point) = encoding.decompress().filter(EdwardsPoint::is_torsion_free) {
            return Ok(point);
        }
    }
    Err(Error::Invalid("no point holds these numbers"))
}

/// The last `count` numbers in any point, of at most 30. As in Belenios, its padding and higher bits are ignored.
pub fn extract(point: &Point, count: usize) -> Vec<u8> {
    let bytes = point.to_bytes();
    (0..count.min(MOST_EMBEDDED)).rev().map(|index| bytes[index + 1] >> 6 | bytes[index + 2] << 2).collect()
}
