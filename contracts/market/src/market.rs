//! The market's state.

use std::cmp::Reverse;

use orderless_keying::{KeyMaking, TrusteeTerms};
use orderless_sdk::prelude::*;

use crate::{
    book::Book,
    error::Error,
    record::{Record, opening_scope},
};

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
    pub(crate) awaiting_nodes: AgreedMap<String, Wait>,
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

    /// The bids that were sealed before this may be archived.
    pub(crate) shelved_before: Agreed<Time>,
}

/// How long a lot has waited for the nodes.
#[data]
pub(crate) struct Wait {
    /// When it last got on.
    pub since: Time,
    /// When it can be made void, once someone has found that it has waited too long.
    pub void_at: Option<Time>,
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
#[derive(Default)]
pub(crate) struct Opening {
    /// The organisations that have sent a false part. Checking one is costly, so they get no second try.
    pub liars: Vec<String>,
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
        ensure!(!self.is_over(ordered, &record), record.closed());
        Ok(record)
    }

    /// A last call goes on at least until the bids from before it are final, since any of them may need an answer.
    pub(crate) fn is_over(&self, context: &impl Context, record: &Record) -> bool {
        let may_end = || record.terms.soft_close().is_none() || self.books.is_final(context, &record.lot);
        record.was_ended() || (context.time() >= record.closes_at && may_end())
    }

    /// When it opens, if it has not yet.
    pub(crate) fn opening_ahead(&self, context: &impl Context, record: &Record) -> Option<Time> {
        let opens_at = record.terms.opens_at.filter(|opens_at| *opens_at > record.listed_at)?;
        (self.books.status(context, &opening_scope(opens_at)) == Status::Open).then_some(opens_at)
    }

    /// Refuses the seller, and anyone before the opening.
    pub(crate) fn require_bidder(&self, context: &impl Context, record: &Record) -> Result<(), Error> {
        ensure!(context.client() != record.seller, Error::OwnLot);
        match self.opening_ahead(context, record) {
            Some(opens_at) => Err(Error::NotOpen { lot: record.lot.clone(), opens_at }),
            None => Ok(()),
        }
    }

    /// Notes that a lot waits for the nodes, or has just been helped by one.
    pub(crate) fn wait_anew(&self, context: &impl orderless_sdk::WritesAgreed, lot: &str) {
        self.awaiting_nodes.insert(context, lot, &Wait { since: context.time(), void_at: None });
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
