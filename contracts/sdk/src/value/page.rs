//! Listings in pages. The cursor is a key, so writes between two pages neither repeat nor skip a row.

use orderless_abi::Refusal;
use serde::{Deserialize, Serialize};

use crate::{Describe, describe::Object, stop::stop};

/// Fills a screen.
const DEFAULT_ITEMS: u32 = 100;
/// Keeps one query's work and answer small.
const MAX_ITEMS: u32 = 1000;

/// Part of a listing of `T` by keys `K`.
///
/// ```
/// # use orderless_sdk::Page;
/// let entries = [(1, "a"), (2, "b"), (3, "c")].into_iter();
/// let page = Page::of(entries, Some(2), |_, letter| letter);
/// assert_eq!((page.items, page.next), (vec!["a", "b"], Some(2)));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Page<K, T> {
    /// The rows, in order of key.
    pub items: Vec<T>,
    /// Pass this as `after` for the next page; `None` on the last.
    pub next: Option<K>,
}

impl<K: Clone, T> Page<K, T> {
    /// Makes a row of each of the first `limit` entries: 100 by default, and never more than 1,000.
    pub fn of<V>(
        mut entries: impl Iterator<Item = (K, V)>,
        limit: Option<u32>,
        mut row: impl FnMut(K, V) -> T,
    ) -> Self {
        let limit = limit.unwrap_or(DEFAULT_ITEMS).min(MAX_ITEMS);
        if limit == 0 {
            stop(Refusal::new(Refusal::BAD_ARGUMENTS, "limit: a page holds at least one row"));
        }
        let taken: Vec<_> = entries.by_ref().take(limit as usize).collect();
        let next = taken.last().filter(|_| entries.next().is_some()).map(|(key, _)| key.clone());
        Self { items: taken.into_iter().map(|(key, value)| row(key, value)).collect(), next }
    }
}

impl<K: Describe, T: Describe> Describe for Page<K, T> {
    fn schema() -> serde_json::Value {
        Object::default()
            .field::<Vec<T>>("items", "")
            .field::<Option<K>>("next", "Pass this as `after` for the next page; null on the last.")
            .finish()
    }
}
