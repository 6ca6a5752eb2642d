//! Equal maxima go to the earlier bid, by the order in which the organisations first held them.
//!
//! Once the bids are final each node reports its own order of the tied bidders, and Ranked Pairs makes one order of
//! n − f reports. So if every honest organisation held one bid first, that bid wins.

use std::{cmp::Reverse, collections::BTreeSet};

use orderless_keying::faults;
use orderless_order::{Orderer, Received, Rule};
use orderless_sdk::prelude::*;

use crate::{
    book::{Book, Lead, MOST_TIED},
    ending::sale,
    error::Error,
    limits::{MAX_ORDERED_BIDS, MAX_REPORTED_BIDDERS, TIE_PATIENCE},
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
            self.wait_anew(ordered, lot);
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
        // Honest reports must outnumber the liars' even then.
        let fewest = (members / 2 + 1).max(2 * faults(members) + 1);
        self.reports.len() >= if is_overdue { fewest } else { members - faults(members) }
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
    /// The first few bidders whose bids of the highest amount this organisation held.
    pub fn first_to_bid(&self, query: &Query, record: &Record, amount: Money) -> Vec<ClientId> {
        let mut numbered: Vec<(Option<u64>, ClientId)> = if record.terms.kind.is_sealed() {
            let tied = self.opened.iter(query, None).take_while(|((max, _), _)| max.0 == amount);
            let number = |((_, bidder), (clock, sealed)): ((_, ClientId), _)| {
                (self.handed_in.number(query, (bidder.clone(), clock, sealed)), bidder)
            };
            tied.take(MAX_ORDERED_BIDS).map(number).collect()
        } else {
            let bids = self.bids.iter(query, None).take_while(|bid| bid.max.0 >= amount);
            let tied = bids.filter(|bid| bid.max.0 == amount).take(MAX_ORDERED_BIDS);
            let counted = tied.filter(|bid| self.counts(query, record, bid));
            counted.map(|bid| (self.bids.number(query, &bid), bid.bidder)).collect()
        };
        numbered.sort_unstable();
        let mut seen = BTreeSet::new();
        let bidders =
            numbered.into_iter().map(|(_, bidder)| bidder).filter(|bidder| seen.insert(bidder.clone()));
        bidders.take(MAX_REPORTED_BIDDERS).collect()
    }

    /// Who leads an English lot as far as this organisation can tell with a few reads.
    pub fn provisional_leader(&self, query: &Query, record: &Record, lead: &Lead) -> Option<ClientId> {
        if let Some(leader) = lead.sole_leader() {
            return Some(leader.clone());
        }
        if lead.bids.len() == MOST_TIED {
            let mut earliest = self.bids.in_order(query, 0).take(MOST_TIED).map(|arrival| arrival.member);
            if let Some(bid) =
                earliest.find(|bid| bid.max.0 == lead.amounts.first && self.counts(query, record, bid))
            {
                return Some(bid.bidder);
            }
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
