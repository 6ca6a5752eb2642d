//! Checking a store from nothing but its signed contents.
//!
//! An observer with an empty store verifies every block and transaction, commits those that the chain accepts,
//! and runs the lane's log, which computes the order again. Its state must then be the same, byte for byte.

use std::{
    collections::{BTreeMap, HashMap},
    ops::ControlFlow,
    sync::Arc,
};

use orderless_abi::{Timestamp, TxId};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::{
    Fault, Organisation, Origin, Progress, Runtime, Setup, Source, Submission, explore,
    open::{Owner, with_stored_amendments},
    records::{Chains, Head, Location, MirroredBlock, execution_key, mirror_prefix},
};
use crate::{
    Block, BlockId, Bundle, Checked, Checking, Execution, Network, OrgId, SecretKey, Transaction, Verdict,
    keys::Table,
    limits::MAX_BATCH,
    store::{Records, Store, StoreError, View},
    wire::LogPosition,
};

/// What a passed audit has checked.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct AuditReport {
    /// Blocks of the organisation's own chains.
    pub blocks: u64,
    /// Transactions, with all their signatures.
    pub transactions: u64,
    /// Blocks of other organisations' chains.
    pub mirrored_blocks: u64,
    /// Blocks of the lane's log.
    pub log_blocks: u64,
    /// Ordered calls and seals, run again.
    pub executions: u64,
    /// Entries of state, compared.
    pub state_entries: u64,
}

/// Why an audit failed.
#[derive(Debug, thiserror::Error)]
pub enum AuditError {
    /// The store could not be read, or the replay could not run.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// The store is not what its organisation signed.
    #[error("{0}")]
    Finding(String),
}

impl From<StoreError> for AuditError {
    fn from(error: StoreError) -> Self {
        Self::Fault(error.into())
    }
}

fn ensure(holds: bool, finding: impl FnOnce() -> String) -> Result<(), AuditError> {
    if holds { Ok(()) } else { Err(AuditError::Finding(finding())) }
}

/// Audits `store`, which is only read and must not change meanwhile. `scratch` must be empty, and need not sync.
pub fn audit(
    network: Network,
    store: Arc<dyn Store>,
    scratch: Arc<dyn Store>,
    runtime: Arc<dyn Runtime>,
    entropy: [u8; 32],
) -> Result<AuditReport, AuditError> {
    let owner = Owner::load(&*store, &network, None)?;
    let org =
        owner.ok_or_else(|| AuditError::Finding("the store is empty: no node has run on it".into()))?.org;
    let network = with_stored_amendments(&*store, network)?;
    // No member has the id 0, so the observer's own chain stands for nobody's.
    let setup = Setup { network: network.clone(), org: OrgId(0), keys: Vec::new(), store: scratch, runtime };
    let observer = Organisation::assemble(setup, 0, (0, SecretKey::from_seed(entropy)))?;
    let report = AuditReport::default();
    let mut audit = Audit {
        network: &network,
        org,
        view: &*store,
        observer,
        checking: Checking::Batched(entropy),
        report,
    };
    for ledger in network.current().chains() {
        audit.chain(ledger)?;
    }
    for ledger in network.current().chains() {
        audit.mirrors(ledger)?;
    }
    audit.lane()?;
    for ledger in network.current().chains() {
        audit.verdicts(ledger)?;
    }
    audit.state()?;
    Ok(audit.report)
}

struct Audit<'a> {
    network: &'a Network,
    org: OrgId,
    view: &'a dyn View,
    observer: Organisation,
    checking: Checking,
    report: AuditReport,
}

impl Audit<'_> {
    /// Follows the own chain, checks its indexes, and gives the observer its transactions.
    fn chain(&mut self, ledger: &str) -> Result<(), AuditError> {
        let (stated, mut found, mut waiting) = (self.view.head(ledger)?, Head::default(), Vec::new());
        for height in 1..=stated.block.height {
            let finding = |what: &str| format!("block {height} of {ledger} {what}");
            let block = self.view.block(ledger, height)?;
            let id = block
                .verify(self.network)
                .map_err(|cause| AuditError::Finding(finding(&format!("is bad: {cause}"))))?;
            let header = &block.signed.header;
            let follows = (header.org, &*header.ledger, id.height, header.previous)
                == (self.org, ledger, height, found.block.hash);
            ensure(follows, || finding("does not follow the one before"))?;
            found.block = id;
            let bodies = self.view.bodies(self.network.id(), ledger, height)?;
            let first = self.entries(&block, &mut found)?;
            ensure(bodies.iter().map(Transaction::id).eq(first), || {
                finding("has other transactions than it lists")
            })?;
            if waiting.len() + bodies.len() > MAX_BATCH {
                self.transactions(ledger, std::mem::take(&mut waiting))?;
            }
            waiting.extend(bodies);
            self.report.blocks += 1;
        }
        self.transactions(ledger, waiting)?;
        ensure(found == stated, || format!("the head of {ledger} does not match its chain"))?;
        let indexed = summary(self.view, &Table::Index.of(ledger))?.0;
        let listed = found.accepted + found.late + found.rejected + found.version;
        ensure(indexed == listed, || {
            format!("the index of {ledger} has {indexed} ids, and its chain {listed}")
        })?;
        let blocks = summary(self.view, &Table::Blocks.of(ledger))?.0;
        ensure(blocks == stated.block.height, || format!("{ledger} has blocks beyond its head"))
    }

    /// Checks the index against a block, counts its standing entries, and lists the transactions new in it.
    fn entries(&self, block: &Block, head: &mut Head) -> Result<Vec<TxId>, AuditError> {
        let (ledger, height, mut first) =
            (&block.signed.header.ledger, block.signed.header.height, Vec::new());
        for (index, entry) in (0..).zip(&block.entries) {
            let wrong = || format!("the index of {ledger} is wrong about {}", entry.id);
            let location =
                self.view.location(ledger, &entry.id)?.ok_or_else(|| AuditError::Finding(wrong()))?;
            if location.height == height {
                ensure((location.index, location.verdict) == (index, entry.verdict), wrong)?;
                *head.count_of(entry.verdict) += 1;
            }
            ensure((location.body_height()..=location.height).contains(&height), wrong)?;
            first.extend((location.is_transaction() && location.body_height() == height).then_some(entry.id));
        }
        Ok(first)
    }

    /// The observer takes each verdict on trust at first. Its own seals then override any that is wrong.
    fn transactions(&mut self, ledger: &str, transactions: Vec<Transaction>) -> Result<(), AuditError> {
        let mut certificates = BTreeMap::new();
        for (proposal, _) in transactions.iter().filter_map(|transaction| transaction.body.open().ok()) {
            let key = Table::Certificates.key().hash(&proposal.certificate);
            if self.observer.certificate(&proposal.certificate)?.is_none() {
                certificates
                    .insert(proposal.certificate, self.view.require::<(_, crate::PublicKey)>(&key)?.0);
            }
        }
        let mut bundle = Bundle::pack(&transactions);
        bundle.certificates = certificates.into_values().collect();
        let checked = self.observer.verify(vec![(ledger, bundle)], self.checking)?.remove(0);
        let checked = checked.map_err(|refusal| AuditError::Finding(refusal.message))?;
        let mut batch = super::batch::Batch::begin(&self.observer)?;
        for (checked, transaction) in checked.into_iter().zip(&transactions) {
            let id = transaction.id();
            let Checked::Valid(verified) = checked else {
                return Err(AuditError::Finding(format!("transaction {id} of {ledger} does not verify")));
            };
            let accepted = self.view.location(ledger, &id)?.is_some_and(|at| at.verdict == Verdict::Accepted);
            batch.hold(verified, accepted)?;
        }
        batch.finish(|| ())?;
        self.report.transactions += transactions.len() as u64;
        Ok(())
    }

    /// Gives the observer every chain that a seal's report may name, as gossip would.
    fn mirrors(&mut self, ledger: &str) -> Result<(), AuditError> {
        let height = self.view.head(ledger)?.block.height;
        let mut page = Vec::new();
        for height in 1..=height {
            page.push(self.view.block(ledger, height)?);
            if page.len() == 64 {
                self.mirror(ledger, self.org, std::mem::take(&mut page))?;
            }
        }
        self.mirror(ledger, self.org, page)?;
        let config = self.network.current();
        for org in (1..=config.members.len() + config.retired.len()).map(|id| OrgId(id as u16)) {
            let mut after = None;
            loop {
                let page =
                    self.view.page::<MirroredBlock>(&mirror_prefix(ledger, org), after.as_deref(), 64)?;
                let Some((last, _)) = page.last() else { break };
                after = Some(last.clone());
                self.report.mirrored_blocks += page.len() as u64;
                self.mirror(ledger, org, page.into_iter().map(|(_, mirrored)| mirrored.block).collect())?;
            }
        }
        Ok(())
    }

    fn mirror(&self, ledger: &str, org: OrgId, blocks: Vec<Block>) -> Result<(), AuditError> {
        let stretch = self.observer.read_blocks(ledger, org, blocks, Source::Mirror)?;
        if let Some(problem) = stretch.problem() {
            return Err(AuditError::Finding(format!(
                "the copy of the chain of {org} for {ledger} is bad: {problem}"
            )));
        }
        ensure(stretch.wanted().is_empty(), || {
            format!("a transaction that {org} accepted on {ledger} is missing")
        })?;
        let submission =
            Submission { ledger: ledger.into(), checked: Vec::new(), origin: Origin::Peer(Some(stretch)) };
        Ok(self.observer.commit(vec![submission], Timestamp::default()).map(drop)?)
    }

    fn lane(&mut self) -> Result<(), AuditError> {
        let mut after = LogPosition::default();
        loop {
            let blocks = explore::log(self.view, after)?;
            let Some(last) = blocks.last() else { return Ok(()) };
            after = last.position;
            for block in blocks {
                if let Progress::Lacking(needs) = self.observer.execute(&block, self.checking)? {
                    let (org, BlockId { height, .. }) = (needs[0].org, needs[0].head);
                    return Err(AuditError::Finding(format!(
                        "a seal counts block {height} of {org}, which is missing"
                    )));
                }
                self.report.log_blocks += 1;
            }
        }
    }

    /// Compares the verdicts, the outcomes and the lists of each scope's ids with the observer's.
    fn verdicts(&mut self, ledger: &str) -> Result<(), AuditError> {
        let (theirs, ours): (&dyn View, &dyn View) = (self.view, &*self.observer.store);
        let (prefix, mut after) = (Table::Index.of(ledger), None);
        loop {
            let page = ours.page::<Location>(&prefix, after.as_deref(), MAX_BATCH)?;
            let Some((last, _)) = page.last() else { break };
            after = Some(last.clone());
            for (id, replayed) in page {
                let differs = || {
                    format!("replaying {ledger} gives another verdict or outcome for {}", hex::encode(&id))
                };
                let stated: Option<Location> = theirs.load(&prefix.branch().raw(&id))?;
                let stated = stated.filter(|stated| stated.verdict == replayed.verdict);
                let stated = stated.ok_or_else(|| AuditError::Finding(differs()))?;
                if matches!(stated.verdict, Verdict::Executed(_)) {
                    let key = |at: Location| execution_key(ledger, at.height, at.index);
                    let mut both: [Execution; 2] =
                        [theirs.require(&key(stated))?, ours.require(&key(replayed))?];
                    both.iter_mut().for_each(|execution| execution.outcome.drop_wording());
                    ensure(both[0] == both[1], differs)?;
                    self.report.executions += 1;
                }
            }
        }
        let (stated, replayed) = (theirs.head(ledger)?.version, ours.head(ledger)?.version);
        ensure(stated == replayed, || {
            format!("{ledger} records {stated} ordered calls, and the log has {replayed}")
        })?;
        ensure(scope_ids(theirs, ledger)? == scope_ids(ours, ledger)?, || {
            format!("the scope index of {ledger} is wrong")
        })
    }

    fn state(&mut self) -> Result<(), AuditError> {
        use Table::*;
        let tables = [LocalView, AgreedView, Agreed, Scopes, Timers, Revoked, Attached, Lane, Waiting];
        for table in tables.into_iter().chain([Log, FinalPages, FinalRoots, Modules, Amendments]) {
            let stated = summary(self.view, &table.key())?;
            let same = stated == summary(&*self.observer.store, &table.key())?;
            ensure(same, || {
                format!("the table {table:?} is not what replaying the chain and the log gives")
            })?;
            self.report.state_entries += stated.0;
        }
        Ok(())
    }
}

/// The number of keys under a prefix, and a hash of them with their values.
fn summary(view: &dyn View, prefix: &[u8]) -> Result<(u64, [u8; 32]), StoreError> {
    let (mut count, mut hasher) = (0, Sha256::new());
    view.scan(prefix, prefix, &mut |key, value| {
        count += 1;
        for part in [key, value] {
            hasher.update((part.len() as u64).to_le_bytes());
            hasher.update(part);
        }
        ControlFlow::Continue(())
    })?;
    Ok((count, hasher.finalize().into()))
}

/// For each scope, a hash of its ids with their latest verdicts, which does not depend on how blocks were cut.
fn scope_ids(view: &dyn View, ledger: &str) -> Result<HashMap<Vec<u8>, [u8; 32]>, StoreError> {
    let (prefix, mut hashes) = (Table::ScopeIds.of(ledger), HashMap::new());
    let mut current: (Vec<u8>, BTreeMap<TxId, bool>) = Default::default();
    let mut close = |(scope, ids): (Vec<u8>, BTreeMap<TxId, bool>)| {
        let hasher = ids.iter().fold(Sha256::new(), |hasher, (id, accepted)| {
            hasher.chain_update(id.0).chain_update([u8::from(*accepted)])
        });
        hashes.insert(scope, hasher.finalize().into());
    };
    view.each(&prefix, &prefix, |key, ids: Vec<(TxId, bool)>| {
        let scope = &key[..key.len().saturating_sub(8)];
        if current.0 != scope {
            close(std::mem::replace(&mut current, (scope.to_vec(), BTreeMap::new())));
        }
        current.1.extend(ids);
        true
    })?;
    close(current);
    Ok(hashes)
}
