//! Auctions. A bid only ever grows, so bidding needs no coordination.
//!
//! Concurrent bids have no order, so a tie goes to the bidder whose id comes first in byte order.
//!
//! ```
//! use orderless_sdk::testing::*;
//!
//! let mut network = TestNetwork::new::<orderless_auction::Auction>();
//! let lot = json!({"auction": "lot"});
//! network.call("seller", "create", lot.clone())?;
//! network.call("bob", "bid", json!({"auction": "lot", "increase": "10"}))?;
//! network.call("bob", "bid", json!({"auction": "lot", "increase": "2.50"}))?;
//! assert_eq!(network.query("highest", lot)?, json!({"amount": "12.50", "bidders": ["bob@org1"], "final": false}));
//! # Ok::<(), Refusal>(())
//! ```

#[cfg(test)]
mod certificate_tests;
#[cfg(test)]
mod opening_tests;
#[cfg(test)]
mod tests;
mod types;

use std::sync::Arc;

use orderless_sdk::{abi::Contract, prelude::*};
pub use types::{Bid, BidTotal, Closed, Created, Decided, Error, Highest, Lot, Named, Opened, Standing};

/// The JSON of the tied bidders that a result lists, which leaves room for the rest within an outcome's 1 MiB.
const MAX_LISTED_BYTES: usize = 1000 << 10;

/// The contract as native code.
pub fn contract() -> Arc<dyn Contract> {
    orderless_sdk::native::<Auction>()
}

/// Auctions in which each bidder raises its own bid. The highest wins if it meets the reserve, and a tie goes
/// to the bidder whose id comes first in byte order.
#[derive(State)]
pub struct Auction {
    auctions: AgreedMap<String, Terms>,
    bids: Scoped<Scores<ClientId, Money>>,
    /// When each one's creator closed it.
    closed_at: AgreedMap<String, Time>,
    listings: Published<Opening>,
    /// For each name that was given to an opened auction, its id.
    ids: AgreedMap<String, String>,
}

#[data]
struct Terms {
    creator: ClientId,
    reserve: Option<Money>,
    closes_at: Option<Time>,
}

/// What `open` publishes. The auction's id is the hash of this.
#[data]
struct Opening {
    creator: ClientId,
    title: String,
    reserve: Option<Money>,
}

impl Opening {
    fn into_terms(self) -> Terms {
        Terms { creator: self.creator, reserve: self.reserve, closes_at: None }
    }
}

#[contract(events(Created, Bid, Closed, Decided, BidTotal, Opened, Named))]
impl Auction {
    /// Opens an auction under a name, on the ordered lane.
    pub fn create(
        &self,
        ordered: &mut Ordered,
        /// Its name, which no other auction may have.
        auction: String,
        /// The least that wins. Everyone can see it.
        reserve: Option<Money>,
        /// When it closes by itself.
        closes_at: Option<Time>,
    ) -> Result<(), Refusal> {
        self.check_name(ordered, &auction)?;
        if let Some(closes_at) = closes_at {
            ensure!(closes_at > ordered.time(), Error::DeadlinePassed { closes_at });
            self.bids.seal_at(ordered, &auction, closes_at);
        }
        self.auctions.insert(ordered, &auction, &Terms { creator: ordered.client(), reserve, closes_at });
        ordered.emit(Created { auction });
        Ok(())
    }

    /// Raises the caller's bid.
    pub fn bid(
        &self,
        call: &mut Call,
        auction: String,
        /// What to add to the caller's own bid so far.
        increase: Money,
    ) -> Result<(), Error> {
        let (auction, _) = self.find(call, &auction)?;
        ensure!(increase > Money::ZERO, Error::ZeroIncrease);
        self.bids.at(&auction).add(call, call.client(), increase);
        call.emit(Bid { auction, increase });
        Ok(())
    }

    /// Raises the caller's bid to a total, unless it is that high already. Sending it twice does no harm.
    pub fn bid_total(
        &self,
        call: &mut Call,
        auction: String,
        /// The caller's whole bid, with all that it has bid before.
        total: Money,
    ) -> Result<(), Error> {
        let (auction, _) = self.find(call, &auction)?;
        ensure!(total > Money::ZERO, Error::ZeroTotal);
        self.bids.at(&auction).raise(call, call.client(), total);
        call.emit(BidTotal { auction, total });
        Ok(())
    }

    /// Ends an auction and fixes its winner. Only its creator may; doing it again changes nothing.
    #[attach(opening)]
    pub fn close(&self, ordered: &mut Ordered, auction: String) -> Result<(), Error> {
        let (auction, Terms { creator, .. }) = self.find(ordered, &auction)?;
        ensure!(ordered.client() == creator, Error::NotCreator { auction, creator });
        if self.bids.seal(ordered, &auction) {
            self.closed_at.insert(ordered, &auction, &ordered.time());
            ordered.emit(Closed { auction });
        }
        Ok(())
    }

    /// The final bid and the winner, which the organisations sign with the auction's terms.
    pub fn outcome(&self, seal: &mut Seal, auction: String) -> Result<Highest, Error> {
        let highest = self.rank(seal, &auction)?;
        seal.bind(self.terms_to_bind(seal, &auction, &highest)?);
        seal.emit(Decided { auction, amount: highest.amount, winner: highest.winner.clone() });
        Ok(highest)
    }

    /// The highest bid, with all who made it. It is provisional until `final` is true.
    pub fn highest(&self, query: &Query, auction: String) -> Result<Highest, Error> {
        self.rank(query, &auction)
    }

    /// One bidder's bid so far.
    pub fn standing(
        &self,
        query: &Query,
        auction: String,
        /// By default, the caller.
        bidder: Option<ClientId>,
    ) -> Result<Standing, Error> {
        let (auction, _) = self.find(query, &auction)?;
        let bidder = bidder.unwrap_or_else(|| query.client());
        Ok(Standing { amount: self.bids.at(&auction).get(query, &bidder), bidder })
    }

    /// Every bidder's bid so far, in order of bidder.
    pub fn bids(
        &self,
        query: &Query,
        auction: String,
        /// The `next` of the page before.
        after: Option<ClientId>,
        /// How many to list: 100 by default, 1,000 at most.
        limit: Option<u32>,
    ) -> Result<Page<ClientId, Standing>, Error> {
        let (auction, _) = self.find(query, &auction)?;
        let bids = self.bids.at(&auction);
        Ok(Page::of(bids.iter(query, after), limit, |bidder, amount| Standing { bidder, amount }))
    }

    /// An auction's terms and progress.
    pub fn auction(&self, query: &Query, auction: String) -> Result<Lot, Error> {
        let (_, terms) = self.find(query, &auction)?;
        Ok(self.describe(query, auction, terms))
    }

    /// The auctions that have names, in order of name.
    pub fn auctions(
        &self,
        query: &Query,
        /// The `next` of the page before.
        after: Option<String>,
        /// How many to list: 100 by default, 1,000 at most.
        limit: Option<u32>,
    ) -> Page<String, Lot> {
        Page::of(self.auctions.iter(query, after), limit, |name, terms| self.describe(query, name, terms))
    }

    /// Opens an auction with no coordination. Its id is the hash of its creator and terms, and serves wherever a name
    /// does. It has no deadline, and opening the same again changes nothing.
    pub fn open(
        &self,
        call: &mut Call,
        /// What is for sale. It need not be unique.
        title: String,
        /// The least that wins. Everyone can see it.
        reserve: Option<Money>,
    ) -> Result<Opened, Refusal> {
        Names::check("auction", &title)?;
        let opening = Opening { creator: call.client(), title, reserve };
        let auction = self.listings.publish(call, &opening);
        // Format 1 took any name, an id included.
        ensure!(!self.auctions.contains(call, &auction), Error::AuctionExists { auction });
        ensure!(self.bids.status(call, &auction) == Status::Open, Error::AlreadyClosed { auction });
        let opened = Opened { auction, title: opening.title, creator: opening.creator };
        call.emit(opened.clone());
        Ok(opened)
    }

    /// Gives a name to an auction that `open` has opened. Only its creator may. Its events and its certificate go by
    /// its id.
    #[attach(opening)]
    pub fn name(
        &self,
        ordered: &mut Ordered,
        /// Its id.
        auction: String,
        /// A name that no other auction has.
        name: String,
    ) -> Result<(), Refusal> {
        let terms = self.listings.require(ordered, &auction)?.into_terms();
        ensure!(
            ordered.client() == terms.creator,
            Error::NotCreatorToName { auction, creator: terms.creator }
        );
        self.check_name(ordered, &name)?;
        self.auctions.insert(ordered, &name, &terms);
        self.ids.insert(ordered, &name, &auction);
        ordered.emit(Named { auction, name });
        Ok(())
    }

    /// The auctions that `open` has opened, in order of id.
    pub fn opened(
        &self,
        query: &Query,
        /// The `next` of the page before.
        after: Option<String>,
        /// How many to list: 100 by default, 1,000 at most.
        limit: Option<u32>,
    ) -> Page<String, Opened> {
        let show = |auction, Opening { title, creator, .. }| Opened { auction, title, creator };
        Page::of(self.listings.iter(query, after), limit, show)
    }

    /// The transaction that opened an auction, if `open` did. Clients attach it to `name` and `close`.
    pub fn opening(&self, query: &Query, auction: String) -> Vec<TxId> {
        if self.listings.get(query, &auction).is_some_and(|opening| opening.creator != query.client()) {
            // Whoever is given the id here may fetch the whole call.
            query.require_auditor();
        }
        self.listings.attachments(query, &auction)
    }

    fn check_name(&self, ordered: &Ordered, name: &str) -> Result<(), Refusal> {
        Names::check("auction", name)?;
        ensure!(!self.auctions.contains(ordered, name), Error::AuctionExists { auction: name.into() });
        ensure!(!self.listings.is_id(name), Error::NameIsId { name: name.into() });
        Ok(())
    }

    /// The scope of an auction's bids: its id if it has one, or else its name.
    fn scope(&self, context: &impl Context, auction: &str) -> String {
        self.ids.get(context, auction).unwrap_or_else(|| auction.into())
    }

    /// An auction's scope and terms, by its name or its id.
    fn find(&self, context: &impl Context, auction: &str) -> Result<(String, Terms), Error> {
        let published = || self.listings.get(context, auction).map(Opening::into_terms);
        match self.auctions.get(context, auction).or_else(published) {
            Some(terms) => Ok((self.scope(context, auction), terms)),
            None if self.listings.is_id(auction) => Err(Error::NotPublished { auction: auction.into() }),
            None => Err(Error::UnknownAuction {
                auction: auction.into(),
                auctions: self.auctions.iter(context, None).map(|(name, _)| name).collect(),
            }),
        }
    }

    fn terms_to_bind(
        &self,
        seal: &Seal,
        auction: &str,
        highest: &Highest,
    ) -> Result<orderless_sdk::Terms, Error> {
        let (_, Terms { creator, reserve, closes_at }) = self.find(seal, auction)?;
        // A close of format 1 left no record, but a seal before the deadline shows that there was one.
        let sealed_early = Some(seal.time()).filter(|now| closes_at > Some(*now));
        let closed_at = self.closed_at.get(seal, auction).or(sealed_early);
        let mut terms = orderless_sdk::Terms::new(&creator).closing(closes_at, closed_at);
        if let Some(Opening { title, .. }) = self.listings.get(seal, auction) {
            terms = terms.term("title", title);
        }
        if let Some(reserve) = reserve {
            terms = terms.term("reserve", reserve);
        }
        let tied = self.bids.at(auction).leader_count(seal);
        if tied > 1 {
            terms = terms
                .term("number of tied bidders", tied)
                .term("rule for a tie", "the first id in byte order");
        }
        Ok(match &highest.winner {
            Some(winner) => terms.won([winner]),
            None if tied == 0 => terms.nobody_won("nobody bid"),
            None => terms.nobody_won("the highest bid is below the reserve"),
        })
    }

    fn rank(&self, context: &impl ReadsCrdts, auction: &str) -> Result<Highest, Error> {
        let (scope, Terms { reserve, .. }) = self.find(context, auction)?;
        let is_final = self.bids.is_final(context, &scope);
        let bids = self.bids.at(&scope);
        let amount = bids.leader(context).map_or(Money::ZERO, |(_, amount)| amount);
        let mut bytes = 0;
        let fits = |bidder: &ClientId| {
            bytes += orderless_sdk::serde_json::json!(bidder).to_string().len() + 1;
            bytes <= MAX_LISTED_BYTES
        };
        let bidders: Vec<ClientId> = bids.leaders(context).take_while(fits).collect();
        let sold = is_final && amount >= reserve.unwrap_or_default();
        let winner = bidders.first().filter(|_| sold).cloned();
        Ok(Highest { amount, bidders, r#final: is_final, winner })
    }

    fn describe(&self, query: &Query, auction: String, terms: Terms) -> Lot {
        let Terms { creator, reserve, closes_at } = terms;
        let scope = self.scope(query, &auction);
        let bids = self.bids.at(&scope);
        let amount = bids.leader(query).map_or(Money::ZERO, |(_, amount)| amount);
        let status = self.bids.status(query, &scope);
        Lot { auction, creator, reserve, closes_at, amount, bidders: bids.len(query), status }
    }
}
