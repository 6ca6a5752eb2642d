//! Finds voters by any spelling of their id or address.

use std::collections::HashMap;

/// What is the same for texts that differ only in case, spaces, Unicode form or invisible characters.
pub(crate) fn fold(text: &str) -> String {
    orderless_spelling::fold(text).split_whitespace().collect()
}

/// Voters' numbers in the register, by their folded texts.
#[derive(Clone, Default)]
pub(crate) struct Names {
    /// A voter stays under an earlier id too, so that an old file does not add them again.
    by_voter: HashMap<String, u32>,
    by_email: HashMap<String, Vec<u32>>,
}

impl Names {
    pub fn add(&mut self, id: u32, voter: &str, email: Option<&str>) {
        self.by_voter.insert(fold(voter), id);
        if let Some(email) = email {
            self.by_email.entry(fold(email)).or_default().push(id);
        }
    }

    pub fn forget_email(&mut self, id: u32, email: Option<&str>) {
        if let Some(sharers) = email.and_then(|email| self.by_email.get_mut(&fold(email))) {
            sharers.retain(|&sharer| sharer != id);
        }
    }

    pub fn voter(&self, text: &str) -> Option<u32> {
        self.by_voter.get(&fold(text)).copied()
    }

    /// All who have this address.
    pub fn sharers(&self, email: &str) -> &[u32] {
        self.by_email.get(&fold(email)).map_or(&[], Vec::as_slice)
    }
}
