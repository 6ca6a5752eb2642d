//! The transactions of a scope that no ordered call has attached yet.
//!
//! Every withdrawal asks for them first, and there are usually none. So it is remembered up to where a scope has none,
//! and only later blocks are read.

use std::sync::Mutex;

use orderless_abi::{MAX_PAGE, ScopeStatus, TxId};

use crate::{
    format::limits::{CACHED_SCOPES, MAX_SCOPE_BYTES},
    store::{
        StoreError, View,
        chains::Chains,
        reading::Records,
        records::Head,
        tables::{ATTACHED, SCOPE_IDS},
    },
    sync::{Recent, lock},
};

pub(crate) struct Unagreed {
    /// By ledger and scope, an end of the chain at which there were none. What is attached stays so until the seal.
    none_at: Mutex<Recent<(String, String), Head>>,
}

impl Unagreed {
    pub(super) fn new() -> Self {
        Self { none_at: Mutex::new(Recent::new(CACHED_SCOPES)) }
    }

    /// The first page of them, in a snapshot.
    pub(super) fn list(&self, view: &dyn View, ledger: &str, scope: &str) -> Result<Vec<TxId>, StoreError> {
        let head = view.head(ledger)?;
        let key = (ledger.to_owned(), scope.to_owned());
        let known = lock(&self.none_at).get(&key).cloned();
        if let Some(known) = known {
            if (known.accepted, known.late) == (head.accepted, head.late) {
                return Ok(Vec::new());
            }
            let blocks = SCOPE_IDS.with(ledger).with(scope);
            let later = blocks.clone().range().after(blocks.with(&known.block.height));
            if view.page(&later, 1)?.is_empty() {
                return Ok(Vec::new());
            }
        }
        let ids = read(view, ledger, scope)?;
        if ids.is_empty() && scope.len() <= MAX_SCOPE_BYTES {
            lock(&self.none_at).insert(key, head);
        }
        Ok(ids)
    }
}

fn read(view: &dyn View, ledger: &str, scope: &str) -> Result<Vec<TxId>, StoreError> {
    if matches!(view.status(ledger, scope)?, ScopeStatus::Closing | ScopeStatus::Final) {
        return Ok(Vec::new());
    }
    let attached = view.all(&ATTACHED.with(ledger).with(scope).range())?;
    let is_attached = |id: &TxId| attached.binary_search_by(|((other,), ())| other.cmp(id)).is_ok();
    let held = view.held_in(ledger, scope)?.into_iter();
    let unagreed = held.filter(|held| held.accepted && !is_attached(&held.id));
    Ok(unagreed.map(|held| held.id).take(MAX_PAGE as usize).collect())
}
