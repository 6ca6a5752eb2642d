//! Which targets to measure, and at what size.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Step {
    /// CPU and throughput of bids, latency at half of that, and etcd beside them
    Bids,
    /// CPU and throughput of votes, built in and as WebAssembly
    Votes,
    /// CPU with no calls, and latency with few
    Idle,
    /// Latency over the paper's wide-area links
    Wan,
    /// Twice the saturating load
    Overload,
    /// CPU per organisation from 8 to 32 of them
    Orgs,
    /// Throughput and idle latency of ordered calls, on both engines
    Lane,
    /// Bids with 1%, 10% and 100% of ordered calls among them
    Mixed,
    /// What honest clients keep beside one flooding client or one rubbish peer
    Nuisance,
    /// Bids through the gateway
    Gateway,
    /// The four ordering rules on a simulated stream
    Rules,
    /// Costs, memory, disk and restart with a million bids
    MillionBids,
    /// The same with a million voters, and sealing their ballots
    MillionVoters,
}

#[derive(Args)]
pub struct Options {
    /// Which to run [default: all, in this order]
    #[arg(value_enum)]
    pub steps: Vec<Step>,
    /// How long each load lasts
    #[arg(long, default_value_t = 6, value_parser = clap::value_parser!(u16).range(1..=600))]
    pub seconds: u16,
    /// How many bids or voters the large steps go up to
    #[arg(long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1000..=10_000_000))]
    pub size: u32,
    /// The voting contract as WebAssembly [default: built from contracts/voting]
    #[arg(long, value_name = "FILE")]
    pub module: Option<PathBuf>,
}
