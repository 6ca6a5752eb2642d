//! What peers send each other to make their sets converge: pushed bundles, and the slots of the tree of ids.
//!
//! A transaction's key is its clock and then its id, read as 80 hexadecimal digits. A *prefix* of digits names all
//! keys that start with it, and so a span of time, or a part of one instant.

use std::sync::Arc;

use orderless_abi::{Hash, Timestamp, TxId};
use serde::{Deserialize, Serialize};
use sha2::Digest;

use super::{bundle::Bundle, chain::SignedHeader, verify::VerifiedTransaction};
use crate::format::encoding::{NetworkId, Purpose, encode, listed};

const CLOCK_DIGITS: usize = 16;
/// The digits of a whole key.
pub(crate) const KEY_DIGITS: usize = CLOCK_DIGITS + 64;
/// The values of a digit.
pub(crate) const RADIX: usize = 16;

/// Bundles of one ledger that their sender has accepted, as clients sent them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pushed {
    /// The header of the sender's block that has the last of them. It names the ledger.
    pub head: SignedHeader,
    /// The bundles.
    #[serde(deserialize_with = "listed")]
    pub bundles: Vec<Arc<Bundle>>,
}

/// A transaction in the tree. They sort by key.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Dated {
    /// Its client's clock.
    pub clock: Timestamp,
    /// Its id.
    pub id: TxId,
    /// The scope that it writes.
    pub scope: String,
}

impl Dated {
    pub(crate) fn of(verified: &VerifiedTransaction) -> Self {
        Self {
            clock: verified.proposal().clock,
            id: verified.id(),
            scope: verified.write_set().scope.clone(),
        }
    }

    /// A digit of its key.
    pub(crate) fn digit(&self, place: usize) -> u8 {
        let byte = match place.checked_sub(CLOCK_DIGITS) {
            None => self.clock.0.to_be_bytes()[place / 2],
            Some(place) => self.id.0[place / 2],
        };
        if place.is_multiple_of(2) { byte >> 4 } else { byte & 15 }
    }

    pub(crate) fn is_under(&self, prefix: &[u8]) -> bool {
        prefix.len() <= KEY_DIGITS
            && prefix.iter().enumerate().all(|(place, digit)| self.digit(place) == *digit)
    }
}

/// What a set has under one prefix.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Slot {
    /// Up to [`crate::limits::SLOT_IDS`] transactions, in order of key.
    Leaf(Vec<Dated>),
    /// For more than that: by the next digit, the fingerprint of each part that is not empty.
    Branch(Box<[Option<Hash>; RADIX]>),
}

impl Slot {
    /// The root of a hash tree over all that is in it, or none if it is empty. A branch of one part counts as that part.
    pub(crate) fn fingerprint(&self, network: &NetworkId, ledger: &str) -> Option<Hash> {
        match self {
            Self::Leaf(listed) if listed.is_empty() => None,
            Self::Branch(parts) if parts.iter().flatten().count() < 2 => parts.iter().find_map(|part| *part),
            _ => {
                let hasher = Purpose::Slot.hasher(network).chain_update(encode(ledger));
                Some(Hash(hasher.chain_update(encode(self)).finalize().into()))
            }
        }
    }

    /// The digit of a branch's part, if it has no other.
    pub(crate) fn only_part(&self) -> Option<u8> {
        let Self::Branch(parts) = self else { return None };
        let mut digits = (0..).zip(parts.iter()).filter_map(|(digit, part)| part.map(|_| digit));
        digits.next().filter(|_| digits.next().is_none())
    }
}
