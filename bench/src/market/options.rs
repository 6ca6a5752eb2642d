//! What to measure of the market, and at what sizes.

use std::time::Duration;

use clap::{Args, ValueEnum};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Step {
    /// Bids on one hot lot, in turns with those on one auction
    Bids,
    /// Reading a lot's price and its history, with ten bidders and with 100,000
    Price,
    /// Deciding and settling 1,000 lots with one deadline, while votes go on
    Deadline,
    /// Listing 200 and 1,000 lots
    Listing,
    /// From close to outcome, for 1,000 sealed bids and for a tie
    Closing,
}

#[derive(Args)]
pub struct Options {
    /// Which to run [default: all, in this order]
    #[arg(value_enum)]
    pub steps: Vec<Step>,
    /// Use tiny sizes, which show only that it works
    #[arg(long)]
    pub quick: bool,
    /// How many runs of each workload, and how many ties [default: 5]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=100))]
    rounds: Option<u32>,
    /// Votes a second around the deadline [default: 1000]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    vote_rate: Option<u32>,
}

pub struct Sizes {
    pub rounds: u32,
    /// Of each run, and of the votes before the deadline.
    pub load: Duration,
    pub warm_up: Duration,
    pub clients: u32,
    /// On the lot whose price is read.
    pub crowd: u64,
    /// How often it is read.
    pub queries: u32,
    /// With one deadline, and in the larger sale that is listed.
    pub lots: usize,
    /// On those lots.
    pub bidders: usize,
    pub vote_rate: u32,
    pub sealed_bids: u64,
}

const FULL: Sizes = Sizes {
    rounds: 5,
    load: Duration::from_secs(3),
    warm_up: Duration::from_secs(1),
    clients: 1000,
    crowd: 100_000,
    queries: 1000,
    lots: 1000,
    bidders: 100,
    vote_rate: 1000,
    sealed_bids: 1000,
};

const QUICK: Sizes = Sizes {
    rounds: 1,
    load: Duration::from_millis(500),
    warm_up: Duration::ZERO,
    clients: 6,
    crowd: 30,
    queries: 5,
    lots: 10,
    bidders: 4,
    vote_rate: 20,
    sealed_bids: 4,
};

impl Options {
    pub fn every_step(quick: bool, rounds: u32) -> Self {
        Self { steps: Vec::new(), quick, rounds: Some(rounds), vote_rate: None }
    }

    pub fn sizes(&self) -> Sizes {
        let sizes = if self.quick { QUICK } else { FULL };
        Sizes {
            rounds: self.rounds.unwrap_or(sizes.rounds),
            vote_rate: self.vote_rate.unwrap_or(sizes.vote_rate),
            ..sizes
        }
    }
}
