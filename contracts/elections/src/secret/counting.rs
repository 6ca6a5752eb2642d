//! The order of a secret count. Shuffles and partial decryptions travel beside the lane in pieces, and only their
//! hashes are ordered. The contract checks no proof here: it goes by what enough trustees say.

use std::collections::{BTreeMap, BTreeSet};

use orderless_sdk::prelude::*;
use sha2::{Digest, Sha256};

use crate::{error::Error, limits::MAX_PIECES};

/// The most that one call carries of a shuffle or a partial decryption.
pub const PIECE_BYTES: usize = 64_000;

/// The name under which a piece is stored.
pub fn piece_name(bytes: &[u8]) -> Hash {
    Hash(Sha256::digest(bytes).into())
}

/// A shuffle or a partial decryption that a trustee has published.
#[data]
pub struct Offer {
    /// Its author.
    pub org: String,
    /// The names of its pieces, in order.
    pub pieces: Vec<Hash>,
    /// The trustees that have found it right, its author among them.
    pub approvals: BTreeSet<String>,
}

/// What the trustees have published since the ballots were fixed.
#[data]
pub struct Counting {
    /// When the ballots were fixed.
    pub sealed_at: Time,
    /// When the count last moved on.
    pub since: Time,
    /// How many ballots were cast, with those that were replaced.
    pub ballots: u64,
    /// How many shuffles it takes: the threshold, or none if no question is ranked.
    pub shuffles_needed: u32,
    /// How many trustees must approve a shuffle, and attest the result.
    pub vouchers: u32,
    /// Each shuffles the output of the one before.
    pub shuffles: Vec<Offer>,
    /// Those that would be the next shuffle.
    pub candidates: Vec<Offer>,
    /// Partial decryptions. Whoever uses one checks it.
    pub decryptions: Vec<Offer>,
    /// By trustee, the SHA-256 of the result that it has found.
    pub attested: BTreeMap<String, Hash>,
}

impl Counting {
    /// Whether the ballots are ready to be decrypted.
    pub fn is_shuffled(&self) -> bool {
        self.shuffles.len() >= self.shuffles_needed as usize
    }

    /// The trustees that may still shuffle, from the one whose turn it is. It passes on from the last shuffler, so a
    /// silent trustee is waited for only once.
    pub fn turns<'a>(&self, trustees: &'a [String]) -> Vec<&'a String> {
        let last = self.shuffles.last().and_then(|last| trustees.iter().position(|org| *org == last.org));
        let (before, after) = trustees.split_at(last.map_or(0, |last| last + 1));
        after.iter().chain(before).filter(|org| !has_offer(&self.shuffles, org)).collect()
    }

    pub(crate) fn offer_shuffle(&mut self, org: &str, position: u32, pieces: Vec<Hash>) -> Result<(), Error> {
        self.check_position(position)?;
        ensure!(!has_offer(&self.shuffles, org), Error::OutOfTurn);
        add_offer(&mut self.candidates, org, pieces)
    }

    pub(crate) fn approve_shuffle(
        &mut self,
        org: &str,
        position: u32,
        author: &str,
        now: Time,
    ) -> Result<(), Error> {
        self.check_position(position)?;
        let offer = self.candidates.iter_mut().find(|offer| offer.org == author).ok_or(Error::OutOfTurn)?;
        offer.approvals.insert(org.into());
        if offer.approvals.len() >= self.vouchers as usize {
            self.shuffles.push(offer.clone());
            self.candidates.clear();
            self.since = now;
        }
        Ok(())
    }

    pub(crate) fn offer_decryption(&mut self, org: &str, pieces: Vec<Hash>, now: Time) -> Result<(), Error> {
        ensure!(self.is_shuffled(), Error::OutOfTurn);
        self.since = now;
        add_offer(&mut self.decryptions, org, pieces)
    }

    /// Returns whether enough have now attested this result.
    pub(crate) fn attest(&mut self, org: &str, result: &str) -> bool {
        let digest = *self.attested.entry(org.into()).or_insert(piece_name(result.as_bytes()));
        let agreeing = self.attested.values().filter(|other| **other == digest).count();
        digest == piece_name(result.as_bytes()) && agreeing >= self.vouchers as usize
    }

    fn check_position(&self, position: u32) -> Result<(), Error> {
        ensure!(!self.is_shuffled() && position as usize == self.shuffles.len(), Error::OutOfTurn);
        Ok(())
    }
}

pub(crate) fn has_offer(offers: &[Offer], org: &str) -> bool {
    offers.iter().any(|offer| offer.org == org)
}

/// A trustee's first offer stands, so an approval names what was checked.
fn add_offer(offers: &mut Vec<Offer>, org: &str, pieces: Vec<Hash>) -> Result<(), Error> {
    ensure!(pieces.len() <= MAX_PIECES, Error::TooManyPieces { most: MAX_PIECES });
    ensure!(!has_offer(offers, org), Error::OutOfTurn);
    offers.push(Offer { org: org.into(), pieces, approvals: [org.into()].into() });
    Ok(())
}
