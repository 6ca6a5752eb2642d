//! A disk with a cache in front of it. What is written is read back at once, and survives a crash only once synced.

use std::sync::{Mutex, MutexGuard};

use orderless_ledger::store::{Changes, MemoryStore, Store, StoreError, View, Visitor};
use tokio::sync::Notify;

/// Where in a write the power fails. The writer gets an error either way, and cannot tell which it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    BeforeSync,
    AfterSync,
}

#[derive(Default)]
pub struct Disk {
    cache: MemoryStore,
    platter: MemoryStore,
    state: Mutex<State>,
    failed: Notify,
}

#[derive(Default)]
struct State {
    unsynced: Vec<Changes>,
    coming: Option<Cut>,
    struck: Option<Cut>,
}

impl Disk {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("a panic ends the run")
    }

    /// What a crash would leave now.
    pub fn durable(&self) -> Self {
        Self { cache: self.platter.clone(), platter: self.platter.clone(), ..Self::default() }
    }

    /// Makes the power fail during the next write, or calls that off.
    pub fn arm(&self, cut: Option<Cut>) {
        self.state().coming = cut;
    }

    pub fn struck(&self) -> Option<Cut> {
        self.state().struck
    }

    /// Returns once the power has failed.
    pub async fn power_failed(&self) {
        self.failed.notified().await;
    }

    fn sync(&self, state: &mut State) -> Result<(), StoreError> {
        state.unsynced.drain(..).try_for_each(|changes| self.platter.write(changes))
    }
}

impl View for Disk {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.cache.get(key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.cache.scan(prefix, from, visit)
    }
}

impl Store for Disk {
    fn snapshot(&self) -> Box<dyn View + '_> {
        self.cache.snapshot()
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        let mut state = self.state();
        self.cache.write(changes.clone())?;
        state.unsynced.push(changes);
        state.struck = state.struck.or(state.coming);
        if state.struck.is_some() {
            self.failed.notify_one();
        }
        if state.struck != Some(Cut::BeforeSync) {
            self.sync(&mut state)?;
        }
        state.struck.map_or(Ok(()), |_| Err(StoreError::Io("the power has failed".into())))
    }
}
