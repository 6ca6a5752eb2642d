//! What a client has seen of one ledger, so that its later calls and queries do not go back behind it.

use std::collections::VecDeque;

use orderless_ledger::{OrgId, Timestamp, TxId};
use serde::{Deserialize, Serialize};

use crate::{limits::MARK_LIFE, now};

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Marks {
    /// A version of agreed state that an honest organisation has reached.
    pub version: u64,
    /// The oldest first.
    writes: VecDeque<Writes>,
}

/// Transactions that were committed together.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Writes {
    at: Timestamp,
    ids: Vec<TxId>,
    /// The organisations known to have them all.
    holders: Vec<OrgId>,
}

impl Marks {
    pub fn reach(&mut self, version: u64) {
        self.version = self.version.max(version);
    }

    /// Notes commits, and forgets the oldest beyond `most`.
    pub fn wrote(&mut self, ids: Vec<TxId>, holders: Vec<OrgId>, most: usize, now: Timestamp) {
        match self.writes.back_mut().filter(|last| last.holders == holders && last.ids.len() < most / 16) {
            Some(last) => {
                last.at = now;
                last.ids.extend(ids);
            }
            None => self.writes.push_back(Writes { at: now, ids, holders }),
        }
        self.trim(most);
    }

    /// The writes that an organisation is not known to have.
    pub fn lacking_at(&self, org: OrgId, now: Timestamp) -> Vec<TxId> {
        let since = now - MARK_LIFE;
        let lacking = self.writes.iter().filter(|writes| writes.at > since && !writes.holders.contains(&org));
        lacking.flat_map(|writes| &writes.ids).copied().collect()
    }

    /// An organisation had all that [`Self::lacking_at`] listed at this time.
    pub fn caught_up(&mut self, org: OrgId, asked: Timestamp) {
        for writes in &mut self.writes {
            if writes.at < asked && !writes.holders.contains(&org) {
                writes.holders.push(org);
            }
        }
    }

    /// Adds what another process has seen.
    pub fn merge(&mut self, other: &Self, most: usize) {
        self.reach(other.version);
        for writes in &other.writes {
            // A group within this one is an earlier copy of it.
            self.writes.retain(|own| !own.ids.iter().all(|id| writes.ids.contains(id)));
            self.writes.push_back(writes.clone());
        }
        self.writes.make_contiguous().sort_by_key(|writes| writes.at);
        let since = now() - MARK_LIFE;
        self.writes.retain(|writes| writes.at > since);
        self.trim(most);
    }

    fn trim(&mut self, most: usize) {
        let mut excess =
            self.writes.iter().map(|writes| writes.ids.len()).sum::<usize>().saturating_sub(most);
        while let Some(oldest) = self.writes.pop_front_if(|oldest| oldest.ids.len() <= excess) {
            excess -= oldest.ids.len();
        }
        if let Some(oldest) = self.writes.front_mut() {
            oldest.ids.drain(..excess);
        }
    }
}

#[cfg(test)]
mod tests {
    use orderless_ledger::Hash;

    use super::*;

    #[test]
    fn only_the_latest_writes_are_kept_and_only_those_an_organisation_lacks_are_named() {
        let ids = |range: std::ops::Range<u8>| range.map(|byte| Hash([byte; 32])).collect::<Vec<_>>();
        let mut marks = Marks::default();
        marks.wrote(ids(0..3), vec![OrgId(1)], 4, now());
        marks.wrote(ids(3..5), vec![OrgId(2)], 4, now());
        assert_eq!(marks.lacking_at(OrgId(1), now()), ids(3..5));
        assert_eq!(marks.lacking_at(OrgId(3), now()), ids(1..5));
        let copy = marks.clone();
        marks.merge(&copy, 100);
        assert_eq!(marks.lacking_at(OrgId(3), now()), ids(1..5));
        marks.caught_up(OrgId(3), Timestamp(u64::MAX));
        assert_eq!(marks.lacking_at(OrgId(3), now()), []);
    }
}
