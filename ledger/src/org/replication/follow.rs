//! Following peers' chains: which transactions to fetch, and which blocks to keep.

use std::collections::HashSet;

use super::{
    mirror::{holds_block, mirror_key, note_rivals, parent_of},
    state::{Replication, not_held},
    stretch::{GossipError, Source, Stretch},
};
use crate::{
    format::limits::{MAX_BATCH, MAX_BLOCK_ENTRIES},
    org::{commit::batch::Batch, fault::Fault},
    store::{StoreError, records::MirroredBlock, tables::CURSORS},
    types::{
        chain::{Block, BlockId},
        config::OrgId,
        network::Network,
        wire::Request,
    },
};

impl Replication {
    /// The height after which to ask a peer for its blocks.
    pub fn cursor(&self, ledger: &str, peer: OrgId) -> Result<u64, Fault> {
        Ok(self.load_cursor(&*self.store, ledger, peer)?.height)
    }

    /// The request for a peer's blocks after a cursor.
    pub fn blocks_request(&self, ledger: &str, peer: OrgId, after: u64) -> Request {
        let incarnation = self.incarnation_of(peer).unwrap_or(0);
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
        let network = self.membership.network();
        let mut stretch = Stretch {
            ledger: ledger.into(),
            org,
            source,
            blocks: Vec::new(),
            wanted: Vec::new(),
            problem: None,
        };
        let mut linked = HashSet::new();
        let mut wanted = HashSet::new();
        for block in blocks.into_iter().take(MAX_BATCH) {
            let checked = match check_block(&network, ledger, org, &block) {
                Ok(id) if !self.follows(&stretch, &linked, &block)? => Err(GossipError::Unlinked(id.height)),
                checked => checked,
            };
            let id = match checked {
                Ok(id) => id,
                Err(problem) => {
                    stretch.problem = Some(problem);
                    match source {
                        Source::Own => break,
                        Source::Mirror => continue,
                    }
                }
            };
            let lacking = self.lacking(ledger, &block.accepted().collect::<Vec<_>>())?;
            stretch.wanted.extend(lacking.iter().filter(|id| wanted.insert(**id)));
            linked.insert(id);
            stretch.blocks.push((id, block, lacking));
        }
        Ok(stretch)
    }

    /// Whether a block can come next in the stretch, whose blocks so far are in `linked`.
    fn follows(
        &self,
        stretch: &Stretch,
        linked: &HashSet<BlockId>,
        block: &Block,
    ) -> Result<bool, StoreError> {
        let parent = parent_of(&block.signed.header);
        if stretch.source == Source::Own
            && let Some((last, ..)) = stretch.blocks.last()
        {
            return Ok(*last == parent);
        }
        Ok(linked.contains(&parent)
            || holds_block(&*self.store, &self.owner, &stretch.ledger, stretch.org, parent)?)
    }

    /// Keeps the blocks that are now complete, and moves the cursor over them.
    pub(crate) fn keep(&self, batch: &mut Batch<'_>, stretch: Stretch) -> Result<(), StoreError> {
        let rewinds = stretch.rewinds();
        let Stretch { ledger, org, source, blocks, .. } = stretch;
        let network = self.membership.network();
        let mut cursor = self.load_cursor(&batch.store, &ledger, org)?;
        let started_at = cursor.height;
        let mut kept = None;
        let stored_at = batch.head(&ledger)?.block.height + 1;
        for (id, block, wanted) in blocks {
            let parent = parent_of(&block.signed.header);
            let linked =
                kept == Some(parent) || holds_block(&batch.store, &self.owner, &ledger, org, parent)?;
            if !linked
                || !not_held(&batch.store, &ledger, self.not_just_accepted(&ledger, &wanted))?.is_empty()
            {
                continue;
            }
            let signed = block.signed.clone();
            let beyond = cursor.highest.as_ref().is_none_or(|highest| highest.header.height < id.height);
            if note_rivals(batch, &network, id, &signed)? {
                batch.store.put(mirror_key(&ledger, org, id), &MirroredBlock { stored_at, block });
            }
            if source == Source::Own && id.height == cursor.height + 1 {
                cursor.height = id.height;
            }
            // Only the organisation itself is believed on what a retired key has signed.
            let is_own_word = source == Source::Own || network.has_kept_key(org, signed.header.epoch);
            if beyond && is_own_word && signed.header.incarnation == cursor.incarnation {
                cursor.highest = Some(signed);
            }
            kept = Some(id);
        }
        if rewinds {
            cursor.height /= 2;
        }
        if kept.is_some() || cursor.height != started_at {
            batch.store.put(CURSORS.with(&ledger).with(&org), &cursor);
        }
        Ok(())
    }
}

fn check_block(network: &Network, ledger: &str, org: OrgId, block: &Block) -> Result<BlockId, GossipError> {
    let header = &block.signed.header;
    let is_of_chain = header.org == org && header.ledger == ledger && header.height > 0;
    if !is_of_chain || !(1..=MAX_BLOCK_ENTRIES).contains(&block.entries.len()) {
        return Err(GossipError::OtherChain);
    }
    Ok(block.verify(network)?)
}
