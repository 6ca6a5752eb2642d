//! Lots as one client may see them, and searches among them.

use std::cmp::Reverse;

use orderless_sdk::prelude::*;

use crate::{
    answers::{Lot, Position, Reserve, Standing},
    book::{Book, Lead},
    limits::{MAX_BIDS_PER_PAGE, MAX_LOTS_PER_PAGE, MAX_LOTS_SEARCHED},
    market::Market,
    record::{Ending, Record, Stage},
};

const USUAL_LOTS_PER_PAGE: u32 = 50;

impl Market {
    /// With the description and the steps.
    pub(crate) fn describe_whole(&self, query: &Query, record: &Record) -> Lot {
        Lot {
            description: self.descriptions.get(query, &record.lot),
            steps: Some(record.terms.steps.clone()).filter(|_| !record.terms.kind.is_sealed()),
            ..self.describe(query, record)
        }
    }

    pub(crate) fn describe(&self, query: &Query, record: &Record) -> Lot {
        let book = self.book(record);
        let terms = record.terms.clone();
        let is_sealed = terms.kind.is_sealed();
        let archived = self.is_shelved(query, record);
        let is_sold = record.outcome.as_ref().is_some_and(|outcome| outcome.price.is_some());
        let lead = if is_sealed || is_sold || archived { None } else { book.lead(query, record) };
        let bid_price = lead.as_ref().map(|lead| terms.price(lead.amounts));
        let outcome = record.outcome.clone();
        let winner = outcome.as_ref().and_then(|outcome| outcome.winner.clone());
        let final_price = outcome.as_ref().and_then(|outcome| outcome.price);
        let leader = || book.provisional_leader(query, record, lead.as_ref()?);
        let stage = self.stage(query, record);
        let unordered = if is_sealed { book.handed_in.len(query) } else { book.bids.len(query) };
        let bids = unordered + u64::from(record.late_bids);
        let are_bids_unread = is_sealed || (archived && bids > 0);
        Lot {
            lot: record.lot.clone(),
            stage,
            price: final_price.or(bid_price).or(Some(terms.start).filter(|_| !are_bids_unread)),
            least_bid: Some(terms.least_bid(bid_price))
                .filter(|_| !matches!(stage, Stage::Closing | Stage::Final)),
            leader: if outcome.is_some() { winner.clone() } else { leader() },
            reserve: terms.reserve.filter(|_| query.client() == record.seller),
            reserve_status: reserve_status(record, lead.as_ref(), are_bids_unread),
            title: terms.title,
            description: None,
            picture: terms.picture,
            currency: terms.currency,
            sale: terms.sale,
            seller: record.seller.clone(),
            kind: terms.kind,
            start: terms.start,
            steps: None,
            buy_now: terms.buy_now,
            listed_at: record.listed_at,
            opens_at: terms.opens_at,
            closes_at: record.closes_at,
            closed_at: record.closed_at,
            soft_close_seconds: terms.soft_close_seconds,
            early_close: terms.early_close,
            settle: terms.settle,
            bids,
            strikes: record.strikes,
            r#final: outcome.is_some(),
            winner,
            outcome,
            settlement: record.settlement,
            archived,
            now: query.time(),
        }
    }

    pub(crate) fn standing_of(&self, query: &Query, record: &Record, lot: Lot, bidder: ClientId) -> Standing {
        let book = self.book(record);
        let max = match record.terms.kind.is_sealed() {
            true => book.contents.get(query, &bidder),
            false => book.maximum(query, record, &bidder),
        };
        let position = position(query, &book, record, &lot, (&bidder, max));
        Standing { lot, position, max, locked: book.locked(query, &bidder), bidder }
    }

    /// The caller's standing, if they have a part in the lot. Of an archived lot only the winner is known.
    pub(crate) fn own_standing(&self, query: &Query, record: &Record) -> Option<Standing> {
        let bidder = query.client();
        if !self.is_shelved(query, record) {
            let has_part = self.book(record).has_part(query, record, &bidder);
            return has_part.then(|| self.standing_of(query, record, self.describe(query, record), bidder));
        }
        let has_won = record.outcome.as_ref()?.winner.as_ref() == Some(&bidder);
        has_won.then(|| Standing {
            lot: self.describe(query, record),
            bidder,
            position: Position::Won,
            max: None,
            locked: Money::ZERO,
        })
    }

    /// The lots of these names that `row` keeps. A page may be short, or empty, and still have a `next`.
    pub(crate) fn search<K, T>(
        &self,
        query: &Query,
        names: impl Iterator<Item = (K, String)>,
        limit: Option<u32>,
        mut row: impl FnMut(Record) -> Option<T>,
    ) -> Page<K, T> {
        let limit = limit.unwrap_or(USUAL_LOTS_PER_PAGE).clamp(1, MAX_LOTS_PER_PAGE) as usize;
        let mut items = Vec::new();
        let mut last = None;
        let mut bids = 0;
        for (searched, (cursor, lot)) in names.enumerate() {
            if items.len() == limit || searched == MAX_LOTS_SEARCHED || bids >= MAX_BIDS_PER_PAGE {
                return Page { items, next: last };
            }
            if let Some(item) = self.lots.get(query, &lot).and_then(&mut row) {
                bids += self.books.at(&lot).bids.len(query);
                items.push(item);
            }
            last = Some(cursor);
        }
        Page { items, next: None }
    }

    /// The names of all lots, or of one seller's, with their numbers, the newest first.
    pub(crate) fn newest_first<'a>(
        &'a self,
        query: &'a Query,
        seller: Option<ClientId>,
        after: Option<u64>,
    ) -> Box<dyn Iterator<Item = (u64, String)> + 'a> {
        let after = after.map(Reverse);
        let Some(seller) = seller else {
            return Box::new(self.newest.iter(query, after).map(|(number, lot)| (number.0, lot)));
        };
        let after = after.map(|number| (seller.clone(), number));
        Box::new(self.by_seller.starting_with(query, seller, after).map(|((_, number), lot)| (number.0, lot)))
    }

    fn stage(&self, query: &Query, record: &Record) -> Stage {
        let now = query.time();
        if record.outcome.is_some() {
            Stage::Final
        } else if self.is_over(query, record) {
            Stage::Closing
        } else if record.key.is_some_and(|key| !self.trustees.contains(query, key)) {
            Stage::Keying
        } else if self.opening_ahead(query, record).is_some() {
            Stage::Scheduled
        } else if record.terms.last_call_at().is_some_and(|begins| now >= begins) {
            Stage::LastCall
        } else {
            Stage::Open
        }
    }
}

impl Book {
    /// Whether a client has bid on the lot, locked money for it, or bought it.
    pub fn has_part(&self, query: &Query, record: &Record, client: &ClientId) -> bool {
        self.has_any_bid(query, record, client)
            || (record.terms.settle && self.locks.contains(query, client))
            || record.outcome.as_ref().is_some_and(|outcome| outcome.winner.as_ref() == Some(client))
    }

    fn has_any_bid(&self, query: &Query, record: &Record, client: &ClientId) -> bool {
        if record.terms.kind.is_sealed() {
            return self.envelopes.contains(query, client);
        }
        self.highest_bid(query, client).is_some()
            || (record.late_bids > 0 && self.late_maxima.contains(query, client))
    }
}

fn reserve_status(record: &Record, lead: Option<&Lead>, are_bids_unread: bool) -> Reserve {
    if record.terms.reserve.is_none() {
        return Reserve::None;
    }
    match record.outcome.as_ref().map(|outcome| outcome.ending) {
        Some(Ending::Sold | Ending::Bought) => Reserve::Met,
        Some(Ending::ReserveNotMet | Ending::NoBids) => Reserve::NotMet,
        _ if are_bids_unread => Reserve::Unknown,
        _ if lead.is_some_and(|lead| record.terms.meets_reserve(lead.amounts.first)) => Reserve::Met,
        _ => Reserve::NotMet,
    }
}

/// Only a bidder who is in a tie learns of it before the outcome, since it tells the leader's maximum.
fn position(
    query: &Query,
    book: &Book,
    record: &Record,
    lot: &Lot,
    (bidder, max): (&ClientId, Option<Money>),
) -> Position {
    if lot.winner.as_ref() == Some(bidder) {
        return Position::Won;
    }
    if !book.has_any_bid(query, record, bidder) {
        return Position::NoBid;
    }
    let is_sealed = record.terms.kind.is_sealed();
    if !is_sealed && max.is_none() {
        return Position::Struck;
    }
    if let Some(outcome) = &record.outcome {
        let is_void = |max| is_sealed && !book.opened.contains(query, (Reverse(max), bidder.clone()));
        return match max {
            Some(max) if is_void(max) => Position::Void,
            _ if outcome.tie && max == outcome.price => Position::LostTie,
            _ => Position::Lost,
        };
    }
    if is_sealed {
        return Position::Sealed;
    }
    let Some(lead) = book.lead(query, record).filter(|lead| Some(lead.amounts.first) == max) else {
        return Position::Outbid;
    };
    match (lead.is_tie(), lot.leader.as_ref() == Some(bidder)) {
        (false, _) => Position::Leading,
        (true, true) => Position::TiedFirst,
        (true, false) => Position::TiedLater,
    }
}
