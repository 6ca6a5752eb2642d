//! What the market waits for from one node.

use orderless_sdk::prelude::*;

use crate::{
    error::Error,
    market::{Market, node_org},
    opening::Pile,
    record::{Record, Settlement},
};

/// What a node should do for a lot now.
#[data]
pub struct Duty {
    /// Whether the lot waits for no node any more.
    pub is_over: bool,
    /// What to pass to `report_tie`.
    pub tie: Option<Vec<ClientId>>,
    /// The bids to help open, by `open_bids`.
    pub pile: Option<Pile>,
    /// Whether to call `settle`, if there is nothing else that it can do.
    pub settle: bool,
}

/// What a node should do for a key now.
#[data]
pub struct KeyDuty {
    /// Whether no lot needs it any more, so that its share can be erased.
    pub is_spent: bool,
    /// The record of its making, unless it is spent or this node has not heard of it yet.
    pub keying: Option<Blob>,
    /// The organisations that hold it, once it is made.
    pub holders: Vec<String>,
    /// How many of them it takes to open a bid.
    pub threshold: u32,
    /// Whether the present step of its making has waited too long.
    pub is_overdue: bool,
}

impl Market {
    pub(crate) fn duty_of(&self, query: &Query, record: &Record) -> Result<Duty, Error> {
        let org = node_org(query)?;
        let book = self.book(record);
        let tie = self.ties.get(query, &record.lot);
        let tie = tie.filter(|tie| !tie.has_report_of(&org) || tie.can_be_decided(query));
        let lead = tie.and_then(|_| book.lead(query, record));
        let opening = self.openings.get(query, &record.lot).filter(|opening| opening.awaits(&org));
        let pile = opening.and_then(|opening| self.pile(query, record, &opening));
        Ok(Duty {
            is_over: !self.awaiting_nodes.contains(query, &record.lot),
            tie: lead.map(|lead| book.first_to_bid(query, record, lead.amounts.first)),
            pile: pile.filter(|pile| pile.trustees.orgs.contains(&org)),
            settle: match record.outcome {
                Some(_) => record.settlement == Some(Settlement::Pending),
                None => self.remedy(query, record).is_some(),
            },
        })
    }

    pub(crate) fn key_duty_of(&self, query: &Query, key: u64) -> KeyDuty {
        let making = self.key_making.get(query, key);
        let trustees = self.trustees.get(query, key);
        let is_late = making.as_ref().is_some_and(|making| query.time() >= making.patient_until());
        KeyDuty {
            is_spent: making.is_none() && key <= self.keys_begun.get(query).unwrap_or(0),
            keying: making.map(|making| making.record),
            is_overdue: trustees.is_none() && is_late,
            threshold: trustees.as_ref().map_or(0, |trustees| trustees.threshold),
            holders: trustees.map(|trustees| trustees.orgs).unwrap_or_default(),
        }
    }
}
