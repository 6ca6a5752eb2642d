//! A partial order over calls, kept transitively closed in both directions as pairs are locked.
//!
//! A row is touched only when it gains a call, so growing the order to a total one costs at most one row
//! operation per pair, however the pairs arrive.

use fixedbitset::FixedBitSet;

use crate::tally::Tally;

pub(crate) struct Precedence {
    before: Vec<FixedBitSet>,
    after: Vec<FixedBitSet>,
}

impl Precedence {
    /// The order on which all voters agree. Every vote must rank every call, without ties.
    pub fn unanimous(tally: &Tally) -> Self {
        let before = (0..tally.calls()).map(|call| {
            let mut never_beaten = tally.beaten_by(call, 1);
            never_beaten.insert(call);
            never_beaten.toggle_range(..);
            never_beaten
        });
        let after = (0..tally.calls()).map(|call| tally.beaten_by(call, tally.voters()));
        Self { before: before.collect(), after: after.collect() }
    }

    pub fn before(&self, call: usize) -> &FixedBitSet {
        &self.before[call]
    }

    pub fn after(&self, call: usize) -> &FixedBitSet {
        &self.after[call]
    }

    /// Leaves in `rivals` only those whose order against `call` is still open.
    pub fn keep_open(&self, call: usize, rivals: &mut FixedBitSet) {
        rivals.difference_with(&self.before[call]);
        rivals.difference_with(&self.after[call]);
        rivals.remove(call);
    }

    /// Puts `call` before all of `rivals`, whose order against it must be open.
    pub fn lock(&mut self, call: usize, rivals: &FixedBitSet) {
        let mut upper = self.before[call].clone();
        upper.insert(call);
        let mut lower = FixedBitSet::with_capacity(rivals.len());
        let mut already_above = upper.clone();
        for rival in rivals.ones() {
            if !lower.put(rival) {
                lower.union_with(&self.after[rival]);
                already_above.intersect_with(&self.before[rival]);
            }
        }
        lower.difference_with(&self.after[call]);
        for above in upper.difference(&already_above) {
            self.after[above].union_with(&lower);
        }
        for below in lower.ones() {
            self.before[below].union_with(&upper);
        }
    }

    /// The calls that follow `call` with nothing known to lie between.
    pub fn directly_after(&self, call: usize) -> FixedBitSet {
        let mut direct = self.after[call].clone();
        for later in self.after[call].ones() {
            if direct[later] {
                direct.difference_with(&self.after[later]);
            }
        }
        direct
    }

    /// The longest sequence in which each call precedes everything not yet listed.
    pub fn settled_prefix(&self) -> Vec<usize> {
        let calls = self.after.len();
        let mut places = vec![None; calls];
        for call in 0..calls {
            let place = self.before[call].count_ones(..);
            if place + 1 + self.after[call].count_ones(..) == calls {
                places[place] = Some(call);
            }
        }
        places.into_iter().map_while(|call| call).collect()
    }
}
