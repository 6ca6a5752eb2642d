//! Secret ballots that anyone can verify: the Belenios protocol, specification 3.3, on Ed25519.
//!
//! There is no clock, thread or global randomness here. Whatever travels has one binary form. Belenios's JSON is made
//! from that, for hashing and for export.

mod error;
pub mod group;

pub use error::{Error, Result};
pub use group::{Ciphertext, Point, Scalar};
