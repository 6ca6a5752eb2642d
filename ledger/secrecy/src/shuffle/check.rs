//! The specification's `CheckShuffleProof`.
//!
//! Its N + 5 equations are each multiplied by a random number of 128 bits, and added up: the small exponents test of
//! Bellare, Garay and Rabin (Eurocrypt 1998). That is sound because every point is in the subgroup of prime order.

use curve25519_dalek::traits::IsIdentity;
use rand_core::Rng;

use super::generators::Generators;
use super::proof::ShuffleProof;
use super::statement::Statement;
use crate::bulk::{alphas, betas, public_sum};
use crate::group::{EdwardsPoint, Scalar};

/// `coins` must follow from the statement and the whole proof, responses included.
pub fn holds(
    statement: &Statement,
    proof: &ShuffleProof,
    generators: &Generators,
    coins: &mut impl Rng,
) -> bool {
    let count = statement.inputs.len();
    let weights = statement.weights();
    let challenge = statement.challenge(&proof.commitments, &proof.chain_commitments, &proof.chain);
    let mut coin = || Scalar::from(u128::from(coins.next_u64()) << 64 | u128::from(coins.next_u64()));
    let coins: [Scalar; 5] = std::array::from_fn(|_| coin());
    let chain_coins: Vec<_> = (0..count).map(|_| coin()).collect();
    let [sum_coin, product_coin, weights_coin, beta_coin, alpha_coin] = coins;
    let [s1, s2, s3, s4] = proof.responses;
    let responses = &proof.weight_responses;

    // What multiplies h, which is link 0, and each ĉ.
    let mut links = vec![Scalar::ZERO; count + 1];
    let mut base = sum_coin * s1 + product_coin * s2 + weights_coin * s3 - alpha_coin * s4;
    for (index, coin) in chain_coins.iter().enumerate() {
        links[index] += coin * responses[index];
        links[index + 1] -= coin * challenge;
        base += coin * proof.chain_responses[index];
    }
    links[0] += product_coin * challenge * weights.iter().product::<Scalar>();
    links[count] -= product_coin * challenge;

    let offset = sum_coin * challenge;
    let recomputed = [
        EdwardsPoint::mul_base(&base) - statement.public_key.edwards() * (beta_coin * s4),
        public_sum(&links, std::iter::once(&generators.secondary).chain(&proof.chain)),
        public_sum(&affine(&weights, -weights_coin * challenge, -offset), statement.permutation),
        public_sum(&affine(responses, weights_coin, offset), &generators.list[..count]),
        public_sum(responses, betas(statement.outputs)) * beta_coin,
        public_sum(responses, alphas(statement.outputs)) * alpha_coin,
        public_sum(&weights, betas(statement.inputs)) * (-beta_coin * challenge),
        public_sum(&weights, alphas(statement.inputs)) * (-alpha_coin * challenge),
    ];
    let committed =
        public_sum(&coins, &proof.commitments) + public_sum(&chain_coins, &proof.chain_commitments);
    (recomputed.iter().sum::<EdwardsPoint>() - committed).is_identity()
}

fn affine(scalars: &[Scalar], factor: Scalar, offset: Scalar) -> Vec<Scalar> {
    scalars.iter().map(|scalar| scalar * factor + offset).collect()
}
