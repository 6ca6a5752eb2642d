//! A lot's history: its bids played again in the order in which this organisation held them.
//!
//! So it shows only prices that this organisation would have told anyone at the time. Played by the bidders' clocks it
//! would not: one high bid with an early clock would turn every lower maximum into a price.
//!
//! It cannot tell whether a struck bid came before its strike, or was held back and never counted. So it shows no price
//! from such a bid until it knows that the strike has happened.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
};

use orderless_sdk::{abi::Timestamp, prelude::*};

use crate::{
    answers::{Line, LineKind, Notice},
    book::{Bid, Book, Strike},
    limits::MAX_REPLAYED_BIDS,
    listing::Terms,
    price::TopTwo,
    record::Record,
};

const MICROSECONDS_PER_SECOND: u64 = 1_000_000;

/// A line with all that only its bidder may see.
struct Step {
    line: Line,
    leader_before: Option<ClientId>,
    /// Whether it changed the price or the leader.
    has_moved: bool,
}

/// The bids that count so far.
struct Replay<'a> {
    terms: &'a Terms,
    /// All of the lot's, and how many of them have been played.
    strikes: Vec<Strike>,
    played_strikes: u32,
    /// Prices are in doubt until so many strikes have been played.
    doubted_until: u32,
    maxima: BTreeMap<ClientId, Rank>,
    ranking: BTreeMap<Rank, ClientId>,
    steps: Vec<Step>,
}

/// A maximum, and the place of its step.
type Rank = (Reverse<Money>, usize);

impl Book {
    /// The lines that moved the price or the lead, the strikes with their bids, and the asker's own bids.
    pub fn history(&self, query: &Query, record: &Record, asker: &ClientId) -> Vec<Line> {
        if record.terms.kind.is_sealed() {
            let own = self
                .handed_in
                .in_order(query, 0)
                .take(MAX_REPLAYED_BIDS)
                .filter(|arrival| arrival.member.0 == *asker);
            let line = |arrival: orderless_sdk::Arrival<_>| Line {
                tx: Some(arrival.tx),
                ..bare_line(LineKind::Bid, arrival.time, asker.clone())
            };
            return own.map(line).collect();
        }
        let shown = self.replay(query, record).into_iter().filter_map(|Step { line, has_moved, .. }| {
            if line.bidder == *asker {
                return Some(line);
            }
            (has_moved || line.struck || line.kind == LineKind::Strike).then_some(Line {
                max: None,
                tx: None,
                ..line
            })
        });
        shown.collect()
    }

    /// For those of these bids that moved the price or the lead.
    pub fn notices(&self, query: &Query, record: &Record, bids: &BTreeSet<TxId>) -> Vec<Notice> {
        if record.terms.kind.is_sealed() {
            return Vec::new();
        }
        // The contract itself tells what a late bid did.
        let steps = self.replay(query, record).into_iter();
        let moves = steps.filter(|step| step.has_moved && step.line.kind == LineKind::Bid);
        let notices = moves.filter_map(|Step { line, leader_before, .. }| {
            let tx = line.tx.filter(|tx| bids.contains(tx))?;
            let leader = line.leader?;
            let outbid = if line.bidder == leader { leader_before } else { Some(line.bidder) };
            let outbid = outbid.filter(|outbid| *outbid != leader);
            Some(Notice { tx, time: line.time, price: line.price?, leader: Some(leader), outbid })
        });
        notices.collect()
    }

    /// A strike is played before the first bid whose endorsers knew of it.
    fn replay(&self, query: &Query, record: &Record) -> Vec<Step> {
        let mut replay = Replay {
            terms: &record.terms,
            strikes: self.strikes.iter(query, None).map(|(_, strike)| strike).collect(),
            played_strikes: 0,
            doubted_until: 0,
            maxima: BTreeMap::new(),
            ranking: BTreeMap::new(),
            steps: Vec::new(),
        };
        for arrival in self.bids.in_order(query, 0).take(MAX_REPLAYED_BIDS) {
            let line =
                bare_line(LineKind::Bid, in_whole_seconds(arrival.time), arrival.member.bidder.clone());
            replay.bid(&arrival.member, Line { tx: Some(arrival.tx), ..line });
        }
        if replay.steps.len() >= MAX_REPLAYED_BIDS {
            return replay.steps;
        }
        let late_bids = self.late_bids.iter(query, None).map(|((_, number), late)| (number, late));
        for late in late_bids.collect::<BTreeMap<_, _>>().into_values() {
            let line = bare_line(LineKind::LateBid, late.time, late.bidder.clone());
            let line = Line { tx: late.tx, ..line };
            replay.bid(&late.into_bid(), line);
        }
        replay.strike_up_to(record.strikes);
        replay.steps
    }
}

impl Replay<'_> {
    fn bid(&mut self, bid: &Bid, line: Line) {
        self.strike_up_to(bid.strikes);
        let mut later_strikes = (1..).zip(&self.strikes).filter(|(number, _)| *number > bid.strikes);
        let struck_by =
            later_strikes.find(|(_, strike)| strike.bidder == bid.bidder).map(|(number, _)| number);
        self.doubted_until = self.doubted_until.max(struck_by.unwrap_or(0));
        let is_higher = self.maxima.get(&bid.bidder).is_none_or(|(max, _)| bid.max.0 > max.0);
        let before = self.price_and_leader();
        if struck_by.is_none() && is_higher {
            let rank = (bid.max, self.steps.len());
            if let Some(earlier) = self.maxima.insert(bid.bidder.clone(), rank) {
                self.ranking.remove(&earlier);
            }
            self.ranking.insert(rank, bid.bidder.clone());
        }
        self.note(Line { max: Some(bid.max.0), struck: struck_by.is_some(), ..line }, before);
    }

    fn strike_up_to(&mut self, count: u32) {
        while self.played_strikes < count
            && let Some(Strike { bidder, reason, time }) =
                self.strikes.get(self.played_strikes as usize).cloned()
        {
            self.played_strikes += 1;
            let before = self.price_and_leader();
            self.note(Line { reason, ..bare_line(LineKind::Strike, time, bidder) }, before);
        }
    }

    fn price_and_leader(&self) -> (Money, Option<ClientId>) {
        let mut top = self.ranking.iter();
        let Some(((first, _), leader)) = top.next() else { return (self.terms.start, None) };
        let second = top.next().map(|((second, _), _)| second.0);
        (self.terms.price(TopTwo { first: first.0, second }), Some(leader.clone()))
    }

    fn note(&mut self, line: Line, before: (Money, Option<ClientId>)) {
        let after = self.price_and_leader();
        let has_moved = after != before;
        let is_known = self.played_strikes >= self.doubted_until;
        let line = if is_known { Line { price: Some(after.0), leader: after.1, ..line } } else { line };
        self.steps.push(Step { line, leader_before: before.1, has_moved });
    }
}

fn bare_line(kind: LineKind, time: Time, bidder: ClientId) -> Line {
    Line { kind, time, bidder, price: None, leader: None, struck: false, reason: None, max: None, tx: None }
}

/// The exact clock would help to find a bid's maximum from its id, if its client added no salt.
fn in_whole_seconds(time: Time) -> Time {
    let Timestamp(micros) = time.into();
    Timestamp(micros - micros % MICROSECONDS_PER_SECOND).into()
}
