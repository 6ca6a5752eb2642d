//! Tells a lane that is stalled from one that is idle or busy.

use std::time::{Duration, Instant};

use orderless_ledger::wire::LaneStatus;

/// Follows the statuses of one lane.
#[derive(Default)]
pub struct Stall {
    /// How much the lane had run when work was first seen to wait, and when that was.
    waiting: Option<(u64, Instant)>,
}

impl Stall {
    /// For how long calls or seals have waited, and none has run.
    pub fn observe(&mut self, lane: &LaneStatus, now: Instant) -> Duration {
        if lane.pending == 0 && lane.open_seals == 0 {
            self.waiting = None;
            return Duration::ZERO;
        }
        self.waiting.take_if(|(executed, _)| *executed != lane.executed);
        let (_, since) = self.waiting.get_or_insert((lane.executed, now));
        now - *since
    }
}

#[cfg(test)]
mod tests {
    use orderless_ledger::{Timestamp, wire::LogPosition};

    use super::*;

    #[test]
    fn only_waiting_without_progress_counts() {
        let start = Instant::now();
        let mut stall = Stall::default();
        let mut at = |second, executed, pending| {
            let position = LogPosition { era: 0, height: second };
            let lane =
                LaneStatus { position, time: Timestamp(0), executed, pending, open_seals: 0, silent: vec![] };
            stall.observe(&lane, start + Duration::from_secs(second)).as_secs()
        };
        let seen = [at(0, 5, 0), at(60, 5, 1), at(70, 5, 2), at(71, 6, 1), at(75, 6, 1), at(80, 7, 0)];
        assert_eq!(seen, [0, 0, 10, 0, 4, 0]);
    }
}
