//! Checking a store from nothing but its signed contents.
//!
//! An observer with an empty store verifies every block and transaction, commits those that the chain accepts,
//! and runs the lane's log, which computes the order again. Each epoch runs under its own format. The observer's
//! state must then be the same, byte for byte.

mod compare;
mod evidence;
mod replay;
pub(crate) mod report;
mod tree;

use std::sync::Arc;

use self::{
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
    store::{Store, migrations::is_migrated, records::Owner, staging::StagingStore},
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
    let store: Arc<dyn Store> = Arc::new(StagingStore::open(store)?);
    let empty = || AuditError::Finding("the store is empty: no node has run on it".into());
    let owner = check_owner(&*store, &network, None)?.ok_or_else(empty)?;
    ensure(is_migrated(&*store, &owner)?, || "the store has not had this release's migrations".into())?;
    let network = with_stored_amendments(&*store, network)?;

    // No member has the id 0, so the observer's own chain stands for nobody's.
    let nobody = Owner { org: OrgId(0), incarnation: 0, ..owner };
    let keys = Keys::of_observer(nobody, SecretKey::from_seed(entropy));
    let observer = Organisation::assemble(nobody, scratch.clone(), network.clone(), keys, runtime)?;

    let mut report = AuditReport::default();
    let mut replay = Replay {
        network: &network,
        org: owner.org,
        view: &*store,
        observer: &observer,
        checking: Checking::Batched(entropy),
        report: &mut report,
    };
    for ledger in network.current().chains() {
        replay.chain(ledger)?;
        check_tree(network.id(), &*store, &*scratch, ledger)?;
    }
    if network.config(0).is_some_and(|genesis| reports_chains(genesis)) {
        for ledger in network.current().chains() {
            replay.mirrors(ledger)?;
        }
    }
    replay.lane()?;
    for ledger in network.current().chains() {
        report.executions += compare_verdicts(&*store, &*scratch, ledger)?;
    }
    check_evidence(network.id(), &*store, &*scratch)?;
    report.state_entries = compare_state(&*store, &*scratch)?;
    Ok(report)
}
