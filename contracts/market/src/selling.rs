//! What a seller does: list, strike, close and cancel.

use std::cmp::Reverse;

use orderless_sdk::prelude::*;

use crate::{
    book::Strike,
    error::Error,
    events::{Listed, Struck},
    limits::{MAX_EXTENSION, MAX_REASON_CHARACTERS, MAX_STRIKES},
    listing::{Listing, is_line},
    market::Market,
    record::{Ending, Outcome, Phase, Record, opening_scope},
};

impl Market {
    pub(crate) fn add_lot(&self, ordered: &mut Ordered, listing: Listing) -> Result<(), Refusal> {
        let terms = listing.terms(ordered)?;
        let Listing { lot, description, .. } = listing;
        ensure!(!self.lots.contains(ordered, &lot), Error::LotExists { lot });
        let number = self.listed.get(ordered).unwrap_or(0) + 1;
        let record = Record {
            lot: lot.clone(),
            number,
            seller: ordered.client(),
            listed_at: ordered.time(),
            key: terms.kind.is_sealed().then(|| self.take_key(ordered)),
            closes_at: terms.closes_at,
            terms,
            closed_at: None,
            strikes: 0,
            late_bids: 0,
            phase: Phase::Bidding,
            outcome: None,
            settlement: None,
        };
        self.save(ordered, &record);
        if let Some(description) = description {
            self.descriptions.insert(ordered, &lot, &description);
        }
        self.listed.set(ordered, &number);
        self.newest.insert(ordered, Reverse(number), &lot);
        self.by_seller.insert(ordered, (record.seller.clone(), Reverse(number)), &lot);
        self.closing.insert(ordered, (record.closes_at, number), &lot);

        self.set_timers(ordered, &record);
        ordered.emit(Listed { lot, seller: record.seller, closes_at: record.closes_at });
        Ok(())
    }

    fn set_timers(&self, ordered: &Ordered, record: &Record) {
        if let Some(opens_at) = self.opening_ahead(ordered, record) {
            self.books.seal_at(ordered, &opening_scope(opens_at), opens_at);
        }
        let Some(last_call_at) = record.terms.last_call_at() else {
            return self.books.seal_at(ordered, &record.lot, record.closes_at);
        };
        // Otherwise a sniper could hold back an endorsed bid, and commit it at the last moment.
        self.books.seal_at(ordered, &record.lot, last_call_at);
        // That seal brings this one forward.
        self.books.seal_at(ordered, &record.last_scope(), record.closes_at + MAX_EXTENSION);
    }

    pub(crate) fn strike_bids(
        &self,
        ordered: &mut Ordered,
        lot: String,
        bidder: ClientId,
        reason: Option<String>,
    ) -> Result<(), Error> {
        let mut record = self.running(ordered, &lot)?;
        record.require_seller(ordered)?;
        check_reason(reason.as_deref())?;
        ensure!(!record.terms.kind.is_sealed(), Error::SealedStrike);
        ensure!(record.strikes < MAX_STRIKES, Error::TooManyStrikes { most: MAX_STRIKES });
        record.strikes += 1;
        // The bidder must have time to bid again, or a seller could hand the lot to a friend.
        if record.terms.last_call_at().is_some_and(|begins| ordered.time() >= begins) {
            self.extend_by_window(ordered, &mut record);
        }
        self.save(ordered, &record);
        let book = self.book(&record);
        let time = ordered.time();
        book.struck.insert(ordered, &bidder, &record.strikes);
        let strike = Strike { bidder: bidder.clone(), reason: reason.clone(), time };
        book.strikes.insert(ordered, record.strikes, &strike);
        ordered.emit(Struck { lot, bidder, reason, time });
        Ok(())
    }

    pub(crate) fn close_lot(&self, ordered: &Ordered, lot: String) -> Result<(), Error> {
        let mut record = self.record(ordered, &lot)?;
        record.require_seller(ordered)?;
        if !self.is_over(ordered, &record) {
            ensure!(record.terms.early_close, Error::NoEarlyClose { lot, closes_at: record.closes_at });
            record.closed_at = Some(ordered.time());
            self.save(ordered, &record);
        }
        self.seal_bids(ordered, &record);
        Ok(())
    }

    pub(crate) fn cancel_lot(
        &self,
        ordered: &mut Ordered,
        lot: &str,
        reason: Option<String>,
    ) -> Result<(), Error> {
        let record = self.running(ordered, lot)?;
        record.require_seller(ordered)?;
        check_reason(reason.as_deref())?;
        let outcome =
            Outcome { reason, ..Outcome::unsold(Ending::Cancelled, ordered.time(), record.last_scope()) };
        self.end_early(ordered, record, outcome);
        Ok(())
    }
}

fn check_reason(reason: Option<&str>) -> Result<(), Error> {
    let most = MAX_REASON_CHARACTERS;
    ensure!(reason.is_none_or(|reason| is_line(reason, most)), Error::BadReason { most });
    Ok(())
}
