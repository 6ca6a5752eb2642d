//! What a bidder does: lock money, bid with no order, and buy.

use orderless_sdk::{prelude::*, serde_json::Value};

use crate::{
    error::Error,
    events::Bid,
    limits::MAX_AMOUNT,
    listing::BANK,
    market::Market,
    record::{Ending, Outcome, Record},
};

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
        self.require_bidder(call, &record)?;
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
        self.require_bidder(ordered, &record)?;
        let buy_now = record.terms.buy_now.ok_or_else(|| Error::NoBuyNow { lot: lot.clone() })?;
        ensure!(amount == buy_now, Error::WrongPrice { buy_now, amount });
        if record.terms.settle {
            self.lock_money(ordered, &record, buy_now, true)?;
        }
        let outcome = Outcome {
            winner: Some(ordered.client()),
            price: Some(buy_now),
            ..Outcome::unsold(Ending::Bought, ordered.time(), record.last_scope())
        };
        self.end_early(ordered, record, outcome);
        Ok(())
    }

    pub(crate) fn check_maximum(
        &self,
        context: &impl Context,
        record: &Record,
        max: Money,
    ) -> Result<(), Error> {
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
}
