//! Randomness that is a function of a secret and of the statement that it serves.
//!
//! A prover that starts again from old state draws the same nonces only for the same statement, and so says nothing new.

use chacha20::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};
use zeroize::Zeroizing;

use crate::group::{Challenge, Scalar, random_scalar};

pub fn stream(purpose: &'static str, secret: &[u8; 32], statement: &[u8; 32]) -> ChaCha20Rng {
    let seed = Challenge::new("orderless stream 1|").text(secret).text(statement).text(purpose);
    ChaCha20Rng::from_seed(*Zeroizing::new(seed.digest()))
}

/// For a checker's own coins. They are public, but nobody knows them before all that they test is fixed.
pub fn public_stream(purpose: &'static str, tested: &[u8]) -> ChaCha20Rng {
    stream(purpose, &[0; 32], &Challenge::new("").text(tested).digest())
}

pub fn secret_scalar(stream: &mut ChaCha20Rng) -> Zeroizing<Scalar> {
    Zeroizing::new(random_scalar(stream))
}

pub fn secret_scalars(stream: &mut ChaCha20Rng, count: usize) -> Zeroizing<Vec<Scalar>> {
    Zeroizing::new((0..count).map(|_| random_scalar(stream)).collect())
}

pub fn secret_bytes(rng: &mut (impl Rng + ?Sized)) -> Zeroizing<[u8; 32]> {
    let mut bytes = Zeroizing::new([0; 32]);
    rng.fill_bytes(&mut *bytes);
    bytes
}
