//! From the close to the outcome.
//!
//! Most lots are decided by the seal of their bids. Sealed bids must first be opened, and a tie ordered. The nodes do
//! both by ordered calls, and a further seal then certifies the outcome.

use orderless_sdk::prelude::*;

use crate::{
    book::Lead,
    deciding::Deciding,
    events::{Sold, Unsold, Won},
    market::{Market, Opening, Tie},
    record::{Ending, Outcome, Phase, Record, Settlement},
};

impl Market {
    pub(crate) fn seal_bids(&self, ordered: &Ordered, record: &Record) {
        self.books.seal(ordered, &record.lot);
        if record.last_scope() != record.lot {
            self.books.seal(ordered, &record.last_scope());
        }
    }

    /// Ends a lot whatever its bids are.
    pub(crate) fn end_early(&self, ordered: &mut Ordered, mut record: Record, outcome: Outcome) {
        record.closed_at = Some(ordered.time());
        self.seal_bids(ordered, &record);
        self.finish(ordered, &mut record, outcome);
    }

    /// Goes on after the seal of one of a lot's scopes. Those of a soft close may run in either order.
    pub(crate) fn after_seal(&self, seal: &mut Seal, record: &mut Record, scope: String) {
        if record.outcome.is_some() || record.phase != Phase::Bidding {
            return;
        }
        if !self.are_bids_final(seal, record) {
            if scope == record.lot && self.books.status(seal, &record.last_scope()) == Status::Open {
                self.time_last_call(seal, record);
            }
        } else if self.book(record).envelopes.is_empty(seal) {
            self.decide(seal, record, scope);
        } else {
            self.openings.insert(seal, &record.lot, &Opening::default());
            self.await_nodes(seal, record, Phase::Opening);
        }
    }

    /// Decides a lot whose bids are final and readable, unless its tie must be ordered first.
    pub(crate) fn decide(&self, context: &mut impl Deciding, record: &mut Record, certificate: String) {
        let unsold = |ending| Outcome::unsold(ending, context.time(), certificate.clone());
        let outcome = match self.book(record).lead(context, record) {
            None => unsold(Ending::NoBids),
            Some(lead) if !record.terms.meets_reserve(lead.amounts.first) => unsold(Ending::ReserveNotMet),
            Some(lead) => match lead.sole_leader() {
                Some(winner) => sale(record, &lead, winner.clone(), context.time(), certificate.clone()),
                None => {
                    self.ties.insert(
                        context,
                        &record.lot,
                        &Tie { since: context.time(), reports: Vec::new() },
                    );
                    return self.await_nodes(context, record, Phase::Tied);
                }
            },
        };
        self.finish(context, record, outcome);
    }

    /// Records the outcome, tells of it, and moves the money.
    pub(crate) fn finish(&self, context: &mut impl Deciding, record: &mut Record, outcome: Outcome) {
        let lot = record.lot.clone();
        let time = outcome.time;
        match outcome.winner.clone().zip(outcome.price) {
            Some((winner, price)) => {
                context.tell(None, Sold { lot: lot.clone(), winner: winner.clone(), price, time });
                context.tell(Some(&winner), Won { lot: lot.clone(), price, time });
            }
            None => context.tell(None, Unsold { lot: lot.clone(), ending: outcome.ending, time }),
        }
        self.closing.remove(context, (record.closes_at, record.number));
        if record.phase != Phase::Bidding {
            self.ties.remove(context, &lot);
            self.openings.remove(context, &lot);
            self.awaiting_nodes.remove(context, &lot);
        }
        if let Some(key) = record.key {
            self.return_key(context, key);
        }
        record.outcome = Some(outcome);
        if record.terms.settle {
            record.settlement = Some(Settlement::Pending);
            // A seal runs only once, so the outcome stands even if the bank is paused.
            self.move_money(context, record).ok();
            if record.settlement == Some(Settlement::Pending) {
                self.wait_anew(context, &lot);
            }
        }
        self.save(context, record);
    }

    /// Has a seal certify the outcome, if the lot now has one.
    pub(crate) fn certify(&self, ordered: &Ordered, record: &Record) {
        if record.outcome.is_some() {
            self.books.seal(ordered, &record.result_scope());
        }
    }

    pub(crate) fn are_bids_final(&self, context: &impl Context, record: &Record) -> bool {
        self.books.is_final(context, &record.lot) && self.books.is_final(context, &record.last_scope())
    }

    fn await_nodes(&self, context: &impl Deciding, record: &mut Record, phase: Phase) {
        record.phase = phase;
        self.save(context, record);
        self.wait_anew(context, &record.lot);
    }
}

pub(crate) fn sale(
    record: &Record,
    lead: &Lead,
    winner: ClientId,
    time: Time,
    certificate: String,
) -> Outcome {
    Outcome {
        winner: Some(winner),
        price: Some(record.terms.price(lead.amounts)),
        tie: lead.is_tie(),
        ..Outcome::unsold(Ending::Sold, time, certificate)
    }
}
