//! Fair-ordering rules: each turns the organisations' receive orders into one order that only grows.
//!
//! Everything here is a pure function of its arguments. There is no clock, floating point or hashing, so
//! replicas that make the same calls hold the same state and emit the same order on every platform.
//!
//! ```
//! use orderless_order::{Orderer, Received, Rule};
//!
//! let vote = |calls: &str| calls.chars().map(|call| Received { call, micros: 0 }).collect();
//! let mut orderer = Orderer::new(Rule::RankedPairs);
//! // The last organisation has not reported `c` yet, so it waits.
//! let emitted = orderer.step(&[vote("bac"), vote("abc"), vote("ba")], &|_| false);
//! assert_eq!(emitted, ['b', 'a']);
//! ```

mod aequitas;
mod batch;
mod encoding;
mod orderer;
mod precedence;
mod profile;
mod ranked_pairs;
pub mod rankings;
mod rule;
mod step;
pub mod study;
mod tally;
#[doc(hidden)]
pub mod trace;

pub use orderer::Orderer;
pub use profile::Received;
pub use rankings::{Rankings, RankingsError, order_rankings};
pub use rule::{AequitasParameters, Fraction, Rule, RuleError};
