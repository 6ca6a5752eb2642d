//! Polls and scores: maps whose summary is kept up at commit, so that no query scans voters or bidders.

use std::cmp::Ordering;

use orderless_abi::{Ballot, Blob, ClientId, Lead};

use super::{
    scope::{Author, Scope},
    sections::{BALLOTS, TALLIES, TIES},
};
use crate::store::{StoreError, overlay::Overlay, reading::Records, table::Key};

impl Scope {
    pub(super) fn ballot_key(&self, path: &[Blob], client: &ClientId) -> Key<Ballot> {
        self.section(BALLOTS).with(path).with(client.as_str().as_bytes())
    }

    pub(super) fn ties(&self, path: &[Blob], score: u128) -> Key<(), (Blob,)> {
        self.section(TIES).with(path).with(&score)
    }

    pub(super) fn vote(
        &self,
        store: &mut Overlay<'_>,
        Author { client, clock, .. }: Author<'_>,
        path: &[Blob],
        choice: &Blob,
    ) -> Result<(), StoreError> {
        let key = self.ballot_key(path, client);
        let before = store.load(&key)?;
        let choice = match before.as_ref().map(|before| (clock.cmp(&before.clock), &before.choice)) {
            None | Some((Ordering::Greater, _)) => Some(choice.clone()),
            Some((Ordering::Equal, Some(other))) if other != choice => None,
            Some(_) => return Ok(()),
        };
        let ballot = Ballot { clock, choice };
        store.put(key, &ballot);
        if let Some(before) = &before {
            self.count(store, path, before, -1)?;
        }
        self.count(store, path, &ballot, 1)?;
        self.update(store, path, |entry| {
            let poll = entry.poll.get_or_insert_default();
            poll.voters += u64::from(before.is_none());
            poll.spoiled += u64::from(ballot.choice.is_none());
            poll.spoiled -= u64::from(before.is_some_and(|before| before.choice.is_none()));
        })
    }

    fn count(
        &self,
        store: &mut Overlay<'_>,
        path: &[Blob],
        ballot: &Ballot,
        change: i64,
    ) -> Result<(), StoreError> {
        let Some(choice) = &ballot.choice else { return Ok(()) };
        let key = self.section(TALLIES).with(path).with(choice);
        match store.load(&key)?.unwrap_or(0).wrapping_add_signed(change) {
            0 => store.delete(key),
            count => store.put(key, &count),
        }
        Ok(())
    }

    /// Scores only rise, so the parent needs to know only those who share the highest.
    pub(super) fn change_score(
        &self,
        store: &mut Overlay<'_>,
        path: &[Blob],
        change: impl FnOnce(u128) -> u128,
    ) -> Result<(), StoreError> {
        let (key, parent) = path.split_last().expect("a verified path is not empty");
        let (before, score) = self.update(store, path, |entry| {
            let score = change(entry.score.unwrap_or(0));
            (entry.score.replace(score), score)
        })?;
        let lead = match self.entry(store, parent)?.lead {
            Some(lead) if score < lead.score || before == Some(score) => return Ok(()),
            Some(Lead { score: highest, first, ties }) if score == highest => {
                let (first, other) = if *key < first { (key.clone(), first) } else { (first, key.clone()) };
                store.put(self.ties(parent, score).with(&other), &());
                Lead { score, first, ties: ties + 1 }
            }
            beaten => {
                if let Some(beaten) = beaten.filter(|beaten| beaten.ties > 0) {
                    store.delete_all(&self.ties(parent, beaten.score))?;
                }
                Lead { score, first: key.clone(), ties: 0 }
            }
        };
        self.update(store, parent, |entry| entry.lead = Some(lead))
    }
}
