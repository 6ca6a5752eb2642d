//! How long each kind of request usually takes, and so when another organisation should be asked too.

use std::{sync::Mutex, time::Duration};

use crate::{
    limits::{FIRST_LATENCY, HEDGE},
    lock,
};

/// What is asked. Each kind has its own usual latency.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RequestKind {
    Endorse,
    Query,
    Commit,
    Other,
    /// Requests that the node holds until something happens, so that a late answer is no fault.
    Waiting,
}

/// The usual latency of each [`RequestKind`].
#[derive(Default)]
pub(crate) struct Latencies(Mutex<[Option<Duration>; 5]>);

impl Latencies {
    pub fn patience(&self, kind: RequestKind) -> Duration {
        (3 * lock(&self.0)[kind as usize].unwrap_or(FIRST_LATENCY) + HEDGE.0).min(HEDGE.1)
    }

    /// It rises faster than it falls: asking more organisations makes an overload worse.
    pub fn observe(&self, kind: RequestKind, sample: Duration) {
        let usual = &mut lock(&self.0)[kind as usize];
        *usual = Some(match *usual {
            None => sample,
            Some(usual) if sample > usual => (usual + sample) / 2,
            Some(usual) => (7 * usual + sample) / 8,
        });
    }
}
