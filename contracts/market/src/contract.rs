//! The market's functions.

use std::collections::BTreeSet;

use orderless_sdk::prelude::*;

use crate::{
    answers::{Line, Lot, Notice, Standing},
    certificate::terms_to_bind,
    duties::{Duty, KeyDuty},
    error::Error,
    events::{Bid, Extended, Listed, Outbid, Price, Sold, Struck, Unsold, Won},
    limits::MAX_LOTS_PER_CALL,
    listing::{Kind, Listing, Steps},
    market::{Market, node_org},
    record::{Outcome, Settlement, lot_of},
    sealing::Sealing,
};

/// What the organisations sign when one of a lot's scopes is sealed.
#[data]
pub struct Verdict {
    pub lot: String,
    /// Whether the lot has an outcome. If not, a later seal certifies that.
    pub r#final: bool,
    pub winner: Option<ClientId>,
    pub price: Option<Money>,
    pub outcome: Option<Outcome>,
}

#[contract(events(Listed, Bid, Price, Outbid, Extended, Struck, Sold, Won, Unsold))]
impl Market {
    /// Lists a lot, with the caller as its seller.
    #[allow(clippy::too_many_arguments)]
    pub fn list(
        &self,
        ordered: &mut Ordered,
        /// Its name, which no other lot may have.
        lot: String,
        /// The least bid.
        start: Money,
        /// By default english.
        kind: Option<Kind>,
        /// By default its name.
        title: Option<String>,
        description: Option<String>,
        /// The https address of a picture.
        picture: Option<String>,
        /// A label for its amounts, such as EUR.
        currency: Option<String>,
        /// The name of the sale that it is part of.
        sale: Option<String>,
        /// Pairs of a price and the step from there up. By default eBay's.
        steps: Option<Steps>,
        /// The least that it sells for. Only the seller sees it.
        reserve: Option<Money>,
        /// The price for which anyone can end the auction.
        buy_now: Option<Money>,
        /// By default at once.
        opens_at: Option<Time>,
        /// By default a week after it opens.
        closes_at: Option<Time>,
        /// A bid within so many seconds of the close moves it to that long after the bid.
        soft_close_seconds: Option<u32>,
        /// Whether the seller may close it early. Bidders see this.
        early_close: Option<bool>,
        /// Whether bids must be covered by money locked in the bank, which then pays the seller.
        settle: Option<bool>,
    ) -> Result<(), Refusal> {
        let listing = Listing {
            lot,
            start,
            kind,
            title,
            description,
            picture,
            currency,
            sale,
            steps,
            reserve,
            buy_now,
            opens_at,
            closes_at,
            soft_close_seconds,
            early_close,
            settle,
        };
        self.add_lot(ordered, listing)
    }

    /// Lists up to 80 lots: all of them, or none.
    pub fn list_many(&self, ordered: &mut Ordered, lots: Vec<Listing>) -> Result<(), Refusal> {
        ensure!((1..=MAX_LOTS_PER_CALL).contains(&lots.len()), Error::LotCount { most: MAX_LOTS_PER_CALL });
        for (index, listing) in lots.into_iter().enumerate() {
            let placed =
                |refusal: Refusal| Refusal::new(refusal.code, format!("lots[{index}]: {}", refusal.message));
            self.add_lot(ordered, listing).map_err(placed)?;
        }
        Ok(())
    }

    /// Bids. On an English lot a maximum only rises, so a lower or repeated one does no harm. On a sealed lot the latest
    /// bid replaces the caller's earlier one.
    pub fn bid(
        &self,
        call: &mut Call,
        lot: String,
        /// The most that the caller will pay. The command and the gateway encrypt it for a sealed lot.
        max: Option<Money>,
        /// In place of `max`, a bid that the caller has encrypted.
        sealed: Option<Blob>,
    ) -> Result<(), Refusal> {
        Ok(self.place_bid(call, lot, max, sealed)?)
    }

    /// Bids in the last call of a soft close. The command and the gateway make a `bid` into this when they must.
    pub fn late_bid(
        &self,
        ordered: &mut Ordered,
        lot: String,
        /// The most that the caller will pay.
        max: Money,
    ) -> Result<(), Refusal> {
        Ok(self.place_late_bid(ordered, lot, max)?)
    }

    /// Locks more of the caller's money in the bank until the lot ends, and gives all that they have locked for it.
    #[attach(bank::unagreed_deposits)]
    pub fn lock(
        &self,
        ordered: &mut Ordered,
        lot: String,
        /// What to add to the caller's lock.
        amount: Money,
        /// Whether `amount` is rather the whole lock, so that only what is missing is added.
        in_all: Option<bool>,
    ) -> Result<Money, Refusal> {
        let record = self.running(ordered, &lot)?;
        self.lock_money(ordered, &record, amount, in_all.unwrap_or(false))
    }

    /// Buys a lot at its buy-now price, which ends the auction.
    #[attach(bank::unagreed_deposits)]
    pub fn buy(
        &self,
        ordered: &mut Ordered,
        lot: String,
        /// The buy-now price.
        amount: Money,
    ) -> Result<(), Refusal> {
        self.buy_lot(ordered, lot, amount)
    }

    /// Strikes all of one bidder's bids so far, as after a mistyped amount. They can bid again. Only the seller may.
    pub fn strike(
        &self,
        ordered: &mut Ordered,
        lot: String,
        bidder: ClientId,
        /// Everyone sees it.
        reason: Option<String>,
    ) -> Result<(), Refusal> {
        Ok(self.strike_bids(ordered, lot, bidder, reason)?)
    }

    /// Ends the bidding. Only the seller may, and before the deadline only if the lot has `early_close`.
    pub fn close(&self, ordered: &mut Ordered, lot: String) -> Result<(), Refusal> {
        Ok(self.close_lot(ordered, lot)?)
    }

    /// Withdraws a lot before its close, and frees all that is locked for it. Only the seller may.
    pub fn cancel(
        &self,
        ordered: &mut Ordered,
        lot: String,
        /// Everyone sees it.
        reason: Option<String>,
    ) -> Result<(), Refusal> {
        Ok(self.cancel_lot(ordered, &lot, reason)?)
    }

    /// Goes on with a settlement that is pending, or makes void a lot that can never be decided. Anyone may, and the
    /// nodes do so by themselves.
    pub fn settle(&self, ordered: &mut Ordered, lot: String) -> Result<(), Refusal> {
        let mut record = self.record(ordered, &lot)?;
        if record.outcome.is_none() {
            return Ok(self.give_up(ordered, record)?);
        }
        if record.settlement == Some(Settlement::Pending) {
            self.move_money(ordered, &mut record)?;
            self.save(ordered, &record);
        }
        if record.settlement != Some(Settlement::Pending) {
            self.awaiting_nodes.remove(ordered, &lot);
        }
        Ok(())
    }

    /// Decides a lot if it can, and certifies its terms and its outcome.
    pub fn outcome(&self, seal: &mut Seal, scope: String) -> Result<Option<Verdict>, Refusal> {
        let Some(lot) = lot_of(&scope) else { return Ok(None) };
        let mut record = self.record(seal, lot)?;
        self.after_seal(seal, &mut record, scope);
        seal.bind(terms_to_bind(seal, &record, &self.book(&record)));
        let outcome = record.outcome;
        Ok(Some(Verdict {
            lot: record.lot,
            r#final: outcome.is_some(),
            winner: outcome.as_ref().and_then(|outcome| outcome.winner.clone()),
            price: outcome.as_ref().and_then(|outcome| outcome.price),
            outcome,
        }))
    }

    /// A lot's terms, price and leader. They are provisional until `final` is true.
    pub fn lot(&self, query: &Query, lot: String) -> Result<Lot, Refusal> {
        Ok(self.describe_whole(query, &self.record(query, &lot)?))
    }

    /// The lots that have no outcome yet, those that close soonest first.
    pub fn open_lots(
        &self,
        query: &Query,
        /// Only those of this sale.
        sale: Option<String>,
        /// The `next` of the page before, which may have been short.
        after: Option<(Time, u64)>,
        /// How many to list: 50 by default, 100 at most.
        limit: Option<u32>,
    ) -> Page<(Time, u64), Lot> {
        self.search(query, self.closing.iter(query, after), limit, |record| {
            (sale.is_none() || record.terms.sale == sale).then(|| self.describe(query, &record))
        })
    }

    /// All lots, the newest first.
    pub fn lots(
        &self,
        query: &Query,
        /// Only this seller's.
        seller: Option<ClientId>,
        /// Only those of this sale.
        sale: Option<String>,
        /// The `next` of the page before, which may have been short.
        after: Option<u64>,
        /// How many to list: 50 by default, 100 at most.
        limit: Option<u32>,
    ) -> Page<u64, Lot> {
        self.search(query, self.newest_first(query, seller, after), limit, |record| {
            (sale.is_none() || record.terms.sale == sale).then(|| self.describe(query, &record))
        })
    }

    /// A lot, with the caller's own maximum, lock and position.
    pub fn standing(&self, query: &Query, lot: String) -> Result<Standing, Refusal> {
        let record = self.record(query, &lot)?;
        Ok(self.standing_of(query, &record, self.describe_whole(query, &record), query.client()))
    }

    /// The same for every lot that the caller has bid on, locked money for or bought, the newest lot first. Of
    /// archived lots it lists only those that the caller has won.
    pub fn my_bids(
        &self,
        query: &Query,
        /// The `next` of the page before, which may have been short.
        after: Option<u64>,
        /// How many to list: 50 by default, 100 at most.
        limit: Option<u32>,
    ) -> Page<u64, Standing> {
        self.search(query, self.newest_first(query, None, after), limit, |record| {
            self.own_standing(query, &record)
        })
    }

    /// The bids that moved a lot's price or its lead, its strikes, and the caller's own bids, the earliest first.
    pub fn history(
        &self,
        query: &Query,
        lot: String,
        /// The `next` of the page before.
        after: Option<u32>,
        /// How many to list: 100 by default, 1,000 at most.
        limit: Option<u32>,
    ) -> Result<Page<u32, Line>, Refusal> {
        let record = self.record(query, &lot)?;
        let lines = (1..).zip(self.book(&record).history(query, &record, &query.client()));
        Ok(Page::of(lines.skip(after.unwrap_or(0) as usize), limit, |_, line| line))
    }

    /// Whom some bids have outbid, as this organisation held them. The gateway makes events of this.
    pub fn notices(
        &self,
        query: &Query,
        lot: String,
        /// The ids of `bid` events, up to 1,000.
        bids: Vec<TxId>,
    ) -> Result<Vec<Notice>, Refusal> {
        let record = self.record(query, &lot)?;
        Ok(self.book(&record).notices(query, &record, &BTreeSet::from_iter(bids)))
    }

    /// How to bid on a lot: its kind, and the key of its sealed bids. All organisations give the same answer.
    pub fn sealing(&self, query: &Query, lot: String) -> Result<Sealing, Refusal> {
        Ok(self.sealing_of(query, self.record(query, &lot)?))
    }

    /// For `checkpoint`: the lots that still need bids or locks which were sealed before a time. A page may be short.
    pub fn unfinished_lots(
        &self,
        query: &Query,
        before: Time,
        after: Option<String>,
    ) -> Page<String, String> {
        let Page { items, next } = Page::of(self.lots.iter(query, after), Some(u32::MAX), |lot, record| {
            (record.may_be_sealed_before(before) && !self.is_finished(query, &record)).then_some(lot)
        });
        Page { items: items.into_iter().flatten().collect(), next }
    }

    /// For `checkpoint`: has listings stop reading the bids that were sealed before a time, so that those can be
    /// archived. It cannot be undone, and only the ledger's owner may.
    pub fn shelve(&self, ordered: &mut Ordered, before: Time) -> Result<(), Refusal> {
        Ok(self.shelve_lots(ordered, before)?)
    }

    /// For nodes: the lots that wait for them.
    pub fn waiting_lots(&self, query: &Query, after: Option<String>) -> Page<String, String> {
        Page::of(self.awaiting_nodes.iter(query, after), Some(u32::MAX), |lot, _| lot)
    }

    /// For nodes: what to do for a lot.
    pub fn duty(&self, query: &Query, lot: String) -> Result<Duty, Refusal> {
        Ok(self.duty_of(query, &self.record(query, &lot)?)?)
    }

    /// For nodes: the numbers of the keys that sealed lots still need.
    pub fn keys(&self, query: &Query, after: Option<u64>) -> Page<u64, u64> {
        Page::of(self.key_users.iter(query, after), Some(u32::MAX), |key, _| key)
    }

    /// For nodes: what to do for a key.
    pub fn key_duty(&self, query: &Query, key: u64) -> KeyDuty {
        self.key_duty_of(query, key)
    }

    /// For nodes: a step in making a key.
    pub fn make_key(&self, ordered: &mut Ordered, key: u64, message: Blob) -> Result<(), Refusal> {
        let org = node_org(ordered)?;
        self.change_keying(ordered, key, |making| making.receive(ordered, &org, &message))
    }

    /// For nodes: goes on making a key without those that it has waited for too long.
    pub fn hurry(&self, ordered: &mut Ordered, key: u64) -> Result<(), Refusal> {
        node_org(ordered)?;
        self.change_keying(ordered, key, |making| {
            making.hurry(ordered);
            Ok(())
        })
    }

    /// For nodes: a trustee's part of opening the next pile of sealed bids. Gives why it is false, if it is.
    pub fn open_bids(
        &self,
        ordered: &mut Ordered,
        lot: String,
        after: Option<ClientId>,
        part: Blob,
    ) -> Result<Option<String>, Refusal> {
        Ok(self.take_part(ordered, &lot, after, part)?)
    }

    /// For nodes: the order in which one first held the bids of a tie.
    pub fn report_tie(
        &self,
        ordered: &mut Ordered,
        lot: String,
        bidders: Vec<ClientId>,
    ) -> Result<(), Refusal> {
        Ok(self.take_report(ordered, &lot, bidders)?)
    }
}
