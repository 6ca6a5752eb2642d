//! Which ballots of a secret election stand, from its roll and their stubs alone.

use orderless_sdk::prelude::*;
use sha2::{Digest, Sha256};

use crate::{
    ballot::Stub,
    roll::{KeyStatus, Origin, RollFigures, RollLine},
    tally::hash_line,
};

/// One key's last ballot, without its content. The tracker binds that.
#[data]
pub struct StubLine {
    /// The public key.
    pub voter: Hash,
    /// Its last ballot.
    pub stub: Stub,
}

/// Some of the ballots that one organisation has come to hold.
#[data]
pub struct NewStubs {
    /// Those that still stand, each with its key's weight.
    pub stubs: Vec<(StubLine, u64)>,
    /// Pass this as `after` for the next ones. It is null if there were none.
    pub next: Option<u64>,
}

/// The last ballot of a key that is on the roll.
#[derive(Clone, Debug)]
pub struct Standing {
    /// The key and the ballot.
    pub line: StubLine,
    /// The key's weight.
    pub weight: u64,
    /// Whether the key was on the roll when the election opened.
    pub is_opening: bool,
}

/// A roll and its ballots, set side by side.
#[derive(Clone, Debug)]
pub struct Census {
    /// In order of key.
    pub standing: Vec<Standing>,
    pub(super) struck: u64,
    pub(super) roll: RollFigures,
    pub(super) roll_sha256: Hash,
    pub(super) ballots_sha256: Hash,
}

impl Census {
    /// Both come in order of key.
    pub fn take(roll: impl IntoIterator<Item = RollLine>, stubs: impl IntoIterator<Item = StubLine>) -> Self {
        let mut figures = RollFigures::default();
        let mut roll_hasher = Sha256::new();
        let mut ballots_hasher = Sha256::new();
        let roll = roll.into_iter().inspect(|line| {
            hash_line(&mut roll_hasher, line);
            figures.add(&line.entry);
        });
        let mut roll = roll.peekable();
        let mut standing = Vec::new();
        let mut struck = 0;
        for line in stubs {
            hash_line(&mut ballots_hasher, &line);
            while roll.next_if(|listed| listed.voter < line.voter).is_some() {}
            match roll.next_if(|listed| listed.voter == line.voter) {
                Some(RollLine { entry, .. }) if entry.status == KeyStatus::OnRoll => {
                    standing.push(Standing {
                        line,
                        weight: entry.weight,
                        is_opening: entry.origin == Origin::Opening,
                    });
                }
                _ => struck += 1,
            }
        }
        roll.for_each(drop);
        Self {
            standing,
            struck,
            roll: figures,
            roll_sha256: Hash(roll_hasher.finalize().into()),
            ballots_sha256: Hash(ballots_hasher.finalize().into()),
        }
    }

    /// How many keys of the opening roll have a ballot that is not among these trackers, which are in order.
    pub fn opening_voters(&self, spoiled: &[Hash]) -> u64 {
        let is_valid = |standing: &&Standing| spoiled.binary_search(&standing.line.stub.tracker).is_err();
        self.standing.iter().filter(is_valid).filter(|standing| standing.is_opening).count() as u64
    }
}
