//! The bound that a figure should keep to.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    AtMost(f64),
    AtLeast(f64),
}

impl Target {
    /// By how much a figure is on the good side. It is negative for a miss.
    pub fn margin(self, value: f64) -> f64 {
        match self {
            Self::AtMost(most) => most - value,
            Self::AtLeast(least) => value - least,
        }
    }
}
