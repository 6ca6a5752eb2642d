//! The market's state.

use std::cmp::Reverse;

use orderless_keying::{KeyMaking, TrusteeTerms};
use orderless_sdk::prelude::*;

use crate::{book::Book, error::Error, record::Record};

/// Lots that are sold by proxy bids or sealed bids, and can settle in the bank.
#[derive(State)]
pub struct Market {
    pub(crate) lots: AgreedMap<String, Record>,
    pub(crate) descriptions: AgreedMap<String, String>,
    pub(crate) books: Scoped<Book>,

    /// How many lots there have been.
    pub(crate) listed: Agreed<u64>,
    pub(crate) newest: AgreedMap<Reverse<u64>, String>,
    pub(crate) by_seller: AgreedMap<(ClientId, Reverse<u64>), String>,
    /// The lots that have no outcome, by their closing times and numbers.
    pub(crate) closing: AgreedMap<(Time, u64), String>,

    /// The lots that wait for the nodes.
    pub(crate) awaiting_nodes: AgreedMap<String, ()>,
    pub(crate) ties: AgreedMap<String, Tie>,
    pub(crate) openings: AgreedMap<String, Opening>,
    /// For each lot that is settled in part, the last account that is freed.
    pub(crate) freed_up_to: AgreedMap<String, ClientId>,
    /// The sold lots whose sellers could not be paid.
    pub(crate) unpaid: AgreedMap<String, ()>,

    /// How many keys there have been.
    pub(crate) keys_begun: Agreed<u64>,
    /// How many lots still need each key. Its other records go with the last of them.
    pub(crate) key_users: AgreedMap<u64, u64>,
    pub(crate) key_making: AgreedMap<u64, KeyMaking>,
    pub(crate) trustees: AgreedMap<u64, TrusteeTerms>,
}

/// The reports so far on a tie.
#[data]
pub(crate) struct Tie {
    pub since: Time,
    /// Each organisation's name, and the bidders whose bids it held first.
    pub reports: Vec<(String, Vec<ClientId>)>,
}

/// How far the opening of a lot's sealed bids has got.
#[data]
pub(crate) struct Opening {
    /// When a trustee last helped.
    pub since: Time,
    /// The last bidder whose bid is opened.
    pub after: Option<ClientId>,
    /// Each organisation's name, and its part of opening the next pile.
    pub parts: Vec<(String, Blob)>,
}

impl Market {
    pub(crate) fn record(&self, context: &impl Context, lot: &str) -> Result<Record, Error> {
        self.lots.get(context, lot).ok_or_else(|| Error::UnknownLot { lot: lot.into() })
    }

    /// Refuses once bidding is over, by the lane's time.
    pub(crate) fn running(&self, ordered: &Ordered, lot: &str) -> Result<Record, Error> {
        let record = self.record(ordered, lot)?;
        ensure!(!record.is_over_at(ordered.time()), record.closed());
        Ok(record)
    }

    pub(crate) fn save(&self, context: &impl orderless_sdk::WritesAgreed, record: &Record) {
        self.lots.insert(context, &record.lot, record);
    }

    pub(crate) fn book(&self, record: &Record) -> Book {
        self.books.at(&record.lot)
    }
}

/// The caller's organisation, if the caller is its node.
pub(crate) fn node_org(context: &impl Context) -> Result<String, Error> {
    let client = context.client();
    ensure!(client.is_node(), Error::NotNode { client });
    Ok(client.org().into())
}
