//! What an organisation's replication keeps in memory, and what its parts share.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    sync::{Arc, Mutex},
};

use orderless_abi::TxId;

use super::{tree::Unsaved, walk::Covered};
use crate::{
    format::limits::COVERED_SLOTS,
    org::{commit::chains::OwnChains, fault::Fault, keys::Keys, membership::admission::Membership},
    store::{
        Store, StoreError, View,
        chains::Chains,
        reading::Records,
        records::{Cursor, Location, Owner},
        tables::CURSORS,
    },
    sync::Recent,
    types::{chain::SignedHeader, config::OrgId},
};

/// An organisation's dealings with its peers' sets and chains.
pub struct Replication {
    pub(super) owner: Owner,
    pub(super) store: Arc<dyn Store>,
    pub(super) keys: Arc<Keys>,
    pub(super) membership: Arc<Membership>,
    pub(crate) chains: Arc<OwnChains>,
    /// The peers that have shown it a header of a retired key of its own, which its chain lacks.
    pub(super) accusers: Mutex<HashSet<OrgId>>,
    /// Taken before the chains' writer.
    pub(super) unsaved: Mutex<Unsaved>,
    pub(super) covered: Mutex<Covered>,
    pub(super) heads: Mutex<Heads>,
}

#[derive(Default)]
pub(super) struct Heads {
    pub(super) chains: BTreeMap<(OrgId, String), Watched>,
    /// Those whose latest header is not in the store. They wait for a write that is made anyway.
    pub(super) unsaved: BTreeSet<(OrgId, String)>,
}

/// What is known of one chain of one peer.
pub(super) struct Watched {
    pub(super) latest: Option<SignedHeader>,
    /// The latest as of the last survey.
    pub(super) surveyed: Option<SignedHeader>,
    /// What another peer holds. Its signature is checked only if it turns out to differ.
    pub(super) hearsay: Option<SignedHeader>,
}

impl Replication {
    pub(crate) fn new(
        owner: Owner,
        store: Arc<dyn Store>,
        keys: Arc<Keys>,
        membership: Arc<Membership>,
        chains: Arc<OwnChains>,
    ) -> Self {
        Self {
            owner,
            store,
            keys,
            membership,
            chains,
            accusers: Mutex::default(),
            unsaved: Mutex::default(),
            covered: Mutex::new(Covered(Recent::new(COVERED_SLOTS))),
            heads: Mutex::default(),
        }
    }

    /// Those of the transactions that are not held.
    pub fn lacking(&self, ledger: &str, ids: &[TxId]) -> Result<Vec<TxId>, Fault> {
        Ok(not_held(&*self.store, ledger, self.not_just_accepted(ledger, ids))?)
    }

    /// Those of the transactions that were not accepted lately. It does not read the store.
    pub fn not_just_accepted(&self, ledger: &str, ids: &[TxId]) -> Vec<TxId> {
        self.chains.not_just_accepted(ledger, ids)
    }

    pub(super) fn load_cursor(
        &self,
        view: &dyn View,
        ledger: &str,
        org: OrgId,
    ) -> Result<Cursor, StoreError> {
        let cursor = view.load(&CURSORS.with(ledger).with(&org))?.unwrap_or_default();
        Ok(match self.incarnation_of(org) {
            Some(incarnation) if incarnation != cursor.incarnation => {
                Cursor { incarnation, ..Cursor::default() }
            }
            _ => cursor,
        })
    }

    pub(super) fn incarnation_of(&self, org: OrgId) -> Option<u32> {
        self.membership.network().current().member(org).map(|member| member.incarnation)
    }
}

pub(super) fn not_held(view: &dyn View, ledger: &str, ids: Vec<TxId>) -> Result<Vec<TxId>, StoreError> {
    let mut lacking = Vec::new();
    for id in ids {
        if !view.location(ledger, &id)?.as_ref().is_some_and(Location::is_transaction) {
            lacking.push(id);
        }
    }
    Ok(lacking)
}
