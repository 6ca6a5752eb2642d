//! A bidding war in a market: the maxima that are bid, and a plain model of who leads at what price.

use std::cmp::Reverse;

use orderless_ledger::ClientId;
use orderless_market::{Lot, Steps};
use orderless_sdk::Money;
use serde::{Deserialize, Serialize};

use crate::settings::MAX_WORKERS;

/// The least bid on every lot.
pub const START: Money = units(1);
/// One bid in so many falls short...
const SHORT_ONE_IN: u32 = 4;
/// ...by what the price rises in this many turns.
const SHORT_BY_TURNS: u64 = 100;

pub const fn units(units: u64) -> Money {
    Money::from_cents(units as u128 * 100)
}

/// Which of a worker's calls one is.
#[derive(Clone, Copy)]
pub struct Turn {
    pub worker: usize,
    pub number: u64,
}

impl Turn {
    /// Most are above all of that worker's earlier ones. No two turns give the same, so there is never a tie.
    pub fn maximum(self, random: &mut fastrand::Rng) -> Money {
        let falls_short = random.u32(..SHORT_ONE_IN) == 0;
        let rank = if falls_short { 2 * self.number + 1 } else { 2 * (self.number + SHORT_BY_TURNS) };
        START + units(rank * u64::from(MAX_WORKERS) + self.worker as u64)
    }
}

/// All that decides an English or a second-price lot.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Leaders {
    /// The two highest bidders, the highest first. Of equal bids, the one noted first leads.
    top: Vec<(ClientId, Money)>,
    /// The highest bid that may or may not have counted.
    doubtful: Money,
}

impl Leaders {
    pub fn note(&mut self, bidder: &ClientId, max: Money) {
        match self.top.iter_mut().find(|(leader, _)| leader == bidder) {
            Some((_, highest)) => *highest = max.max(*highest),
            None => self.top.push((bidder.clone(), max)),
        }
        self.top.sort_by_key(|(_, max)| Reverse(*max));
        self.top.truncate(2);
    }

    pub fn note_doubtful(&mut self, max: Money) {
        self.doubtful = self.doubtful.max(max);
    }

    pub fn add(&mut self, other: Self) {
        other.top.iter().for_each(|(bidder, max)| self.note(bidder, *max));
        self.note_doubtful(other.doubtful);
    }

    /// The leader and the price. A sealed lot has no steps.
    fn standing(&self, steps: Option<&Steps>) -> (Option<&ClientId>, Money) {
        match &self.top[..] {
            [] => (None, START),
            [(only, _)] => (Some(only), START),
            [(leader, first), (_, second), ..] => {
                let reached = steps.and_then(|steps| steps.0.iter().rfind(|(from, _)| from <= second));
                let step = reached.map_or(Money::ZERO, |(_, step)| *step);
                (Some(leader), (*second + step).min(*first))
            }
        }
    }

    /// What is wrong with a lot that has had these bids.
    pub fn judge(&self, lot: &Lot) -> Option<String> {
        let (leader, price) = self.standing(lot.steps.as_ref());
        let second = self.top.get(1).map_or(Money::ZERO, |(_, max)| *max);
        let is_right = if self.doubtful > second {
            lot.price >= Some(price)
        } else {
            lot.leader.as_ref() == leader && lot.price == Some(price)
        };
        if is_right {
            return None;
        }
        let found = describe(lot.leader.as_ref(), lot.price.unwrap_or_default());
        Some(format!("gives {} to {found}, and the bids give it to {}", lot.lot, describe(leader, price)))
    }
}

fn describe(leader: Option<&ClientId>, price: Money) -> String {
    format!("{} at {price}", leader.map_or("nobody", ClientId::as_str))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn maxima_mostly_rise_and_never_tie() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut seen = HashSet::new();
        for worker in 0..2 {
            let mut highest = Money::ZERO;
            let mut rises = 0;
            for number in 0..1000 {
                let max = Turn { worker, number }.maximum(&mut random);
                assert!(seen.insert(max), "{max} is bid twice");
                rises += u32::from(max > highest);
                highest = highest.max(max);
            }
            assert!((700..800).contains(&rises), "{rises} rises");
        }
    }

    #[test]
    fn the_price_is_a_step_above_the_highest_rival() {
        let steps = Steps(vec![(units(0), units(1)), (units(20), units(5))]);
        let standing = |bids: &[(&str, u64)]| {
            let mut leaders = Leaders::default();
            for (name, max) in bids {
                leaders.note(&ClientId::new(name, "org1").unwrap(), units(*max));
            }
            let (leader, price) = leaders.standing(Some(&steps));
            (leader.unwrap().name().to_string(), price)
        };
        assert_eq!(standing(&[("ann", 10), ("ann", 50)]), ("ann".into(), START));
        assert_eq!(standing(&[("ann", 40), ("bob", 20), ("cy", 9), ("ann", 50)]), ("ann".into(), units(25)));
        assert_eq!(standing(&[("ann", 20), ("bob", 22)]), ("bob".into(), units(22)));
        assert_eq!(standing(&[("bob", 20), ("ann", 20)]), ("bob".into(), units(20)));
    }
}
