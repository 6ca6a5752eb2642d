//! Making a sealed bid, and handing it in.

use orderless_keying::TrusteeTerms;
use orderless_sdk::prelude::*;
use orderless_secrecy::{Ciphertext, Point, Trustees, envelope};
use rand_core::CryptoRng;

use crate::{error::Error, limits::MAX_AMOUNT, listing::Kind, market::Market, record::Record};

/// What a bidder must know before a bid leaves their device. Take it only from enough organisations that one is honest.
#[data]
pub struct Sealing {
    pub lot: String,
    pub kind: Kind,
    /// The least bid.
    pub start: Money,
    /// Whether a bid must be covered by a lock.
    pub settle: bool,
    /// The trustees' public key, from when it is made until the lot has an outcome.
    pub key: Option<Blob>,
    /// The organisations that hold it.
    pub trustees: Vec<String>,
    /// How many of them it takes to open a bid.
    pub threshold: u32,
}

impl Sealing {
    /// Encrypts a bid. Nobody else can check its amount until it is too late, so this refuses one below the start.
    pub fn seal(&self, bidder: &ClientId, max: Money, rng: &mut impl CryptoRng) -> Result<Blob, Refusal> {
        ensure!(max >= self.start, Error::BelowStart { start: self.start });
        ensure!(max <= MAX_AMOUNT, Error::TooHigh { most: MAX_AMOUNT });
        let key = self.key.as_ref().ok_or_else(|| Error::Keying { lot: self.lot.clone() })?;
        let flawed = || Refusal::new("bad_key", format!("the key of {:?} is flawed", self.lot));
        let key = Point::from_bytes(key[..].try_into().map_err(|_| flawed())?).map_err(|_| flawed())?;
        let cents = u64::try_from(max.cents()).expect("the largest amount fits");
        envelope::seal(&key, &context_of(&self.lot, bidder), cents, rng).map(Blob).map_err(|_| flawed())
    }
}

impl Market {
    pub(crate) fn sealing_of(&self, query: &Query, record: Record) -> Sealing {
        let holders = self.trustees_of(query, &record).filter(|_| record.outcome.is_none());
        Sealing {
            lot: record.lot,
            kind: record.terms.kind,
            start: record.terms.start,
            settle: record.terms.settle,
            key: holders.as_ref().map(|holders| keys_of(holders).public_key().to_bytes()[..].into()),
            threshold: holders.as_ref().map_or(0, |holders| holders.threshold),
            trustees: holders.map(|holders| holders.orgs).unwrap_or_default(),
        }
    }

    pub(crate) fn trustees_of(&self, context: &impl Context, record: &Record) -> Option<TrusteeTerms> {
        self.trustees.get(context, record.key?)
    }

    pub(crate) fn hand_in(&self, call: &Call, record: &Record, sealed: &Blob) -> Result<(), Error> {
        let lot = &record.lot;
        let bidder = call.client();
        let holders = self.trustees_of(call, record).ok_or_else(|| Error::Keying { lot: lot.clone() })?;
        let book = self.book(record);
        let least = record.terms.start;
        ensure!(
            book.is_covered(call, record, &bidder, least),
            Error::NotCovered { max: least, locked: book.locked(call, &bidder) }
        );
        let is_sound = ciphertext_of(&keys_of(&holders), lot, &bidder, sealed).is_some();
        ensure!(is_sound, Error::BadEnvelope { lot: lot.clone() });
        book.envelopes.at(&bidder).set(call, sealed);
        book.handed_in.insert(call, (bidder, call.time(), sealed.clone()));
        Ok(())
    }
}

pub(crate) fn keys_of(holders: &TrusteeTerms) -> Trustees {
    Trustees::from_bytes(&holders.keys).expect("the contract wrote them")
}

/// A sealed bid's ciphertext, if this bidder made it for this lot.
pub(crate) fn ciphertext_of(
    keys: &Trustees,
    lot: &str,
    bidder: &ClientId,
    sealed: &[u8],
) -> Option<Ciphertext> {
    envelope::check(keys.public_key(), &context_of(lot, bidder), sealed).ok()
}

/// The lengths are in bytes.
fn context_of(lot: &str, bidder: &ClientId) -> String {
    format!("orderless sealed bid 1|{}|{lot}|{}|{bidder}", lot.len(), bidder.as_str().len())
}
