use rand_core::CryptoRng;
use zeroize::Zeroizing;

use super::randomness::Randomness;
use super::statement;
use crate::error::Result;
use crate::group::{EdwardsPoint, Point, Proof, Scalar};

/// A voter's secret key.
pub struct Credential {
    secret: Zeroizing<Scalar>,
    public: Point,
}

impl Credential {
    /// Takes, for example, the scalar of an Ed25519 key, and then has the same public key. It refuses zero.
    pub fn new(secret: Scalar) -> Result<Self> {
        let secret = Zeroizing::new(secret);
        let public = Point::new(EdwardsPoint::mul_base(&secret)).not_identity()?;
        Ok(Self { secret, public })
    }

    pub fn public(&self) -> &Point {
        &self.public
    }

    /// The nonce owes nothing to the ballot's seed, which an audit reveals. It depends on the secret and the hash, so
    /// a generator that repeats itself does not give the secret away.
    pub(super) fn sign(&self, hash: &str, rng: &mut (impl CryptoRng + ?Sized)) -> Proof {
        let mut fresh = Zeroizing::new([0; 32]);
        rng.fill_bytes(&mut *fresh);
        let salt = format!("orderless ballot signature 1|{hash}");
        let nonce = Randomness::new(&salt, [&self.secret.as_bytes()[..], &fresh[..]]).scalar();
        let challenge =
            statement::signature(hash).point(&Point::new(EdwardsPoint::mul_base(&nonce))).scalar();
        Proof { challenge, response: *nonce - *self.secret * challenge }
    }
}
