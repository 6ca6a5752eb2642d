//! Reading other organisations' chains: which transactions to fetch, which blocks to keep, and who has forked.
//!
//! A node follows each peer's chain with a durable cursor, reads ids, and fetches only the bodies that it lacks.
//! It keeps a block once it has the parent and every transaction that the block accepts. So whoever holds a block
//! can serve all that a seal's report of it stands for.

use std::collections::HashSet;

use orderless_abi::TxId;
use serde::{Deserialize, Serialize};

use super::{
    Fault, Organisation,
    batch::Batch,
    records::{Chains, Location, MirroredBlock, mirror_key, mirror_prefix},
};
use crate::{
    Block, BlockId, Bundle, ChainError, Fork, Header, OrgId, SignedHeader,
    encoding::encoded_size,
    keys::{Key, Table},
    limits::{MAX_BATCH, MAX_BLOCK_ENTRIES, REPLY_BYTES},
    store::{Records, StoreError, View},
    sync::lock,
    wire::Request,
};

/// Whom blocks were read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The organisation itself, after the cursor.
    Own,
    /// Any peer's copy of the chain.
    Mirror,
}

/// What is wrong with the blocks that a peer sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum GossipError {
    #[error("a block does not verify: {0}")]
    Block(#[from] ChainError),
    #[error("a block is of another chain than was asked for, or too large")]
    OtherChain,
    #[error("block {0} does not follow any block that is held")]
    Unlinked(u64),
}

/// Checked blocks of another's chain, waiting for their transactions.
#[derive(Debug)]
pub struct Stretch {
    ledger: String,
    org: OrgId,
    source: Source,
    /// Each with the transactions that were lacking when it was read.
    blocks: Vec<(BlockId, Block, Vec<TxId>)>,
    wanted: Vec<TxId>,
    problem: Option<GossipError>,
}

impl Stretch {
    /// The transactions to fetch, in the order of the chain.
    pub fn wanted(&self) -> &[TxId] {
        &self.wanted
    }

    /// Why some of the blocks were left out.
    pub fn problem(&self) -> Option<&GossipError> {
        self.problem.as_ref()
    }

    /// Whether committing it would do nothing.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty() && !self.rewinds()
    }

    /// A chain that no longer continues from the cursor has forked somewhere below it.
    fn rewinds(&self) -> bool {
        self.source == Source::Own
            && self.blocks.is_empty()
            && matches!(self.problem, Some(GossipError::Unlinked(_)))
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Cursor {
    /// A restored organisation's chain is read again from the start.
    incarnation: u32,
    height: u64,
    /// The highest header seen of that incarnation.
    highest: Option<SignedHeader>,
}

fn cursor_key(ledger: &str, org: OrgId) -> Key {
    Table::Cursors.of(ledger).number(org.0)
}

impl Organisation {
    /// The height after which to ask a peer for its blocks.
    pub fn cursor(&self, ledger: &str, peer: OrgId) -> Result<u64, Fault> {
        Ok(self.load_cursor(&*self.store, ledger, peer)?.height)
    }

    fn load_cursor(&self, view: &dyn View, ledger: &str, org: OrgId) -> Result<Cursor, StoreError> {
        let cursor: Cursor = view.load(&cursor_key(ledger, org))?.unwrap_or_default();
        let network = self.network();
        let incarnation =
            network.current().member(org).map_or(cursor.incarnation, |member| member.incarnation);
        Ok(if incarnation == cursor.incarnation {
            cursor
        } else {
            Cursor { incarnation, ..Cursor::default() }
        })
    }

    /// Those of the transactions that are not held.
    pub fn lacking(&self, ledger: &str, ids: &[TxId]) -> Result<Vec<TxId>, Fault> {
        Ok(lacking(&*self.store, ledger, self.not_just_accepted(ledger, ids))?)
    }

    /// Those of the transactions that were not accepted lately. It does not read the store.
    pub fn not_just_accepted(&self, ledger: &str, ids: &[TxId]) -> Vec<TxId> {
        let recent = lock(&self.recent);
        ids.iter().filter(|id| recent.get(id).is_none_or(|held| **held != *ledger)).copied().collect()
    }

    /// The request for a peer's blocks after a cursor.
    pub fn blocks_request(&self, ledger: &str, peer: OrgId, after: u64) -> Request {
        let incarnation = self.network().current().member(peer).map_or(0, |member| member.incarnation);
        Request::Blocks { ledger: ledger.into(), incarnation, after }
    }

    /// Checks blocks of `org`'s chain. Its own must form one line, and are read up to the first that is bad. In a
    /// mirror that one is skipped, since other branches may be good.
    pub fn read_blocks(
        &self,
        ledger: &str,
        org: OrgId,
        blocks: Vec<Block>,
        source: Source,
    ) -> Result<Stretch, Fault> {
        let network = self.network();
        let mut stretch = Stretch {
            ledger: ledger.into(),
            org,
            source,
            blocks: Vec::new(),
            wanted: Vec::new(),
            problem: None,
        };
        let (mut linked, mut wanted) = (HashSet::new(), HashSet::new());
        for block in blocks.into_iter().take(MAX_BATCH) {
            let header = &block.signed.header;
            let ours = (header.org, header.ledger.as_str()) == (org, ledger) && header.height > 0;
            let id = match block.verify(&network) {
                _ if !ours || !(1..=MAX_BLOCK_ENTRIES).contains(&block.entries.len()) => {
                    Err(GossipError::OtherChain)
                }
                verified => verified.map_err(GossipError::from),
            };
            let id = match (id, stretch.blocks.last().filter(|_| source == Source::Own)) {
                (Ok(id), Some((last, ..))) if *last != parent_of(header) => {
                    Err(GossipError::Unlinked(id.height))
                }
                (Ok(id), None)
                    if !linked.contains(&parent_of(header))
                        && !self.holds_block(&*self.store, ledger, org, parent_of(header))? =>
                {
                    Err(GossipError::Unlinked(id.height))
                }
                (id, _) => id,
            };
            let Ok(id) = id.map_err(|problem| stretch.problem = Some(problem)) else {
                match source {
                    Source::Own => break,
                    Source::Mirror => continue,
                }
            };
            let lacking = self.lacking(ledger, &block.accepted().collect::<Vec<_>>())?;
            stretch.wanted.extend(lacking.iter().filter(|id| wanted.insert(**id)));
            linked.insert(id);
            stretch.blocks.push((id, block, lacking));
        }
        Ok(stretch)
    }

    /// Keeps the blocks that are now complete, and moves the cursor over them.
    pub(super) fn keep_stretch(&self, batch: &mut Batch<'_>, stretch: Stretch) -> Result<(), StoreError> {
        let rewinds = stretch.rewinds();
        let Stretch { ledger, org, source, blocks, .. } = stretch;
        let mut cursor = self.load_cursor(&batch.store, &ledger, org)?;
        let (started_at, mut kept) = (cursor.height, None);
        let stored_at = batch.head(&ledger)?.block.height + 1;
        for (id, block, wanted) in blocks {
            let parent = parent_of(&block.signed.header);
            let linked = kept == Some(parent) || self.holds_block(&batch.store, &ledger, org, parent)?;
            if !linked
                || !lacking(&batch.store, &ledger, self.not_just_accepted(&ledger, &wanted))?.is_empty()
            {
                continue;
            }
            let signed = block.signed.clone();
            let beyond = cursor.highest.as_ref().is_none_or(|highest| highest.header.height < id.height);
            if self.note_rivals(batch, id, &signed)? {
                batch.store.put(mirror_key(&ledger, org, id), &MirroredBlock { stored_at, block });
            }
            if source == Source::Own && id.height == cursor.height + 1 {
                cursor.height = id.height;
            }
            if beyond && signed.header.incarnation == cursor.incarnation {
                cursor.highest = Some(signed);
            }
            kept = Some(id);
        }
        if rewinds {
            cursor.height /= 2;
        }
        if kept.is_some() || cursor.height != started_at {
            batch.store.put(cursor_key(&ledger, org), &cursor);
        }
        Ok(())
    }

    /// Records a fork if another block is held at this height. Returns whether this one is new.
    fn note_rivals(
        &self,
        batch: &mut Batch<'_>,
        id: BlockId,
        signed: &SignedHeader,
    ) -> Result<bool, StoreError> {
        let Header { org, incarnation, ledger, .. } = &signed.header;
        // Nearly always nothing is held at this height, and one read shows that.
        let highest_key = Table::MirrorHeights.of(ledger).number(org.0);
        if batch.store.load::<u64>(&highest_key)?.is_none_or(|highest| highest < id.height) {
            batch.store.put(highest_key, &id.height);
            return Ok(true);
        }
        if batch.store.get(&mirror_key(ledger, *org, id))?.is_some() {
            return Ok(false);
        }
        // A forker can sign any number of siblings, so they are searched only until one fork is on record.
        let key = Table::Forks.key().number(org.0).number(*incarnation).part(ledger);
        if batch.store.get(&key)?.is_none() {
            let (siblings, mut rival) = (mirror_prefix(ledger, *org).number(id.height), None);
            batch.store.each(&siblings, &siblings, |_, sibling: MirroredBlock| {
                rival = Some(sibling.block.signed).filter(|rival| rival.header.incarnation == *incarnation);
                rival.is_none()
            })?;
            rival.into_iter().for_each(|rival| batch.store.put(key.clone(), &Fork(rival, signed.clone())));
        }
        Ok(true)
    }

    /// A block of anyone's chain, if it is held. The own chain counts as stored at its own heights.
    pub(super) fn held_block(
        &self,
        view: &dyn View,
        (ledger, org): (&str, OrgId),
        id: BlockId,
    ) -> Result<Option<MirroredBlock>, StoreError> {
        if org == self.id
            && let Some(block) = view.load::<Block>(&Table::Blocks.of(ledger).number(id.height))?
            && block.signed.header.hash(&self.network_id) == id.hash
        {
            return Ok(Some(MirroredBlock { stored_at: id.height, block }));
        }
        view.load(&mirror_key(ledger, org, id))
    }

    /// Whether the block is held, and with it all before it and all that they accept.
    pub(super) fn holds_block(
        &self,
        view: &dyn View,
        ledger: &str,
        org: OrgId,
        id: BlockId,
    ) -> Result<bool, StoreError> {
        if id == BlockId::default() || view.get(&mirror_key(ledger, org, id))?.is_some() {
            return Ok(true);
        }
        Ok(org == self.id && self.held_block(view, (ledger, org), id)?.is_some())
    }

    /// Among headers that peers hold, one that its chain lacks and that this or a later incarnation signed. Then
    /// its data is an old copy, and it would fork if it signed again.
    pub fn contradiction(&self, headers: &[SignedHeader]) -> Result<Option<SignedHeader>, Fault> {
        let network = self.network();
        for signed in headers {
            let Header { org, incarnation, ledger, height, .. } = &signed.header;
            if *org == self.id && *incarnation > self.incarnation {
                // An old copy may not know the header's epoch, but it knows its own keys.
                let hash = signed.header.hash(&self.network_id);
                if lock(&self.keys).iter().any(|key| key.public().verifies(&hash, &signed.signature)) {
                    return Ok(Some(signed.clone()));
                }
            }
            if (*org, *incarnation) == (self.id, self.incarnation) && signed.verify(&network).is_ok() {
                let own = self.store.load::<Block>(&Table::Blocks.of(ledger).number(*height))?;
                if own.is_none_or(|own| own.signed.header != signed.header) {
                    return Ok(Some(signed.clone()));
                }
            }
        }
        Ok(None)
    }

    pub(super) fn heads(&self, org: OrgId, incarnation: u32) -> Result<Vec<SignedHeader>, StoreError> {
        let mut headers = Vec::new();
        for ledger in self.network().current().chains() {
            let cursor: Cursor = self.store.load(&cursor_key(ledger, org))?.unwrap_or_default();
            headers.extend(cursor.highest.filter(|signed| signed.header.incarnation >= incarnation));
        }
        Ok(headers)
    }

    pub(super) fn own_blocks(&self, ledger: &str, after: u64) -> Result<Vec<Block>, StoreError> {
        let (view, mut page) = (self.store.snapshot(), Page::default());
        for height in after.saturating_add(1)..=view.head(ledger)?.block.height {
            if !page.add(view.block(ledger, height)?) {
                break;
            }
        }
        Ok(page.blocks)
    }

    pub(super) fn mirrored_blocks(
        &self,
        ledger: &str,
        org: OrgId,
        after: BlockId,
    ) -> Result<Vec<Block>, StoreError> {
        let (from, mut page) = (mirror_key(ledger, org, after).raw(&[0]), Page::default());
        self.store.each(&mirror_prefix(ledger, org), &from, |_, mirrored: MirroredBlock| {
            page.add(mirrored.block)
        })?;
        Ok(page.blocks)
    }

    pub(super) fn fetch(
        &self,
        ledger: &str,
        ids: &[TxId],
        with_certificates: bool,
    ) -> Result<Bundle, StoreError> {
        let (mut found, mut certificates, mut seen, mut size) = (Vec::new(), Vec::new(), HashSet::new(), 0);
        self.store.each_transaction(&self.network_id, ledger, ids, |transaction| {
            if with_certificates {
                let damaged =
                    |cause| StoreError::Damaged(format!("transaction {}: {cause}", transaction.id()));
                let id = transaction.body.open().map_err(damaged)?.0.certificate;
                if seen.insert(id) {
                    certificates.push(self.stored_certificate(&id)?);
                }
            }
            // At worst each endorsement comes with a signature and a whole Merkle path of its own.
            size += transaction.body.bytes().len() + 256 * transaction.endorsements.len();
            found.push(transaction);
            Ok(size < REPLY_BYTES)
        })?;
        let mut bundle = Bundle::pack(&found);
        bundle.certificates = certificates;
        Ok(bundle)
    }
}

fn parent_of(header: &Header) -> BlockId {
    BlockId { height: header.height - 1, hash: header.previous }
}

fn lacking(view: &dyn View, ledger: &str, ids: Vec<TxId>) -> Result<Vec<TxId>, StoreError> {
    let mut lacking = Vec::new();
    for id in ids {
        if !view.location(ledger, &id)?.as_ref().is_some_and(Location::is_transaction) {
            lacking.push(id);
        }
    }
    Ok(lacking)
}

/// Blocks for one answer. It ends at about one batch of ids, so that the asker fetches and commits in steps.
#[derive(Default)]
struct Page {
    blocks: Vec<Block>,
    entries: usize,
    bytes: usize,
}

impl Page {
    /// Returns whether there is room for more.
    fn add(&mut self, block: Block) -> bool {
        self.entries += block.entries.len();
        self.bytes += encoded_size(&block.signed);
        self.blocks.push(block);
        self.entries < MAX_BATCH && self.bytes < REPLY_BYTES
    }
}
