//! What a question's answers look like, in the clear and encrypted.

use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, ConstantTimeLess};
use zeroize::Zeroizing;

use crate::error::{Error, Result};
use crate::group::{self, Ciphertext, MOST_EMBEDDED, Point, Proof};

/// A question without its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    choices: u8,
    marks: u8,
    is_ranked: bool,
}

impl Shape {
    pub fn new(choices: usize, marks: usize, is_ranked: bool) -> Result<Self> {
        if is_ranked && choices > MOST_EMBEDDED {
            return Err(Error::Invalid("a secret ranked question has at most 30 choices"));
        }
        let choices =
            u8::try_from(choices).map_err(|_| Error::Invalid("a question has at most 255 choices"))?;
        if !(1..=usize::from(choices)).contains(&marks) {
            return Err(Error::Invalid(
                "a question allows at least one mark, and at most one for each choice",
            ));
        }
        Ok(Self { choices, marks: marks as u8, is_ranked })
    }

    pub fn choices(self) -> usize {
        self.choices.into()
    }

    pub fn marks(self) -> usize {
        self.marks.into()
    }

    pub fn is_ranked(self) -> bool {
        self.is_ranked
    }

    /// In one answer: the ranking, or else whether it abstains and then each choice.
    pub fn ciphertexts(self) -> usize {
        if self.is_ranked { 1 } else { self.choices() + 1 }
    }

    /// The branches of one answer's proofs: two for each ciphertext, the overall proof, and the blank proof.
    pub(crate) fn proofs(self) -> usize {
        if self.is_ranked { 1 } else { 2 * self.ciphertexts() + (self.marks() + 1) + 2 }
    }

    /// The bytes of one answer: its ciphertexts, and then its proofs.
    pub fn answer_length(self) -> usize {
        self.ciphertexts() * Ciphertext::LENGTH + self.proofs() * Proof::LENGTH
    }

    /// For each choice, its place among `marks` from 1, or else 0. If the question is not ranked every place is 1.
    pub(crate) fn places(self, marks: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        if marks.len() > self.marks() {
            return Err(Error::Invalid("an answer has more marks than its question allows"));
        }
        let mut places = Zeroizing::new(vec![0; self.choices()]);
        let mut is_valid = Choice::from(1);
        for (mark, rank) in marks.iter().zip(1..=u8::MAX) {
            is_valid &= mark.ct_lt(&self.choices);
            for (place, choice) in places.iter_mut().zip(0..=u8::MAX) {
                let is_marked = mark.ct_eq(&choice);
                is_valid &= !is_marked | place.ct_eq(&0);
                place.conditional_assign(if self.is_ranked { &rank } else { &1 }, is_marked);
            }
        }
        if bool::from(is_valid) {
            Ok(places)
        } else {
            Err(Error::Invalid("an answer marks a choice twice, or one that its question does not have"))
        }
    }

    /// Each choice's rank in a decrypted answer, as Belenios's result lists it. It need not be a ranking.
    pub fn ranks(self, decrypted: &Point) -> Vec<u8> {
        group::extract(decrypted, self.choices())
    }

    /// The positions of the choices, best first. An empty list abstains. There is none if the answer is spoiled:
    /// it repeats or skips a rank, or has more marks than the question allows.
    pub fn ranking(self, ranks: &[u8]) -> Option<Vec<u8>> {
        let marks = ranks.iter().filter(|&&rank| rank != 0).count();
        if ranks.len() != self.choices() || marks > self.marks() {
            return None;
        }
        let position = |wanted| ranks.iter().position(|&rank| usize::from(rank) == wanted);
        (1..=marks).map(|rank| Some(position(rank)? as u8)).collect()
    }
}
