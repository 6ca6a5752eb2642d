//! The two hashes of a shuffle's proof.

use crate::bulk::{halves, hash_list};
use crate::group::{Challenge, Ciphertext, Point, Scalar};

#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub fingerprint: &'a str,
    pub public_key: &'a Point,
    /// e
    pub inputs: &'a [Ciphertext],
    /// e'
    pub outputs: &'a [Ciphertext],
    /// c
    pub permutation: &'a [Point],
}

impl Statement<'_> {
    /// u
    pub fn weights(&self) -> Vec<Scalar> {
        let start = Challenge::new("shuffle-challenges|").text(self.fingerprint).text("|");
        let start = Challenge::new(&hex::encode(self.hash(start).digest()));
        let weight =
            |index: usize| start.clone().text(hex::encode(Challenge::new(&index.to_string()).digest()));
        (0..self.inputs.len()).map(|index| weight(index).scalar()).collect()
    }

    pub fn challenge(
        &self,
        commitments: &[Point; 5],
        chain_commitments: &[Point],
        chain: &[Point],
    ) -> Scalar {
        let start = Challenge::new("shuffle-challenge|").text(self.fingerprint).text("|");
        let hash = self.hash(hash_list(start, commitments.iter().chain(chain_commitments)));
        hash_list(hash, chain).point(self.public_key).scalar()
    }

    fn hash(&self, start: Challenge) -> Challenge {
        hash_list(start, halves(self.inputs).chain(halves(self.outputs)).chain(self.permutation))
    }
}
