//! What each of a ballot's proofs states and hashes, for prover and checker alike.

use crate::election::{Election, Shape};
use crate::group::{Challenge, Ciphertext, Point};

/// The specification's S0, which ties a proof to one election and one voter.
pub(super) struct Context(String);

/// Which ciphertext of an answer a branch speaks of.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    /// The first, 0, is whether the voter abstains.
    One(usize),
    /// The sum of all but the first: the number of marks.
    Sum,
}

/// A claim that at least one of some ciphertexts holds the number beside it.
pub(super) struct Disjunction {
    pub name: &'static str,
    pub branches: Vec<(Subject, u8)>,
    /// All that is hashed before the commitments.
    pub start: Challenge,
}

impl Context {
    pub fn new(election: &Election, credential: &Point) -> Self {
        Self(format!("{}|{credential}", election.fingerprint()))
    }

    pub fn text(&self) -> &str {
        &self.0
    }

    fn start(&self, tag: &str) -> Challenge {
        Challenge::new(tag).text("|").text(&self.0).text("|")
    }

    /// The claims about an answer that is added up, in the order of their proofs.
    pub fn disjunctions(&self, shape: Shape, ciphertexts: &[Ciphertext]) -> Vec<Disjunction> {
        let start = |tag, ciphertexts: &[Ciphertext]| {
            let points = ciphertexts.iter().flat_map(|ciphertext| [&ciphertext.alpha, &ciphertext.beta]);
            self.start(tag).points(points).text("|")
        };
        let individual = (0..ciphertexts.len()).map(|index| Disjunction {
            name: "the proof that a choice has at most one mark",
            branches: vec![(Subject::One(index), 0), (Subject::One(index), 1)],
            start: start("prove", &ciphertexts[index..=index]),
        });
        let allowed = (1..=shape.marks() as u8).map(|marks| (Subject::Sum, marks));
        let overall = Disjunction {
            name: "the proof of the number of marks",
            branches: [(Subject::One(0), 1)].into_iter().chain(allowed).collect(),
            start: start("bproof1", ciphertexts),
        };
        let blank = Disjunction {
            name: "the proof that an abstention has no marks",
            branches: vec![(Subject::One(0), 0), (Subject::Sum, 0)],
            start: start("bproof0", ciphertexts),
        };
        individual.chain([overall, blank]).collect()
    }

    /// All that the proof of a ranking hashes before its commitment.
    pub fn ranking(&self, election: &Election, ciphertext: &Ciphertext) -> Challenge {
        raw_encryption(&self.0, election.key(), ciphertext)
    }
}

/// All that is hashed before the commitment, in the proof that one knows a ciphertext's randomness.
pub(crate) fn raw_encryption(context: &str, key: &Point, ciphertext: &Ciphertext) -> Challenge {
    let start = Challenge::new("raweg|").text(context).text("|");
    start.points([key, &ciphertext.alpha, &ciphertext.beta]).text("|")
}

/// All that the signature hashes before its commitment. `hash` is that of the unsigned ballot's JSON.
pub(super) fn signature(hash: &str) -> Challenge {
    Challenge::new("sig|").text(hash).text("|")
}
