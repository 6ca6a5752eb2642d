//! The project's main targets for speed. Each is one row, judged by the worst of the findings that count for it.

use serde::{Deserialize, Serialize};

use super::target::Target::{self, AtLeast, AtMost};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    BidOverFloor,
    NewVoterOverFloor,
    BidOverEtcd,
    MoreOrganisations,
    BusiestThread,
    MoreData,
    TransfersOverBids,
    FewOrdered,
    BidsBesideLane,
    Gateway,
    BesideNuisance,
    LoneCall,
    PeakMemory,
}

pub struct Terms {
    pub title: &'static str,
    pub target: Target,
    pub unit: &'static str,
    /// The steps of `targets` that must all have measured it.
    pub steps: &'static [&'static str],
}

impl Goal {
    pub const ALL: [Self; 13] = [
        Self::BidOverFloor,
        Self::NewVoterOverFloor,
        Self::BidOverEtcd,
        Self::MoreOrganisations,
        Self::BusiestThread,
        Self::MoreData,
        Self::TransfersOverBids,
        Self::FewOrdered,
        Self::BidsBesideLane,
        Self::Gateway,
        Self::BesideNuisance,
        Self::LoneCall,
        Self::PeakMemory,
    ];

    pub fn terms(self) -> Terms {
        const MILLIONS: &[&str] = &["million-bids", "million-voters"];
        let terms = |title, target, unit, steps| Terms { title, target, unit, steps };
        match self {
            Self::BidOverFloor => {
                terms("CPU for a bid, over the signature floor", AtMost(1.8), "times", &["bids"])
            }
            Self::NewVoterOverFloor => terms(
                "The same for a new voter's vote, with its certificate",
                AtMost(1.8),
                "times",
                &["new-voters"],
            ),
            Self::BidOverEtcd => terms("CPU for a bid, over an etcd put", AtMost(1.0), "times", &["bids"]),
            Self::MoreOrganisations => terms(
                "Growth of a node's CPU per bid, from 8 to 32 organisations",
                AtMost(25.0),
                "%",
                &["orgs"],
            ),
            Self::BusiestThread => terms("A node's busiest thread, per bid", AtMost(8.0), "µs", &["bids"]),
            Self::MoreData => terms(
                "Growth of a commit's CPU at ten times the data, nodes alone",
                AtMost(15.0),
                "%",
                MILLIONS,
            ),
            Self::TransfersOverBids => terms(
                "Fair-ordered transfers a second, over bids a second",
                AtLeast(0.6),
                "times",
                &["mixed"],
            ),
            Self::FewOrdered => {
                terms("Throughput kept when 1% of calls are ordered", AtLeast(90.0), "%", &["mixed"])
            }
            Self::BidsBesideLane => terms(
                "A bid's latency during a seal or a heavy block, over the usual",
                AtMost(2.0),
                "times",
                &["heavy-block", "million-voters"],
            ),
            Self::Gateway => terms("The gateway, over the Rust client", AtLeast(80.0), "%", &["gateway"]),
            Self::BesideNuisance => {
                terms("Honest throughput beside an abusive client or peer", AtLeast(95.0), "%", &["nuisance"])
            }
            Self::LoneCall => terms("CPU of a lone call, over all processes", AtMost(3.0), "ms", &["idle"]),
            Self::PeakMemory => {
                terms("A node's peak memory at a million calls", AtMost(256.0), "MB", MILLIONS)
            }
        }
    }
}
