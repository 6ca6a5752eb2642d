use std::fmt;

use curve25519_dalek::edwards::CompressedEdwardsY;
use curve25519_dalek::traits::IsIdentity;
use curve25519_dalek::{EdwardsPoint, Scalar};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, Result};

/// A public element of the group, with its encoding. Serde and `Display` give Belenios's text.
#[derive(Clone, Copy)]
pub struct Point {
    point: EdwardsPoint,
    bytes: [u8; 32],
}

impl Point {
    /// For a point that was computed from elements of the group.
    pub fn new(point: EdwardsPoint) -> Self {
        Self { point, bytes: point.compress().0 }
    }

    /// As `new` for each, with one inversion for all.
    pub fn batch(points: &[EdwardsPoint]) -> Vec<Self> {
        let encodings = EdwardsPoint::compress_batch_alloc(points);
        points.iter().zip(encodings).map(|(&point, encoding)| Self { point, bytes: encoding.0 }).collect()
    }

    /// Refuses a second encoding, and any point outside the subgroup. The identity is in it: see `not_identity`.
    pub fn from_bytes(bytes: &[u8; 32]) -> Result<Self> {
        let decoded = Self::from_checked_bytes(bytes)?;
        if in_subgroup(&decoded.point) { Ok(decoded) } else { Err(Error::Point) }
    }

    /// Only for bytes that `from_bytes` has accepted before. It skips the test of the subgroup, which is most of the cost.
    pub fn from_checked_bytes(bytes: &[u8; 32]) -> Result<Self> {
        if !is_canonical(bytes) {
            return Err(Error::Point);
        }
        let point = CompressedEdwardsY(*bytes).decompress().ok_or(Error::Point)?;
        Ok(Self { point, bytes: *bytes })
    }

    /// For keys: everybody knows the logarithm of the identity.
    pub fn not_identity(self) -> Result<Self> {
        if self.point.is_identity() { Err(Error::Point) } else { Ok(self) }
    }

    pub fn from_text(text: &str) -> Result<Self> {
        let mut bytes = [0; 32];
        hex::decode_to_slice(text, &mut bytes).map_err(|_| Error::Point)?;
        bytes.reverse();
        if text.bytes().any(|digit| digit.is_ascii_uppercase()) {
            return Err(Error::Point);
        }
        Self::from_bytes(&bytes)
    }

    pub fn edwards(&self) -> &EdwardsPoint {
        &self.point
    }

    /// As in RFC 8032.
    pub fn to_bytes(&self) -> [u8; 32] {
        self.bytes
    }

    /// Belenios's text: the encoding as a big-endian number, in hexadecimal.
    pub fn text(&self) -> [u8; 64] {
        const DIGITS: &[u8; 16] = b"0123456789abcdef";
        let mut text = [0; 64];
        for (pair, byte) in text.chunks_exact_mut(2).zip(self.bytes.iter().rev()) {
            pair[0] = DIGITS[usize::from(byte >> 4)];
            pair[1] = DIGITS[usize::from(byte & 15)];
        }
        text
    }
}

/// The ordinate must be below 2^255 - 19, and an abscissa of zero has no sign.
fn is_canonical(bytes: &[u8; 32]) -> bool {
    let signed = bytes[31] >> 7 == 1;
    let top = bytes[31] & 0x7f;
    let near_modulus = top == 0x7f && bytes[1..31] == [0xff; 30];
    let is_one = top == 0 && bytes[1..31] == [0; 30] && bytes[0] == 1;
    let is_minus_one = near_modulus && bytes[0] == 0xec;
    let too_large = near_modulus && bytes[0] >= 0xed;
    !(too_large || signed && (is_one || is_minus_one))
}

/// As `is_torsion_free`, but in variable time, which is faster. The scalar -1 is the group's order less one.
fn in_subgroup(point: &EdwardsPoint) -> bool {
    EdwardsPoint::vartime_double_scalar_mul_basepoint(&-Scalar::ONE, point, &Scalar::ZERO) == -point
}

impl PartialEq for Point {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for Point {}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(str::from_utf8(&self.text()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Self::from_text(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
