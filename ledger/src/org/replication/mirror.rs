//! The copies that an organisation keeps of others' chains, and the forks that they show.

use crate::{
    org::commit::batch::Batch,
    store::{
        StoreError, View,
        reading::Records,
        records::{MirroredBlock, Owner},
        table::Key,
        tables::{BLOCKS, FORKS, MIRROR_HEIGHTS, MIRRORS},
    },
    types::{
        chain::{Block, BlockId, Fork, Header, SignedHeader},
        config::OrgId,
        network::Network,
    },
};

pub(crate) fn mirror_key(ledger: &str, org: OrgId, block: BlockId) -> Key<MirroredBlock> {
    MIRRORS.with(ledger).with(&org).with(&block.height).with(&block.hash)
}

pub(crate) fn parent_of(header: &Header) -> BlockId {
    BlockId { height: header.height - 1, hash: header.previous }
}

/// A block of `org`'s chain, if that is the own chain and has it.
pub(crate) fn own_block(
    view: &dyn View,
    owner: &Owner,
    ledger: &str,
    org: OrgId,
    id: BlockId,
) -> Result<Option<Block>, StoreError> {
    if org != owner.org {
        return Ok(None);
    }
    let block = view.load(&BLOCKS.with(ledger).with(&id.height))?;
    Ok(block.filter(|block| block.signed.header.hash(&owner.network) == id.hash))
}

/// A block of anyone's chain, if it is held. The own chain counts as stored at its own heights.
pub(crate) fn held_block(
    view: &dyn View,
    owner: &Owner,
    ledger: &str,
    org: OrgId,
    id: BlockId,
) -> Result<Option<MirroredBlock>, StoreError> {
    match own_block(view, owner, ledger, org, id)? {
        Some(block) => Ok(Some(MirroredBlock { stored_at: id.height, block })),
        None => view.load(&mirror_key(ledger, org, id)),
    }
}

/// Whether the block is held, and with it all before it and all that they accept.
pub(crate) fn holds_block(
    view: &dyn View,
    owner: &Owner,
    ledger: &str,
    org: OrgId,
    id: BlockId,
) -> Result<bool, StoreError> {
    if id == BlockId::default() || view.has(&mirror_key(ledger, org, id))? {
        return Ok(true);
    }
    Ok(own_block(view, owner, ledger, org, id)?.is_some())
}

/// Records a fork if another block is held at this height under the present key. Returns whether this one is new.
pub(super) fn note_rivals(
    batch: &mut Batch<'_>,
    network: &Network,
    id: BlockId,
    signed: &SignedHeader,
) -> Result<bool, StoreError> {
    let Header { org, incarnation, ledger, .. } = &signed.header;
    let store = &mut batch.store;
    // Nearly always nothing is held at this height, and one read shows that.
    let highest_key = MIRROR_HEIGHTS.with(ledger).with(org);
    if store.load(&highest_key)?.is_none_or(|highest| highest < id.height) {
        store.put(highest_key, &id.height);
        return Ok(true);
    }
    if store.has(&mirror_key(ledger, *org, id))? {
        return Ok(false);
    }
    // A forker can sign any number of siblings, so they are searched only until one fork is on record.
    let fork_key = FORKS.with(org).with(incarnation).with(ledger);
    let is_own_word =
        |header: &Header| header.incarnation == *incarnation && network.has_kept_key(*org, header.epoch);
    if is_own_word(&signed.header)
        && !store.load(&fork_key)?.is_some_and(|fork| fork.is_under_present_key(network))
    {
        let mut rival = None;
        store.each(&MIRRORS.with(ledger).with(org).with(&id.height).values(), |_, sibling| {
            rival = Some(sibling.block.signed).filter(|rival| is_own_word(&rival.header));
            rival.is_none()
        })?;
        if let Some(rival) = rival {
            store.put(fork_key, &Fork(rival, signed.clone()));
        }
    }
    Ok(true)
}
