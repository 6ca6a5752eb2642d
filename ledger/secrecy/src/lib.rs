//! Secret ballots that anyone can verify: the Belenios protocol, specification 3.3, on Ed25519.
//!
//! There is no clock, thread or global randomness here. Whatever travels has one binary form. Belenios's JSON is made
//! from that, for hashing and for export.

mod archive;
mod ballot;
mod election;
mod error;
pub mod group;
mod tally;

pub use archive::{Archive, Outcome};
pub use ballot::{Audit, Ballot, Credential, Prepared, ballot_from_json, ballot_json};
pub use election::{Election, Question, Setup, Shape};
pub use error::{Error, Result};
pub use group::{Ciphertext, Point, Scalar};
pub use tally::Tally;
