use std::fmt::Write;

use curve25519_dalek::Scalar;
use rand_core::CryptoRng;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::error::{Error, Result};

/// The group's order has this many decimal digits.
const MOST_DIGITS: usize = 76;

pub fn random_scalar(rng: &mut (impl CryptoRng + ?Sized)) -> Scalar {
    let mut wide = Zeroizing::new([0; 64]);
    rng.fill_bytes(&mut *wide);
    Scalar::from_bytes_mod_order_wide(&wide)
}

/// Little-endian, and below the group's order.
pub fn scalar_from_bytes(bytes: &[u8; 32]) -> Result<Scalar> {
    Scalar::from_canonical_bytes(*bytes).into_option().ok_or(Error::Scalar)
}

/// Belenios's text of a public scalar: decimal, with no leading zero.
pub fn scalar_text(scalar: &Scalar) -> String {
    const BASE: u128 = 10u128.pow(19);
    let (limbs, _) = scalar.as_bytes().as_chunks::<8>();
    let mut limbs: [u64; 4] = std::array::from_fn(|index| u64::from_le_bytes(limbs[3 - index]));
    let mut groups = [0; MOST_DIGITS / 19];
    for group in groups.iter_mut().rev() {
        let mut remainder = 0;
        for limb in &mut limbs {
            let dividend = remainder << 64 | u128::from(*limb);
            *limb = (dividend / BASE) as u64;
            remainder = dividend % BASE;
        }
        *group = remainder as u64;
    }
    let mut text = String::with_capacity(MOST_DIGITS);
    for group in groups {
        write!(text, "{group:019}").expect("a string takes any text");
    }
    let zeros = text.len() - text.trim_start_matches('0').len();
    text.drain(..zeros.min(MOST_DIGITS - 1));
    text
}

pub fn scalar_from_text(text: &str) -> Result<Scalar> {
    if text.len() > MOST_DIGITS || !text.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(Error::Scalar);
    }
    let ten = Scalar::from(10u8);
    let scalar = text.bytes().fold(Scalar::ZERO, |sum, digit| sum * ten + Scalar::from(digit - b'0'));
    if scalar_text(&scalar) == text { Ok(scalar) } else { Err(Error::Scalar) }
}

/// One branch of a zero-knowledge proof, or a signature. Serde gives Belenios's JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    #[serde(with = "decimal")]
    pub challenge: Scalar,
    #[serde(with = "decimal")]
    pub response: Scalar,
}

impl Proof {
    pub const LENGTH: usize = 64;

    pub fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.challenge.as_bytes());
        bytes.extend(self.response.as_bytes());
    }
}

mod decimal {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{Scalar, scalar_from_text, scalar_text};

    pub fn serialize<S: Serializer>(scalar: &Scalar, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&scalar_text(scalar))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Scalar, D::Error> {
        scalar_from_text(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
