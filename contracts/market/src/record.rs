//! What all organisations agree on of one lot: its terms, how far it has got, and how it ended.

use orderless_sdk::prelude::*;

use crate::{
    error::Error,
    listing::{END_SUFFIX, RESULT_SUFFIX, Terms},
};

/// How far a lot has got.
#[data]
#[derive(Copy, Eq)]
pub enum Stage {
    /// The organisations are making the key for its sealed bids.
    Keying,
    /// Bidding has not opened.
    Scheduled,
    /// It takes bids.
    Open,
    /// Its soft close is near, so bids are ordered, and each moves the close.
    LastCall,
    /// Bidding is over, and the organisations are deciding it.
    Closing,
    /// It has an outcome.
    Final,
}

/// How a lot ended.
#[data]
#[derive(Copy, Eq)]
pub enum Ending {
    /// The highest bid won.
    Sold,
    /// Somebody paid its buy-now price.
    Bought,
    /// It had no bid that counts.
    NoBids,
    /// The highest bid was below the reserve.
    ReserveNotMet,
    /// Its seller withdrew it.
    Cancelled,
    /// Its bids could not be opened or counted.
    Void,
}

/// What has become of the money that was locked for a lot.
#[data]
#[derive(Copy, Eq)]
pub enum Settlement {
    /// The bank has not done all of it yet. The nodes keep trying.
    Pending,
    /// The seller of a sold lot is paid, and all else is free again.
    Done,
    /// All is free again, and the seller is not paid, since their organisation has left the network.
    Unpaid,
}

/// How a lot ended, which never changes.
#[data]
pub struct Outcome {
    pub ending: Ending,
    pub winner: Option<ClientId>,
    /// What the winner pays.
    pub price: Option<Money>,
    /// Whether another bid was as high, and came later.
    pub tie: bool,
    /// Why it was cancelled or is void.
    pub reason: Option<String>,
    /// When it was decided.
    pub time: Time,
    /// The scope whose result certificate proves this.
    pub certificate: String,
}

/// What a lot waits for, until it has an outcome.
#[data]
#[derive(Copy, Eq)]
pub(crate) enum Phase {
    Bidding,
    Opening,
    Tied,
}

/// Its scopes are its name, which holds the bids that need no order; `NAME/end`, which only times a soft close; and
/// `NAME/result`, which certifies an outcome that an ordered call has reached after those.
#[data]
pub(crate) struct Record {
    pub lot: String,
    /// In the order of listing, from 1.
    pub number: u64,
    pub seller: ClientId,
    pub listed_at: Time,
    pub terms: Terms,
    /// The key of its sealed bids.
    pub key: Option<u64>,
    /// As a soft close has moved it.
    pub closes_at: Time,
    /// When a call ended the bidding.
    pub closed_at: Option<Time>,
    pub strikes: u32,
    pub late_bids: u32,
    pub phase: Phase,
    pub outcome: Option<Outcome>,
    pub settlement: Option<Settlement>,
}

/// No lot's name starts with a space.
const OPENING_PREFIX: &str = " opening at ";

/// The scope that only times an opening, for all lots that open then. A call has no other clock than its client's.
pub(crate) fn opening_scope(opens_at: Time) -> String {
    format!("{OPENING_PREFIX}{opens_at}")
}

/// The lot that a scope belongs to.
pub(crate) fn lot_of(scope: &str) -> Option<&str> {
    let lot = scope.strip_suffix(END_SUFFIX).or(scope.strip_suffix(RESULT_SUFFIX)).unwrap_or(scope);
    Some(lot).filter(|lot| !lot.starts_with(OPENING_PREFIX))
}

impl Outcome {
    pub(crate) fn unsold(ending: Ending, time: Time, certificate: String) -> Self {
        Self { ending, winner: None, price: None, tie: false, reason: None, time, certificate }
    }
}

impl Record {
    /// The scope whose seal ends the bidding.
    pub fn last_scope(&self) -> String {
        match self.terms.soft_close_seconds {
            Some(_) => format!("{}{END_SUFFIX}", self.lot),
            None => self.lot.clone(),
        }
    }

    pub fn result_scope(&self) -> String {
        format!("{}{RESULT_SUFFIX}", self.lot)
    }

    /// Whether it has ended for a reason other than the time.
    pub fn was_ended(&self) -> bool {
        self.closed_at.is_some() || self.phase != Phase::Bidding || self.outcome.is_some()
    }

    /// Whether the sealing of its bids was due before a time.
    pub fn may_be_sealed_before(&self, time: Time) -> bool {
        let deadline = self.terms.last_call_at().unwrap_or(self.terms.closes_at);
        let due = self.closed_at.map_or(deadline, |closed_at| closed_at.min(deadline));
        due.max(self.listed_at) < time
    }

    pub fn closed(&self) -> Error {
        Error::Closed { lot: self.lot.clone() }
    }

    pub fn require_seller(&self, context: &impl Context) -> Result<(), Error> {
        ensure!(
            context.client() == self.seller,
            Error::NotSeller { lot: self.lot.clone(), seller: self.seller.clone() }
        );
        Ok(())
    }
}
