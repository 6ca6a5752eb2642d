use serde::{Deserialize, Serialize};

use super::point::Point;

/// An ElGamal ciphertext: `alpha` is g^r, and `beta` is y^r times the message. Serde gives Belenios's JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ciphertext {
    pub alpha: Point,
    pub beta: Point,
}

impl Ciphertext {
    pub const LENGTH: usize = 64;

    pub fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.alpha.to_bytes());
        bytes.extend(self.beta.to_bytes());
    }
}
