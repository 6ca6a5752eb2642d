//! One score: its additions and raises, which count in the order of their clocks however they arrive.
//!
//! A further operation never lowers the outcome, which is what lets the parent keep only its leaders. Until its first
//! raise a score is a plain sum. From then on the clocks that share their first bytes form a span, whose effect is
//! kept, so an operation reads at most 256 records for each byte of its clock, however far back that lies.

use std::collections::BTreeMap;

use orderless_abi::{Blob, Timestamp};

use super::{
    scope::{Author, Scope},
    sections::{Effect, RAISED, SPANS},
};
use crate::{
    store::{StoreError, overlay::Overlay, reading::Records, table::Key},
    types::format1,
};

const CLOCK_BYTES: usize = size_of::<u64>();

impl Effect {
    fn applied_to(self, score: u128) -> u128 {
        (score + self.added).max(self.floor)
    }

    fn followed_by(self, later: Self) -> Self {
        Self { added: self.added + later.added, floor: later.applied_to(self.floor) }
    }

    /// At one clock the additions come first, so that they cannot carry a score past what it was raised to.
    fn together_with(self, other: Self) -> Self {
        Self { added: self.added + other.added, floor: self.floor.max(other.floor) }
    }
}

impl Scope {
    /// The spans whose clocks share this many bytes.
    fn spans(&self, path: &[Blob], bytes: usize) -> Key<Effect, (Blob,)> {
        self.section(SPANS).with(path).with(&(bytes as u8))
    }

    pub(super) fn add_score(
        &self,
        store: &mut Overlay<'_>,
        Author { clock, format, .. }: Author<'_>,
        path: &[Blob],
        amount: u64,
    ) -> Result<(), StoreError> {
        let amount = u128::from(amount);
        let keeps_clock = format1::keeps_clocks_of_scores(format);
        if keeps_clock {
            self.note_effect(store, path, clock, Effect { added: amount, floor: 0 })?;
        }
        let raised = self.section(RAISED).with(path);
        let Some(mut start) = store.load(&raised)? else {
            return self.change_score(store, path, |score| score + amount);
        };
        if !keeps_clock {
            start += amount;
            store.put(raised, &start);
        }
        let whole = self.sum_up_spans(store, path, &clock.0.to_be_bytes())?;
        self.change_score(store, path, |_| whole.applied_to(start))
    }

    pub(super) fn raise_score(
        &self,
        store: &mut Overlay<'_>,
        clock: Timestamp,
        path: &[Blob],
        least: u64,
    ) -> Result<(), StoreError> {
        self.note_effect(store, path, clock, Effect { added: 0, floor: least.into() })?;
        let raised = self.section(RAISED).with(path);
        if let Some(start) = store.load(&raised)? {
            let whole = self.sum_up_spans(store, path, &clock.0.to_be_bytes())?;
            return self.change_score(store, path, |_| whole.applied_to(start));
        }
        let whole = self.sum_up_spans(store, path, &[])?;
        let start = self.entry(store, path)?.score.unwrap_or(0) - whole.added;
        store.put(raised, &start);
        self.change_score(store, path, |_| whole.applied_to(start))
    }

    fn note_effect(
        &self,
        store: &mut Overlay<'_>,
        path: &[Blob],
        clock: Timestamp,
        effect: Effect,
    ) -> Result<(), StoreError> {
        let key = self.spans(path, CLOCK_BYTES).with(&clock.0.to_be_bytes()[..]);
        let earlier = store.load(&key)?.unwrap_or_default();
        store.put(key, &earlier.together_with(effect));
        Ok(())
    }

    /// Works out anew every span that holds a clock which starts with `changed`. Returns the effect of all clocks.
    fn sum_up_spans(
        &self,
        store: &mut Overlay<'_>,
        path: &[Blob],
        changed: &[u8],
    ) -> Result<Effect, StoreError> {
        for bytes in (0..CLOCK_BYTES).rev() {
            let parts = self.spans(path, bytes + 1).starting_with(&changed[..bytes.min(changed.len())]);
            let mut spans = BTreeMap::<Vec<u8>, Effect>::new();
            store.each(&parts, |(part,), effect| {
                let span = spans.entry(part.iter().copied().take(bytes).collect()).or_default();
                *span = span.followed_by(effect);
                true
            })?;
            for (span, effect) in spans {
                store.put(self.spans(path, bytes).with(&span[..]), &effect);
            }
        }
        store.require(&self.spans(path, 0).with(&[][..]))
    }
}
