//! The explorer: one organisation's chain. Pages go by height, so writes between two neither repeat nor skip a block.

use std::ops::RangeInclusive;

use orderless_client::Client;
use orderless_ledger::{Network, Refusal, Signature, Verdict, wire::ExploredBlock};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tokio::time::timeout;

use super::{entries::Entry, page_rows};
use crate::{
    Shared,
    answer::Answer,
    callers::Caller,
    extract::{Path, Query},
    limits::{EXPLORE_TIMEOUT, MAX_PAGE_ROWS, PAGE_ENTRIES, PREVIEW_ENTRIES},
    problem::Problem,
};

/// Blocks that are read before the page's size is looked at again.
pub(super) const WINDOW: u64 = 16;

/// One group commit of one organisation.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Block {
    /// Counts from 1.
    height: u64,
    /// The hash of its header.
    hash: String,
    /// The hash of the header before.
    previous: String,
    /// The Merkle root of its entries.
    root: String,
    epoch: u32,
    incarnation: u32,
    #[schemars(with = "String")]
    signature: Signature,
    /// How many entries it has.
    size: usize,
    /// How many of them are rejections.
    rejected: usize,
    /// In a listing, only the first 20.
    entries: Vec<Entry>,
}

impl Block {
    fn new(network: &Network, ExploredBlock { block, contents }: &ExploredBlock, shown: usize) -> Self {
        let header = &block.signed.header;
        let entries = block.entries.iter();
        Self {
            height: header.height,
            hash: header.hash(network.id()).to_string(),
            previous: header.previous.to_string(),
            root: header.root.to_string(),
            epoch: header.epoch,
            incarnation: header.incarnation,
            signature: block.signed.signature,
            size: entries.len(),
            rejected: entries.clone().filter(|entry| matches!(entry.verdict, Verdict::Rejected(_))).count(),
            entries: entries
                .zip(contents)
                .take(shown)
                .map(|(entry, it)| Entry::new(network, entry, it))
                .collect(),
        }
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BlocksWanted {
    /// Whose chain. By default the gateway's own organisation's, or the next that answers.
    org: Option<String>,
    /// Only blocks below this height.
    before: Option<u64>,
    /// Only blocks above this height, and the oldest first. Without it the newest come first.
    after: Option<u64>,
    /// How many to list at most; 20 by default.
    #[schemars(range(min = 1, max = MAX_PAGE_ROWS))]
    limit: Option<u32>,
}

/// Part of a chain.
#[derive(Serialize, JsonSchema)]
pub(crate) struct BlockPage {
    /// Whose chain. Name it when asking for the next page.
    org: String,
    /// The chain's height.
    height: u64,
    items: Vec<Block>,
    /// Pass this as `after` if that was given, and otherwise as `before`; null on the last page.
    next: Option<u64>,
    /// Whether this is the last page because the organisation has pruned the older blocks.
    archived: bool,
}

pub(crate) async fn list(
    caller: Caller,
    Path(chain): Path<String>,
    Query(BlocksWanted { org, before, after, limit }): Query<BlocksWanted>,
) -> Result<Answer<BlockPage>, Problem> {
    let shared = caller.shared();
    let rows = page_rows(limit)?;
    let reader = auditor(&caller, &chain).await?;
    let (org, height) = choose(shared, org, &chain).await?;
    let _turn = shared.explorers.acquire().await;
    let mut low = after.unwrap_or(0).saturating_add(1);
    let mut high = before.map_or(height, |before| before.saturating_sub(1).min(height));
    let mut items = Vec::new();
    let mut weight = 0;
    let mut archived = false;
    while !archived && low <= high && items.len() < rows && weight < PAGE_ENTRIES {
        let count = WINDOW.min((rows - items.len()) as u64).min(high - low + 1);
        let heights = if after.is_some() { low..=low + (count - 1) } else { high - (count - 1)..=high };
        let mut blocks = Vec::new();
        let keep = |network: &Network, explored: &ExploredBlock| {
            weight += weight_of(explored);
            blocks.push(Block::new(network, explored, PREVIEW_ENTRIES));
        };
        if after.is_some() {
            read(&reader, (&org, &chain), heights, keep).await?;
            low = low.saturating_add(count);
        } else {
            archived = read_kept(&reader, (&org, &chain), heights.clone(), keep).await? != *heights.start();
            high -= count;
            blocks.reverse();
        }
        items.append(&mut blocks);
    }
    let next = items.last().map(|block| block.height).filter(|_| !archived && low <= high);
    Ok(Answer(BlockPage { org, height, items, next, archived }))
}

/// Its entries, with a large one counted once more for each kilobyte.
pub(super) fn weight_of(explored: &ExploredBlock) -> usize {
    explored.contents.len() + orderless_ledger::encode(&explored.contents).len() / 1024
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BlockWanted {
    /// Whose chain. By default the gateway's own organisation's, or the next that answers.
    org: Option<String>,
}

pub(crate) async fn one(
    caller: Caller,
    Path((chain, height)): Path<(String, u64)>,
    Query(BlockWanted { org }): Query<BlockWanted>,
) -> Result<Answer<Block>, Problem> {
    let shared = caller.shared();
    let reader = auditor(&caller, &chain).await?;
    let (org, top) = choose(shared, org, &chain).await?;
    let _turn = shared.explorers.acquire().await;
    let mut block = None;
    if (1..=top).contains(&height) {
        let keep = |network: &Network, explored: &_| block = Some(Block::new(network, explored, usize::MAX));
        read(&reader, (&org, &chain), height..=height, keep).await?;
    }
    let missing = || Problem::not_found(format!("{org} has {top} blocks of {chain}, and no block {height}"));
    block.map(Answer).ok_or_else(missing)
}

/// The nodes would refuse as well, but not for a chain with no block to ask for.
pub(super) async fn auditor(caller: &Caller, chain: &str) -> Result<Client, Problem> {
    let reader = caller.explorer(chain).await?;
    if reader.network().current().may_audit(chain, &caller.grant.client) {
        return Ok(reader);
    }
    let message = format!("ledger {chain} is private, so only its auditors may read its blocks");
    Err(Refusal::new(Refusal::PRIVATE_LEDGER, message).into())
}

/// The organisation to read from, and the height of its chain.
pub(super) async fn choose(
    shared: &Shared,
    named: Option<String>,
    chain: &str,
) -> Result<(String, u64), Problem> {
    if let Some(org) = named {
        shared.check_org(&org)?;
        return shared.head(&org, chain).await.map(|(_, height)| (org, height));
    }
    for member in shared.members() {
        if let Ok((_, height)) = shared.head(&member.name, chain).await {
            return Ok((member.name, height));
        }
    }
    Err(Problem::unavailable("no organisation answers"))
}

/// Like [`read`], less the blocks that the organisation has pruned. Returns the height that follows those.
pub(super) async fn read_kept(
    reader: &Client,
    place: (&str, &str),
    heights: RangeInclusive<u64>,
    mut visit: impl FnMut(&Network, &ExploredBlock),
) -> Result<u64, Problem> {
    let high = *heights.end();
    for low in heights {
        match read(reader, place, low..=high, &mut visit).await {
            Err(problem) if problem.is_archived() => {}
            read => return read.map(|()| low),
        }
    }
    Ok(high + 1)
}

/// Shows each of these blocks, checked, to `visit`. Heights count from 1.
pub(super) async fn read(
    reader: &Client,
    (org, chain): (&str, &str),
    heights: RangeInclusive<u64>,
    mut visit: impl FnMut(&Network, &ExploredBlock),
) -> Result<(), Problem> {
    let mut after = heights.start().saturating_sub(1);
    while after < *heights.end() {
        let withheld =
            || Problem::unavailable(format!("{org} does not serve block {} of {chain}", after + 1));
        let count = (heights.end() - after) as u32;
        let explored = timeout(EXPLORE_TIMEOUT, reader.explore(org, chain, after, count, false)).await;
        let blocks = explored.map_err(|_| withheld())??;
        if blocks.is_empty() {
            return Err(withheld());
        }
        let network = reader.network();
        blocks.iter().take(count as usize).for_each(|explored| visit(&network, explored));
        after = after.saturating_add(blocks.len() as u64);
    }
    Ok(())
}
