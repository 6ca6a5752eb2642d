//! Elections that a returning officer runs: several questions on a ballot, a roll of keys, and a certified count.
//!
//! Officers' calls are ordered, and each is safe to repeat. A voter is no client of the network: the key of a link signs
//! a ballot, and anyone relays it with `cast`, which needs no coordination.
//!
//! This crate is internal: any release can change it, but for the contract's functions.

mod answers;
mod ballot;
mod ballot_box;
mod blobs;
mod booth;
mod certificate;
mod check;
mod contract;
mod draft;
mod error;
mod events;
mod life;
pub mod limits;
mod record;
mod roll;
mod scopes;
pub mod secret;
mod tally;
mod trustees;
mod turnout;

use std::sync::Arc;

pub use answers::{Election, Fate, Notice, Participation, Point, Summary, Tracked, Turnout, Voter};
pub use ballot::{Answers, Ballot, Form, SALT_BYTES, Stub, VoterKey};
pub use check::{Flaw, check_line, check_name};
pub use draft::{
    Base, Choice, Draft, Language, Method, Motion, Question, Secrecy, Terms, Ties, TrusteeTerms,
};
pub use life::{CertifiedTerms, Elections};
pub use record::Stage;
pub use roll::{Entry, KeyStatus, Origin, RollFigures, RollLine};
pub use scopes::terms_scope;
pub use tally::{Circumstances, Counts, ElectionResult, Figures, tally};

/// The contract as native code.
pub fn contract() -> Arc<dyn orderless_sdk::abi::Contract> {
    orderless_sdk::native::<Elections>()
}
