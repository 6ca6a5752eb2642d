//! One atomic, synced write: new blocks on any of the chains, with their indexes and the state that they change.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, MutexGuard, atomic::Ordering},
};

use orderless_abi::{Hash, ScopeStatus, Timestamp, TxId};

use super::chains::{OwnChains, Writer, Written};
use crate::{
    crdt::scope::{Author, Scope},
    format::{
        limits::{BLOCK_BYTES, MAX_BLOCK_ENTRIES, REJECTION_BURST, REJECTION_INTERVAL},
        versions::Format,
    },
    org::{fault::Fault, keys::Signer},
    store::{
        StoreError, View,
        chains::Chains,
        clients::note_client,
        latest::note_latest,
        layouts::note_version,
        overlay::Overlay,
        records::{Head, Location, Owner},
        tables::{BLOCKS, BODIES, CERTIFICATES, HEADS, INDEX, LOCAL_VIEW, SCOPE_IDS, ViewTable},
    },
    sync::lock,
    types::{
        bundle::Bundle,
        chain::{Block, BlockId, ChainEntry, Header, Verdict},
        config::Epoch,
        transaction::Transaction,
        verify::{CheckedCertificate, VerifiedTransaction},
    },
};

/// A write under way. There is one at a time.
pub(crate) struct Batch<'a> {
    own: &'a OwnChains,
    /// A rehearsal has none.
    writer: Option<MutexGuard<'a, Writer>>,
    signer: Signer,
    pub(crate) store: Overlay<'a>,
    /// As far as the lane has run.
    pub(crate) retired_epochs: u32,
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
    pub(crate) fn begin(own: &'a OwnChains) -> Result<Self, Fault> {
        let writer = lock(&own.writer);
        if writer.halted {
            return Err(Fault::Halted);
        }
        Ok(Self { writer: Some(writer), ..Self::rehearse(own, &*own.store) })
    }

    /// A batch on a snapshot, which holds up no other. It can only be dropped, so nobody sees its blocks.
    pub(crate) fn rehearse(own: &'a OwnChains, snapshot: &'a dyn View) -> Self {
        Self {
            own,
            writer: None,
            signer: own.signer(),
            store: Overlay::new(snapshot),
            retired_epochs: own.membership.config().retired_epochs,
            chains: BTreeMap::new(),
            certificates: HashMap::new(),
            written: Written::new(),
        }
    }

    pub(crate) fn owner(&self) -> Owner {
        self.own.owner
    }

    /// The format of a stored transaction's epoch.
    pub(crate) fn format_of(&self, epoch: Epoch) -> Format {
        let network = self.own.membership.network();
        network.config(epoch).unwrap_or(network.current()).format
    }

    fn chain(&mut self, ledger: &str) -> Result<&mut Growing, StoreError> {
        if !self.chains.contains_key(ledger) {
            self.chains
                .insert(ledger.into(), Growing { head: self.store.head(ledger)?, ..Growing::default() });
        }
        Ok(self.chains.get_mut(ledger).expect("it was just put there"))
    }

    /// The chain's counts so far, and its last finished block.
    pub(crate) fn head(&mut self, ledger: &str) -> Result<&Head, StoreError> {
        Ok(&self.chain(ledger)?.head)
    }

    /// Adds an entry. `overrides` is the earlier one for the same id.
    pub(crate) fn append(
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
        let height = chain.head.block.height + 1;
        let index = chain.entries.len() as u16;
        let first = overrides.map(|earlier| earlier.body_height());
        let location = Location { height, index, verdict: entry.verdict, first };
        chain.entries.push(entry);
        *chain.head.count_of(entry.verdict) += 1;
        if let Some(earlier) = overrides {
            *chain.head.count_of(earlier.verdict) -= 1;
        }
        self.store.put(INDEX.with(ledger).with(&entry.id), &location);
        Ok(location)
    }

    /// Counts what the last entry stands for towards the block's size, so that the block can be shown in one answer.
    pub(crate) fn weigh(&mut self, ledger: &str, bytes: usize) -> Result<(), StoreError> {
        self.chain(ledger)?.bytes += bytes;
        Ok(())
    }

    /// Gives a transaction of a scope a verdict. The caller sees to the state.
    pub(crate) fn judge(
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

    /// Commits a transaction, unless it is held already: it is applied if its scope is open and its epoch is not
    /// retired, and is late otherwise.
    pub(crate) fn commit(&mut self, verified: VerifiedTransaction) -> Result<Location, StoreError> {
        let ledger = &verified.proposal().ledger;
        let scope = &verified.write_set().scope;
        if let Some(location) = self.store.location(ledger, &verified.id())? {
            return Ok(location);
        }
        let open = matches!(self.store.status(ledger, scope)?, ScopeStatus::Open | ScopeStatus::ClosesAt(_));
        let is_retired = verified.proposal().epoch < self.retired_epochs;
        self.hold(verified, open && !is_retired)
    }

    /// Adds a transaction that is not held yet, and applies it if it is accepted.
    pub(crate) fn hold(
        &mut self,
        verified: VerifiedTransaction,
        accepted: bool,
    ) -> Result<Location, StoreError> {
        let ledger = &verified.proposal().ledger;
        let scope = &verified.write_set().scope;
        let location = self.judge((ledger, scope), verified.id(), accepted, None)?;
        if accepted {
            self.apply(LOCAL_VIEW, &verified)?;
        }
        note_latest(&mut self.store, &verified)?;
        note_version(&mut self.store, &verified);
        let signer = &verified.signer;
        if !signer.stored.load(Ordering::Acquire)
            && self.certificates.insert(signer.id, signer.clone()).is_none()
        {
            self.store.put(CERTIFICATES.with(&signer.id), &(signer.certificate.clone(), signer.issuer));
            note_client(&mut self.store, &signer.certificate.client);
        }
        let chain = self.chain(ledger)?;
        chain.bytes += verified.transaction().body.bytes().len();
        chain.bodies.push(verified.into_transaction());
        Ok(location)
    }

    pub(crate) fn apply(
        &mut self,
        view: ViewTable,
        verified: &VerifiedTransaction,
    ) -> Result<(), StoreError> {
        let proposal = verified.proposal();
        let write_set = verified.write_set();
        let author = Author {
            id: verified.id(),
            client: verified.client(),
            clock: proposal.clock,
            format: verified.format,
        };
        Scope::new(view, &proposal.ledger, &write_set.scope).apply(
            &mut self.store,
            author,
            &write_set.operations,
        )
    }

    /// Puts a rejected envelope on the chain, unless it is there already or rejections have come too fast.
    pub(crate) fn reject(
        &mut self,
        ledger: &str,
        entry: ChainEntry,
        now: Timestamp,
    ) -> Result<Option<Location>, StoreError> {
        if let Some(recorded) = self.store.location(ledger, &entry.id)? {
            return Ok(Some(recorded));
        }
        let writer = self.writer.as_mut().expect("a rehearsal hears no client");
        let until = writer.rejections_until.max(now) + REJECTION_INTERVAL;
        if until > now + REJECTION_INTERVAL * REJECTION_BURST {
            return Ok(None);
        }
        writer.rejections_until = until;
        self.append(ledger, entry, None).map(Some)
    }

    /// Sees to it that all of a scope's transactions are in finished blocks.
    pub(crate) fn end_block_of_scope(&mut self, ledger: &str, scope: &str) {
        if self.chains.get(ledger).is_some_and(|chain| chain.scopes.contains_key(scope)) {
            self.end_block(ledger);
        }
    }

    /// Signs the block that is being filled, if it has anything.
    pub(crate) fn end_block(&mut self, ledger: &str) {
        let Some(chain) = self.chains.get_mut(ledger).filter(|chain| !chain.entries.is_empty()) else {
            return;
        };
        let Growing { mut head, entries, bodies, scopes, .. } = std::mem::take(chain);
        let Owner { network, org, incarnation, .. } = &self.own.owner;
        let height = head.block.height + 1;
        let tree = ChainEntry::tree(network, &entries);
        let header = Header {
            org: *org,
            incarnation: *incarnation,
            epoch: self.signer.epoch,
            ledger: ledger.into(),
            height,
            previous: head.block.hash,
            entries: tree.size(),
            root: tree.root(),
        };
        head.block = BlockId { height, hash: header.hash(network) };
        let block = Block { signed: header.sign(network, &self.signer.key), entries };
        self.store.put(BLOCKS.with(ledger).with(&height), &block);
        if !bodies.is_empty() {
            self.store.put(BODIES.with(ledger).with(&height), &Bundle::pack(&bodies));
        }
        for (scope, ids) in scopes {
            self.store.put(SCOPE_IDS.with(ledger).with(&scope).with(&height), &ids);
        }
        self.store.put(HEADS.with(ledger), &head);
        chain.head = head;
        self.written.insert((ledger.into(), height), (block, tree));
    }

    /// Writes and syncs. Only after this may anyone see the new headers. `then` runs before the next write begins.
    pub(crate) fn finish(mut self, then: impl FnOnce()) -> Result<Written, Fault> {
        let ledgers: Vec<String> = self.chains.keys().cloned().collect();
        ledgers.iter().for_each(|ledger| self.end_block(ledger));
        let Self { own, writer, store, chains, certificates, written, .. } = self;
        let mut writer = writer.expect("a rehearsal is never written");
        let changes = store.into_changes();
        if !changes.is_empty() {
            own.store.write(changes).inspect_err(|_| writer.halted = true)?;
        }
        certificates.values().for_each(|certificate| certificate.stored.store(true, Ordering::Release));
        let heights = chains.into_iter().map(|(ledger, chain)| (ledger, chain.head.block.height));
        own.note_written(heights, &written);
        then();
        Ok(written)
    }
}
