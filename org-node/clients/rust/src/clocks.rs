//! Gives each coordination-free call a clock above those of its client's earlier calls.
//!
//! A call takes a [`Turn`] when it is made. Its clock is fixed later, once it is known what other processes and
//! devices have used. That fixes the client's earlier turns too, so clocks rise in the order of the calls, however
//! they are awaited. It starts from the turn's tick, or from the network's time where the machine's is wrong.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, Mutex},
    time::Duration,
};

use orderless_ledger::{ClientId, Timestamp, limits::MAX_CLOCK_LEAD};
use orderless_link::environment::Environment;

use crate::{
    Error,
    clock_file::{ClockFile, Used},
    lock,
    shared_wallet::CLOCK_SLOTS,
};

/// Ticks that are further ahead of the machine's were taken before its clock was set right.
const MAX_SLOT_LEAD: Duration = Duration::from_secs(60);

/// The clients of one folder share one.
#[derive(Default)]
pub(crate) struct Clocks {
    pub file: Option<ClockFile>,
    /// By ledger and client.
    lines: Mutex<HashMap<(String, ClientId), Line>>,
    /// The last tick that was moved into this process's slot.
    last_in_slot: Mutex<Timestamp>,
    /// The highest time that a clock has started from. A corrected time wavers, and must not go back behind it.
    latest: Mutex<Timestamp>,
}

/// One client's turns on one ledger, by their ticks.
#[derive(Default)]
struct Line {
    /// Each with whether it is to be certain.
    unfixed: BTreeMap<Timestamp, bool>,
    fixed: BTreeMap<Timestamp, Timestamp>,
    /// The highest clock given out.
    last: Timestamp,
}

impl Line {
    /// Whether it says nothing about the calls that start from a later time than this.
    fn is_spent(&self, time: Timestamp) -> bool {
        self.unfixed.is_empty() && self.fixed.is_empty() && self.last <= time
    }
}

/// A call's place among its client's calls.
pub(crate) struct Turn {
    clocks: Arc<Clocks>,
    line: (String, ClientId),
    /// The machine's clock when the call was made. No two are equal.
    pub tick: Timestamp,
}

pub(crate) fn after(clock: Timestamp) -> Timestamp {
    Timestamp(clock.0.saturating_add(1))
}

impl Clocks {
    pub fn kept_in(file: ClockFile) -> Self {
        Self { file: Some(file), ..Self::default() }
    }

    fn slot(&self) -> Option<u64> {
        self.file.as_ref()?.shared.as_ref()?.clock_slot()
    }

    /// The first clock from this one on that no other process of a shared wallet gives out.
    fn in_slot(&self, clock: Timestamp) -> Timestamp {
        let Some(slot) = self.slot() else { return clock };
        Timestamp(clock.0.saturating_add(slot.wrapping_sub(clock.0) % CLOCK_SLOTS))
    }

    fn tick(&self, env: &Environment) -> Timestamp {
        let tick = env.tick();
        if self.slot().is_none() {
            return tick;
        }
        let mut last = lock(&self.last_in_slot);
        let is_stale = last.since(tick) > MAX_SLOT_LEAD;
        *last = self.in_slot(if is_stale { tick } else { tick.max(after(*last)) });
        *last
    }

    pub fn take_turn(
        self: &Arc<Self>,
        env: &Environment,
        ledger: &str,
        client: &ClientId,
        certain: bool,
    ) -> Turn {
        let line = (ledger.to_owned(), client.clone());
        let mut lines = lock(&self.lines);
        let tick = self.tick(env);
        lines.entry(line.clone()).or_default().unfixed.insert(tick, certain);
        Turn { clocks: self.clone(), line, tick }
    }

    /// Forgets the clients whose clocks the machine's has overtaken.
    pub fn forget_spent(&self, env: &Environment) {
        let mut lines = lock(&self.lines);
        let passed = env.tick().min(*lock(&self.latest));
        lines.retain(|_, line| !line.is_spent(passed));
    }

    /// The time that the clock of the turn with this tick starts from.
    fn start(&self, tick: Timestamp, corrected: Option<Timestamp>) -> Timestamp {
        let mut latest = lock(&self.latest);
        // No endorser has accepted such a time.
        if corrected.is_some_and(|corrected| *latest > corrected + MAX_CLOCK_LEAD) {
            *latest = Timestamp::default();
        }
        let time = corrected.map_or(tick, |corrected| self.in_slot(corrected.max(after(*latest))));
        *latest = time.max(*latest);
        time
    }

    /// What the folder's processes have used.
    pub async fn used(self: &Arc<Self>, env: &Environment) -> Result<Used, Error> {
        self.with_file(env, ClockFile::read).await
    }

    /// Notes clocks in the folder. Only then may their calls be signed.
    pub async fn keep(self: &Arc<Self>, env: &Environment, used: Used) -> Result<(), Error> {
        self.with_file(env, move |file| file.keep(&used)).await
    }

    async fn with_file<T: Default + Send + 'static>(
        self: &Arc<Self>,
        env: &Environment,
        work: impl FnOnce(&ClockFile) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        if self.file.is_none() {
            return Ok(T::default());
        }
        let clocks = self.clone();
        let work = move || work(clocks.file.as_ref().expect("it was just seen"));
        env.spawn_blocking(work).await.map_err(|_| Error::shutting_down())?
    }
}

impl Turn {
    /// The lowest clock above this one that the process may give out.
    pub fn first_after(&self, clock: Timestamp) -> Timestamp {
        self.clocks.in_slot(after(clock))
    }

    /// If fixing this turn would fix that of a certain call: the lowest clock that it could give out.
    pub fn in_doubt_from(&self, corrected: Option<Timestamp>) -> Option<Timestamp> {
        let lines = lock(&self.clocks.lines);
        let line = &lines[&self.line];
        let (&first, _) = line.unfixed.range(..=self.tick).find(|(_, certain)| **certain)?;
        Some(corrected.unwrap_or(first).max(after(line.last)))
    }

    /// The call's clock. It is above `floor`, unless a later call has fixed it already.
    pub fn fix(self, floor: Timestamp, corrected: Option<Timestamp>) -> Timestamp {
        let mut lines = lock(&self.clocks.lines);
        let line = lines.get_mut(&self.line).expect("a line outlives its turns");
        while let Some(earliest) = line.unfixed.first_entry().filter(|earliest| *earliest.key() <= self.tick)
        {
            let (tick, _) = earliest.remove_entry();
            line.last = self.clocks.start(tick, corrected).max(self.first_after(line.last.max(floor)));
            if tick == self.tick {
                return line.last;
            }
            line.fixed.insert(tick, line.last);
        }
        line.fixed[&self.tick]
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut lines = lock(&self.clocks.lines);
        let Some(line) = lines.get_mut(&self.line) else { return };
        line.unfixed.remove(&self.tick);
        line.fixed.remove(&self.tick);
        if line.is_spent(self.tick.min(*lock(&self.clocks.latest))) {
            lines.remove(&self.line);
        }
    }
}
