//! Which targets to measure, and at what size.

use std::{path::PathBuf, time::Duration};

use clap::{Args, ValueEnum, value_parser};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Step {
    /// CPU and throughput of bids, in turns with etcd, and latency at half of that
    Bids,
    /// CPU and throughput of votes, built in and as WebAssembly
    Votes,
    /// CPU of a vote by a new voter
    NewVoters,
    /// CPU with no calls, and CPU and latency with few
    Idle,
    /// Latency over the paper's wide-area links
    Wan,
    /// Twice the saturating load
    Overload,
    /// CPU per organisation from 8 to 32 of them
    Orgs,
    /// One node alone under a recorded load, on one core and on two
    Cores,
    /// Throughput and idle latency of ordered calls, on both engines
    Lane,
    /// Bids with 1%, 10% and 100% of ordered calls among them
    Mixed,
    /// Latency of bids while the lane runs one very large call
    HeavyBlock,
    /// What honest clients keep beside one flooding client or one rubbish peer
    Nuisance,
    /// Bids through the gateway
    Gateway,
    /// The SQL mirror, on a backlog and beside a paced load
    Mirror,
    /// Bids through two gateways on PostgreSQL, in turns with one on its own store
    Cluster,
    /// Memory of a gateway with 5,000 streams of events
    Streams,
    /// The four ordering rules on a simulated stream
    Rules,
    /// Costs, memory, disk and restart with a million bids
    MillionBids,
    /// The same with a million voters, and bids while their ballots are sealed
    MillionVoters,
    /// Every step of the command `market`
    Market,
    /// An open, ranked election of 100,000 voters
    OpenElection,
    /// A secret, ranked election of 10,000 voters
    RankedElection,
    /// A secret plurality election of 5,000 voters
    PluralityElection,
    /// The same with 100,000 voters; it runs only if it is named
    LargePluralityElection,
}

#[derive(Args)]
pub struct Options {
    /// Which to run [default: all but the last, in this order]
    #[arg(value_enum)]
    steps: Vec<Step>,
    /// Leave out these steps
    #[arg(long, value_enum, value_name = "STEP,..", value_delimiter = ',', hide_possible_values = true)]
    skip: Vec<Step>,
    /// Use tiny sizes, which show only that it works
    #[arg(long)]
    pub quick: bool,
    /// How many runs each median is of [default: 3, and 5 for bids]
    #[arg(long, value_parser = value_parser!(u32).range(1..=100))]
    pub rounds: Option<u32>,
    /// How long each saturating load lasts; most paced ones last half as long [default: 2]
    #[arg(long, value_parser = value_parser!(u16).range(1..=600))]
    seconds: Option<u16>,
    /// How many bids or voters the large steps go up to [default: 1000000]
    #[arg(long, value_parser = value_parser!(u32).range(1000..=10_000_000))]
    size: Option<u32>,
    /// The voting contract as WebAssembly [default: built from contracts/voting]
    #[arg(long, value_name = "FILE")]
    pub module: Option<PathBuf>,
    /// The `orderless` command, for the elections [default: the one beside this program]
    #[arg(long, value_name = "FILE")]
    pub program: Option<PathBuf>,
    /// Also write the tables to this file, as Markdown
    #[arg(long, value_name = "FILE")]
    pub markdown: Option<PathBuf>,
}

pub struct Sizes {
    pub rounds: u32,
    /// Of the step `bids`, which three goals rest on.
    pub bid_rounds: u32,
    /// Of one saturating load.
    pub seconds: f64,
    pub warm_up: Duration,
    pub clients: u32,
    pub orgs: [u16; 3],
    /// In one run.
    pub new_voters: u32,
    /// Bids that a lone node is given.
    pub recorded: u64,
    /// Names in the call that makes a heavy block.
    pub roll: u32,
    /// What the large steps go up to.
    pub calls: u32,
    /// In which a large network is compared with a small one.
    pub turns: u32,
    /// Of events, at one gateway.
    pub streams: u32,
}

const FULL: Sizes = Sizes {
    rounds: 3,
    bid_rounds: 5,
    seconds: 2.0,
    warm_up: Duration::from_millis(500),
    clients: 1000,
    orgs: [8, 16, 32],
    new_voters: 15_000,
    recorded: 100_000,
    roll: 100_000,
    calls: 1_000_000,
    turns: 10,
    streams: 5000,
};

const QUICK: Sizes = Sizes {
    rounds: 1,
    bid_rounds: 2,
    seconds: 0.3,
    warm_up: Duration::ZERO,
    clients: 6,
    orgs: [4, 5, 6],
    new_voters: 20,
    recorded: 60,
    roll: 100,
    calls: 100,
    turns: 1,
    streams: 10,
};

impl Options {
    pub fn steps(&self) -> Vec<Step> {
        let mut steps = self.steps.clone();
        if steps.is_empty() {
            steps.extend(Step::value_variants().iter().filter(|step| **step != Step::LargePluralityElection));
        }
        steps.retain(|step| !self.skip.contains(step));
        steps
    }

    pub fn sizes(&self) -> Sizes {
        let sizes = if self.quick { QUICK } else { FULL };
        Sizes {
            rounds: self.rounds.unwrap_or(sizes.rounds),
            bid_rounds: self.rounds.unwrap_or(sizes.bid_rounds),
            seconds: self.seconds.map_or(sizes.seconds, f64::from),
            calls: self.size.unwrap_or(sizes.calls),
            ..sizes
        }
    }
}
