//! How a report names a set of transactions, so that peers can check it part by part.
//!
//! The ids are sorted and cut into pages. The digest covers the **outline**, which has each page's first id and hash.
//! Whoever has a similar set hashes its own ids between those first ids, and fetches only the pages that differ.

use orderless_abi::{Hash, TxId};
use serde::{Deserialize, Serialize};
use sha2::Digest;

use crate::format::{
    encoding::{NetworkId, Purpose},
    limits::{MAX_OUTLINE_PAGES, MIN_PAGE_IDS},
};

/// What an organisation reports for a seal. Format 1 gives the two fields another meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Report {
    /// How many transactions it has accepted.
    pub size: u64,
    /// The hash of that number and the outline.
    pub digest: Hash,
}

/// One page in an outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PageHead {
    /// Its lowest id.
    pub first: TxId,
    /// The hash of its ids.
    pub hash: Hash,
}

/// One id of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listed {
    /// The transaction.
    pub id: TxId,
    /// Where the sender has the body. No hash covers it. Bodies are cheapest to serve in this order.
    pub height: u64,
}

/// A set that has been reported for a seal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ReportedSet {
    /// The ledger.
    pub ledger: String,
    /// The scope, which is empty for a retirement of epochs.
    pub scope: String,
    /// Which set.
    pub report: Report,
}

impl Report {
    /// The report of `size` ids with this outline.
    pub fn new(network: &NetworkId, size: u64, outline: &[PageHead]) -> Self {
        Self { size, digest: Purpose::Outline.hash(network, &(size, outline)) }
    }

    pub(crate) fn empty(network: &NetworkId) -> Self {
        Self::new(network, 0, &[])
    }
}

/// The ids in each page but the last.
pub(crate) fn page_size(size: u64) -> usize {
    size.div_ceil(MAX_OUTLINE_PAGES).max(MIN_PAGE_IDS) as usize
}

pub(crate) fn page_hash(network: &NetworkId, page: &[Listed]) -> Hash {
    let mut hasher = Purpose::Page.hasher(network);
    page.iter().for_each(|listed| hasher.update(listed.id.0));
    Hash(hasher.finalize().into())
}

/// The pages of `size` ids.
pub(crate) fn pages(size: u64, mut ids: impl Iterator<Item = Listed>) -> impl Iterator<Item = Vec<Listed>> {
    let next = move || Some(ids.by_ref().take(page_size(size)).collect::<Vec<_>>());
    std::iter::from_fn(next).take_while(|page| !page.is_empty())
}

/// The outline of `size` ids, which are in rising order.
pub fn outline(network: &NetworkId, size: u64, ids: impl Iterator<Item = Listed>) -> Vec<PageHead> {
    pages(size, ids).map(|page| PageHead { first: page[0].id, hash: page_hash(network, &page) }).collect()
}
