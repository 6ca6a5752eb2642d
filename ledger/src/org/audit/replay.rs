//! Verifying a store's chains and log, and giving them to the observer.

use std::collections::BTreeMap;

use orderless_abi::{Timestamp, TxId};

use super::{
    compare::summary,
    evidence::supply,
    report::{AuditError, AuditReport, ensure},
};
use crate::{
    format::{crypto::Checking, limits::MAX_BATCH},
    org::{
        commit::batch::Batch,
        lane::{execute::Progress, log::read_log},
        organisation::Organisation,
        replication::{mirror::mirror_key, stretch::Source},
        requests::submit::{Origin, Submission},
    },
    store::{
        View,
        chains::Chains,
        reading::Records,
        records::Head,
        tables::{BLOCKS, CERTIFICATES, INDEX, MIRRORS},
    },
    types::{
        bundle::Bundle,
        chain::{Block, BlockId, Verdict},
        config::OrgId,
        network::Network,
        transaction::Transaction,
        verify::Checked,
        wire::LogPosition,
    },
};

/// Blocks that the observer gets at a time.
const MIRROR_PAGE: usize = 64;

pub(super) struct Replay<'a> {
    pub(super) network: &'a Network,
    /// Whose store is audited.
    pub(super) org: OrgId,
    pub(super) view: &'a dyn View,
    pub(super) observer: &'a Organisation,
    pub(super) checking: Checking,
    pub(super) report: &'a mut AuditReport,
}

impl Replay<'_> {
    /// Follows the own chain, checks its indexes, and gives the observer its transactions. `unlisted` is what its
    /// head counts from before the checkpoint that the store started from.
    pub(super) fn chain(&mut self, ledger: &str, unlisted: Head) -> Result<(), AuditError> {
        let stated = self.view.head(ledger)?;
        let mut found = unlisted.clone();
        let mut waiting = Vec::new();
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
        let indexed = summary(self.view, INDEX.with(ledger).bytes())?.0;
        let listed = found.accepted + found.late + found.rejected + found.version
            - unlisted.accepted
            - unlisted.version;
        ensure(indexed == listed, || {
            format!("the index of {ledger} has {indexed} ids, and its chain {listed}")
        })?;
        let blocks = summary(self.view, BLOCKS.with(ledger).bytes())?.0;
        ensure(blocks == stated.block.height, || format!("{ledger} has blocks beyond its head"))
    }

    /// Checks the index against a block, counts its standing entries, and lists the transactions new in it.
    fn entries(&self, block: &Block, head: &mut Head) -> Result<Vec<TxId>, AuditError> {
        let ledger = &block.signed.header.ledger;
        let height = block.signed.header.height;
        let mut first = Vec::new();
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
            let key = CERTIFICATES.with(&proposal.certificate);
            if self.observer.membership.certificates.get(&proposal.certificate)?.is_none() {
                certificates.insert(proposal.certificate, self.view.require(&key)?.0);
            }
        }
        let mut bundle = Bundle::pack(&transactions);
        bundle.certificates = certificates.into_values().collect();
        let checked = self.observer.verify(vec![(ledger, bundle)], self.checking)?.remove(0);
        let checked = checked.map_err(|refusal| AuditError::Finding(refusal.message))?;
        let mut batch = Batch::begin(&self.observer.chains)?;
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

    /// Gives the observer every chain that a report of format 1 may name, as gossip would.
    pub(super) fn mirrors(&mut self, ledger: &str) -> Result<(), AuditError> {
        let height = self.view.head(ledger)?.block.height;
        let mut page = Vec::new();
        for height in 1..=height {
            page.push(self.view.block(ledger, height)?);
            if page.len() == MIRROR_PAGE {
                self.mirror(ledger, self.org, std::mem::take(&mut page))?;
            }
        }
        self.mirror(ledger, self.org, page)?;
        let config = self.network.current();
        for org in (1..=config.members.len() + config.retired.len()).map(|id| OrgId(id as u16)) {
            let mut range = MIRRORS.with(ledger).with(&org).range();
            loop {
                let page = self.view.page(&range, MIRROR_PAGE)?;
                let Some(&((height, hash), _)) = page.last() else { break };
                range = range.after(mirror_key(ledger, org, BlockId { height, hash }));
                self.report.mirrored_blocks += page.len() as u64;
                self.mirror(ledger, org, page.into_iter().map(|(_, mirrored)| mirrored.block).collect())?;
            }
        }
        Ok(())
    }

    fn mirror(&self, ledger: &str, org: OrgId, blocks: Vec<Block>) -> Result<(), AuditError> {
        let stretch = self.observer.replication.read_blocks(ledger, org, blocks, Source::Mirror)?;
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

    pub(super) fn lane(&mut self) -> Result<(), AuditError> {
        let mut after = LogPosition::default();
        loop {
            let blocks = read_log(self.view, after)?;
            let Some(last) = blocks.last() else { return Ok(()) };
            after = last.position;
            for block in blocks {
                while let Progress::Lacking(lack) = self.observer.lane.execute(&block, self.checking)? {
                    supply(self.view, self.observer, lack)?;
                }
                self.report.log_blocks += 1;
            }
        }
    }
}
