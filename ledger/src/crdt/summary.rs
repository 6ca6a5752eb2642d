//! What stays of an archived scope: its tallies and leaders, and the top levels of its tree of entries. Those answer
//! how many, how much and who leads.

use std::ops::ControlFlow;

use orderless_abi::{Blob, StateRead};

use super::{
    scope::Scope,
    sections::{ENTRIES, ROOT_ENTRY, TALLIES, TIES},
};
use crate::{
    format::limits::SUMMARY_ENTRIES,
    store::{StoreError, View, reading::Records},
};

/// Whether a summary of so many levels has the whole answer.
pub(crate) fn summary_answers(depth: u8, path: &[Blob], read: &StateRead) -> bool {
    match read {
        StateRead::Tally { .. } => true,
        StateRead::Entry | StateRead::Leaders { .. } => path.len() <= depth.into(),
        StateRead::Children { .. } => path.len() < depth.into(),
        _ => false,
    }
}

impl Scope {
    /// How many levels below the root fit a summary. An entry's key starts with its level.
    pub(crate) fn summary_depth(&self, view: &dyn View) -> Result<u8, StoreError> {
        let entries = self.section(ENTRIES).into_bytes();
        let mut depth = u8::MAX;
        let mut count = 0;
        view.scan(&entries, &entries, &mut |key, _| {
            count += 1;
            if count <= SUMMARY_ENTRIES {
                return ControlFlow::Continue(());
            }
            depth = key[entries.len()].saturating_sub(1);
            ControlFlow::Break(())
        })?;
        Ok(depth)
    }

    /// What the keys of its summary start with, in order.
    pub(crate) fn summary_prefixes(&self, view: &dyn View, depth: u8) -> Result<Vec<Vec<u8>>, StoreError> {
        let mut prefixes = Vec::new();
        for level in 0..=depth {
            let entries = self.section(ROOT_ENTRY).with(&level);
            if !view.has_any(&entries)? {
                break;
            }
            prefixes.push(entries.into_bytes());
        }
        prefixes.push(self.section(TALLIES).into_bytes());
        prefixes.push(self.section(TIES).into_bytes());
        Ok(prefixes)
    }
}
