//! The decryption of a tally, and of the seed for its lots.

use std::sync::Arc;

use orderless_sdk::Hash;
use orderless_secrecy::{
    Ciphertext, Decryption, Error, Outcome, PartialDecryption, Point, Result, Share, Tally, coin, logarithms,
};
use sha2::{Digest, Sha256};

use super::keys::Keys;

/// The ciphertexts that a secret election's trustees open.
pub struct Opening {
    keys: Arc<Keys>,
    lists: Vec<Vec<Ciphertext>>,
    /// Nobody knows what this decrypts to until a threshold have published their parts, and nobody can change it.
    coin: [Vec<Ciphertext>; 1],
    weight: u64,
}

/// One trustee's checked part of an opening.
#[derive(Clone, Debug)]
pub struct Part {
    /// Of the tally.
    pub tally: PartialDecryption,
    coin: PartialDecryption,
}

/// What a tally holds.
#[derive(Clone, Debug)]
pub struct Opened {
    /// For each question.
    pub outcomes: Vec<Outcome>,
    pub(super) weight: u64,
    pub(super) seed: Hash,
}

impl Opening {
    /// `shuffled` is the last shuffle's output, which is empty if no question is ranked.
    pub fn new(keys: Arc<Keys>, tally: &Tally, shuffled: &[Vec<Ciphertext>]) -> Result<Self> {
        let coin = [vec![coin(keys.election.fingerprint())]];
        Ok(Self { keys, lists: tally.with_shuffled(shuffled)?, coin, weight: tally.weight() })
    }

    /// Names what is opened. A trustee opens only one under each key.
    pub fn digest(&self) -> Hash {
        let mut hasher = Sha256::new();
        for ciphertext in self.lists.iter().flatten() {
            hasher.update(ciphertext.alpha.to_bytes());
            hasher.update(ciphertext.beta.to_bytes());
        }
        Hash(hasher.finalize().into())
    }

    /// The bytes in each trustee's part.
    pub fn length(&self) -> usize {
        self.of(&self.coin).length() + self.of(&self.lists).length()
    }

    /// A trustee's part: its partial decryption of the coin, and then of the tally.
    pub fn decrypt(&self, share: &Share) -> Result<Vec<u8>> {
        Ok([self.of(&self.coin).decrypt(share)?.to_bytes(), self.of(&self.lists).decrypt(share)?.to_bytes()]
            .concat())
    }

    /// Reads the part of the organisation `org`, and checks it.
    pub fn check(&self, org: &str, bytes: &[u8]) -> Result<Part> {
        let coin = self.of(&self.coin);
        let (coin_bytes, tally_bytes) = bytes.split_at_checked(coin.length()).ok_or(Error::Length)?;
        let part = Part { coin: coin.check(coin_bytes)?, tally: self.of(&self.lists).check(tally_bytes)? };
        let author =
            |partial: &PartialDecryption| self.keys.holders().orgs.get(usize::from(partial.trustee()) - 1);
        if [&part.coin, &part.tally]
            .into_iter()
            .any(|partial| author(partial).is_none_or(|author| author != org))
        {
            return Err(Error::Invalid("the partial decryption is another trustee's"));
        }
        Ok(part)
    }

    /// Takes the parts of a threshold of trustees.
    pub fn combine(&self, parts: &[Part]) -> Result<Opened> {
        let coins: Vec<_> = parts.iter().map(|part| part.coin.clone()).collect();
        let tallies: Vec<_> = parts.iter().map(|part| part.tally.clone()).collect();
        let seed = Hash(Sha256::digest(self.of(&self.coin).combine(&coins)?[0][0].to_bytes()).into());
        let plaintexts = self.of(&self.lists).combine(&tallies)?;
        let questions = || self.keys.election.shapes().iter().zip(&plaintexts);
        let sums = questions().filter(|(shape, _)| !shape.is_ranked()).flat_map(|(_, points)| points);
        let mut totals = logarithms(&sums.copied().collect::<Vec<Point>>(), self.weight)?.into_iter();
        let outcomes = questions().map(|(shape, points)| match shape.is_ranked() {
            true => Outcome::Ranks(points.iter().map(|point| shape.ranks(point)).collect()),
            false => Outcome::Totals(totals.by_ref().take(points.len()).collect()),
        });
        Ok(Opened { outcomes: outcomes.collect(), weight: self.weight, seed })
    }

    fn of<'a>(&'a self, lists: &'a [Vec<Ciphertext>]) -> Decryption<'a> {
        Decryption::new(self.keys.election.fingerprint(), &self.keys.trustees, lists)
    }
}
