//! How eagerly a node passes commits on.

use serde::{Deserialize, Serialize};

/// The `[gossip]` table of `node.toml`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct GossipConfig {
    /// The pause between two rounds of pushes. Longer makes larger, cheaper batches.
    pub interval_ms: u32,
    /// How many peers get a push in each round.
    pub fanout: u16,
    /// How often the node reconciles with the next peer in turn, whatever has been pushed.
    pub anti_entropy_ms: u32,
}

impl Default for GossipConfig {
    fn default() -> Self {
        Self { interval_ms: 100, fanout: 3, anti_entropy_ms: 1000 }
    }
}
