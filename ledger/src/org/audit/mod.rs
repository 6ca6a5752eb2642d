//! Checking a store from nothing but its signed contents.
//!
//! An observer with an empty store verifies every block and transaction, commits those that the chain accepts,
//! and runs the lane's log, which computes the order again. Each epoch runs under its own format. The observer's
//! state must then be the same, byte for byte. For a store that started from a checkpoint, so does the observer.

mod checkpoints;
mod compare;
mod evidence;
mod replay;
pub(crate) mod report;
mod tree;

use std::sync::Arc;

use self::{
    checkpoints::{compare_checkpoints, install_origin, open_parts},
    compare::{compare_state, compare_verdicts},
    evidence::check_evidence,
    replay::Replay,
    report::{AuditError, AuditReport, ensure},
    tree::check_tree,
};
use super::{
    contracts::cache::Runtime,
    keys::Keys,
    membership::governance::with_stored_amendments,
    organisation::{Organisation, check_owner},
};
use crate::{
    format::crypto::{Checking, SecretKey},
    store::{
        Archive, Store, View, layered::Layered, migrations::is_migrated, records::Owner,
        staging::StagingStore,
    },
    types::{config::OrgId, format1::reports_chains, network::Network},
};

/// Audits `store`, which is only read, must not change meanwhile, and must have had its migrations. `scratch` must
/// be empty, and need not sync.
pub fn audit(
    network: Network,
    store: Arc<dyn Store>,
    scratch: Arc<dyn Store>,
    runtime: Arc<dyn Runtime>,
    entropy: [u8; 32],
) -> Result<AuditReport, AuditError> {
    audit_with_archive(network, store, None, scratch, runtime, entropy)
}

/// Like [`audit`], for a store that may have been pruned.
pub fn audit_with_archive(
    network: Network,
    store: Arc<dyn Store>,
    archive: Option<&dyn Archive>,
    scratch: Arc<dyn Store>,
    runtime: Arc<dyn Runtime>,
    entropy: [u8; 32],
) -> Result<AuditReport, AuditError> {
    let store: Arc<dyn Store> = Arc::new(StagingStore::open(store)?);
    let empty = || AuditError::Finding("the store is empty: no node has run on it".into());
    let owner = check_owner(&*store, &network, None)?.ok_or_else(empty)?;
    ensure(is_migrated(&*store, &owner)?, || "the store has not had this release's migrations".into())?;
    let parts = open_parts(&*store, archive)?;
    let mut layers: Vec<&dyn View> = vec![&*store];
    layers.extend(parts.iter().map(|part| &**part as &dyn View));
    let whole = Layered(layers);
    let network = with_stored_amendments(&*store, network)?;
    let (origin, mut installed) = install_origin(&network, owner.org, &whole, &*scratch)?.unzip();

    // No member has the id 0, so the observer's own chain stands for nobody's.
    let nobody = Owner { org: OrgId(0), incarnation: 0, ..owner };
    let keys = Keys::of_observer(nobody, SecretKey::from_seed(entropy));
    let observer = Organisation::assemble(nobody, scratch.clone(), network.clone(), keys, runtime)?;

    if let Some(installed) = &mut installed {
        installed.record_seals(&observer.chains)?;
    }
    let mut unlisted = installed.unwrap_or_default().unlisted;
    let mut report = AuditReport { from_checkpoint: origin, ..AuditReport::default() };
    let mut replay = Replay {
        network: &network,
        org: owner.org,
        view: &whole,
        observer: &observer,
        checking: Checking::Batched(entropy),
        report: &mut report,
    };
    for ledger in network.current().chains() {
        replay.chain(ledger, unlisted.remove(ledger).unwrap_or_default())?;
        check_tree(network.id(), &whole, &*scratch, ledger)?;
    }
    if origin.is_none() && network.config(0).is_some_and(|genesis| reports_chains(genesis)) {
        for ledger in network.current().chains() {
            replay.mirrors(ledger)?;
        }
    }
    replay.lane()?;
    for ledger in network.current().chains() {
        report.executions += compare_verdicts(&whole, &*scratch, ledger)?;
    }
    check_evidence(network.id(), &whole, &*scratch)?;
    report.state_entries = compare_state(&whole, &*scratch)?;
    compare_checkpoints(&whole, &*scratch, origin)?;
    Ok(report)
}
