//! Searching a chain. Nothing indexes it, so each request reads a bounded stretch and says which.

use std::ops::RangeInclusive;

use orderless_ledger::{ChainEntry, Network, wire::Content, wire::ExploredBlock};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tokio::time::Instant;

use super::{
    blocks::{self, WINDOW},
    entries::{self, Entry},
    page_rows,
};
use crate::{
    answer::Answer,
    callers::Caller,
    extract::{Path, Query},
    limits::{MAX_PAGE_ROWS, MIN_SEARCH_DIGITS, PAGE_ENTRIES, SEARCH_BLOCKS, SEARCH_TIME},
    problem::Problem,
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct SearchWanted {
    /// A client, with or without its organisation; a function; or the first 6 digits or more of an entry's id or a
    /// block's hash. Case does not matter.
    q: Option<String>,
    /// Only entries of this kind.
    #[schemars(regex(pattern = "^(transaction|ordered|seal|rejected|nested|events)$"))]
    kind: Option<String>,
    /// Whose chain. By default the gateway's own organisation's, or the next that answers.
    org: Option<String>,
    /// The height to start at, or the `next` of the search before. By default the chain's end.
    #[schemars(regex(pattern = r"^[0-9]{1,19}(\.[0-9]{1,9})?$"))]
    from: Option<String>,
    /// Whether to go towards newer blocks, and by default from the first.
    #[serde(default)]
    forward: bool,
    /// How many matches to list at most; 20 by default.
    #[schemars(range(min = 1, max = MAX_PAGE_ROWS))]
    limit: Option<u32>,
}

/// What one stretch of a chain holds. There may be more to find even if `items` is empty.
#[derive(Serialize, JsonSchema)]
pub(crate) struct SearchPage {
    /// Whose chain. Name it when going on.
    org: String,
    /// The chain's height.
    height: u64,
    /// The blocks that were read; null if there were none.
    searched: Option<Stretch>,
    /// In the order of the search.
    items: Vec<Match>,
    /// Pass this as `from` to go on; null once the search has reached the chain's end.
    next: Option<String>,
    /// Whether it ended early because the organisation has pruned the older blocks.
    archived: bool,
}

/// Blocks in a row.
#[derive(Serialize, JsonSchema)]
struct Stretch {
    lowest: u64,
    highest: u64,
}

/// An entry or a block that was found.
#[derive(Serialize, JsonSchema)]
struct Match {
    /// The block's height.
    height: u64,
    /// The block's hash.
    hash: String,
    /// Null if it is the block's hash that matches.
    entry: Option<Entry>,
    #[serde(skip)]
    place: Place,
}

/// Where a search stands. In each block it passes the header first, and then the entries in its own direction.
#[derive(Clone, Copy)]
struct Place {
    height: u64,
    passed: usize,
}

impl Place {
    fn parse(text: &str) -> Result<Self, Problem> {
        let (height, passed) = text.split_once('.').unwrap_or((text, "0"));
        match (height.parse(), passed.parse()) {
            (Ok(height), Ok(passed)) => Ok(Self { height, passed }),
            _ => Err(Problem::bad_request("from is a block's height, or the `next` of an earlier search")),
        }
    }
}

struct Search<'a> {
    chain: &'a str,
    /// In lower case.
    text: Option<String>,
    kind: Option<String>,
    forward: bool,
    start: Place,
    rows: usize,
}

impl Search<'_> {
    fn is_start_of(&self, hash: impl ToString) -> bool {
        let digits = self.text.as_ref().filter(|text| text.len() >= MIN_SEARCH_DIGITS);
        digits.is_some_and(|digits| hash.to_string().starts_with(digits.as_str()))
    }

    fn wants(&self, entry: &ChainEntry, content: &Content) -> bool {
        let kind = entries::kind(content);
        if self.kind.as_ref().is_some_and(|wanted| wanted != kind) {
            return false;
        }
        let Some(text) = &self.text else { return true };
        let (client, function) = match content {
            Content::Transaction { client, proposal, .. } => (client, &proposal.function),
            Content::Execution(execution) => (&execution.client, &execution.function),
            Content::Rejected => return self.is_start_of(entry.id),
        };
        let is_text = |name: &str| name.to_lowercase() == *text;
        // A seal is recorded under the ledger's owner, who did not make it.
        let is_client = kind != "seal" && (is_text(client.as_str()) || is_text(client.name()));
        let is_function = is_text(function) || is_text(&format!("{}.{function}", self.chain));
        is_client || is_function || self.is_start_of(entry.id)
    }

    /// One more than a page holds at most, so that the next page knows where to start.
    fn matches(&self, network: &Network, ExploredBlock { block, contents }: &ExploredBlock) -> Vec<Match> {
        let height = block.signed.header.height;
        let hash = block.signed.header.hash(network.id());
        let mut entries: Vec<_> = block.entries.iter().zip(contents).collect();
        if !self.forward {
            entries.reverse();
        }
        let candidates = std::iter::once(None).chain(entries.into_iter().map(Some)).enumerate();
        let skipped = if height == self.start.height { self.start.passed } else { 0 };
        let wanted = candidates.skip(skipped).filter(|(_, candidate)| match candidate {
            None => self.kind.is_none() && self.is_start_of(hash),
            Some((entry, content)) => self.wants(entry, content),
        });
        let found = wanted.map(|(passed, candidate)| Match {
            height,
            hash: hash.to_string(),
            entry: candidate.map(|(entry, content)| Entry::new(network, entry, content)),
            place: Place { height, passed },
        });
        found.take(self.rows + 1).collect()
    }

    /// The next blocks to read, of those that are left.
    fn window(&self, left: &RangeInclusive<u64>) -> RangeInclusive<u64> {
        let (low, high) = (*left.start(), *left.end());
        if self.forward {
            low..=high.min(low + (WINDOW - 1))
        } else {
            low.max(high.saturating_sub(WINDOW - 1))..=high
        }
    }
}

pub(crate) async fn search(
    caller: Caller,
    Path(chain): Path<String>,
    Query(SearchWanted { q, kind, org, from, forward, limit }): Query<SearchWanted>,
) -> Result<Answer<SearchPage>, Problem> {
    let shared = caller.shared();
    let rows = page_rows(limit)?;
    if kind.as_ref().is_some_and(|kind| !entries::KINDS.contains(&kind.as_str())) {
        return Err(Problem::bad_request(format!("kind is one of {}", entries::KINDS.join(", "))));
    }
    let from = from.as_deref().map(Place::parse).transpose()?;
    let reader = blocks::auditor(&caller, &chain).await?;
    let (org, height) = blocks::choose(shared, org, &chain).await?;
    let start = from.unwrap_or(Place { height: if forward { 1 } else { height }, passed: 0 });
    let text = q.map(|text| text.trim().to_lowercase());
    let search = Search { chain: &chain, text, kind, forward, start, rows };

    let _turn = shared.explorers.acquire().await;
    let deadline = Instant::now() + SEARCH_TIME;
    let mut left = if forward { start.height.max(1)..=height } else { 1..=start.height.min(height) };
    let first = if forward { *left.start() } else { *left.end() };
    let mut last = None;
    let mut items = Vec::new();
    let mut weight = 0;
    let mut archived = false;
    while !left.is_empty() {
        let window = search.window(&left);
        let (low, high) = (*window.start(), *window.end());
        let mut by_block = Vec::new();
        let keep = |network: &Network, explored: &ExploredBlock| {
            weight += blocks::weight_of(explored);
            by_block.push(search.matches(network, explored));
        };
        let read = if forward {
            blocks::read(&reader, (&org, &chain), window, keep).await.map(|()| low)
        } else {
            blocks::read_kept(&reader, (&org, &chain), window, keep).await
        };
        let lowest = match read {
            // What has been found is given now, and the next request says what is wrong.
            Err(_) if last.is_some() => break,
            read => read?,
        };
        archived = lowest > low;
        if lowest > high {
            break;
        }
        if !forward {
            by_block.reverse();
        }
        items.extend(by_block.into_iter().flatten());
        let reached = if forward { high } else { lowest };
        last = Some(reached);
        left = if forward { high + 1..=height } else { 1..=low - 1 };
        let is_spent = first.abs_diff(reached) + 1 >= SEARCH_BLOCKS || weight >= PAGE_ENTRIES;
        if archived || items.len() > rows || is_spent || Instant::now() >= deadline {
            break;
        }
    }

    let mut next =
        (!archived && !left.is_empty()).then(|| if forward { left.start() } else { left.end() }.to_string());
    if let Some(Match { place, .. }) = items.get(rows) {
        next = Some(format!("{}.{}", place.height, place.passed));
        last = Some(items[rows - 1].height);
        archived = false;
    }
    items.truncate(rows);
    let searched = last.map(|last| Stretch { lowest: first.min(last), highest: first.max(last) });
    Ok(Answer(SearchPage { org, height, searched, items, next, archived }))
}
