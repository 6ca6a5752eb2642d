use rand_core::CryptoRng;
use serde::Serialize;

use super::check::holds;
use super::generators::Generators;
use super::proof::ShuffleProof;
use super::prove::{Prover, Witness};
use super::statement::Statement;
use crate::bulk::{halves, hash_list};
use crate::error::{Error, Result};
use crate::group::{Challenge, Ciphertext, Point, Reader};
use crate::stream::{public_stream, secret_bytes, stream};

/// As many ballots as an election can have, with room to spare.
const LONGEST_LIST: usize = 1 << 22;

/// Makes and checks the shuffles of one election. Keep it for all of them: it derives the generators once.
pub struct Mixer {
    fingerprint: String,
    public_key: Point,
    generators: Generators,
}

/// Lists that hold the same plaintexts as their inputs. Only making or checking a shuffle gives this type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Shuffle {
    ciphertexts: Vec<Vec<Ciphertext>>,
    proofs: Vec<ShuffleProof>,
}

impl Mixer {
    /// `fingerprint` is Belenios's, of the election. No list may be longer than `ballots`.
    pub fn new(fingerprint: &str, public_key: &Point, ballots: usize) -> Result<Self> {
        if ballots > LONGEST_LIST {
            return Err(Error::Invalid("a shuffle takes at most 4,194,304 ballots"));
        }
        let public_key = public_key.not_identity()?;
        Ok(Self { fingerprint: fingerprint.to_owned(), public_key, generators: Generators::derive(ballots) })
    }

    /// The bytes in each shuffle of these lists.
    pub fn length(lists: &[Vec<Ciphertext>]) -> usize {
        lists.iter().map(|list| ShuffleProof::length(list.len())).sum()
    }

    /// Shuffles each list on its own. There is one for each ranked question.
    pub fn shuffle(&self, lists: &[Vec<Ciphertext>], rng: &mut (impl CryptoRng + ?Sized)) -> Result<Shuffle> {
        // Even a generator that repeats itself then gives other nonces for other lists.
        let mut stream = stream("shuffle", &secret_bytes(rng), &self.hash(lists)?.digest());
        let prover = Prover::new(&self.fingerprint, &self.public_key, &self.generators);
        let mut shuffle = Shuffle { ciphertexts: Vec::new(), proofs: Vec::new() };
        for inputs in lists {
            let witness = Witness::random(inputs.len(), &mut stream);
            let outputs = prover.mix(inputs, &witness);
            shuffle.proofs.push(prover.prove(inputs, &outputs, &witness, &mut stream));
            shuffle.ciphertexts.push(outputs);
        }
        Ok(shuffle)
    }

    /// Reads a shuffle of `lists`, and checks it. A proof does not say who made it.
    pub fn check(&self, lists: &[Vec<Ciphertext>], bytes: &[u8]) -> Result<Shuffle> {
        if bytes.len() != Self::length(lists) {
            return Err(Error::Length);
        }
        let mut coins = public_stream("equations", &self.hash(lists)?.text(bytes).digest());
        let mut reader = Reader::new(bytes);
        let mut shuffle = Shuffle { ciphertexts: Vec::new(), proofs: Vec::new() };
        for inputs in lists {
            let (outputs, proof) = ShuffleProof::read(&mut reader, inputs.len())?;
            let statement = Statement {
                fingerprint: &self.fingerprint,
                public_key: &self.public_key,
                inputs,
                outputs: &outputs,
                permutation: &proof.permutation,
            };
            if !holds(&statement, &proof, &self.generators, &mut coins) {
                return Err(Error::Proof("the proof of a shuffle"));
            }
            shuffle.proofs.push(proof);
            shuffle.ciphertexts.push(outputs);
        }
        Ok(shuffle)
    }

    fn hash(&self, lists: &[Vec<Ciphertext>]) -> Result<Challenge> {
        if lists.iter().any(|list| list.len() > self.generators.list.len()) {
            return Err(Error::Invalid("a list to shuffle is longer than the number of ballots"));
        }
        let start = format!("{}|{}|{}", self.fingerprint.len(), self.fingerprint, self.public_key);
        Ok(lists.iter().fold(Challenge::new(&start), |hash, list| hash_list(hash.text("|"), halves(list))))
    }
}

impl Shuffle {
    /// The inputs of the next shuffle, or of the decryption.
    pub fn lists(&self) -> &[Vec<Ciphertext>] {
        &self.ciphertexts
    }

    pub fn into_lists(self) -> Vec<Vec<Ciphertext>> {
        self.ciphertexts
    }

    /// For each list, in the specification's letters: e' (alpha before beta), c, ĉ, t̂, t_1, t_2, t_3, t_4,1, t_4,2,
    /// s_1 to s_4, ŝ and s'. Points and scalars take 32 bytes each, and no length is written.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(Mixer::length(&self.ciphertexts));
        for (outputs, proof) in self.ciphertexts.iter().zip(&self.proofs) {
            proof.write(outputs, &mut bytes);
        }
        bytes
    }

    /// Belenios's `shuffle`.
    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("points and scalars are JSON")
    }
}
