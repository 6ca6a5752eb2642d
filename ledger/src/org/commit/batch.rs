//! One atomic, synced write: new blocks on any of the chains, with their indexes and the state that they change.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, MutexGuard, atomic::Ordering},
};

use orderless_abi::{Hash, Timestamp, TxId};

use super::{
    apply::{Novelty, apply_group, apply_to, is_open, may_have_counted},
    chains::{OwnChains, Writer, Written},
};
use crate::{
    format::{
        encoding::encoded_size,
        limits::{BLOCK_BYTES, MAX_BLOCK_ENTRIES, REJECTION_BURST, REJECTION_INTERVAL},
        versions::Format,
    },
    org::{fault::Fault, keys::Signer},
    store::{
        Changes, Store, StoreError,
        chains::Chains,
        clients::note_client,
        latest::note_latest,
        layouts::note_version,
        overlay::Overlay,
        reading::Records,
        records::{Head, Location, Owner},
        tables::{
            BLOCKS, BODIES, CERTIFICATES, EXECUTIONS, HEADS, INDEX, LOCAL_VIEW, NEWLY_ACCEPTED, SCOPE_IDS,
        },
    },
    types::{
        bundle::Bundle,
        chain::{Block, BlockId, ChainEntry, Header, Verdict},
        config::Epoch,
        gossip::Dated,
        ordered::Execution,
        transaction::Transaction,
        verify::{CheckedCertificate, VerifiedTransaction},
    },
    workers::Workers,
};

/// A write under way. There is one at a time, and beside it perhaps the lane's draft.
pub(crate) struct Batch<'a> {
    own: &'a OwnChains,
    /// A draft has none.
    writer: Option<MutexGuard<'a, Writer>>,
    /// What a draft will add to the chains.
    additions: Vec<Addition>,
    signer: Signer,
    pub(crate) store: Overlay<'a>,
    /// As far as the lane has run.
    pub(crate) retired_epochs: u32,
    chains: BTreeMap<String, Growing>,
    certificates: HashMap<Hash, Arc<CheckedCertificate>>,
    written: Written,
}

/// What the lane adds to a chain. Its place there is known only once the batch has its turn.
pub(crate) enum Addition {
    /// A transaction, unless it is held by then.
    Transaction { verified: Box<VerifiedTransaction>, accepted: bool },
    /// The opposite verdict for a transaction that is held, whose body has this size.
    Override { ledger: String, scope: String, id: TxId, bytes: usize },
    /// An ordered call or a seal.
    Execution { ledger: String, entry: ChainEntry, execution: Box<Execution> },
}

/// A chain, and the block that is being filled.
#[derive(Default)]
struct Growing {
    head: Head,
    entries: Vec<ChainEntry>,
    bodies: Vec<Transaction>,
    newly_accepted: Vec<Dated>,
    bytes: usize,
    scopes: BTreeMap<String, Vec<(TxId, bool)>>,
}

impl<'a> Batch<'a> {
    /// Waits for its turn. Dropping it changes nothing.
    pub(crate) fn begin(own: &'a OwnChains) -> Result<Self, Fault> {
        let writer = own.writer();
        if writer.halted {
            return Err(Fault::Halted);
        }
        Ok(Self { writer: Some(writer), ..Self::draft(own) })
    }

    /// A batch that holds up no other until [`Self::take_turn`].
    pub(crate) fn draft(own: &'a OwnChains) -> Self {
        Self {
            own,
            writer: None,
            additions: Vec::new(),
            signer: own.signer(),
            store: Overlay::new(&*own.store),
            retired_epochs: own.membership.config().retired_epochs,
            chains: BTreeMap::new(),
            certificates: HashMap::new(),
            written: Written::new(),
        }
    }

    pub(super) fn is_draft(&self) -> bool {
        self.writer.is_none()
    }

    pub(super) fn into_draft(self) -> (&'a OwnChains, Changes, Vec<Addition>) {
        (self.own, self.store.into_changes(), self.additions)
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

    /// The chain's counts so far, and its last finished block. Of a draft's, only the version is up to date.
    pub(crate) fn head(&mut self, ledger: &str) -> Result<&Head, StoreError> {
        Ok(&self.chain(ledger)?.head)
    }

    /// Adds an entry. `overrides` is the earlier one for the same id.
    fn append(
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

    /// Adds to a chain, at once or when a draft has its turn.
    pub(crate) fn add(&mut self, addition: Addition) -> Result<(), StoreError> {
        if self.is_draft() {
            if let Addition::Execution { ledger, .. } = &addition {
                self.chain(ledger)?.head.version += 1;
            }
            self.additions.push(addition);
            return Ok(());
        }
        // What an entry stands for counts towards its block's size, so that the block can be shown in one answer.
        match addition {
            Addition::Transaction { verified, accepted } => {
                if self.store.location(&verified.proposal().ledger, &verified.id())?.is_none() {
                    self.hold(*verified, accepted)?;
                }
            }
            Addition::Override { ledger, scope, id, bytes } => {
                let earlier = self.store.require(&INDEX.with(&ledger).with(&id))?;
                self.judge((&ledger, &scope), id, earlier.verdict == Verdict::Late, Some(earlier))?;
                self.chain(&ledger)?.bytes += bytes;
            }
            Addition::Execution { ledger, entry, execution } => {
                let Location { height, index, .. } = self.append(&ledger, entry, None)?;
                self.chain(&ledger)?.bytes += encoded_size(&execution);
                self.store.put(EXECUTIONS.with(&ledger).with(&height).with(&index), &execution);
            }
        }
        Ok(())
    }

    /// Gives a transaction of a scope a verdict. The caller sees to the state.
    fn judge(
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
    /// retired, and is late otherwise. One that may have counted before a checkpoint is left out.
    pub(crate) fn commit(&mut self, verified: VerifiedTransaction) -> Result<(), StoreError> {
        let is_open = is_open(&self.store, &verified)?;
        if !is_open && may_have_counted(&self.store, &verified)? {
            return Ok(());
        }
        let accepted = is_open && verified.proposal().epoch >= self.retired_epochs;
        self.add(Addition::Transaction { verified: verified.into(), accepted })
    }

    /// The first half of [`Self::commit`] for many at once, and a new batch's first step. Each that is new then needs
    /// [`Self::enter`].
    pub(crate) fn apply_group(
        &mut self,
        group: &[&VerifiedTransaction],
        workers: &dyn Workers,
    ) -> Result<Vec<Novelty>, StoreError> {
        let (novelties, changes) = apply_group(&*self.own.store, group, self.retired_epochs, workers)?;
        self.store.extend(changes);
        Ok(novelties)
    }

    /// Adds a transaction that is not held yet, and applies it if it is accepted.
    pub(crate) fn hold(
        &mut self,
        verified: VerifiedTransaction,
        accepted: bool,
    ) -> Result<Location, StoreError> {
        if accepted {
            apply_to(&mut self.store, LOCAL_VIEW, &verified)?;
        }
        note_latest(&mut self.store, &verified)?;
        note_version(&mut self.store, &verified);
        self.enter(verified, accepted)
    }

    /// Puts a new transaction on the chain, with its certificate. The caller has seen to the state.
    pub(crate) fn enter(
        &mut self,
        verified: VerifiedTransaction,
        accepted: bool,
    ) -> Result<Location, StoreError> {
        let ledger = &verified.proposal().ledger;
        let scope = &verified.write_set().scope;
        let location = self.judge((ledger, scope), verified.id(), accepted, None)?;
        let signer = &verified.signer;
        if !signer.stored.load(Ordering::Acquire)
            && self.certificates.insert(signer.id, signer.clone()).is_none()
        {
            self.store.put(CERTIFICATES.with(&signer.id), &(signer.certificate.clone(), signer.issuer));
            note_client(&mut self.store, &signer.certificate.client);
        }
        let chain = self.chain(ledger)?;
        chain.bytes += verified.transaction().body.bytes().len();
        chain.newly_accepted.extend(accepted.then(|| Dated::of(&verified)));
        chain.bodies.push(verified.into_transaction());
        Ok(location)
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
        let writer = self.writer.as_mut().expect("a draft hears no client");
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
        let Growing { mut head, entries, bodies, newly_accepted, scopes, .. } = std::mem::take(chain);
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
        if !newly_accepted.is_empty() && newly_accepted.len() == block.accepted().count() {
            self.store.put(NEWLY_ACCEPTED.with(ledger).with(&height), &newly_accepted);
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
        let mut writer = writer.expect("a draft takes its turn before it is written");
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
