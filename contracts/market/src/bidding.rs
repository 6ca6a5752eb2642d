//! What a bidder does: lock money, bid with or without an order, and buy.

use std::{cmp::Reverse, collections::BTreeSet};

use orderless_sdk::{prelude::*, serde_json::Value};

use crate::{
    book::{LateBid, Lead},
    deciding::Deciding,
    error::Error,
    events::{Bid, Extended, Outbid, Price},
    limits::MAX_AMOUNT,
    listing::BANK,
    market::Market,
    record::{Ending, Outcome, Record},
};

/// A function has room for 256 events.
const MOST_NOTIFIED: usize = 200;

impl Market {
    /// The time in a call is its client's, so it is the seal that keeps the deadline.
    pub(crate) fn place_bid(
        &self,
        call: &mut Call,
        lot: String,
        max: Option<Money>,
        sealed: Option<Blob>,
    ) -> Result<(), Error> {
        let record = self.record(call, &lot)?;
        ensure!(!record.was_ended(), record.closed());
        record.require_bidder(call)?;
        if record.terms.kind.is_sealed() {
            let envelope =
                sealed.filter(|_| max.is_none()).ok_or_else(|| Error::NotSealed { lot: lot.clone() })?;
            self.hand_in(call, &record, &envelope)?;
        } else {
            let max = max.filter(|_| sealed.is_none()).ok_or(Error::NoMax)?;
            let is_last_call =
                record.terms.soft_close().is_some() && self.books.status(call, &lot) != Status::Open;
            ensure!(!is_last_call, Error::LastCall { lot });
            self.check_maximum(call, &record, max)?;
            self.book(&record).place(call, &record, max);
        }
        call.emit(Bid { lot });
        Ok(())
    }

    /// Until the other bids are final the price is not known, so any bid is taken, and moves the close.
    pub(crate) fn place_late_bid(&self, ordered: &mut Ordered, lot: String, max: Money) -> Result<(), Error> {
        let mut record = self.running(ordered, &lot)?;
        record.require_bidder(ordered)?;
        let has_begun = record.terms.last_call_at().is_some_and(|begins| ordered.time() >= begins);
        ensure!(has_begun, Error::NotLastCall { lot });
        self.check_maximum(ordered, &record, max)?;
        let book = self.book(&record);
        let bidder = ordered.client();
        let own = book.highest_late_bid(ordered, &bidder).filter(|own| book.counts(ordered, &record, own));
        if let Some(own) = own {
            ensure!(max > own.max.0, Error::NotHigher { max: own.max.0 });
        }
        let is_price_known = self.books.is_final(ordered, &lot);
        let before = if is_price_known { book.lead(ordered, &record) } else { None };
        if let Some(lead) = &before {
            check_against(&record, lead, &bidder, max)?;
        }

        record.late_bids += 1;
        let late = LateBid { bidder: bidder.clone(), max, strikes: record.strikes, time: ordered.time() };
        book.late_bids.insert(ordered, (Reverse(max), record.late_bids), &late);
        book.late_maxima.insert(ordered, &bidder, &late);
        ordered.emit(Bid { lot });
        let was_leading = before.as_ref().and_then(Lead::sole_leader) == Some(&bidder);
        if !was_leading {
            self.extend(ordered, &mut record);
        }
        self.save(ordered, &record);
        if is_price_known {
            let price_before = before.as_ref().map(|lead| record.terms.price(lead.amounts));
            let price = book.lead(ordered, &record).map(|lead| record.terms.price(lead.amounts));
            if !was_leading || price != price_before {
                let leaders = before.into_iter().flat_map(|lead| lead.bids).map(|bid| bid.bidder);
                self.announce_lead(ordered, &record, leaders.chain([bidder]).collect());
            }
        }
        Ok(())
    }

    /// Tells of the bids that the last call took before the others were final.
    pub(crate) fn announce_late_bids(&self, seal: &mut Seal, record: &Record) {
        let book = self.book(record);
        let unordered = book.leading_unordered(seal, record);
        let leaders =
            unordered.iter().filter(|bid| bid.max == unordered[0].max).map(|bid| bid.bidder.clone());
        let late = book.late_maxima.iter(seal, None).map(|(bidder, _)| bidder);
        let bidders = leaders.chain(late).take(MOST_NOTIFIED).collect();
        self.announce_lead(seal, record, bidders);
    }

    /// Returns what the caller has now locked for the lot.
    pub(crate) fn lock_money(
        &self,
        ordered: &Ordered,
        record: &Record,
        amount: Money,
        is_total: bool,
    ) -> Result<Money, Refusal> {
        let bidder = ordered.client();
        ensure!(bidder != record.seller, Error::OwnLot);
        ensure!(record.terms.settle, Error::NoSettlement { lot: record.lot.clone() });
        ensure!(amount <= MAX_AMOUNT, Error::TooHigh { most: MAX_AMOUNT });
        let book = self.book(record);
        let locked = book.locked(ordered, &bidder);
        if is_total && amount <= locked {
            return Ok(locked);
        }
        let more = if is_total { amount - locked } else { amount };
        ordered.call_ledger::<Value>(BANK, "lock", json!({"hold": record.lot, "amount": more}))?;
        book.locks.insert(ordered, &bidder, &(locked + more));
        Ok(locked + more)
    }

    /// Every bid is below the buy-now price, so this needs to know none of them.
    pub(crate) fn buy_lot(&self, ordered: &mut Ordered, lot: String, amount: Money) -> Result<(), Refusal> {
        let record = self.running(ordered, &lot)?;
        record.require_bidder(ordered)?;
        let buy_now = record.terms.buy_now.ok_or_else(|| Error::NoBuyNow { lot: lot.clone() })?;
        ensure!(amount == buy_now, Error::WrongPrice { buy_now, amount });
        if record.terms.settle {
            self.lock_money(ordered, &record, buy_now, true)?;
        }
        let outcome = Outcome {
            winner: Some(ordered.client()),
            price: Some(buy_now),
            ..Outcome::unsold(Ending::Bought, ordered.time(), lot)
        };
        self.end_early(ordered, record, outcome);
        Ok(())
    }

    fn check_maximum(&self, context: &impl Context, record: &Record, max: Money) -> Result<(), Error> {
        let start = record.terms.start;
        ensure!(max >= start, Error::BelowStart { start });
        ensure!(max <= MAX_AMOUNT, Error::TooHigh { most: MAX_AMOUNT });
        if let Some(buy_now) = record.terms.buy_now {
            ensure!(max < buy_now, Error::AboveBuyNow { buy_now });
        }
        if record.terms.settle {
            let locked = self.book(record).locked(context, &context.client());
            ensure!(max <= locked, Error::NotCovered { max, locked });
        }
        Ok(())
    }

    fn extend(&self, ordered: &mut Ordered, record: &mut Record) {
        let closes_at = ordered.time() + record.terms.soft_close().unwrap_or_default();
        if closes_at <= record.closes_at {
            return;
        }
        self.closing.remove(ordered, (record.closes_at, record.number));
        self.closing.insert(ordered, (closes_at, record.number), &record.lot);
        record.closes_at = closes_at;
        self.books.move_seal(ordered, &record.last_scope(), closes_at);
        ordered.emit(Extended { lot: record.lot.clone(), closes_at });
    }

    /// Tells everyone the price, and those of `bidders` who do not lead that they are outbid.
    fn announce_lead(&self, context: &mut impl Deciding, record: &Record, bidders: BTreeSet<ClientId>) {
        let Some(lead) = self.book(record).lead(context, record) else { return };
        let price = record.terms.price(lead.amounts);
        let time = context.time();
        context
            .tell(None, Price { lot: record.lot.clone(), price, leader: lead.sole_leader().cloned(), time });
        for bidder in bidders.iter().filter(|bidder| lead.bids.iter().all(|bid| bid.bidder != **bidder)) {
            context.tell(Some(bidder), Outbid { lot: record.lot.clone(), price, time });
        }
    }
}

/// A late bid moves the close, so it must be a real one.
fn check_against(record: &Record, lead: &Lead, bidder: &ClientId, max: Money) -> Result<(), Error> {
    if lead.sole_leader() == Some(bidder) {
        ensure!(max > lead.amounts.first, Error::NotHigher { max: lead.amounts.first });
        return Ok(());
    }
    let least = record.terms.least_bid(Some(record.terms.price(lead.amounts)));
    ensure!(max >= least, Error::TooLow { least });
    Ok(())
}
