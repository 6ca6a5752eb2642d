//! The specification's `GenShuffle` and `GenShuffleProof`.

use chacha20::ChaCha20Rng;
use curve25519_dalek::edwards::EdwardsBasepointTable;
use curve25519_dalek::traits::BasepointTable;
use zeroize::Zeroizing;

use super::generators::Generators;
use super::permutation::Permutation;
use super::proof::ShuffleProof;
use super::statement::Statement;
use crate::bulk::{alphas, betas, secret_sum};
use crate::group::{Ciphertext, EdwardsPoint, Point, Scalar};
use crate::stream::secret_scalars;

pub struct Prover<'a> {
    fingerprint: &'a str,
    public_key: &'a Point,
    generators: &'a Generators,
    key_table: EdwardsBasepointTable,
    secondary_table: EdwardsBasepointTable,
}

/// The secrets behind a shuffled list and the commitment to its permutation.
pub struct Witness {
    /// ψ
    permutation: Permutation,
    /// r', in the order of the inputs
    masks: Zeroizing<Vec<Scalar>>,
    /// r
    blinds: Zeroizing<Vec<Scalar>>,
}

/// ĉ and t̂, with the logarithm to g in the last ĉ.
struct Chain {
    links: Vec<Point>,
    commitments: Vec<Point>,
    blind: Zeroizing<Scalar>,
}

impl Witness {
    pub fn random(count: usize, stream: &mut ChaCha20Rng) -> Self {
        let permutation = Permutation::random(count, stream);
        Self { permutation, masks: secret_scalars(stream, count), blinds: secret_scalars(stream, count) }
    }
}

impl<'a> Prover<'a> {
    pub fn new(fingerprint: &'a str, public_key: &'a Point, generators: &'a Generators) -> Self {
        let key_table = EdwardsBasepointTable::create(public_key.edwards());
        let secondary_table = EdwardsBasepointTable::create(generators.secondary.edwards());
        Self { fingerprint, public_key, generators, key_table, secondary_table }
    }

    pub fn mix(&self, inputs: &[Ciphertext], witness: &Witness) -> Vec<Ciphertext> {
        let mask = |(input, mask): (&Ciphertext, &Scalar)| {
            [
                input.alpha.edwards() + EdwardsPoint::mul_base(mask),
                input.beta.edwards() + &self.key_table * mask,
            ]
        };
        let mut outputs: Vec<_> = inputs.iter().zip(witness.masks.iter()).map(mask).collect();
        witness.permutation.apply(&mut outputs);
        let points = Point::batch(outputs.as_flattened());
        points.chunks(2).map(|pair| Ciphertext { alpha: pair[0], beta: pair[1] }).collect()
    }

    pub fn prove(
        &self,
        inputs: &[Ciphertext],
        outputs: &[Ciphertext],
        witness: &Witness,
        stream: &mut ChaCha20Rng,
    ) -> ShuffleProof {
        let count = inputs.len();
        let permutation = self.commit(witness);
        let Self { fingerprint, public_key, .. } = self;
        let statement = Statement { fingerprint, public_key, inputs, outputs, permutation: &permutation };
        let weights = statement.weights();
        let mut permuted = Zeroizing::new(weights.clone()); // u'
        witness.permutation.apply(&mut permuted);

        let chain_blinds = secret_scalars(stream, count); // r̂
        let nonces = secret_scalars(stream, 4); // ω
        let chain_nonces = secret_scalars(stream, count); // ω̂
        let weight_nonces = secret_scalars(stream, count); // ω'
        let chain = self.chain(&permuted, &chain_blinds, &weight_nonces, &chain_nonces);
        let commitments = [
            EdwardsPoint::mul_base(&nonces[0]),
            EdwardsPoint::mul_base(&nonces[1]),
            EdwardsPoint::mul_base(&nonces[2]) + secret_sum(&weight_nonces, &self.generators.list[..count]),
            secret_sum(&weight_nonces, betas(outputs)) - &self.key_table * &nonces[3],
            secret_sum(&weight_nonces, alphas(outputs)) - EdwardsPoint::mul_base(&nonces[3]),
        ];
        let commitments = commitments.map(Point::new);

        let challenge = statement.challenge(&commitments, &chain.commitments, &chain.links);
        let weighted =
            |secrets: &[Scalar]| secrets.iter().zip(&weights).map(|(secret, weight)| secret * weight).sum();
        let secrets: Zeroizing<[Scalar; 4]> = Zeroizing::new([
            witness.blinds.iter().sum(),
            *chain.blind,
            weighted(&witness.blinds),
            weighted(&witness.masks),
        ]);
        let respond = |nonces: &[Scalar], secrets: &[Scalar]| {
            nonces.iter().zip(secrets).map(|(nonce, secret)| nonce + challenge * secret).collect()
        };
        ShuffleProof {
            permutation,
            chain: chain.links,
            chain_commitments: chain.commitments,
            commitments,
            responses: std::array::from_fn(|index| nonces[index] + challenge * secrets[index]),
            chain_responses: respond(&chain_nonces, &chain_blinds),
            weight_responses: respond(&weight_nonces, &permuted),
        }
    }

    /// `GenPermutationCommitment`
    fn commit(&self, witness: &Witness) -> Vec<Point> {
        let generators = &self.generators.list[..witness.blinds.len()];
        let mut points: Vec<_> = generators.iter().map(|generator| *generator.edwards()).collect();
        witness.permutation.undo(&mut points);
        for (point, blind) in points.iter_mut().zip(witness.blinds.iter()) {
            *point += EdwardsPoint::mul_base(blind);
        }
        Point::batch(&points)
    }

    /// `GenCommitmentChain`. Each link is kept as its logarithms to g and h, so that tables serve every product.
    fn chain(
        &self,
        weights: &[Scalar],
        blinds: &[Scalar],
        weight_nonces: &[Scalar],
        nonces: &[Scalar],
    ) -> Chain {
        let mut blind = Zeroizing::new(Scalar::ZERO);
        let mut product = Zeroizing::new(Scalar::ONE);
        let commit =
            |to_g: &Scalar, to_h: &Scalar| EdwardsPoint::mul_base(to_g) + &self.secondary_table * to_h;
        let mut links = Vec::with_capacity(weights.len());
        let mut commitments = Vec::with_capacity(weights.len());
        for (index, weight) in weights.iter().enumerate() {
            let weight_nonce = &weight_nonces[index];
            commitments.push(commit(&(nonces[index] + weight_nonce * *blind), &(weight_nonce * *product)));
            *blind = blinds[index] + weight * *blind;
            *product *= weight;
            links.push(commit(&blind, &product));
        }
        Chain { links: Point::batch(&links), commitments: Point::batch(&commitments), blind }
    }
}
