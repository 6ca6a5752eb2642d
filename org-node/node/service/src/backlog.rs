//! The bundles that wait to be pushed to one peer. Dropping one is safe, since reconciling brings it later.

use std::{collections::BTreeMap, sync::Arc};

use orderless_ledger::{Bundle, Pushed, SignedHeader};

use crate::limits::PUSH_BYTES;

#[derive(Default)]
pub(crate) struct Backlog {
    ledgers: BTreeMap<String, Pushed>,
    bytes: usize,
    /// A peer gets one push at a time, so one that stalls ties up nothing more.
    pub is_sending: bool,
}

impl Backlog {
    /// Adds a bundle of this size, with the header of its block, unless all would no longer fit one request.
    pub fn add(&mut self, head: &SignedHeader, bundle: &Arc<Bundle>, bytes: usize) {
        if self.bytes + bytes > PUSH_BYTES {
            return;
        }
        self.bytes += bytes;
        self.add_head(head).bundles.push(bundle.clone());
    }

    /// Adds a header of the own chain. Only the highest of each ledger is sent.
    pub fn add_head(&mut self, head: &SignedHeader) -> &mut Pushed {
        let empty = || Pushed { head: head.clone(), bundles: Vec::new() };
        let pushed = self.ledgers.entry(head.header.ledger.clone()).or_insert_with(empty);
        if head.header.height > pushed.head.header.height {
            pushed.head = head.clone();
        }
        pushed
    }

    pub fn is_empty(&self) -> bool {
        self.ledgers.is_empty()
    }

    /// All that waits, unless that is nothing or a push is under way. One is then under way.
    pub fn start_sending(&mut self) -> Option<Vec<Pushed>> {
        if self.is_empty() || self.is_sending {
            return None;
        }
        let waiting = std::mem::replace(self, Self { is_sending: true, ..Self::default() });
        Some(waiting.ledgers.into_values().collect())
    }
}
