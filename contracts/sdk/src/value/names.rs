//! Names that users choose: checking them, and showing them in messages.

use std::fmt;

use orderless_abi::{Refusal, is_plain};

/// A name is part of every key stored under it.
const MAX_NAME_BYTES: usize = 128;
/// More than this is no longer read at a glance.
const MAX_LISTED: usize = 20;

/// A user's text in quotes, escaped, and cut if it is longer than any name.
pub(crate) fn quoted(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(MAX_NAME_BYTES)];
    format!("{kept:?}{}", if kept.len() < text.len() { ".." } else { "" })
}

/// The first few of some names, for a refusal that lists what exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Names(Vec<String>);

impl Names {
    /// Refuses, with the code `bad_name`, a name that could not be typed again or put in a CSV cell: one that
    /// is empty or over 128 bytes, holds a control character, or has a space at either end.
    pub fn check(what: &str, name: &str) -> Result<(), Refusal> {
        if (1..=MAX_NAME_BYTES).contains(&name.len()) && is_plain(name) {
            return Ok(());
        }
        let rule =
            format!("1 to {MAX_NAME_BYTES} bytes, with no control characters and no space at either end");
        Err(Refusal::new("bad_name", format!("{} is not a valid {what} name: use {rule}", quoted(name))))
    }
}

impl FromIterator<String> for Names {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        Self(names.into_iter().take(MAX_LISTED + 1).collect())
    }
}

impl fmt::Display for Names {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return formatter.write_str("none");
        }
        let listed: Vec<_> = self.0.iter().take(MAX_LISTED).map(|name| quoted(name)).collect();
        write!(formatter, "{}{}", listed.join(", "), if self.0.len() > MAX_LISTED { " and more" } else { "" })
    }
}
