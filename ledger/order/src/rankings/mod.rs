//! Reads complete rankings from text and orders them with any rule.
//!
//! The text is a PrefLib `.soc` file, whose lines read `count: 3,1,2`, or has one vote on each line. Names are
//! separated by commas, semicolons, `>`, tabs or spaces, and may be quoted. Blank lines and `#` comments
//! are skipped. A count is a weight, so a large one costs neither memory nor time.
//!
//! ```
//! use orderless_order::{Rankings, Rule, order_rankings};
//!
//! let rankings = Rankings::parse("2: 3,1,2\n1: 1,2,3\n")?;
//! assert_eq!(order_rankings(&rankings, Rule::RankedPairs), ["3", "1", "2"]);
//! # Ok::<(), orderless_order::RankingsError>(())
//! ```

mod arrivals;
mod complete;
mod error;
mod limits;
mod syntax;

#[doc(hidden)]
pub use self::arrivals::Arrivals;
pub use self::complete::{Rankings, order_rankings};
pub use self::error::{Cause, RankingsError};
pub use self::limits::{MAX_ALTERNATIVES, MAX_VOTERS};
