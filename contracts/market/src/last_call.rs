//! The last call of a soft close, in which bids are ordered and move the close.

use std::{cmp::Reverse, collections::BTreeSet};

use orderless_sdk::prelude::*;

use crate::{
    book::{LateBid, Lead},
    deciding::Deciding,
    error::Error,
    events::{Bid, Extended, Outbid, Price},
    limits::MAX_EXTENSION,
    market::Market,
    record::Record,
};

/// A function has room for 256 events.
const MOST_NOTIFIED: usize = 200;

impl Market {
    /// Until the other bids are final the price is not known, so any bid is taken, and moves the close.
    pub(crate) fn place_late_bid(&self, ordered: &mut Ordered, lot: String, max: Money) -> Result<(), Error> {
        let mut record = self.running(ordered, &lot)?;
        self.require_bidder(ordered, &record)?;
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
        let late = LateBid {
            bidder: bidder.clone(),
            max,
            strikes: record.strikes,
            time: ordered.time(),
            tx: ordered.call_id(),
        };
        book.late_bids.insert(ordered, (Reverse(max), record.late_bids), &late);
        book.late_maxima.insert(ordered, &bidder, &late);
        ordered.emit(Bid { lot });
        let was_leading = before.as_ref().and_then(Lead::sole_leader) == Some(&bidder);
        if !was_leading {
            self.extend_by_window(ordered, &mut record);
        }
        self.save(ordered, &record);
        if is_price_known {
            let price_before = before.as_ref().map(|lead| record.terms.price(lead.amounts));
            let price = book.lead(ordered, &record).map(|lead| record.terms.price(lead.amounts));
            if !was_leading || price != price_before {
                let leaders = before.into_iter().flat_map(|lead| lead.bids).map(|bid| bid.bidder);
                self.announce_lead(ordered, &record, leaders.chain([bidder]).collect(), true);
            }
        }
        Ok(())
    }

    /// Once the bids from before a last call are final, leaves at least half a window to answer the last of them.
    pub(crate) fn time_last_call(&self, seal: &mut Seal, record: &mut Record) {
        let soonest = seal.time() + record.terms.soft_close().unwrap_or_default() / 2;
        self.extend(seal, record, soonest);
        self.books.move_seal(seal, &record.last_scope(), record.closes_at);
        self.save(seal, record);
        if record.late_bids > 0 {
            self.announce_late_bids(seal, record);
        }
    }

    pub(crate) fn extend_by_window(&self, ordered: &mut Ordered, record: &mut Record) {
        let closes_at = ordered.time() + record.terms.soft_close().unwrap_or_default();
        if self.extend(ordered, record, closes_at) && self.books.is_final(ordered, &record.lot) {
            self.books.move_seal(ordered, &record.last_scope(), record.closes_at);
        }
    }

    /// Tells of the bids that the last call took before the others were final.
    fn announce_late_bids(&self, seal: &mut Seal, record: &Record) {
        let book = self.book(record);
        let unordered = book.leading_unordered(seal, record);
        let leaders =
            unordered.iter().filter(|bid| bid.max == unordered[0].max).map(|bid| bid.bidder.clone());
        let late = book.late_maxima.iter(seal, None).map(|(bidder, _)| bidder);
        let bidders = leaders.chain(late).take(MOST_NOTIFIED).collect();
        // A leader that is left out only in a tie would tell everyone of that tie.
        self.announce_lead(seal, record, bidders, false);
    }

    /// Moves the close in the record, unless it is that late already. Returns whether it has.
    fn extend(&self, context: &mut impl Deciding, record: &mut Record, wanted: Time) -> bool {
        let closes_at = wanted.min(record.terms.closes_at + MAX_EXTENSION);
        if closes_at <= record.closes_at {
            return false;
        }
        self.closing.remove(context, (record.closes_at, record.number));
        self.closing.insert(context, (closes_at, record.number), &record.lot);
        record.closes_at = closes_at;
        context.tell(None, Extended { lot: record.lot.clone(), closes_at });
        true
    }

    /// Tells everyone the price, and those of `bidders` who do not lead that they are outbid.
    fn announce_lead(
        &self,
        context: &mut impl Deciding,
        record: &Record,
        bidders: BTreeSet<ClientId>,
        names_leader: bool,
    ) {
        let Some(lead) = self.book(record).lead(context, record) else { return };
        let price = record.terms.price(lead.amounts);
        let leader = lead.sole_leader().filter(|_| names_leader).cloned();
        let time = context.time();
        context.tell(None, Price { lot: record.lot.clone(), price, leader, time });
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
