//! A plain model of a lot. It follows the ordered calls that succeeded, and decides from the bids in the final set.

use std::{cmp::Reverse, collections::BTreeMap};

use orderless_ledger::{ClientId, Execution, Timestamp, TxId, Verdict, abi};
use orderless_market::Kind;
use orderless_sdk::{Key, Money, Time};
use serde_json::Value;

use crate::{
    checks::chains::Holdings,
    history::{Action, History, Offer, Signed, read_client, read_money},
    plan::MARKET,
    sale::{BUY_NOW_PRICE, Lot, SOFT_CLOSE, START_PRICE, STEPS},
};

/// A bid that counts. Those that needed no order have a transaction.
#[derive(Clone, Debug)]
pub struct Bid {
    pub bidder: ClientId,
    pub max: u64,
    pub id: Option<TxId>,
}

/// How a lot must end.
#[derive(Clone, Debug)]
pub struct Decision {
    pub ending: &'static str,
    pub price: Option<u64>,
    /// The highest bids, if it is sold. Between several bidders the order of arrival decides.
    pub best: Vec<Bid>,
}

pub struct Model<'a> {
    pub lot: &'a Lot,
    pub seller: ClientId,
    /// What each bidder has locked in all.
    pub locks: BTreeMap<ClientId, u64>,
    /// The transactions of its final set.
    pub accepted: Vec<(TxId, &'a Signed)>,
    /// Unless a call stops it, it cannot be decided before this.
    pub open_until: Option<Timestamp>,
    /// Those who were struck, in order.
    strikes: Vec<ClientId>,
    /// Those that are not struck, in order.
    pub late_bids: Vec<Bid>,
    stopped: Option<Decision>,
}

/// A bid as its endorsers wrote it. Nothing else shows which strikes came before it.
#[derive(Key)]
struct WrittenBid {
    max: Reverse<Money>,
    bidder: ClientId,
    strikes: u32,
}

impl<'a> Model<'a> {
    /// There is none for a lot that was never listed.
    pub fn of(lot: &'a Lot, history: &'a History, agreed: &Holdings) -> Option<Self> {
        let mut calls = agreed.executions.iter().filter_map(|(id, execution)| {
            let is_market = history.calls.get(id).is_some_and(|call| call.body.ledger == MARKET);
            let arguments: Value = execution.arguments.parse().ok()?;
            let counts = is_market && arguments["lot"] == lot.name && execution.outcome.result.is_ok();
            counts.then_some((execution, arguments))
        });
        let (listing, terms) = calls.next()?;
        let accepted = history.transactions.iter().filter(|(id, signed)| {
            matches!(&signed.action, Action::LotBid { lot: name, .. } if name == lot.name)
                && agreed.verdicts.get(id) == Some(&Verdict::Accepted)
        });
        let mut model = Self {
            lot,
            seller: listing.client.clone(),
            locks: BTreeMap::new(),
            accepted: accepted.map(|(id, signed)| (*id, signed)).collect(),
            open_until: serde_json::from_value::<Time>(terms["closes_at"].clone()).ok().map(Timestamp::from),
            strikes: Vec::new(),
            late_bids: Vec::new(),
            stopped: None,
        };
        calls.for_each(|(execution, arguments)| model.follow(execution, &arguments));
        Some(model)
    }

    fn follow(&mut self, Execution { client, function, outcome, .. }: &Execution, arguments: &Value) {
        match function.as_str() {
            "lock" | "buy" => {
                let locked = self.locks.entry(client.clone()).or_default();
                *locked += to_lock(function, arguments, *locked);
            }
            "strike" => {
                let bidder = read_client(&arguments["bidder"]).expect("a strike names its bidder");
                self.late_bids.retain(|bid| bid.bidder != bidder);
                self.strikes.push(bidder);
            }
            "late_bid" => {
                // The bid moves the close unless its bidder leads, and a newcomer or one who is outbid does not.
                let max = read_money(&arguments["max"]);
                let rival =
                    self.late_bids.iter().filter(|bid| bid.bidder != *client).map(|bid| bid.max).max();
                if self.highest_ever_of(client).is_none_or(|own| rival > Some(own)) {
                    self.open_until = self.open_until.map(|until| until.max(outcome.time + SOFT_CLOSE));
                }
                self.late_bids.push(Bid { bidder: client.clone(), max, id: None });
            }
            _ => {}
        }
        let decision = match function.as_str() {
            "buy" => {
                let best = vec![Bid { bidder: client.clone(), max: BUY_NOW_PRICE, id: None }];
                Some(Decision { ending: "bought", price: Some(BUY_NOW_PRICE), best })
            }
            "cancel" => Some(Decision::unsold("cancelled")),
            "close" => None,
            _ => return,
        };
        self.open_until = None;
        self.stopped = self.stopped.take().or(decision);
    }

    fn highest_ever_of(&self, bidder: &ClientId) -> Option<u64> {
        let own = self.accepted.iter().filter(|(_, signed)| signed.certificate.client == *bidder);
        let unordered = own.filter_map(|(_, signed)| match signed.action {
            Action::LotBid { offer: Offer::Open(max), .. } => Some(max),
            _ => None,
        });
        unordered.chain(self.late_bids.iter().filter(|bid| bid.bidder == *bidder).map(|bid| bid.max)).max()
    }

    pub fn is_struck(&self, signed: &Signed) -> bool {
        let last = self.strikes.iter().rposition(|bidder| *bidder == signed.certificate.client);
        last.is_some_and(|last| strikes_before(signed) <= last)
    }

    /// Only a bidder's latest sealed bid stands, even if it is void.
    pub fn is_replaced(&self, signed: &Signed) -> bool {
        let is_later = |other: &Signed| {
            other.certificate.client == signed.certificate.client && other.clock > signed.clock
        };
        self.lot.kind.is_sealed() && self.accepted.iter().any(|(_, other)| is_later(other))
    }

    pub fn is_covered(&self, bidder: &ClientId, max: u64) -> bool {
        self.locks.get(bidder).is_some_and(|locked| max <= *locked)
    }

    pub fn decide(&self, history: &History) -> Decision {
        if let Some(decision) = &self.stopped {
            return decision.clone();
        }
        let standing =
            self.accepted.iter().filter(|(_, signed)| !self.is_struck(signed) && !self.is_replaced(signed));
        let unordered = standing.map(|(id, signed)| Bid {
            bidder: signed.certificate.client.clone(),
            max: history.maximum_of(signed),
            id: Some(*id),
        });
        let mut bids: Vec<Bid> = unordered.chain(self.late_bids.clone()).collect();
        bids.retain(|bid| self.is_covered(&bid.bidder, bid.max));
        let Some(first) = bids.iter().map(|bid| bid.max).max() else { return Decision::unsold("no_bids") };
        let reserve = self.lot.reserve.unwrap_or(0);
        if first < reserve {
            return Decision::unsold("reserve_not_met");
        }
        let mut best: Vec<Bid> = bids.iter().filter(|bid| bid.max == first).cloned().collect();
        // A late bid comes after all that needed no order, and after the late bids before it.
        best.truncate(best.iter().filter(|bid| bid.id.is_some()).count().max(1));
        let second = bids.iter().filter(|bid| bid.bidder != best[0].bidder).map(|bid| bid.max).max();
        let rivalled = match self.lot.kind {
            Kind::English => second.map_or(0, |second| second + step_at(second)),
            Kind::SealedFirst => first,
            Kind::SealedSecond => second.unwrap_or(0),
        };
        Decision { ending: "sold", price: Some(rivalled.max(START_PRICE).max(reserve).min(first)), best }
    }
}

impl Decision {
    fn unsold(ending: &'static str) -> Self {
        Self { ending, price: None, best: Vec::new() }
    }
}

/// What a `lock` or a `buy` takes from the account of one who has so much locked for the lot.
pub fn to_lock(function: &str, arguments: &Value, locked: u64) -> u64 {
    let amount = read_money(&arguments["amount"]);
    if function == "buy" || arguments["in_all"] == true { amount.saturating_sub(locked) } else { amount }
}

fn step_at(price: u64) -> u64 {
    STEPS.iter().rfind(|(from, _)| *from <= price).expect("the first step is from 0").1
}

fn strikes_before(signed: &Signed) -> usize {
    let (_, write_set) = signed.transaction.body.open().expect("it was accepted");
    let arrival = write_set.operations.iter().find(|operation| operation.action == abi::Action::Arrive);
    let written = arrival.and_then(|arrival| WrittenBid::from_key(arrival.path.last()?));
    written.expect("the simulator knows how a bid is written").strikes as usize
}
