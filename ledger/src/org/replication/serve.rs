//! What an organisation shows to peers that follow it.

use std::collections::HashSet;

use orderless_abi::TxId;

use super::{mirror::mirror_key, state::Replication};
use crate::{
    format::{
        encoding::encoded_size,
        limits::{MAX_BATCH, REPLY_BYTES},
    },
    store::{
        StoreError, View,
        chains::{Chains, open_stored},
        reading::Records,
        tables::MIRRORS,
    },
    types::{
        bundle::Bundle,
        chain::{Block, BlockId},
        config::OrgId,
    },
};

/// A page of the own chain after a height. `view` must be a snapshot.
pub(crate) fn own_blocks(view: &dyn View, ledger: &str, after: u64) -> Result<Vec<Block>, StoreError> {
    let mut page = Page::default();
    for height in after.saturating_add(1)..=view.head(ledger)?.block.height {
        if !page.add(view.block(ledger, height)?) {
            break;
        }
    }
    Ok(page.blocks)
}

/// A page of what is kept of another's chain, all branches, in order of height and then hash.
pub(crate) fn mirrored_blocks(
    view: &dyn View,
    ledger: &str,
    org: OrgId,
    after: BlockId,
) -> Result<Vec<Block>, StoreError> {
    let range = MIRRORS.with(ledger).with(&org).values().after(mirror_key(ledger, org, after));
    let mut page = Page::default();
    view.each(&range, |_, mirrored| page.add(mirrored.block))?;
    Ok(page.blocks)
}

impl Replication {
    /// Those of the transactions that are held, as far as they fit one answer and are found in `read_bytes` of blocks.
    pub(crate) fn fetch(
        &self,
        ledger: &str,
        ids: &[TxId],
        with_certificates: bool,
        read_bytes: usize,
    ) -> Result<Bundle, StoreError> {
        let mut found = Vec::new();
        let mut certificates = Vec::new();
        let mut certificate_ids = HashSet::new();
        let mut size = 0;
        // A pruning may drop a transaction between its entry and its body.
        let view = self.store.snapshot();
        view.each_transaction_within(&self.owner.network, ledger, ids, read_bytes, |transaction| {
            if with_certificates {
                let (proposal, _) = open_stored(&transaction)?;
                if certificate_ids.insert(proposal.certificate) {
                    certificates.push(self.membership.certificates.require(&proposal.certificate)?);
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
