//! Secret ballots that anyone can verify: the Belenios protocol, specification 3.3, on Ed25519.
//!
//! There is no clock, thread or global randomness here. Whatever travels has one binary form. Belenios's JSON is made
//! from that, for hashing and for export.
//!
//! An election goes through these in turn:
//!
//! 1. [`Keying`] gives the trustees' key, and with it a [`Setup`] gives the [`Election`].
//! 2. A voter makes a [`Prepared`] ballot, and casts it or gives an [`Audit`] of it.
//! 3. [`Ballot::check`] accepts a ballot, and a [`Tally`] adds it up.
//! 4. A [`Mixer`] shuffles the rankings, and a [`Decryption`] opens those and the sums.
//! 5. An [`Archive`] writes all of it for `belenios-tool`.
//!
//! A sealed bid is an [`envelope`] under such a key, which a [`Decryption`] opens too.

mod archive;
mod ballot;
mod bulk;
mod decryption;
mod election;
pub mod envelope;
mod error;
pub mod group;
mod keying;
mod shuffle;
mod stream;
mod tally;

pub use archive::{Archive, Outcome};
pub use ballot::{Audit, Ballot, Credential, Prepared, ballot_from_json, ballot_json};
pub use decryption::{Decryption, MOST_TOTAL, PartialDecryption, logarithms};
pub use election::{Election, Question, Setup, Shape};
pub use error::{Error, Result};
pub use group::{Ciphertext, Point, Scalar};
pub use keying::{Keying, MOST_TRUSTEES, Secrets, Share, Step, Trustees};
pub use shuffle::{Mixer, Shuffle, coin};
pub use tally::Tally;
