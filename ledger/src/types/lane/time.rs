//! The lane's two clocks, which both follow from the timestamps of the latest chunks.
//!
//! **Lane time** closes scopes and ends certificates. That cannot be undone, so it takes a majority of clocks, and
//! never falls. The **grace clock** only measures how long the lane has waited. It takes f+1 clocks, so that a liar
//! cannot start a wait in the past, and it falls when they are put right, so that no wait outlasts a wrong clock.

use orderless_abi::Timestamp;

use super::state::{Lane, Voter};
use crate::{
    format::versions::Format,
    types::{config::Config, format1},
};

impl Voter {
    /// Takes the time of a chunk, in place of the one before.
    pub(super) fn stamp(&mut self, config: &Config, time: Timestamp) {
        self.time = match config.format {
            Format::FIRST => format1::voter_time(self.time, time),
            _ => time,
        };
    }

    /// Whether the lane holds a time for it that its clock has not reached, and would take a correction.
    pub(crate) fn is_ahead_of(&self, config: &Config, now: Timestamp) -> bool {
        config.format > Format::FIRST && now < self.time
    }
}

impl Lane {
    /// The latest time that so many clocks have reached.
    fn reached_by(&self, clocks: usize) -> Timestamp {
        let mut times: Vec<Timestamp> = self.voters.values().map(|voter| voter.time).collect();
        times.sort_unstable_by(|first, second| second.cmp(first));
        times[clocks - 1]
    }

    /// The time by which grace periods start and end. In format 1 that is lane time.
    pub(super) fn grace_clock(&self, config: &Config) -> Timestamp {
        match config.format {
            Format::FIRST => self.time,
            _ => self.reached_by(config.one_honest()),
        }
    }

    /// Follows a block's timestamps. A grace period that began by a wrong clock begins again.
    pub(super) fn advance_time(&mut self, config: &Config) {
        let clocks = match config.format {
            Format::FIRST => format1::clocks_for_lane_time(config),
            _ => config.majority(),
        };
        self.time = self.time.max(self.reached_by(clocks));
        let now = self.grace_clock(config);
        let votes = self.pending.values_mut().map(|pending| &mut pending.since);
        let seals = self.seals.values_mut().map(|seal| &mut seal.quorate_since);
        for since in votes.chain(seals).flatten() {
            *since = now.min(*since);
        }
    }

    /// Forgets the timestamps that lane time does not bear out. Their members may be gone, or restored.
    pub(super) fn forget_fast_clocks(&mut self, config: &Config) {
        if config.format > Format::FIRST {
            for voter in self.voters.values_mut() {
                voter.time = voter.time.min(self.time);
            }
        }
    }

    /// The earliest time that a voter has yet to report, for something to happen without any new call.
    pub(crate) fn deadline(&self, config: &Config, voter: &Voter) -> Option<Timestamp> {
        let now = self.grace_clock(config);
        let votes = self.pending.values().filter_map(|pending| Some(pending.since? + config.grace()));
        let seals = self.seals.values().filter_map(|seal| Some(seal.quorate_since? + config.seal_grace()));
        let graces = votes.chain(seals).filter(|&end| end > now);
        let timer = self.next_timer.filter(|&at| at > self.time);
        graces.chain(timer).filter(|&deadline| deadline > voter.time).min()
    }
}
