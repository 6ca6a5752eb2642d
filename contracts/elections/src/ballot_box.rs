//! The ballots of one election. Casting one needs no coordination, and relaying one again changes nothing.

use orderless_sdk::prelude::*;

use crate::{
    ballot::{Ballot, Stub},
    blobs::Blobs,
    limits::MAX_SECRET_BALLOT_BYTES,
};

const SIGNATURE_BYTES: usize = 64;

#[derive(State)]
pub(crate) struct BallotBox {
    /// By voter: clock, tracker, signature and content. The count reads only these, so changing one's vote without end
    /// cannot make it too large to run.
    last: Map<Hash, Max<Blob>>,
    /// By tracker, for every ballot: its voter and its clock.
    trackers: Map<Hash, Max<(Hash, u64)>>,
    /// By tracker, the content of each encrypted ballot. It is too long for `last`.
    encrypted: Blobs,
    /// The voter and the tracker of each encrypted ballot, so that a trustee can take up just those that are new to it.
    arrived: Arrivals<(Hash, Hash)>,
}

impl BallotBox {
    pub fn put(&self, call: &Call, ballot: &Ballot, tracker: Hash, is_encrypted: bool) {
        if is_encrypted {
            self.encrypted.put(call, tracker, &ballot.content);
            self.arrived.insert(call, (ballot.voter, tracker));
        }
        let content: &[u8] = if is_encrypted { &[] } else { &ballot.content };
        let stored = [&ballot.clock.to_be_bytes()[..], &tracker.0, &ballot.signature, content];
        self.last.at(ballot.voter).raise(call, Blob(stored.concat()));
        self.trackers.at(tracker).raise(call, (ballot.voter, ballot.clock));
    }

    pub fn has_ballot_of(&self, context: &impl ReadsCrdts, voter: Hash) -> bool {
        self.last.contains(context, voter)
    }

    pub fn last_of(&self, context: &impl ReadsCrdts, voter: Hash) -> Option<(Stub, Ballot)> {
        self.last.at(voter).get(context).map(|stored| unpack(voter, &stored))
    }

    /// Each voter's last ballot, in order of voter. An encrypted one comes without its content.
    pub fn last(
        &self,
        context: &impl ReadsCrdts,
        after: Option<Hash>,
    ) -> impl Iterator<Item = (Stub, Ballot)> {
        self.last.maxima(context, after).map(|(voter, stored)| unpack(voter, &stored))
    }

    /// The encrypted ballots in this organisation's order, each with its place, and its stub unless it is replaced.
    pub fn arrived_after(
        &self,
        query: &Query,
        after: u64,
    ) -> impl Iterator<Item = (u64, Hash, Option<Stub>)> {
        self.arrived.in_order(query, after).map(|arrival| {
            let (voter, tracker) = arrival.member;
            let stub = self.last_of(query, voter).map(|(stub, _)| stub);
            (arrival.number, voter, stub.filter(|stub| stub.tracker == tracker))
        })
    }

    /// An encrypted ballot's content, which is empty if there is no such ballot.
    pub fn encrypted(&self, context: &impl ReadsCrdts, tracker: Hash) -> Blob {
        self.encrypted.get(context, tracker, MAX_SECRET_BALLOT_BYTES).unwrap_or_default()
    }

    /// The voter and the clock of a ballot.
    pub fn find(&self, context: &impl ReadsCrdts, tracker: Hash) -> Option<(Hash, u64)> {
        self.trackers.at(tracker).get(context)
    }

    /// How many keys have a ballot.
    pub fn voters(&self, context: &impl ReadsCrdts) -> u64 {
        self.last.len(context)
    }

    /// How many ballots were cast, with those that were replaced.
    pub fn ballots(&self, context: &impl ReadsCrdts) -> u64 {
        self.trackers.len(context)
    }
}

/// Only a quorum of liars could store anything shorter. It reads as an empty ballot, which is spoiled.
fn unpack(voter: Hash, stored: &[u8]) -> (Stub, Ballot) {
    let parts = || {
        let (clock, rest) = stored.split_first_chunk()?;
        let (tracker, rest) = rest.split_first_chunk()?;
        let (signature, content) = rest.split_at_checked(SIGNATURE_BYTES)?;
        Some((u64::from_be_bytes(*clock), Hash(*tracker), Blob::from(signature), Blob::from(content)))
    };
    let (clock, tracker, signature, content) = parts().unwrap_or_default();
    let stub = Stub { clock, tracker, signature: signature.clone() };
    (stub, Ballot { voter, clock, content, signature })
}
