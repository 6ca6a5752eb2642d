//! A secret permutation that is applied without ever using a secret as an index.
//!
//! Random keys are sorted by Batcher's merge exchange (Knuth, algorithm 5.2.2 M). Which pairs it compares depends only
//! on the length, so the permutation is the record of which pairs it swapped.

use rand_core::Rng;
use subtle::{Choice, ConditionallySelectable};
use zeroize::Zeroizing;

pub struct Permutation {
    length: usize,
    /// 1 or 0 for each pair.
    swaps: Zeroizing<Vec<u8>>,
}

impl Permutation {
    pub fn random(length: usize, rng: &mut impl Rng) -> Self {
        // With 127 bits, the top bit of a difference says which key is greater, and two are as good as never equal.
        let key = |_| u128::from(rng.next_u64()) << 63 | u128::from(rng.next_u64() >> 1);
        let mut keys = Zeroizing::new((0..length).map(key).collect::<Vec<_>>());
        // A vector that grew would leave copies behind.
        let mut swaps = Zeroizing::new(Vec::with_capacity(pairs(length).count()));
        for (low, high) in pairs(length) {
            let swapped = (keys[high].wrapping_sub(keys[low]) >> 127) as u8;
            swap(&mut keys, low, high, swapped);
            swaps.push(swapped);
        }
        Self { length, swaps }
    }

    pub fn apply<T: ConditionallySelectable>(&self, items: &mut [T]) {
        for ((low, high), &swapped) in pairs(self.length).zip(self.swaps.iter()) {
            swap(items, low, high, swapped);
        }
    }

    pub fn undo<T: ConditionallySelectable>(&self, items: &mut [T]) {
        for ((low, high), &swapped) in pairs(self.length).rev().zip(self.swaps.iter().rev()) {
            swap(items, low, high, swapped);
        }
    }
}

fn swap<T: ConditionallySelectable>(items: &mut [T], low: usize, high: usize, swapped: u8) {
    let (below, above) = items.split_at_mut(high);
    T::conditional_swap(&mut below[low], &mut above[0], Choice::from(swapped));
}

pub(super) fn pairs(length: usize) -> impl DoubleEndedIterator<Item = (usize, usize)> {
    let bits = length.next_power_of_two().trailing_zeros();
    let mut passes = Vec::new();
    for bit in (0..bits).rev() {
        let mask = 1 << bit;
        passes.push((mask, 0, mask));
        passes.extend((bit + 1..bits).rev().map(|higher| (mask, mask, (1 << higher) - mask)));
    }
    passes.into_iter().flat_map(move |(mask, masked, distance): (usize, usize, usize)| {
        (0..length - distance).filter(move |low| low & mask == masked).map(move |low| (low, low + distance))
    })
}
