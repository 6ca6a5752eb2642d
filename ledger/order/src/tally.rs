//! Counts, for every pair of calls, the voters who put the first before the second.
//!
//! The counters are bit-sliced: one machine word holds one binary digit of the counts against a word's worth
//! of rivals. Adding a vote, or finding all rivals with a given count, is then a few operations per word.

use fixedbitset::FixedBitSet;

const WORD_BITS: usize = usize::BITS as usize;

pub(crate) struct Tally {
    calls: usize,
    voters: u32,
    words: usize,
    digits: usize,
    /// Indexed by call, then word of rivals, then binary digit from the lowest.
    counters: Vec<usize>,
}

/// Some calls whose numbers fall within one word of a bit set.
#[derive(Clone, Copy)]
pub(crate) struct Rivals {
    word: usize,
    mask: usize,
}

impl Rivals {
    pub fn add_to(self, set: &mut FixedBitSet) {
        set.as_mut_slice()[self.word] |= self.mask;
    }

    pub fn any_in(self, set: &FixedBitSet) -> bool {
        set.as_slice()[self.word] & self.mask != 0
    }
}

/// The set of all `calls` calls.
pub(crate) fn all_calls(calls: usize) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(calls);
    set.insert_range(..);
    set
}

impl Tally {
    /// An empty tally with room for votes whose weights sum to `voters`.
    pub fn new(calls: usize, voters: u32) -> Self {
        let words = calls.div_ceil(WORD_BITS);
        let digits = (u32::BITS - voters.leading_zeros()) as usize;
        Self { calls, voters, words, digits, counters: vec![0; calls * words * digits] }
    }

    pub fn calls(&self) -> usize {
        self.calls
    }

    pub fn voters(&self) -> u32 {
        self.voters
    }

    /// Counts a vote, given as successive groups of tied calls. What it lists precedes what it does not.
    pub fn add<'a>(&mut self, weight: u32, groups: impl Iterator<Item = &'a [usize]>) {
        let row_length = self.words * self.digits;
        let mut later = all_calls(self.calls);
        for group in groups {
            for &call in group {
                later.remove(call);
            }
            for &call in group {
                let row = &mut self.counters[call * row_length..][..row_length];
                for (counter, &rivals) in row.chunks_exact_mut(self.digits).zip(later.as_slice()) {
                    add_weight(counter, rivals, weight);
                }
            }
        }
    }

    /// The rivals that at least `threshold` voters put after `call`. It must not exceed the voters.
    pub fn beaten_by(&self, call: usize, threshold: u32) -> FixedBitSet {
        let mut beaten = all_calls(self.calls);
        for (word, rivals) in beaten.as_mut_slice().iter_mut().enumerate() {
            // Whether the digits read so far, from the lowest, reach the same digits of the threshold.
            let mut reached = usize::MAX;
            for (place, &digit) in self.counter(call, word).iter().enumerate() {
                reached = if threshold >> place & 1 == 1 { reached & digit } else { reached | digit };
            }
            *rivals &= reached;
        }
        beaten
    }

    /// Divides `rivals` by how many voters put them after `call`. A count recurs once for each word.
    pub fn by_support(&self, call: usize, rivals: &FixedBitSet, mut visit: impl FnMut(u32, Rivals)) {
        for (word, mut left) in rivals.as_slice().iter().copied().enumerate() {
            while left != 0 {
                let sample = left.trailing_zeros();
                let mut support = 0;
                let mut mask = left;
                for (place, &digit) in self.counter(call, word).iter().enumerate() {
                    let set = digit >> sample & 1 == 1;
                    support |= u32::from(set) << place;
                    mask &= if set { digit } else { !digit };
                }
                visit(support, Rivals { word, mask });
                left &= !mask;
            }
        }
    }

    fn counter(&self, call: usize, word: usize) -> &[usize] {
        &self.counters[(call * self.words + word) * self.digits..][..self.digits]
    }
}

/// A ripple-carry adder that runs on every rival in the word at once.
fn add_weight(counter: &mut [usize], rivals: usize, weight: u32) {
    let mut carry = 0;
    for (place, digit) in counter.iter_mut().enumerate() {
        let addend = if weight >> place & 1 == 1 { rivals } else { 0 };
        let half = *digit ^ addend;
        (*digit, carry) = (half ^ carry, (*digit & addend) | (half & carry));
    }
}
