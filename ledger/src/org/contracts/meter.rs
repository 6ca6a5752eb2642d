//! Counting what a function costs together with all that it calls: fuel, and what is asked of the host.

use crate::format::limits::{FUEL_PER_WORK, WORK_PER_HOST_CALL};

/// It counts what was refused too, and is the same at every organisation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Meter {
    /// Of the runs that have ended.
    pub(crate) fuel: u64,
    pub(super) host_calls: usize,
    pub(super) read: usize,
    pub(super) written: usize,
    pub(super) conversion_steps: usize,
    pub(super) ledger_calls: usize,
    pub(super) seals: usize,
    /// The bytes of the keys that were asked for one by one.
    pub(super) looked_up: usize,
    /// The bytes of other requests to the host, and of results.
    pub(super) sent: usize,
}

impl Meter {
    /// All of it, counted in bytes written.
    pub(crate) fn work(&self) -> u64 {
        let requests = self.host_calls as u64 * WORK_PER_HOST_CALL + self.sent as u64;
        let reading = (self.read + self.looked_up + self.conversion_steps) as u64 / WORK_PER_HOST_CALL;
        requests + reading + self.fuel / FUEL_PER_WORK
    }
}
