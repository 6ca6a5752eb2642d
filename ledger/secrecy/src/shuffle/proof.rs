//! The proof for one list, and its two forms.

use serde::{Serialize, Serializer};

use crate::bulk::{decode_points, halves};
use crate::error::{Error, Result};
use crate::group::{Ciphertext, Point, Reader, Scalar, scalar_text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShuffleProof {
    /// c
    pub permutation: Vec<Point>,
    /// ĉ
    pub chain: Vec<Point>,
    /// t̂
    pub chain_commitments: Vec<Point>,
    /// t_1, t_2, t_3, t_4,1 and t_4,2
    pub commitments: [Point; 5],
    /// s_1 to s_4
    pub responses: [Scalar; 4],
    /// ŝ
    pub chain_responses: Vec<Scalar>,
    /// s'
    pub weight_responses: Vec<Scalar>,
}

impl ShuffleProof {
    /// The bytes that `write` gives for a list of `count`.
    pub fn length(count: usize) -> usize {
        32 * (7 * count + 9)
    }

    /// The shuffled list, and then the fields in their order.
    pub fn write(&self, outputs: &[Ciphertext], bytes: &mut Vec<u8>) {
        let lists = [&self.permutation[..], &self.chain, &self.chain_commitments, &self.commitments];
        for point in halves(outputs).chain(lists.into_iter().flatten()) {
            bytes.extend(point.to_bytes());
        }
        for scalar in self.responses.iter().chain(&self.chain_responses).chain(&self.weight_responses) {
            bytes.extend(scalar.as_bytes());
        }
    }

    pub fn read(reader: &mut Reader, count: usize) -> Result<(Vec<Ciphertext>, Self)> {
        let points = decode_points(reader.take(32 * (5 * count + 5))?)?;
        let (outputs, rest) = points.split_at(2 * count);
        let outputs = outputs.chunks(2).map(|pair| Ciphertext { alpha: pair[0], beta: pair[1] }).collect();
        let proof = Self {
            permutation: rest[..count].to_vec(),
            chain: rest[count..2 * count].to_vec(),
            chain_commitments: rest[2 * count..3 * count].to_vec(),
            commitments: rest[3 * count..].try_into().map_err(|_| Error::Length)?,
            responses: [reader.scalar()?, reader.scalar()?, reader.scalar()?, reader.scalar()?],
            chain_responses: reader.many(count, Reader::scalar)?,
            weight_responses: reader.many(count, Reader::scalar)?,
        };
        Ok((outputs, proof))
    }
}

/// Belenios's `shuffle_proof`.
impl Serialize for ShuffleProof {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let texts = |scalars: &[Scalar]| scalars.iter().map(scalar_text).collect::<Vec<_>>();
        let [t1, t2, t3, t41, t42] = &self.commitments;
        let [s1, s2, s3, s4] = self.responses.each_ref().map(scalar_text);
        let commitments = (t1, t2, t3, (t41, t42), &self.chain_commitments);
        let responses = (s1, s2, s3, s4, texts(&self.chain_responses), texts(&self.weight_responses));
        (commitments, responses, &self.permutation, &self.chain).serialize(serializer)
    }
}
