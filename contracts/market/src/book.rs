//! One lot's bids, strikes and locks, and who leads.
//!
//! Every bid is kept, sorted by its maximum, so the leaders are the first few whatever the number of bidders.

use std::cmp::Reverse;

use orderless_sdk::prelude::*;

use crate::{price::TopTwo, record::Record};

/// A leader who has raised so often is passed faster by reading one entry for each bidder.
const MOST_SCANNED: usize = 4096;
/// A lead lists so many of the bidders in a tie.
pub(crate) const MOST_TIED: usize = 32;

/// A bid that needed no order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Key)]
pub(crate) struct Bid {
    pub max: Reverse<Money>,
    pub bidder: ClientId,
    /// How many strikes the lot had had. Later ones against its bidder void it.
    pub strikes: u32,
}

/// A bid in the last call.
#[data]
pub(crate) struct LateBid {
    pub bidder: ClientId,
    pub max: Money,
    pub strikes: u32,
    pub time: Time,
    pub tx: Option<TxId>,
}

#[data]
pub(crate) struct Strike {
    pub bidder: ClientId,
    pub reason: Option<String>,
    pub time: Time,
}

/// A bidder's highest bid since the last strike against them.
#[derive(Key)]
struct Maximum {
    struck_at: u32,
    max: Money,
    strikes: Reverse<u32>,
}

#[derive(State)]
pub(crate) struct Book {
    pub bids: Arrivals<Bid>,
    maxima: Map<ClientId, Max<Maximum>>,
    /// The highest first, and then in the lane's order.
    pub late_bids: AgreedMap<(Reverse<Money>, u32), LateBid>,
    pub late_maxima: AgreedMap<ClientId, LateBid>,

    /// Each bidder's latest sealed bid.
    pub envelopes: Map<ClientId, Register<Blob>>,
    /// Every sealed bid, with its bidder and their clock.
    pub handed_in: Arrivals<(ClientId, Time, Blob)>,
    /// The sealed bids that count, each with its clock and its bytes.
    pub opened: AgreedMap<(Reverse<Money>, ClientId), (Time, Blob)>,
    /// What every sealed bid held, even one that is void.
    pub contents: AgreedMap<ClientId, Money>,

    /// By their number, from 1.
    pub strikes: AgreedMap<u32, Strike>,
    /// The number of the last strike against each bidder.
    pub struck: AgreedMap<ClientId, u32>,
    /// What each bidder has locked. It stays after the money is freed.
    pub locks: AgreedMap<ClientId, Money>,
}

/// Who has bid the most.
pub(crate) struct Lead {
    pub amounts: TopTwo,
    /// Those who bid that amount, unless a bid in the last call only equalled it. With several, their order decides.
    pub bids: Vec<Bid>,
}

impl Lead {
    pub fn sole_leader(&self) -> Option<&ClientId> {
        match &self.bids[..] {
            [only] => Some(&only.bidder),
            _ => None,
        }
    }

    pub fn is_tie(&self) -> bool {
        self.amounts.second == Some(self.amounts.first)
    }
}

impl LateBid {
    pub fn into_bid(self) -> Bid {
        Bid { max: Reverse(self.max), bidder: self.bidder, strikes: self.strikes }
    }
}

impl Book {
    pub fn place(&self, call: &Call, record: &Record, max: Money) {
        let bidder = call.client();
        let struck_at = self.struck_at(call, record, &bidder);
        self.maxima.at(&bidder).raise(call, Maximum { struck_at, max, strikes: Reverse(record.strikes) });
        self.bids.insert(call, Bid { max: Reverse(max), bidder, strikes: record.strikes });
    }

    pub fn locked(&self, context: &impl Context, bidder: &ClientId) -> Money {
        self.locks.get(context, bidder).unwrap_or_default()
    }

    /// Whether an amount is one that this bidder could be made to pay.
    pub fn is_covered(
        &self,
        context: &impl Context,
        record: &Record,
        bidder: &ClientId,
        amount: Money,
    ) -> bool {
        !record.terms.settle || amount <= self.locked(context, bidder)
    }

    pub fn struck_at(&self, context: &impl Context, record: &Record, bidder: &ClientId) -> u32 {
        if record.strikes == 0 { 0 } else { self.struck.get(context, bidder).unwrap_or(0) }
    }

    /// Endorsers have checked the lock. It is checked again, since a weak quorum could let a bid past it.
    pub fn counts(&self, context: &impl Context, record: &Record, bid: &Bid) -> bool {
        bid.strikes >= self.struck_at(context, record, &bid.bidder)
            && self.is_covered(context, record, &bid.bidder, bid.max.0)
    }

    /// A bidder's highest bid that needed no order. It may have been struck.
    pub fn highest_bid(&self, context: &impl ReadsCrdts, bidder: &ClientId) -> Option<Bid> {
        self.maxima.at(bidder).get(context).map(|maximum| maximum.into_bid(bidder.clone()))
    }

    /// The same in the last call.
    pub fn highest_late_bid(&self, context: &impl Context, bidder: &ClientId) -> Option<Bid> {
        self.late_maxima.get(context, bidder).map(LateBid::into_bid)
    }

    /// The most that a bidder of an English lot is bound to.
    pub fn maximum(&self, context: &impl ReadsCrdts, record: &Record, bidder: &ClientId) -> Option<Money> {
        let bids =
            self.highest_bid(context, bidder).into_iter().chain(self.highest_late_bid(context, bidder));
        bids.filter(|bid| self.counts(context, record, bid)).map(|bid| bid.max.0).max()
    }

    /// Of a sealed lot, only once its bids are opened.
    pub fn lead(&self, context: &impl ReadsCrdts, record: &Record) -> Option<Lead> {
        let unordered = self.leading_unordered(context, record);
        if record.late_bids == 0 {
            return lead_of(unordered, Vec::new());
        }
        let late = self.late_bids.iter(context, None).map(|(_, late)| late.into_bid());
        lead_of(unordered, leading(late, |bid| self.counts(context, record, bid)))
    }

    pub fn leading_unordered(&self, context: &impl ReadsCrdts, record: &Record) -> Vec<Bid> {
        if record.terms.kind.is_sealed() {
            let opened = self.opened.iter(context, None);
            return leading(opened.map(|((max, bidder), _)| Bid { max, bidder, strikes: 0 }), |_| true);
        }
        let mut scanned = 0;
        let bids = self.bids.iter(context, None).take(MOST_SCANNED).inspect(|_| scanned += 1);
        let found = leading(bids, |bid| self.counts(context, record, bid));
        if scanned < MOST_SCANNED {
            return found;
        }
        let maxima = self.maxima.maxima(context, None);
        let mut bids: Vec<Bid> = maxima.map(|(bidder, maximum)| maximum.into_bid(bidder)).collect();
        bids.sort_unstable();
        leading(bids.into_iter(), |bid| self.counts(context, record, bid))
    }
}

impl Maximum {
    fn into_bid(self, bidder: ClientId) -> Bid {
        Bid { max: Reverse(self.max), bidder, strikes: self.strikes.0 }
    }
}

/// Of bids that come highest first, the first that counts of each bidder: two, and more while they tie for the lead.
fn leading(bids: impl Iterator<Item = Bid>, counts: impl Fn(&Bid) -> bool) -> Vec<Bid> {
    let mut found: Vec<Bid> = Vec::new();
    for bid in bids {
        let is_lower = found.first().is_some_and(|first| first.max != bid.max);
        if is_lower && found.len() > 1 {
            break;
        }
        if found.iter().any(|earlier| earlier.bidder == bid.bidder) || !counts(&bid) {
            continue;
        }
        found.push(bid);
        if is_lower || found.len() == MOST_TIED {
            break;
        }
    }
    found
}

/// Every bid that needed no order is earlier than those of the last call.
fn lead_of(unordered: Vec<Bid>, late: Vec<Bid>) -> Option<Lead> {
    let first = unordered.iter().chain(&late).map(|bid| bid.max.0).max()?;
    let mut bids: Vec<Bid> = unordered.iter().filter(|bid| bid.max.0 == first).cloned().collect();
    if bids.is_empty() {
        bids.extend(late.first().cloned());
    }
    let others = unordered.iter().chain(&late).filter(|bid| bid.bidder != bids[0].bidder);
    let second = others.map(|bid| bid.max.0).max();
    Some(Lead { amounts: TopTwo { first, second }, bids })
}
