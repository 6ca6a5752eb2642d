//! Equal maxima go to the earlier bid, by the order in which the organisations first held them.
//!
//! Once the bids are final each node reports its own order of the tied bidders, and Ranked Pairs makes one order of
//! n − f reports. So if every honest organisation held one bid first, that bid wins.

use std::cmp::Reverse;

use orderless_keying::faults;
use orderless_order::{Orderer, Received, Rule};
use orderless_sdk::prelude::*;

use crate::{
    book::{Book, Lead, MOST_TIED},
    ending::sale,
    error::Error,
    limits::{MAX_REPORTED_BIDDERS, TIE_PATIENCE},
    market::{Market, Tie, node_org},
    record::Record,
};

impl Market {
    /// A node's second report changes nothing, but has a tie decided that has waited too long.
    pub(crate) fn take_report(
        &self,
        ordered: &mut Ordered,
        lot: &str,
        bidders: Vec<ClientId>,
    ) -> Result<(), Error> {
        let org = node_org(ordered)?;
        let mut record = self.record(ordered, lot)?;
        let mut tie = self.ties.get(ordered, lot).ok_or(Error::OutOfTurn)?;
        let book = self.book(&record);
        let lead = book.lead(ordered, &record).ok_or(Error::OutOfTurn)?;
        let is_tied = |(place, bidder): (usize, &ClientId)| {
            !bidders[..place].contains(bidder) && book.has_bid(ordered, &record, bidder, lead.amounts.first)
        };
        ensure!(
            (1..=MAX_REPORTED_BIDDERS).contains(&bidders.len()) && bidders.iter().enumerate().all(is_tied),
            Error::BadReport { most: MAX_REPORTED_BIDDERS }
        );
        if !tie.has_report_of(&org) {
            tie.reports.push((org, bidders));
        }
        if !tie.can_be_decided(ordered) {
            self.ties.insert(ordered, lot, &tie);
            return Ok(());
        }
        let outcome = sale(&record, &lead, tie.earliest(), ordered.time(), record.result_scope());
        self.finish(ordered, &mut record, outcome);
        self.certify(ordered, &record);
        Ok(())
    }
}

impl Tie {
    pub fn has_report_of(&self, org: &str) -> bool {
        self.reports.iter().any(|(reporter, _)| reporter == org)
    }

    pub fn can_be_decided(&self, context: &impl Context) -> bool {
        let members = context.organisations().len();
        let is_overdue = context.time() >= self.since + TIE_PATIENCE;
        self.reports.len() >= members - faults(members) || (is_overdue && self.reports.len() > members / 2)
    }

    /// Bidders are numbered as the reports first name them, so where the rule is undecided no name decides.
    fn earliest(&self) -> ClientId {
        let mut named: Vec<&ClientId> = Vec::new();
        for bidder in self.reports.iter().flat_map(|(_, bidders)| bidders) {
            if !named.contains(&bidder) {
                named.push(bidder);
            }
        }
        let vote = |(_, bidders): &(String, Vec<ClientId>)| {
            let place = |number: &usize| bidders.iter().position(|bidder| bidder == named[*number]);
            let mut numbers: Vec<usize> = (0..named.len()).collect();
            numbers.sort_by_key(|number| place(number).unwrap_or(usize::MAX));
            numbers.into_iter().map(|call| Received { call, micros: 0 }).collect()
        };
        let votes: Vec<_> = self.reports.iter().map(vote).collect();
        named[Orderer::new(Rule::RankedPairs).step(&votes, &|_| true)[0]].clone()
    }
}

impl Book {
    /// The first bidders whose bids of this amount this organisation held.
    pub fn first_to_bid(&self, query: &Query, record: &Record, amount: Money, most: usize) -> Vec<ClientId> {
        let bidders: Box<dyn Iterator<Item = ClientId>> = if record.terms.kind.is_sealed() {
            let counts = |(bidder, clock): &(ClientId, Time)| {
                self.opened.get(query, (Reverse(amount), bidder.clone())) == Some(*clock)
            };
            let bids = self.handed_in.in_order(query, 0).map(|arrival| arrival.member);
            Box::new(bids.filter(counts).map(|(bidder, _)| bidder))
        } else {
            let bids = self.bids.in_order(query, 0).map(|arrival| arrival.member);
            Box::new(
                bids.filter(|bid| bid.max.0 == amount && self.counts(query, record, bid))
                    .map(|bid| bid.bidder),
            )
        };
        let mut first = Vec::new();
        for bidder in bidders {
            if !first.contains(&bidder) {
                first.push(bidder);
            }
            if first.len() == most {
                break;
            }
        }
        first
    }

    /// Who leads an English lot as far as this organisation can tell.
    pub fn provisional_leader(&self, query: &Query, record: &Record, lead: &Lead) -> Option<ClientId> {
        if let Some(leader) = lead.sole_leader() {
            return Some(leader.clone());
        }
        if lead.bids.len() == MOST_TIED {
            return self.first_to_bid(query, record, lead.amounts.first, 1).pop();
        }
        lead.bids.iter().min_by_key(|bid| self.bids.number(query, *bid)).map(|bid| bid.bidder.clone())
    }

    fn has_bid(&self, ordered: &Ordered, record: &Record, bidder: &ClientId, amount: Money) -> bool {
        if record.terms.kind.is_sealed() {
            return self.opened.contains(ordered, (Reverse(amount), bidder.clone()));
        }
        self.highest_bid(ordered, bidder)
            .is_some_and(|bid| bid.max.0 == amount && self.counts(ordered, record, &bid))
    }
}
