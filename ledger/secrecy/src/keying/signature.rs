//! The two Schnorr proofs of Belenios's trustees. Their nonces follow from the key and the statement.

use crate::error::{Error, Result};
use crate::group::{Challenge, EdwardsPoint, NAME, Point, Proof, Scalar};
use crate::stream::{secret_scalar, stream};

/// A challenge that lacks only its commitment.
pub struct Statement(Challenge);

impl Statement {
    pub fn signed(message: &str) -> Self {
        Self(Challenge::new("sigmsg|").text(message).text("|"))
    }

    pub fn knows(key: &Point) -> Self {
        Self(Challenge::new("pok|").text(NAME).text("|").point(key).text("|"))
    }

    pub fn prove(self, secret: &Scalar) -> Proof {
        let nonce = secret_scalar(&mut stream("signature", secret.as_bytes(), &self.0.clone().digest()));
        let challenge = self.0.point(&Point::new(EdwardsPoint::mul_base(&nonce))).scalar();
        Proof { challenge, response: *nonce - secret * challenge }
    }

    pub fn check(self, key: &Point, proof: &Proof, name: &'static str) -> Result<()> {
        let Proof { challenge, response } = proof;
        let commitment =
            EdwardsPoint::vartime_double_scalar_mul_basepoint(challenge, key.edwards(), response);
        if self.0.point(&Point::new(commitment)).scalar() == *challenge {
            Ok(())
        } else {
            Err(Error::Proof(name))
        }
    }
}
