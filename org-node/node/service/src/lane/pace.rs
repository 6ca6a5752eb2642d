//! How often a node starts a round of the lane.
//!
//! A round's votes and syncs cost as much as a hundred calls or more, however few it carries. So the more a node has to
//! commit, the longer it pauses after a block before it sends its next chunk. Only the reporting is delayed: the order
//! in which calls were received stays as it is.
//!
//! Ordered calls cause no pause. Their clients wait for the round, so the time would be lost.

use std::time::Duration;

use orderless_link::environment::Instant;

use crate::{
    limits::{BUSY_RATE, FULL_CHUNK, IDLE_LINGER, MAX_CHUNK_PAUSE, RATE_WINDOW},
    mailbox::Taken,
};

/// A pause takes at most one part in this many of the grace period, so that nobody is filled in for it.
const GRACE_PARTS: u32 = 10;

pub(super) struct Pace {
    cores: usize,
    /// When the calls were last counted, and how many there were.
    counted: (Instant, Taken),
    pause: Duration,
    linger: Duration,
    /// When the first and the last block came, of those since a chunk could last go.
    blocks: Option<(Instant, Instant)>,
}

impl Pace {
    pub fn new(cores: usize, now: Instant) -> Self {
        Self {
            cores,
            counted: (now, Taken::default()),
            pause: Duration::ZERO,
            linger: IDLE_LINGER,
            blocks: None,
        }
    }

    /// Follows the load.
    pub fn observe(&mut self, now: Instant, taken: Taken, grace: Duration) {
        let (since, before) = self.counted;
        let elapsed = now - since;
        if elapsed < RATE_WINDOW {
            return;
        }
        let transactions = taken.transactions - before.transactions;
        let ordered = taken.ordered - before.ordered;
        let longest = MAX_CHUNK_PAUSE.min(grace / GRACE_PARTS);
        self.pause = longest.mul_f64(self.load(transactions, elapsed));
        self.linger = IDLE_LINGER + longest.mul_f64(self.load(transactions + ordered, elapsed)) / 2;
        self.counted = (now, taken);
    }

    /// From 0 for an idle node to 1 for a busy one.
    fn load(&self, calls: usize, elapsed: Duration) -> f64 {
        let rate = calls as f64 / elapsed.as_secs_f64() / self.cores.max(1) as f64;
        let (idle, busy) = BUSY_RATE;
        ((rate - idle) / (busy - idle)).clamp(0.0, 1.0)
    }

    /// The engine has delivered a block. That happens at all nodes together, so their pauses end together too.
    pub fn note_block(&mut self, now: Instant) {
        let first = self.blocks.map_or(now, |(first, _)| first);
        self.blocks = Some((first, now));
    }

    /// Until when to hold back a chunk of so many calls, if at all.
    ///
    /// Further blocks can double the pause and no more, or a member that never pauses would keep the others silent.
    pub fn hold_until(&mut self, now: Instant, calls: usize) -> Option<Instant> {
        let (first, last) = self.blocks?;
        let until = (last + self.pause).min(first + 2 * self.pause);
        if now < until && calls < FULL_CHUNK {
            return Some(until);
        }
        self.blocks = None;
        None
    }

    /// How long a leader waits for the last member's chunk. A call is ordered only once all have reported it, and
    /// the chunks of busy nodes come further apart.
    pub fn linger(&self) -> Duration {
        self.linger
    }
}

#[cfg(test)]
mod tests {
    use orderless_link::environment::Environment;

    use super::*;

    const SECOND: Duration = Duration::from_secs(1);
    const GRACE: Duration = Duration::from_secs(2);
    const MANY: Taken = Taken { transactions: 10_000, ordered: 0 };

    /// After a second with so many calls, and then a block.
    fn pace_after(taken: Taken, cores: usize, grace: Duration) -> (Pace, Instant) {
        let start = Environment::system().now();
        let now = start + SECOND;
        let mut pace = Pace::new(cores, start);
        pace.observe(now, taken, grace);
        pace.note_block(now);
        (pace, now)
    }

    #[tokio::test]
    async fn a_node_with_time_to_spare_holds_nothing_back() {
        for (taken, cores) in [(Taken { transactions: 100, ordered: 100 }, 2), (MANY, 64)] {
            let (mut pace, now) = pace_after(taken, cores, GRACE);
            assert_eq!(pace.hold_until(now, 1), None);
            assert_eq!(pace.linger(), IDLE_LINGER);
        }
    }

    #[tokio::test]
    async fn a_busy_node_waits_until_its_pause_is_over_or_its_chunk_is_full() {
        let (mut pace, now) = pace_after(MANY, 2, GRACE);
        assert_eq!(pace.hold_until(now, 1), Some(now + MAX_CHUNK_PAUSE));
        assert_eq!(pace.hold_until(now + MAX_CHUNK_PAUSE, 1), None);
        assert_eq!(pace.hold_until(now, FULL_CHUNK), None);
    }

    #[tokio::test]
    async fn blocks_of_other_members_chunks_do_not_keep_a_busy_node_silent() {
        let (mut pace, start) = pace_after(MANY, 2, GRACE);
        let mut released = Vec::new();
        for block in 1..10 {
            let now = start + MAX_CHUNK_PAUSE / 2 * block;
            pace.note_block(now);
            released.extend(pace.hold_until(now, 1).is_none().then_some(block));
        }
        assert_eq!(released, [4, 9]);
    }

    #[tokio::test]
    async fn ordered_calls_make_a_leader_linger_and_cause_no_pause() {
        let (mut pace, now) = pace_after(Taken { transactions: 0, ordered: 10_000 }, 2, GRACE);
        assert_eq!(pace.hold_until(now, 1), None);
        assert_eq!(pace.linger(), IDLE_LINGER + MAX_CHUNK_PAUSE / 2);
    }

    #[tokio::test]
    async fn the_pause_ends_with_the_load() {
        let (mut pace, now) = pace_after(MANY, 2, GRACE);
        pace.observe(now + SECOND, MANY, GRACE);
        pace.note_block(now + SECOND);
        assert_eq!(pace.hold_until(now + SECOND, 1), None);
    }

    #[tokio::test]
    async fn a_short_grace_period_shortens_the_pause() {
        let (mut pace, now) = pace_after(MANY, 2, SECOND / 2);
        assert_eq!(pace.hold_until(now, 1), Some(now + Duration::from_millis(50)));
    }
}
