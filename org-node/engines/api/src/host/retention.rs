//! Decides how much of the acknowledged log an engine keeps for members that lag.
//!
//! The bound does not depend on what other members say, so neither a dead one nor a liar can fill the disk.

use std::collections::VecDeque;

/// The newest acknowledged blocks are kept while they fit both figures.
#[derive(Clone, Copy, Debug)]
pub struct Retention {
    /// How many blocks, empty ones included.
    pub blocks: u64,
    /// How many bytes of blobs. Blocks acknowledged before the engine started are not weighed.
    pub bytes: usize,
}

impl Retention {
    /// Covers a restart under load, or hours of quiet. The application has its own copy for longer absences.
    pub const STANDARD: Self = Self { blocks: 16_384, bytes: 256 << 20 };
}

/// The blocks that are kept.
pub(super) struct Window {
    retention: Retention,
    /// Heights and sizes, oldest first.
    blocks: VecDeque<(u64, usize)>,
    bytes: usize,
    start: u64,
}

impl Window {
    pub(super) fn new(retention: Retention) -> Self {
        Self { retention, blocks: VecDeque::new(), bytes: 0, start: 0 }
    }

    pub(super) fn start(&self) -> u64 {
        self.start
    }

    pub(super) fn push(&mut self, height: u64, bytes: usize) {
        self.blocks.push_back((height, bytes));
        self.bytes += bytes;
        self.start = self.start.max(height.saturating_sub(self.retention.blocks) + 1);
        while let Some(&(oldest, bytes)) = self.blocks.front()
            && (oldest < self.start || self.bytes > self.retention.bytes)
        {
            self.blocks.pop_front();
            self.bytes -= bytes;
            self.start = self.start.max(oldest + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tighter_bound_decides() {
        let mut window = Window::new(Retention { blocks: 3, bytes: 100 });
        let starts = [(1, 0), (2, 0), (3, 0), (4, 60), (5, 40), (6, 1), (50, 0)].map(|(height, bytes)| {
            window.push(height, bytes);
            window.start()
        });
        assert_eq!(starts, [1, 1, 1, 2, 3, 5, 48]);
    }
}
