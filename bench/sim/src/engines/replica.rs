//! An engine as a state machine, which does nothing between its turns.

use std::time::Duration;

use bytes::Bytes;
use orderless_ledger::{Blob, Timestamp};

/// One member's engine for one era. Dropping it is a crash.
pub trait Replica {
    /// Offers a blob in place of this member's previous one.
    fn submit(&mut self, blob: Blob);

    fn receive(&mut self, from: usize, message: Bytes);

    /// The node has run the log up to this height. It matters only to an engine that remembers what it delivered.
    fn acknowledge(&mut self, _height: u64) {}

    /// Does what is due at the true time `now`, when the host's clock shows `clock`.
    fn turn(&mut self, now: Duration, clock: Timestamp) -> Turn;
}

#[derive(Default)]
pub struct Turn {
    /// Each for the member with that index.
    pub messages: Vec<(usize, Bytes)>,
    /// The next blocks of the log, with their heights.
    pub agreed: Vec<(u64, Vec<Blob>)>,
    /// When the next turn is due if nothing arrives.
    pub next: Duration,
}
