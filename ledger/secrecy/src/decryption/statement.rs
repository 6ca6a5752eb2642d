use crate::bulk::{alphas, halves, hash_list};
use crate::group::{Challenge, Ciphertext, Point, Proof, Scalar};
use crate::keying::Trustees;

/// What is to be decrypted, and by whom.
#[derive(Debug)]
pub struct Decryption<'a> {
    pub(super) context: &'a str,
    pub(super) trustees: &'a Trustees,
    pub(super) lists: &'a [Vec<Ciphertext>],
    pub(super) digest: [u8; 32],
}

impl<'a> Decryption<'a> {
    /// For an election, `context` is Belenios's fingerprint of it, and there is a list for each question.
    pub fn new(context: &'a str, trustees: &'a Trustees, lists: &'a [Vec<Ciphertext>]) -> Self {
        let start = format!("orderless decryption 1|{}|{context}|{}", context.len(), trustees.public_key());
        let hash =
            lists.iter().fold(Challenge::new(&start), |hash, list| hash_list(hash.text("|"), halves(list)));
        Self { context, trustees, lists, digest: hash.digest() }
    }

    /// The bytes in each partial decryption.
    pub fn length(&self) -> usize {
        2 + self.count() * (32 + Proof::LENGTH) + Proof::LENGTH
    }

    pub(super) fn count(&self) -> usize {
        self.lists.iter().map(Vec::len).sum()
    }

    pub(super) fn alphas(&self) -> impl Iterator<Item = &Point> {
        self.lists.iter().flat_map(|list| alphas(list))
    }

    pub(super) fn claim(&self, trustee: u16, key: &Point, factors: &[Point]) -> Claim {
        let start = format!("orderless factors 1|{}|{trustee}|{key}|", hex::encode(self.digest));
        Claim(hash_list(Challenge::new(&start), factors).digest())
    }

    /// The start of the challenge of each of Belenios's proofs.
    pub(super) fn belenios_challenge(&self, key: &Point) -> Challenge {
        Challenge::new("decrypt|").text(self.context).text("|").point(key).text("|")
    }
}

/// The digest of the whole statement: context, ciphertexts, trustee and factors.
pub struct Claim(pub [u8; 32]);

impl Claim {
    pub fn weights(&self, count: usize) -> Vec<Scalar> {
        let start = Challenge::new("orderless weight 1|").text(hex::encode(self.0)).text("|");
        (0..count).map(|index| start.clone().text(index.to_string()).scalar()).collect()
    }

    /// Takes M, Z, A and B.
    pub fn challenge(&self, points: &[Point]) -> Scalar {
        Challenge::new("orderless decryption proof 1|")
            .text(hex::encode(self.0))
            .text("|")
            .points(points)
            .scalar()
    }
}
