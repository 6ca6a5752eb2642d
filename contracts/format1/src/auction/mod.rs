//! `auction` as epochs of format 1 run it.

mod types;

use std::sync::Arc;

use orderless_sdk::{abi::Contract, prelude::*};
pub use types::{Bid, Closed, Created, Decided, Error, Highest, Lot, Standing};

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
}

#[data]
struct Terms {
    creator: ClientId,
    reserve: Option<Money>,
    closes_at: Option<Time>,
}

#[contract(events(Created, Bid, Closed, Decided))]
impl Auction {
    /// Opens an auction.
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
        Names::check("auction", &auction)?;
        ensure!(!self.auctions.contains(ordered, &auction), Error::AuctionExists { auction });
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
        ensure!(self.auctions.contains(call, &auction), self.unknown(call, &auction));
        ensure!(increase > Money::ZERO, Error::ZeroIncrease);
        self.bids.at(&auction).add(call, call.client(), increase);
        call.emit(Bid { auction, increase });
        Ok(())
    }

    /// Ends an auction and fixes its winner. Only its creator may; doing it again changes nothing.
    pub fn close(&self, ordered: &mut Ordered, auction: String) -> Result<(), Error> {
        let Terms { creator, .. } = self.terms(ordered, &auction)?;
        ensure!(ordered.client() == creator, Error::NotCreator { auction, creator });
        if self.bids.seal(ordered, &auction) {
            ordered.emit(Closed { auction });
        }
        Ok(())
    }

    /// The final bid and the winner, which the organisations sign.
    pub fn outcome(&self, seal: &mut Seal, auction: String) -> Result<Highest, Error> {
        let highest = self.rank(seal, &auction, true)?;
        seal.emit(Decided { auction, amount: highest.amount, winner: highest.winner.clone() });
        Ok(highest)
    }

    /// The highest bid, with all who made it. It is provisional until `final` is true.
    pub fn highest(&self, query: &Query, auction: String) -> Result<Highest, Error> {
        self.rank(query, &auction, self.bids.is_final(query, &auction))
    }

    /// One bidder's bid so far.
    pub fn standing(
        &self,
        query: &Query,
        auction: String,
        /// By default, the caller.
        bidder: Option<ClientId>,
    ) -> Result<Standing, Error> {
        self.terms(query, &auction)?;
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
        self.terms(query, &auction)?;
        let bids = self.bids.at(&auction);
        Ok(Page::of(bids.iter(query, after), limit, |bidder, amount| Standing { bidder, amount }))
    }

    /// An auction's terms and progress.
    pub fn auction(&self, query: &Query, auction: String) -> Result<Lot, Error> {
        let terms = self.terms(query, &auction)?;
        Ok(self.describe(query, auction, terms))
    }

    /// The auctions, in order of name.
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

    fn terms(&self, context: &impl Context, auction: &str) -> Result<Terms, Error> {
        self.auctions.get(context, auction).ok_or_else(|| self.unknown(context, auction))
    }

    fn unknown(&self, context: &impl Context, auction: &str) -> Error {
        let auctions = self.auctions.iter(context, None).map(|(name, _)| name).collect();
        Error::UnknownAuction { auction: auction.into(), auctions }
    }

    fn rank(&self, context: &impl ReadsCrdts, auction: &str, is_final: bool) -> Result<Highest, Error> {
        let Terms { reserve, .. } = self.terms(context, auction)?;
        let highest = self.bids.at(auction).highest(context);
        let (amount, bidders) = highest.map(|highest| (highest.score, highest.keys)).unwrap_or_default();
        let sold = is_final && amount >= reserve.unwrap_or_default();
        let winner = bidders.first().filter(|_| sold).cloned();
        Ok(Highest { amount, bidders, r#final: is_final, winner })
    }

    fn describe(&self, query: &Query, auction: String, terms: Terms) -> Lot {
        let Terms { creator, reserve, closes_at } = terms;
        let bids = self.bids.at(&auction);
        let amount = bids.leader(query).map_or(Money::ZERO, |(_, amount)| amount);
        let status = self.bids.status(query, &auction);
        Lot { auction, creator, reserve, closes_at, amount, bidders: bids.len(query), status }
    }
}
