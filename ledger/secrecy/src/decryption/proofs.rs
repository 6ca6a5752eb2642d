//! Making and checking a partial decryption.

use curve25519_dalek::constants::ED25519_BASEPOINT_POINT;
use curve25519_dalek::edwards::VartimeEdwardsPrecomputation;
use curve25519_dalek::traits::{VartimeMultiscalarMul, VartimePrecomputedMultiscalarMul};

use super::partial::PartialDecryption;
use super::statement::{Claim, Decryption};
use crate::bulk::{decode_points, public_sum};
use crate::error::{Error, Result};
use crate::group::{EdwardsPoint, Point, Proof, Reader, Scalar};
use crate::keying::Share;
use crate::stream::{secret_scalar, secret_scalars, stream};

impl Decryption<'_> {
    /// This trustee's partial decryption, which is the same each time.
    ///
    /// It helps to open whatever it is given. The caller must know that these are the ciphertexts to open.
    pub fn decrypt(&self, share: &Share) -> Result<PartialDecryption> {
        let trustee = share.index();
        let key = self.trustees.verification_key(trustee)?;
        if share.verification_key() != *key {
            return Err(Error::Invalid("the share is not of this key"));
        }
        let secret = share.secret();
        let factors = Point::batch(&self.alphas().map(|alpha| alpha.edwards() * secret).collect::<Vec<_>>());
        let claim = self.claim(trustee, key, &factors);
        Ok(PartialDecryption {
            statement: self.digest,
            lengths: self.lists.iter().map(Vec::len).collect(),
            trustee,
            factors,
            belenios_proofs: self.prove_each(&claim, key, secret),
            proof: self.prove_all(&claim, secret),
        })
    }

    /// Reads a partial decryption, and checks both kinds of proof.
    pub fn check(&self, bytes: &[u8]) -> Result<PartialDecryption> {
        if bytes.len() != self.length() {
            return Err(Error::Length);
        }
        let mut reader = Reader::new(bytes);
        let trustee = u16::from_be_bytes(*reader.array()?);
        let key = self.trustees.verification_key(trustee)?;
        let partial = PartialDecryption {
            statement: self.digest,
            lengths: self.lists.iter().map(Vec::len).collect(),
            trustee,
            factors: decode_points(reader.take(32 * self.count())?)?,
            belenios_proofs: reader.many(self.count(), Reader::proof)?,
            proof: reader.proof()?,
        };
        self.check_all(key, &partial)?;
        self.check_each(key, &partial)?;
        Ok(partial)
    }

    fn prove_each(&self, claim: &Claim, key: &Point, secret: &Scalar) -> Vec<Proof> {
        let nonces = secret_scalars(&mut stream("each factor", secret.as_bytes(), &claim.0), self.count());
        let pairs = self.alphas().zip(nonces.iter());
        let commitments =
            pairs.map(|(alpha, nonce)| [EdwardsPoint::mul_base(nonce), alpha.edwards() * nonce]);
        let challenges = self.belenios_challenges(key, commitments.collect());
        let respond = |(challenge, nonce)| Proof { challenge, response: nonce - secret * challenge };
        challenges.into_iter().zip(nonces.iter()).map(respond).collect()
    }

    pub(super) fn check_each(&self, key: &Point, partial: &PartialDecryption) -> Result<()> {
        let fixed = VartimeEdwardsPrecomputation::new([&ED25519_BASEPOINT_POINT, key.edwards()]);
        let statements = self.alphas().zip(&partial.factors);
        let commitments = statements.zip(&partial.belenios_proofs).map(|((alpha, factor), proof)| {
            let scalars = [proof.response, proof.challenge];
            let second = EdwardsPoint::vartime_multiscalar_mul(scalars, [alpha.edwards(), factor.edwards()]);
            [fixed.vartime_multiscalar_mul(scalars), second]
        });
        let challenges = self.belenios_challenges(key, commitments.collect());
        let hold = challenges.iter().eq(partial.belenios_proofs.iter().map(|proof| &proof.challenge));
        if hold { Ok(()) } else { Err(Error::Proof("Belenios's proof of a decryption factor")) }
    }

    fn belenios_challenges(&self, key: &Point, commitments: Vec<[EdwardsPoint; 2]>) -> Vec<Scalar> {
        let start = self.belenios_challenge(key);
        let commitments = Point::batch(commitments.as_flattened());
        commitments.chunks(2).map(|pair| start.clone().points(pair).scalar()).collect()
    }

    pub(super) fn prove_all(&self, claim: &Claim, secret: &Scalar) -> Proof {
        let nonce = secret_scalar(&mut stream("all factors", secret.as_bytes(), &claim.0));
        let alpha = public_sum(&claim.weights(self.count()), self.alphas());
        let points = [alpha, alpha * secret, EdwardsPoint::mul_base(&nonce), alpha * *nonce];
        let challenge = claim.challenge(&Point::batch(&points));
        Proof { challenge, response: *nonce - secret * challenge }
    }

    fn check_all(&self, key: &Point, partial: &PartialDecryption) -> Result<()> {
        let claim = self.claim(partial.trustee, key, &partial.factors);
        let weights = claim.weights(self.count());
        let alpha = public_sum(&weights, self.alphas());
        let factor = public_sum(&weights, &partial.factors);
        let Proof { challenge, response } = partial.proof;
        let first = EdwardsPoint::vartime_double_scalar_mul_basepoint(&challenge, key.edwards(), &response);
        let second = EdwardsPoint::vartime_multiscalar_mul([response, challenge], [alpha, factor]);
        let holds = claim.challenge(&Point::batch(&[alpha, factor, first, second])) == challenge;
        if holds { Ok(()) } else { Err(Error::Proof("the proof of a partial decryption")) }
    }
}
