//! The price that the two highest bidders make.

use orderless_sdk::Money;

use crate::listing::{Kind, Terms};

/// The highest maximum, and the highest of any other bidder.
#[derive(Clone, Copy)]
pub(crate) struct TopTwo {
    pub first: Money,
    pub second: Option<Money>,
}

impl Terms {
    pub fn meets_reserve(&self, amount: Money) -> bool {
        self.reserve.is_none_or(|reserve| amount >= reserve)
    }

    /// It is at least the start, at least the reserve once that is met, and at most the first.
    pub fn price(&self, TopTwo { first, second }: TopTwo) -> Money {
        let rivalled = match self.kind {
            Kind::English => second.map(|second| second + self.steps.at(second)),
            Kind::SealedFirst => Some(first),
            Kind::SealedSecond => second,
        };
        let reserve = self.reserve.filter(|reserve| first >= *reserve);
        self.start.max(rivalled.unwrap_or_default()).max(reserve.unwrap_or_default()).min(first)
    }

    /// What a newcomer should bid at least, given the price if anyone has bid.
    pub fn least_bid(&self, price: Option<Money>) -> Money {
        price.map_or(self.start, |price| price + self.steps.at(price))
    }
}
