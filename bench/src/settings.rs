//! What one run does. The flags of `run` and the keys of a scenario file are these same fields.

use std::{path::PathBuf, time::Duration};

use clap::{ArgAction, Parser, ValueEnum};
use orderless_ledger::{
    EngineKind,
    limits::{MAX_MEMBERS, MAX_OPERATIONS},
    order::Rule,
};
use serde::{Deserialize, Serialize};

/// Longer than any run. Clients enrolled in a running network are of no use after it.
pub const VALIDITY: Duration = Duration::from_secs(12 * 60 * 60);

/// Every acknowledged id is kept in memory until the check, which bounds how long a run can be.
const MAX_SECONDS: f64 = 3600.0;
/// Each identity is held by the coordinator and one worker.
const MAX_CLIENTS: f64 = 1e6;
/// Far above what one coordinator can check.
const MAX_RATE: f64 = 1e7;
/// Each worker is a process.
pub const MAX_WORKERS: u16 = 256;

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum System {
    /// Orderless, through the Rust client.
    Orderless,
    /// Orderless, through its HTTP gateway.
    Gateway,
    /// The same through two gateways that share a PostgreSQL database.
    Cluster,
    /// Our model of Fabric's design.
    ExecuteOrderValidate,
    /// Our model of FabricCRDT's design.
    OrderedMerge,
    /// Three members of etcd, with one put in place of each call.
    Etcd,
}

impl System {
    pub fn is_model(self) -> bool {
        matches!(self, Self::ExecuteOrderValidate | Self::OrderedMerge)
    }

    pub fn has_gateway(self) -> bool {
        matches!(self, Self::Gateway | Self::Cluster)
    }

    pub fn is_orderless(self) -> bool {
        self == Self::Orderless || self.has_gateway()
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Orderless => "Orderless",
            Self::Gateway => "Orderless through the gateway",
            Self::Cluster => "Orderless through two gateways on PostgreSQL",
            Self::ExecuteOrderValidate => "Our model of execute-order-validate",
            Self::OrderedMerge => "Our model of ordered merging",
            Self::Etcd => "etcd",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Workload {
    /// Bids on eight auctions.
    Auction,
    /// Votes in eight elections of eight parties.
    Voting,
    /// The paper's synthetic contract.
    Synthetic,
    /// Transfers, which are all ordered.
    Bank,
    /// Bids, with a share of transfers.
    Mixed,
    /// A bidding war on one lot of a private market.
    Market,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Crdt {
    Counter,
    Register,
    Map,
}

/// How a Byzantine organisation misbehaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Fault {
    /// It answers nobody.
    Silent,
    /// It signs write-sets that the contract did not produce.
    Wrong,
    /// It serves clients, and shows its peers nothing.
    Withhold,
    /// One of those three, drawn for each request, as in the paper.
    Arbitrary,
    /// It serves clients, and gives its peers transactions with bad signatures.
    Rubbish,
}

/// One party that wastes the nodes' time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Nuisance {
    /// A client that commits transactions with bad signatures.
    BadSignatures,
    /// A client that has proposals endorsed and never commits them.
    Proposals,
    /// Hundreds of connections that send a byte a second.
    SlowConnections,
    /// A peer that pushes bad transactions, false heights and garbage for the engine.
    RubbishPeer,
}

#[derive(Clone, Debug, PartialEq, Parser, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// What to measure
    #[arg(long, value_enum, default_value = "orderless")]
    pub system: System,
    /// The calls to make
    #[arg(long, value_enum, default_value = "auction")]
    pub workload: Workload,
    /// How many organisations
    #[arg(long, default_value_t = 4)]
    pub orgs: u16,
    /// How many of them endorse and commit a call [default: f+1, and at least 2]
    #[arg(long)]
    pub quorum: Option<u16>,
    /// How many identities call; without --rate, each keeps one call in flight
    #[arg(long, default_value_t = 1000)]
    pub clients: u32,
    /// The percentage of calls that are queries
    #[arg(long, default_value_t = 0.0)]
    pub reads: f64,
    /// The percentage of writes that are ordered [default: 10 for mixed, 0 for synthetic]
    #[arg(long)]
    pub ordered: Option<f64>,
    /// Start this many calls a second, answered or not [default: saturate]
    #[arg(long)]
    pub rate: Option<f64>,
    /// How long to measure
    #[arg(long, default_value_t = 10.0)]
    pub seconds: f64,
    /// Seconds of the same load before that
    #[arg(long, default_value_t = 1.0)]
    pub warm_up: f64,
    /// How many processes make the load [default: 1, or one for each worker in the hosts file]
    #[arg(long)]
    pub workers: Option<u16>,
    /// Auctions or elections [default: 8], or lots, or objects that a synthetic call touches [default: 1]
    #[arg(long)]
    pub objects: Option<u32>,
    /// Operations on each object in a synthetic call
    #[arg(long, default_value_t = 1)]
    pub operations: u32,
    /// The type of the synthetic objects
    #[arg(long, value_enum, default_value = "counter")]
    pub crdt: Crdt,
    /// How many peers a node pushes to at a time [default: the node's]
    #[arg(long)]
    pub gossip_fanout: Option<u16>,
    /// How often it does [default: the node's]
    #[arg(long)]
    pub gossip_interval_ms: Option<u32>,
    /// How many organisations turn Byzantine, one after another, during the run
    #[arg(long, default_value_t = 0)]
    pub byzantine: u16,
    /// What they do
    #[arg(long, value_enum, default_value = "arbitrary")]
    pub fault: Fault,
    /// One party that wastes the nodes' time for the whole run
    #[arg(long, value_enum)]
    pub nuisance: Option<Nuisance>,
    /// Whether clients avoid organisations that have failed them
    #[arg(long, default_value_t = true, action = ArgAction::Set)]
    pub avoid: bool,
    /// Whether a call goes on to other organisations when one fails it. If not, each goes to q at random, once
    #[arg(long, default_value_t = true, action = ArgAction::Set)]
    pub retry: bool,
    /// Give every organisation an equal part of the load, where each worker would keep to q of them
    #[arg(long)]
    pub spread: bool,
    /// Give a call up when it gets 429, instead of sending it again
    #[arg(long)]
    pub shed: bool,
    /// Send an Idempotency-Key with each call to a gateway
    #[arg(long)]
    pub keyed: bool,
    /// Seconds after which a call is given up
    #[arg(long, default_value_t = 30.0)]
    pub timeout: f64,
    /// Put an emulated wide-area link in front of every organisation
    #[arg(long)]
    pub wan: bool,
    /// That link's round trip
    #[arg(long, default_value_t = 100.0)]
    pub round_trip_ms: f64,
    /// The most by which a round trip differs from that
    #[arg(long, default_value_t = 4.0)]
    pub jitter_ms: f64,
    /// That link's rate in each direction, in Mbit/s
    #[arg(long, default_value_t = 100.0)]
    pub megabits: f64,
    /// The ordered lane's engine
    #[arg(long, value_parser = orderless_node::engine_parser(), default_value = "simplex")]
    pub engine: EngineKind,
    /// The ordered lane's rule
    #[arg(long, default_value = "ranked-pairs")]
    pub rule: Rule,
    /// A WebAssembly module to run in place of the workload's built-in contract
    #[arg(long, value_name = "FILE")]
    pub module: Option<PathBuf>,
    /// Fixes the calls' arguments
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self::parse_from(["settings"])
    }
}

/// A setting that cannot be used, by its name as a flag or key.
#[derive(Debug, PartialEq, Eq)]
pub struct BadSetting {
    pub key: &'static str,
    pub cause: String,
}

fn require(key: &'static str, holds: bool, cause: &str) -> Result<(), BadSetting> {
    if holds { Ok(()) } else { Err(BadSetting { key, cause: cause.into() }) }
}

fn within(key: &'static str, value: impl Into<f64>, least: f64, most: f64) -> Result<(), BadSetting> {
    let value = value.into();
    require(key, (least..=most).contains(&value), &format!("must be from {least} to {most}, not {value}"))
}

impl Settings {
    pub fn objects(&self) -> u32 {
        self.objects.unwrap_or(if matches!(self.workload, Workload::Synthetic | Workload::Market) {
            1
        } else {
            8
        })
    }

    /// The percentage of writes that take the ordered lane.
    pub fn ordered(&self) -> f64 {
        match self.workload {
            Workload::Bank => 100.0,
            Workload::Mixed => self.ordered.unwrap_or(10.0),
            _ => self.ordered.unwrap_or(0.0),
        }
    }

    /// How many organisations, counted from the last, get a proxy that can lie in their name.
    pub fn liars(&self) -> u16 {
        self.byzantine.max((self.nuisance == Some(Nuisance::RubbishPeer)).into())
    }

    pub fn timeout(&self) -> Duration {
        Duration::from_secs_f64(self.timeout)
    }

    pub fn check(&self) -> Result<(), BadSetting> {
        self.check_ranges()?;
        let takes_share = matches!(self.workload, Workload::Mixed | Workload::Synthetic);
        require("ordered", self.ordered.is_none() || takes_share, "needs the workload mixed or synthetic")?;
        let is_orderless = self.system.is_orderless();
        require("keyed", !self.keyed || self.system.has_gateway(), "needs the system gateway or cluster")?;
        let is_application = matches!(self.workload, Workload::Auction | Workload::Voting);
        require("system", is_orderless || is_application, "runs only the workloads auction and voting")?;
        if self.workload == Workload::Market {
            require("system", self.system == System::Orderless, "must be orderless for the workload market")?;
            require("nuisance", self.nuisance.is_none(), "does not go with the workload market")?;
        }
        require("byzantine", self.byzantine == 0 || is_orderless, "needs the system orderless or gateway")?;
        let is_plain =
            self.system == System::Orderless && self.ordered() == 0.0 && self.workload != Workload::Market;
        require(
            "retry",
            self.retry || is_plain,
            "can be off only for the system orderless, with no ordered call or market",
        )?;
        let has_ledger_client = !matches!(self.system, System::Gateway | System::Etcd);
        require("spread", !self.spread || has_ledger_client, "needs the system orderless or a model")?;
        require("module", self.module.is_none() || is_orderless, "needs the system orderless or gateway")?;
        let has_bystanders = is_orderless && self.orgs > 1 && self.workload != Workload::Bank;
        require(
            "nuisance",
            self.nuisance.is_none() || has_bystanders,
            "needs Orderless with two organisations, and not the workload bank",
        )?;
        require(
            "nuisance",
            self.nuisance.is_none() || self.byzantine == 0,
            "cannot be joined with byzantine",
        )?;
        require("wan", !self.wan || self.system != System::Etcd, "is not emulated for etcd")
    }

    fn check_ranges(&self) -> Result<(), BadSetting> {
        let orgs = f64::from(self.orgs);
        within("orgs", orgs, 1.0, MAX_MEMBERS as f64)?;
        within("quorum", self.quorum.unwrap_or(1), 1.0, orgs)?;
        within("clients", self.clients, 1.0, MAX_CLIENTS)?;
        within("workers", self.workers.unwrap_or(1), 1.0, f64::from(MAX_WORKERS).min(self.clients.into()))?;
        within("reads", self.reads, 0.0, 100.0)?;
        within("ordered", self.ordered(), 0.0, 100.0)?;
        within("rate", self.rate.unwrap_or(1.0), 0.1, MAX_RATE)?;
        within("seconds", self.seconds, 0.1, MAX_SECONDS)?;
        within("warm-up", self.warm_up, 0.0, MAX_SECONDS)?;
        within("timeout", self.timeout, 0.01, MAX_SECONDS)?;
        within("objects", self.objects(), 1.0, MAX_OPERATIONS as f64)?;
        within("operations", self.operations, 1.0, (MAX_OPERATIONS as u32 / self.objects()).into())?;
        within("gossip-fanout", self.gossip_fanout.unwrap_or(1), 1.0, (orgs - 1.0).max(1.0))?;
        within("gossip-interval-ms", self.gossip_interval_ms.unwrap_or(1), 1.0, 10_000.0)?;
        within("byzantine", self.byzantine, 0.0, orgs - 1.0)?;
        within("round-trip-ms", self.round_trip_ms, 0.0, 10_000.0)?;
        within("jitter-ms", self.jitter_ms, 0.0, self.round_trip_ms)?;
        within("megabits", self.megabits, 0.1, 1e6)?;
        let fits = self.rule.check(self.orgs.into());
        fits.map_err(|cause| BadSetting { key: "rule", cause: format!("does not fit: {cause}") })
    }
}
