//! The `price` and `outbid` events of a market's bids that needed no order, and the `price` after a strike.
//!
//! From the write that logs a bid until the one that logs its price, the bid is owed. Those are one write unless the
//! price could not be had, so none is lost or told twice.

use std::collections::{BTreeMap, HashMap, HashSet};

use orderless_ledger::{EntryEvents, OrgId, TxId};
use orderless_market::{Outbid, Price};
use serde::{Deserialize, Serialize};

use super::{notice::Notice, told::Told};

/// A bid whose price is not in the log.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Debt {
    /// The organisation that last showed it.
    pub shown_by: OrgId,
    /// Its place in the log.
    pub place: u64,
    pub lot: String,
    pub is_strike: bool,
}

/// A `bid` event, or a `struck` one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bid {
    pub lot: String,
    pub tx: TxId,
    pub is_strike: bool,
}

/// What an organisation has said of some bids, each lot's in its order. One that moved nothing has no notice.
pub(crate) type Prices = Vec<(Bid, Option<orderless_market::Notice>)>;

/// A bid that needs no order emits just one event. A strike emits its own last.
pub(crate) fn bid_in(entry: &EntryEvents) -> Option<Bid> {
    #[derive(Deserialize)]
    struct Named {
        lot: String,
    }
    let (event, is_strike) = match &entry.events[..] {
        [event] if event.name == "bid" && !entry.retracted => (event, false),
        [.., event] if event.name == "struck" => (event, true),
        _ => return None,
    };
    event.data.parse().ok().map(|Named { lot }| Bid { lot, tx: entry.id, is_strike })
}

/// Only an organisation that has shown a bid is asked for its price: another might not hold it yet.
pub(super) fn unpriced(
    told: &Told,
    owed: &BTreeMap<TxId, Debt>,
    bids: Vec<Bid>,
    earlier: Option<OrgId>,
) -> Vec<Bid> {
    let mut shown: Vec<_> = owed.iter().filter(|(_, debt)| Some(debt.shown_by) == earlier).collect();
    shown.sort_by_key(|(_, debt)| debt.place);
    let shown =
        shown.into_iter().map(|(&tx, debt)| Bid { lot: debt.lot.clone(), tx, is_strike: debt.is_strike });
    shown.chain(bids.into_iter().filter(|bid| !told.has(bid.tx) || owed.contains_key(&bid.tx))).collect()
}

/// The owed bids, during the write of one batch.
pub(super) struct Owed<'a> {
    debts: &'a mut BTreeMap<TxId, Debt>,
    org: OrgId,
    order: Vec<TxId>,
    prices: HashMap<TxId, &'a (Bid, Option<orderless_market::Notice>)>,
}

impl<'a> Owed<'a> {
    pub fn new(debts: &'a mut BTreeMap<TxId, Debt>, org: OrgId, prices: &'a Prices) -> Self {
        let order = prices.iter().map(|(bid, _)| bid.tx).collect();
        let prices = prices.iter().map(|priced| (priced.0.tx, priced)).collect();
        Self { debts, org, order, prices }
    }

    /// The lines of the events for bids that came before this batch.
    pub fn earlier_prices<'b>(&mut self, batch: impl Iterator<Item = &'b EntryEvents>) -> Vec<Vec<u8>> {
        let batch: HashSet<TxId> = batch.map(|entry| entry.id).collect();
        let mut lines = Vec::new();
        for tx in std::mem::take(&mut self.order).into_iter().filter(|tx| !batch.contains(tx)) {
            if self.debts.remove(&tx).is_some() {
                lines.extend(self.lines_of(tx));
            }
        }
        lines
    }

    /// The lines of the events that follow an entry's own, which end at `place` in the log.
    pub fn prices_after(&mut self, entry: &EntryEvents, is_new: bool, place: u64) -> Vec<Vec<u8>> {
        let owed_since = self.debts.remove(&entry.id).map(|debt| debt.place);
        let Some(Bid { lot, tx, is_strike }) = bid_in(entry).filter(|_| is_new || owed_since.is_some())
        else {
            return Vec::new();
        };
        if !self.prices.contains_key(&tx) {
            self.debts
                .insert(tx, Debt { shown_by: self.org, place: owed_since.unwrap_or(place), lot, is_strike });
        }
        self.lines_of(tx)
    }

    fn lines_of(&self, tx: TxId) -> Vec<Vec<u8>> {
        let Some((Bid { lot, .. }, Some(notice))) = self.prices.get(&tx).copied() else { return Vec::new() };
        let orderless_market::Notice { time, price, .. } = *notice;
        let for_all = Price { lot: lot.clone(), price, leader: notice.leader.clone(), time };
        let mut lines = vec![Notice::derived(tx, time.into(), "price", &for_all, None).lines()];
        if let Some(bidder) = &notice.outbid {
            let outbid = Outbid { lot: lot.clone(), price, time };
            lines.push(Notice::derived(tx, time.into(), "outbid", &outbid, Some(bidder)).lines());
        }
        lines
    }
}
