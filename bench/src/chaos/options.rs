//! The shape of a trial: what is fixed, and what the flags choose.

use std::path::PathBuf;

use clap::{Args, value_parser};
use orderless_ledger::EngineKind;

pub const LEDGERS: &[&str] = &["voting", "auction", "bank"];

/// One for each side of a partition.
pub const CLIENT_GROUPS: usize = 2;

#[derive(Args)]
pub struct Options {
    /// How many organisations
    #[arg(long, default_value_t = 4, value_parser = value_parser!(u16).range(2..=10))]
    pub orgs: u16,
    /// How many of them endorse and commit a call [default: f+1, and at least 2]
    #[arg(long)]
    pub quorum: Option<u16>,
    /// The ordered lane's engine
    #[arg(long, value_parser = orderless_node::engine_parser(), default_value = "simplex")]
    pub engine: EngineKind,
    /// How long calls and faults go on
    #[arg(long, default_value_t = 60, value_parser = value_parser!(u32).range(1..=3600))]
    pub seconds: u32,
    /// Calls a second
    #[arg(long, default_value_t = 200, value_parser = value_parser!(u32).range(1..=2000))]
    pub rate: u32,
    /// How many voters, bidders and account holders; with few, their calls race more often
    #[arg(long, default_value_t = 20, value_parser = value_parser!(u16).range(2..=1000))]
    pub clients: u16,
    /// The longest that a fault lasts; the default outlasts the grace periods of the lane and of seals
    #[arg(long, default_value_t = 7000, value_parser = value_parser!(u32).range(10..=60_000))]
    pub fault_ms: u32,
    /// After how long the first group of clients gives a call up; the second waits ten times as long
    #[arg(long, default_value_t = 3000, value_parser = value_parser!(u32).range(10..=60_000))]
    pub timeout_ms: u32,
    /// Fixes the calls and the faults, though not their timing [default: a random one]
    #[arg(long)]
    pub seed: Option<u64>,
    /// Run each node as `FILE node --config ..`, such as an installed `orderless` [default: the node built in here]
    #[arg(long, value_name = "FILE")]
    pub program: Option<PathBuf>,
    /// Keep the history, the logs and the stores even if the check passes
    #[arg(long)]
    pub keep: bool,
}
