//! How far the trustees have come, for officers and for the trustees themselves.

use orderless_keying::{KeyMaking, LeftOut};
use orderless_sdk::prelude::*;

use super::counting::{Counting, has_offer};
use crate::{draft::TrusteeTerms, record::Stage, tally::Circumstances};

/// What the trustees are doing.
#[data]
#[derive(Copy, Eq)]
pub enum Step {
    /// Each is joining, with fresh keys.
    Join,
    /// Each is committing to its part of the key.
    Commit,
    /// Each is dealing shares to the others.
    Reveal,
    /// Each is checking its share.
    Confirm,
    /// They hold the key, and check ballots as these arrive.
    Hold,
    /// One after another is shuffling the ranked ballots.
    Shuffle,
    /// Each is publishing its partial decryption.
    Decrypt,
    /// Each is counting, and saying what it finds.
    Attest,
    /// The election has ended, and they erase their shares.
    Done,
}

/// How far a secret election's trustees have come.
#[data]
pub struct Progress {
    /// What they are doing.
    pub step: Step,
    /// Since when.
    pub since: Time,
    /// The organisations that this step has not heard from. Counting needs only a threshold of them.
    pub waiting_for: Vec<String>,
    /// Which attempt at making the key this is, from 1.
    pub attempt: u32,
    /// Those that earlier attempts failed for.
    pub left_out: Vec<LeftOut>,
    /// Those that hold the key, or have joined so far.
    pub trustees: Vec<String>,
    /// How many of them it takes to decrypt, once the key is made.
    pub threshold: Option<u32>,
    /// Those that have shuffled, in order.
    pub shuffled: Vec<String>,
    /// Those that have published a partial decryption.
    pub decrypted: Vec<String>,
    /// How many strikes, new links and additions are allowed in all.
    pub changes_allowed: u64,
}

/// All that a trustee acts on. With the pieces that it names, it is also the evidence of the count.
#[data]
pub struct Duties {
    /// How far the election has come.
    pub stage: Stage,
    /// The record of the last attempt at making the key.
    pub keying: Blob,
    /// Whether `hurry` would change anything now.
    pub is_overdue: bool,
    /// The last deadline.
    pub closes_at: Option<Time>,
    /// When an officer closed it, if one did.
    pub closed_at: Option<Time>,
    /// Once the ballots are fixed.
    pub counting: Option<Counting>,
}

impl Duties {
    /// Those of the count, once the ballots are fixed.
    pub fn circumstances(&self) -> Option<Circumstances> {
        let Counting { ballots, sealed_at, .. } = *self.counting.as_ref()?;
        Some(Circumstances {
            ballots,
            closes_at: self.closes_at,
            closed_at: self.closed_at,
            counted_at: Some(sealed_at),
        })
    }
}

impl Progress {
    pub(crate) fn of_keying(making: &KeyMaking, orgs: &[String], changes_allowed: u64) -> Self {
        let keying = making.keying();
        let step = match keying.step() {
            orderless_secrecy::Step::Join | orderless_secrecy::Step::Failed { .. } => Step::Join,
            orderless_secrecy::Step::Commit => Step::Commit,
            orderless_secrecy::Step::Reveal => Step::Reveal,
            orderless_secrecy::Step::Confirm => Step::Confirm,
            orderless_secrecy::Step::Done => Step::Hold,
        };
        Self {
            step,
            since: making.since,
            waiting_for: making.awaited(orgs),
            attempt: keying.attempt(),
            left_out: making.left_out.clone(),
            trustees: keying.names().into_iter().map(String::from).collect(),
            threshold: making.trustees().map(|trustees| trustees.threshold),
            shuffled: Vec::new(),
            decrypted: Vec::new(),
            changes_allowed,
        }
    }

    pub(crate) fn add_counting(&mut self, counting: &Counting, trustees: &TrusteeTerms) {
        self.since = counting.since;
        self.shuffled = counting.shuffles.iter().map(|offer| offer.org.clone()).collect();
        self.decrypted = counting.decryptions.iter().map(|offer| offer.org.clone()).collect();
        let all = trustees.orgs.iter();
        let (step, awaited): (Step, Vec<&String>) = if !counting.is_shuffled() {
            (Step::Shuffle, counting.turns(&trustees.orgs))
        } else if counting.decryptions.len() < trustees.threshold as usize {
            (Step::Decrypt, all.filter(|org| !has_offer(&counting.decryptions, org)).collect())
        } else {
            (Step::Attest, all.filter(|org| !counting.attested.contains_key(*org)).collect())
        };
        self.step = step;
        self.waiting_for = awaited.into_iter().cloned().collect();
    }
}
