//! How the rest of the service reaches the lane's thread.

use std::sync::{Arc, Mutex};

use orderless_engine::Engine;
use orderless_ledger::{Blob, OrgId, wire::LogPosition};
use tokio::sync::Notify;

use crate::lock;

/// A running engine, as requests see it.
pub(crate) struct Running {
    pub era: u32,
    pub members: Vec<OrgId>,
    pub engine: Box<dyn Engine>,
}

/// How many calls the node has been sent since it started. The lane paces itself by how fast they grow.
#[derive(Clone, Copy, Default)]
pub(crate) struct Taken {
    pub transactions: usize,
    pub ordered: usize,
}

#[derive(Default)]
pub(crate) struct Mailbox {
    pub engines: Mutex<Vec<Arc<Running>>>,
    /// Why the engine did not start.
    pub engine_failure: Mutex<Option<String>>,
    pub poked: Notify,
    /// A peer has claimed a log longer than this node's was then.
    pub rumour: Mutex<Option<LogPosition>>,
    pub taken: Mutex<Taken>,
    /// The last position after which the peers would not serve the log, since they have pruned it.
    pub left_behind: Mutex<Option<LogPosition>>,
}

impl Mailbox {
    pub fn count_transactions(&self, count: usize) {
        lock(&self.taken).transactions += count;
    }

    pub fn count_ordered(&self, count: usize) {
        lock(&self.taken).ordered += count;
    }

    /// There may be something new to put in a chunk.
    pub fn poke(&self) {
        self.poked.notify_one();
    }

    /// A peer says how long its log is.
    pub fn hear(&self, theirs: LogPosition, ours: LogPosition) {
        if theirs > ours {
            *lock(&self.rumour) = Some(theirs);
            self.poke();
        }
    }

    /// Hands a peer's messages to the engine of their era, if that is running.
    pub fn receive(&self, from: OrgId, era: u32, messages: Vec<Blob>) {
        let Some(running) = lock(&self.engines).iter().find(|running| running.era == era).cloned() else {
            return;
        };
        if let Ok(member) = running.members.binary_search(&from) {
            messages.into_iter().for_each(|message| running.engine.receive(member, message.0.into()));
        }
    }
}
