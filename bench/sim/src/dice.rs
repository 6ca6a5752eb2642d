//! The one source of chance in a run.

use std::{cell::RefCell, ops::RangeInclusive, time::Duration};

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

pub struct Dice(RefCell<ChaCha8Rng>);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(RefCell::new(ChaCha8Rng::seed_from_u64(seed)))
    }

    pub fn any(&self) -> u64 {
        self.0.borrow_mut().next_u64()
    }

    pub fn fill(&self, bytes: &mut [u8]) {
        self.0.borrow_mut().fill_bytes(bytes);
    }

    pub fn below(&self, bound: usize) -> usize {
        (self.any() % bound as u64) as usize
    }

    pub fn within(&self, range: RangeInclusive<u64>) -> u64 {
        range.start() + self.any() % (range.end() - range.start() + 1)
    }

    pub fn percent(&self, percent: u64) -> bool {
        self.any() % 100 < percent
    }

    /// A time within so many milliseconds, to the microsecond.
    pub fn millis(&self, range: RangeInclusive<u64>) -> Duration {
        Duration::from_micros(self.within(range.start() * 1000..=range.end() * 1000))
    }

    pub fn pick<T: Clone>(&self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn shuffled<T>(&self, mut items: Vec<T>) -> Vec<T> {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
        items
    }

    /// Each of the options, with this chance.
    pub fn some<T, All: FromIterator<T>>(&self, percent: u64, options: impl IntoIterator<Item = T>) -> All {
        options.into_iter().filter(|_| self.percent(percent)).collect()
    }
}
