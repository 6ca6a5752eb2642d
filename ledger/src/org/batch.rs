//! One atomic, synced write: new blocks on any of the chains, with their indexes and the state that they change.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, MutexGuard, atomic::Ordering},
};

use orderless_abi::{Hash, ScopeStatus, Timestamp, TxId};

use super::{
    Fault, Organisation, Standing,
    records::{Chains, Head, Location},
};
use crate::{
    Block, BlockId, Bundle, ChainEntry, Header, Transaction, Verdict, VerifiedTransaction,
    crdt::{Author, Scope},
    keys::Table,
    limits::{BLOCK_BYTES, MAX_BLOCK_ENTRIES, REJECTION_BURST, REJECTION_INTERVAL},
    merkle::Tree,
    store::{Overlay, StoreError},
    sync::lock,
    verify::CheckedCertificate,
};

/// What lasts from one write to the next.
#[derive(Default)]
pub(super) struct Writer {
    /// A failed write may or may not be on disk, so no other block may be signed at its height.
    halted: bool,
    /// When the allowance of rejections is whole again.
    rejections_until: Timestamp,
}

/// The blocks of a finished write with their trees, by ledger and height.
pub(super) type Written = HashMap<(String, u64), (Block, Tree)>;

pub(super) struct Batch<'a> {
    org: &'a Organisation,
    writer: MutexGuard<'a, Writer>,
    standing: Arc<Standing>,
    pub(super) store: Overlay<'a>,
    chains: BTreeMap<String, Growing>,
    certificates: HashMap<Hash, Arc<CheckedCertificate>>,
    written: Written,
}

/// A chain, and the block that is being filled.
#[derive(Default)]
struct Growing {
    head: Head,
    entries: Vec<ChainEntry>,
    bodies: Vec<Transaction>,
    bytes: usize,
    scopes: BTreeMap<String, Vec<(TxId, bool)>>,
}

impl<'a> Batch<'a> {
    /// Waits for its turn. Dropping it changes nothing.
    pub(super) fn begin(org: &'a Organisation) -> Result<Self, Fault> {
        let writer = lock(&org.writer);
        if writer.halted {
            return Err(Fault::Halted);
        }
        Ok(Self {
            org,
            writer,
            standing: org.standing(),
            store: Overlay::new(&*org.store),
            chains: BTreeMap::new(),
            certificates: HashMap::new(),
            written: Written::new(),
        })
    }

    fn chain(&mut self, ledger: &str) -> Result<&mut Growing, StoreError> {
        if !self.chains.contains_key(ledger) {
            self.chains
                .insert(ledger.into(), Growing { head: self.store.head(ledger)?, ..Growing::default() });
        }
        Ok(self.chains.get_mut(ledger).expect("it was just put there"))
    }

    /// The chain's counts so far, and its last finished block.
    pub(super) fn head(&mut self, ledger: &str) -> Result<&Head, StoreError> {
        Ok(&self.chain(ledger)?.head)
    }

    /// Adds an entry. `overrides` is the earlier one for the same id.
    pub(super) fn append(
        &mut self,
        ledger: &str,
        entry: ChainEntry,
        overrides: Option<Location>,
    ) -> Result<Location, StoreError> {
        let chain = self.chain(ledger)?;
        // An id has at most one entry in a block, so that heights put its verdicts in order.
        let repeated = overrides.is_some_and(|earlier| earlier.height > chain.head.block.height);
        if repeated || chain.entries.len() >= MAX_BLOCK_ENTRIES || chain.bytes >= BLOCK_BYTES {
            self.end_block(ledger);
        }
        let chain = self.chain(ledger)?;
        let (height, index) = (chain.head.block.height + 1, chain.entries.len() as u16);
        let first = overrides.map(|earlier| earlier.body_height());
        let location = Location { height, index, verdict: entry.verdict, first };
        chain.entries.push(entry);
        *chain.head.count_of(entry.verdict) += 1;
        if let Some(earlier) = overrides {
            *chain.head.count_of(earlier.verdict) -= 1;
        }
        self.store.put(Table::Index.of(ledger).hash(&entry.id), &location);
        Ok(location)
    }

    /// Counts what the last entry stands for towards the block's size, so that the block can be shown in one answer.
    pub(super) fn weigh(&mut self, ledger: &str, bytes: usize) -> Result<(), StoreError> {
        self.chain(ledger)?.bytes += bytes;
        Ok(())
    }

    /// Gives a transaction of a scope a verdict. The caller sees to the state.
    pub(super) fn judge(
        &mut self,
        (ledger, scope): (&str, &str),
        id: TxId,
        accepted: bool,
        overrides: Option<Location>,
    ) -> Result<Location, StoreError> {
        let verdict = if accepted { Verdict::Accepted } else { Verdict::Late };
        let location = self.append(ledger, ChainEntry { id, verdict }, overrides)?;
        let scopes = &mut self.chain(ledger)?.scopes;
        match scopes.get_mut(scope) {
            Some(ids) => ids.push((id, accepted)),
            None => drop(scopes.insert(scope.into(), vec![(id, accepted)])),
        }
        Ok(location)
    }

    /// Commits a transaction, unless it is held already: it is applied if its scope is open, and late if not.
    pub(super) fn commit(&mut self, verified: VerifiedTransaction) -> Result<Location, StoreError> {
        let (ledger, scope) = (&verified.proposal().ledger, &verified.write_set().scope);
        if let Some(location) = self.store.location(ledger, &verified.id())? {
            return Ok(location);
        }
        let open = matches!(self.store.status(ledger, scope)?, ScopeStatus::Open | ScopeStatus::ClosesAt(_));
        self.hold(verified, open)
    }

    /// Adds a transaction that is not held yet, and applies it if it is accepted.
    pub(super) fn hold(
        &mut self,
        verified: VerifiedTransaction,
        accepted: bool,
    ) -> Result<Location, StoreError> {
        let (ledger, scope) = (&verified.proposal().ledger, &verified.write_set().scope);
        let location = self.judge((ledger, scope), verified.id(), accepted, None)?;
        if accepted {
            self.apply(Table::LocalView, &verified)?;
        }
        let signer = &verified.signer;
        if !signer.stored.load(Ordering::Acquire)
            && self.certificates.insert(signer.id, signer.clone()).is_none()
        {
            self.store.put(Table::Certificates.key().hash(&signer.id), &(&signer.certificate, signer.issuer));
        }
        let chain = self.chain(ledger)?;
        chain.bytes += verified.transaction().body.bytes().len();
        chain.bodies.push(verified.into_transaction());
        Ok(location)
    }

    pub(super) fn apply(&mut self, view: Table, verified: &VerifiedTransaction) -> Result<(), StoreError> {
        let (proposal, write_set) = (verified.proposal(), verified.write_set());
        let author = Author { id: verified.id(), client: verified.client(), clock: proposal.clock };
        Scope::new(view, &proposal.ledger, &write_set.scope).apply(
            &mut self.store,
            author,
            &write_set.operations,
        )
    }

    /// Whether one more rejection may go on a chain now.
    pub(super) fn may_record_rejection(&mut self, now: Timestamp) -> bool {
        let until = self.writer.rejections_until.max(now) + REJECTION_INTERVAL;
        let allowed = until <= now + REJECTION_INTERVAL * REJECTION_BURST;
        if allowed {
            self.writer.rejections_until = until;
        }
        allowed
    }

    /// Signs the block that is being filled, if it has anything.
    pub(super) fn end_block(&mut self, ledger: &str) {
        let Some(chain) = self.chains.get_mut(ledger).filter(|chain| !chain.entries.is_empty()) else {
            return;
        };
        let Growing { mut head, entries, bodies, scopes, .. } = std::mem::take(chain);
        let (network, (epoch, key)) = (&self.org.network_id, &self.standing.signer);
        let (height, tree) = (head.block.height + 1, ChainEntry::tree(network, &entries));
        let header = Header {
            org: self.org.id,
            incarnation: self.org.incarnation,
            epoch: *epoch,
            ledger: ledger.into(),
            height,
            previous: head.block.hash,
            entries: tree.size(),
            root: tree.root(),
        };
        head.block = BlockId { height, hash: header.hash(network) };
        let block = Block { signed: header.sign(network, key), entries };
        self.store.put(Table::Blocks.of(ledger).number(height), &block);
        if !bodies.is_empty() {
            self.store.put(Table::Bodies.of(ledger).number(height), &Bundle::pack(&bodies));
        }
        for (scope, ids) in scopes {
            self.store.put(Table::ScopeIds.of(ledger).part(scope).number(height), &ids);
        }
        self.store.put(Table::Heads.of(ledger), &head);
        chain.head = head;
        self.written.insert((ledger.into(), height), (block, tree));
    }

    /// Writes and syncs. Only after this may anyone see the new headers. `then` runs before the next write begins.
    pub(super) fn finish(mut self, then: impl FnOnce()) -> Result<Written, Fault> {
        let ledgers: Vec<String> = self.chains.keys().cloned().collect();
        ledgers.iter().for_each(|ledger| self.end_block(ledger));
        let Self { org, mut writer, store, chains, certificates, written, .. } = self;
        let changes = store.into_changes();
        if !changes.is_empty() {
            org.store.write(changes).inspect_err(|_| writer.halted = true)?;
        }
        certificates.values().for_each(|certificate| certificate.stored.store(true, Ordering::Release));
        let heights = chains.into_iter().map(|(ledger, chain)| (ledger, chain.head.block.height));
        lock(&org.heights).extend(heights.filter(|(_, height)| *height > 0));
        let mut recent = lock(&org.recent);
        for ((ledger, _), (block, _)) in &written {
            let ledger: Arc<str> = ledger.as_str().into();
            block.accepted().for_each(|id| recent.insert(id, ledger.clone()));
        }
        drop(recent);
        then();
        Ok(written)
    }
}
