//! The transactions that the own chain had accepted for a seal at some height. No later write changes that list.

use std::sync::{Arc, Mutex};

use crate::{
    format::{encoding::NetworkId, limits::SET_IDS},
    store::{
        StoreError, View,
        chains::{Chains, sort_key},
        reading::Records,
        tables::SCOPE_IDS,
    },
    sync::lock,
    types::{lane::chunk::SealName, ordered::seal_id, reported::Listed},
};

/// One such list.
pub(super) struct Accepted {
    name: SealName,
    pub(super) height: u64,
    /// In order of id.
    pub(super) ids: Vec<Listed>,
    /// The ids and scopes that were read for it. A short list may have taken many.
    pub(super) work: usize,
}

/// Reads lists, and keeps two costly ones, since a seal's reports are all compared with one and served from it.
#[derive(Default)]
pub(crate) struct AcceptedLists {
    /// The last that was read up to the chain's head. No peer's request replaces it.
    latest: Kept,
    /// The last that was read for a stored set.
    served: Kept,
}

#[derive(Default)]
struct Kept(Mutex<Option<Arc<Accepted>>>);

impl Kept {
    fn of(&self, name: &SealName) -> Option<Arc<Accepted>> {
        lock(&self.0).clone().filter(|kept| kept.name == *name)
    }

    fn keep_if_costly(&self, accepted: &Arc<Accepted>) {
        if accepted.work >= SET_IDS {
            *lock(&self.0) = Some(accepted.clone());
        }
    }
}

impl AcceptedLists {
    /// The list that a stored set differs from.
    pub(super) fn at(
        &self,
        view: &dyn View,
        network: &NetworkId,
        name: &SealName,
        height: u64,
    ) -> Result<Arc<Accepted>, StoreError> {
        if let Some(kept) = self.kept(name, height) {
            return Ok(kept);
        }
        let accepted = read(view, network, name, height)?;
        self.served.keep_if_costly(&accepted);
        Ok(accepted)
    }

    /// The list up to the chain's head.
    pub(super) fn now(
        &self,
        view: &dyn View,
        network: &NetworkId,
        name: &SealName,
    ) -> Result<Arc<Accepted>, StoreError> {
        let height = view.head(&name.ledger)?.block.height;
        let accepted = self.kept(name, height).map_or_else(|| read(view, network, name, height), Ok)?;
        self.latest.keep_if_costly(&accepted);
        Ok(accepted)
    }

    /// A list to compare others' reports with. The chain may have grown since.
    pub(super) fn recent(
        &self,
        view: &dyn View,
        network: &NetworkId,
        name: &SealName,
    ) -> Result<Arc<Accepted>, StoreError> {
        self.latest.of(name).map_or_else(|| self.now(view, network, name), Ok)
    }

    fn kept(&self, name: &SealName, height: u64) -> Option<Arc<Accepted>> {
        let kept = [self.latest.of(name), self.served.of(name)];
        kept.into_iter().flatten().find(|kept| kept.height == height)
    }

    /// Frees the memory.
    pub(crate) fn forget(&self) {
        lock(&self.latest.0).take();
        lock(&self.served.0).take();
    }
}

/// A transaction that was accepted stays in the list, even if a retirement has made it late since.
fn read(
    view: &dyn View,
    network: &NetworkId,
    name: &SealName,
    until: u64,
) -> Result<Arc<Accepted>, StoreError> {
    let is_retirement = name.is_retirement();
    let scopes = if is_retirement { view.scopes(&name.ledger)? } else { vec![name.scope.clone()] };
    let mut work = scopes.len();
    let mut listed = Vec::new();
    for scope in scopes {
        if is_retirement && is_sealed(view, network, &name.ledger, &scope, until)? {
            continue;
        }
        view.each(&SCOPE_IDS.with(&name.ledger).with(&scope).range(), |(height,), ids| {
            work += ids.len();
            let accepted = ids.into_iter().filter(|(_, accepted)| *accepted && height <= until);
            listed.extend(accepted.map(|(id, _)| Listed { id, height }));
            height < until
        })?;
    }
    listed.sort_unstable_by_key(|listed| sort_key(&listed.id));
    listed.dedup_by_key(|listed| listed.id);
    listed.shrink_to_fit();
    Ok(Arc::new(Accepted { name: name.clone(), height: until, ids: listed, work }))
}

/// The scopes that hold transactions, and whose seals are not on the chain.
pub(super) fn unsealed_scopes(
    view: &dyn View,
    network: &NetworkId,
    ledger: &str,
) -> Result<Vec<String>, StoreError> {
    let mut unsealed = Vec::new();
    for scope in view.scopes(ledger)? {
        if !is_sealed(view, network, ledger, &scope, u64::MAX)? {
            unsealed.push(scope);
        }
    }
    Ok(unsealed)
}

/// Whether a scope's seal was on the chain up to a height.
fn is_sealed(
    view: &dyn View,
    network: &NetworkId,
    ledger: &str,
    scope: &str,
    until: u64,
) -> Result<bool, StoreError> {
    Ok(view.location(ledger, &seal_id(network, ledger, scope))?.is_some_and(|seal| seal.height <= until))
}
