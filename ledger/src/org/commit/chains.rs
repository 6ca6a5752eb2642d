//! An organisation's own chains: whose turn it is to write, and what the latest writes have added.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, Mutex, MutexGuard},
};

use orderless_abi::{Timestamp, TxId};

use crate::{
    format::{limits::CACHED_IDS, merkle::Tree},
    org::{
        keys::{Keys, Signer},
        membership::admission::Membership,
    },
    store::{StoreError, chains::Chains, records::Owner, staging::StagingStore},
    sync::{Recent, lock},
    types::chain::Block,
};

/// What lasts from one write to the next.
#[derive(Default)]
pub(super) struct Writer {
    /// A failed write may or may not be on disk, so no other block may be signed at its height.
    pub(super) halted: bool,
    /// When the allowance of rejections is whole again.
    pub(super) rejections_until: Timestamp,
}

/// The blocks of a finished write with their trees, by ledger and height.
pub(crate) type Written = HashMap<(String, u64), (Block, Tree)>;

/// One chain for each ledger, and one for governance.
pub(crate) struct OwnChains {
    pub(super) owner: Owner,
    pub(super) store: Arc<StagingStore>,
    pub(super) membership: Arc<Membership>,
    pub(super) keys: Arc<Keys>,
    writer: Mutex<Writer>,
    /// Held while waiting for `writer`, so that whoever has just written cannot go again ahead of one who waits.
    next_writer: Mutex<()>,
    /// Of the chains that are not empty.
    heights: Mutex<BTreeMap<String, u64>>,
    /// Transactions recently accepted, each with its ledger.
    recent: Mutex<Recent<TxId, Arc<str>>>,
}

impl OwnChains {
    pub(crate) fn open(
        owner: Owner,
        store: Arc<StagingStore>,
        membership: Arc<Membership>,
        keys: Arc<Keys>,
    ) -> Result<Self, StoreError> {
        let mut heights = BTreeMap::new();
        for name in membership.network().current().chains() {
            let height = store.head(name)?.block.height;
            if height > 0 {
                heights.insert(name.to_owned(), height);
            }
        }
        Ok(Self {
            owner,
            store,
            membership,
            keys,
            writer: Mutex::default(),
            next_writer: Mutex::default(),
            heights: Mutex::new(heights),
            recent: Mutex::new(Recent::new(CACHED_IDS)),
        })
    }

    /// Waits for the turn to write.
    pub(super) fn writer(&self) -> MutexGuard<'_, Writer> {
        let _next = lock(&self.next_writer);
        lock(&self.writer)
    }

    /// What signs the next block.
    pub(crate) fn signer(&self) -> Signer {
        self.keys.signer(&self.membership.network())
    }

    /// The height of each chain that is not empty, in order of name.
    pub(crate) fn heights(&self) -> Vec<(String, u64)> {
        lock(&self.heights).clone().into_iter().collect()
    }

    /// Those of the transactions that were not accepted lately. It does not read the store.
    pub(crate) fn not_just_accepted(&self, ledger: &str, ids: &[TxId]) -> Vec<TxId> {
        let recent = lock(&self.recent);
        ids.iter().filter(|id| recent.get(id).is_none_or(|held| **held != *ledger)).copied().collect()
    }

    /// Takes note of a write that has been synced.
    pub(super) fn note_written(&self, heights: impl Iterator<Item = (String, u64)>, written: &Written) {
        lock(&self.heights).extend(heights.filter(|(_, height)| *height > 0));
        let mut recent = lock(&self.recent);
        for ((ledger, _), (block, _)) in written {
            let ledger: Arc<str> = ledger.as_str().into();
            for id in block.accepted() {
                recent.insert(id, ledger.clone());
            }
        }
    }
}
