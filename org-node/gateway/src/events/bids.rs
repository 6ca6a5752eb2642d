//! The `price` and `outbid` events of a market's bids that needed no order, and the `price` after a strike.
//!
//! From the write that logs a bid until the one that logs its price, the bid is owed. Those are one write unless the
//! price could not be had, so none is lost or told twice.

use std::collections::{HashMap, HashSet};

use orderless_ledger::{EntryEvents, Hash, OrgId, TxId};
use orderless_market::{Outbid, Price};
use redb::{ReadTransaction, ReadableTable, Table, TableDefinition, WriteTransaction};
use serde::Deserialize;

use super::{notice::Notice, told::COUNTED};
use crate::store::Stored;

type Key<'a> = (&'a str, [u8; 32]);
type Debt<'a> = (u16, u64, &'a str, bool);

/// By ledger and transaction: the organisation that last showed the bid, its place in the log, its lot, and whether it is a
/// strike.
const OWED: TableDefinition<Key, Debt> = TableDefinition::new("owed_prices");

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

pub(super) fn create_table(transaction: &WriteTransaction) -> Stored<()> {
    transaction.open_table(OWED)?;
    Ok(())
}

/// Only an organisation that has shown a bid is asked for its price: another might not hold it yet.
pub(super) fn unpriced(
    transaction: &ReadTransaction,
    ledger: &str,
    bids: Vec<Bid>,
    earlier: Option<OrgId>,
) -> Stored<Vec<Bid>> {
    let owed = transaction.open_table(OWED)?;
    let counted = transaction.open_table(COUNTED)?;
    let mut placed = Vec::new();
    if let Some(org) = earlier {
        for row in owed.range((ledger, [0; 32])..=(ledger, [u8::MAX; 32]))? {
            let (key, debt) = row?;
            let (shown_by, place, lot, is_strike) = debt.value();
            if shown_by == org.0 {
                placed.push((place, Bid { lot: lot.into(), tx: Hash(key.value().1), is_strike }));
            }
        }
    }
    placed.sort_by_key(|(place, _)| *place);
    let mut unpriced: Vec<Bid> = placed.into_iter().map(|(_, bid)| bid).collect();
    for bid in bids {
        let key = (ledger, bid.tx.0);
        if counted.get(key)?.is_none() || owed.get(key)?.is_some() {
            unpriced.push(bid);
        }
    }
    Ok(unpriced)
}

/// The owed bids, during the write of one batch.
pub(super) struct Owed<'a> {
    table: Table<'a, Key<'static>, Debt<'static>>,
    ledger: &'a str,
    org: OrgId,
    order: Vec<TxId>,
    prices: HashMap<TxId, (Bid, Option<orderless_market::Notice>)>,
}

impl<'a> Owed<'a> {
    pub fn open(
        transaction: &'a WriteTransaction,
        ledger: &'a str,
        org: OrgId,
        prices: Prices,
    ) -> Stored<Self> {
        let order = prices.iter().map(|(bid, _)| bid.tx).collect();
        let prices = prices.into_iter().map(|priced| (priced.0.tx, priced)).collect();
        Ok(Self { table: transaction.open_table(OWED)?, ledger, org, order, prices })
    }

    /// The lines of the events for bids that came before this batch.
    pub fn earlier_prices<'b>(
        &mut self,
        batch: impl Iterator<Item = &'b EntryEvents>,
    ) -> Stored<Vec<Vec<u8>>> {
        let batch: HashSet<TxId> = batch.map(|entry| entry.id).collect();
        let mut lines = Vec::new();
        for tx in std::mem::take(&mut self.order).into_iter().filter(|tx| !batch.contains(tx)) {
            if self.table.remove((self.ledger, tx.0))?.is_some() {
                lines.extend(self.lines_of(tx));
            }
        }
        Ok(lines)
    }

    /// The lines of the events that follow an entry's own, which end at `place` in the log.
    pub fn prices_after(&mut self, entry: &EntryEvents, is_new: bool, place: u64) -> Stored<Vec<Vec<u8>>> {
        let key = (self.ledger, entry.id.0);
        let owed_since = self.table.remove(key)?.map(|debt| debt.value().1);
        let Some(bid) = bid_in(entry).filter(|_| is_new || owed_since.is_some()) else {
            return Ok(Vec::new());
        };
        if !self.prices.contains_key(&bid.tx) {
            self.table
                .insert(key, (self.org.0, owed_since.unwrap_or(place), bid.lot.as_str(), bid.is_strike))?;
        }
        Ok(self.lines_of(bid.tx))
    }

    fn lines_of(&self, tx: TxId) -> Vec<Vec<u8>> {
        let Some((Bid { lot, .. }, Some(notice))) = self.prices.get(&tx) else { return Vec::new() };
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
