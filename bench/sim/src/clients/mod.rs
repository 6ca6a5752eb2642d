//! What the clients of a run do: an election, an auction, a market, a bank and a ticket office, in good faith and otherwise.

mod cheating;
mod collusion;
mod elections;
mod forgery;
mod market;
mod tickets;
mod user;
mod workload;

pub use collusion::hold_poll_among_colluders;
pub use elections::hold_election;
pub use market::{fund_bidders, sell_lot};
pub use tickets::ticket_sales;
pub use workload::{Cast, banking, contest, recover_from_fast_clock};
