//! Finds the entry of a roll that a refused voter probably stands for. It only words a refusal.

use orderless_sdk::prelude::*;
use orderless_spelling::{tidy, variants};

/// Beginnings that are followed at a time. It bounds the reads, whatever a roll holds.
const MAX_BEGINNINGS: usize = 8;

/// Each voter's id, with the key that it must use if one is pinned.
pub(crate) type Roll = AgreedMap<String, Option<Hash>>;

/// An entry that differs from the voter only in case or in how its accents are encoded. The roll is sorted, so this
/// follows the name letter by letter, and takes no longer for a long roll.
pub(crate) fn lookalike(roll: &Roll, context: &impl Context, voter: &ClientId) -> Option<ClientId> {
    let begins_an_entry = |beginning: &String| {
        let next = roll.iter(context, Some(beginning.clone())).next();
        next.is_some_and(|(entry, _)| entry.starts_with(beginning))
    };
    let mut beginnings = vec![String::new()];
    for letter in tidy(voter.name()).chars() {
        let variants = variants(letter);
        let longer =
            beginnings.iter().flat_map(|start| variants.iter().map(move |end| format!("{start}{end}")));
        beginnings = longer.filter(begins_an_entry).take(MAX_BEGINNINGS).collect();
    }
    let mut clients = beginnings.iter().filter_map(|name| ClientId::new(name, voter.org()).ok());
    clients.find(|client| roll.contains(context, client.as_str()))
}
