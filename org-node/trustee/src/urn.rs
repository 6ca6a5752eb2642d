//! The ballots that a trustee has checked, and their encrypted sum. It follows the ledger while voting goes on, so that
//! little is left to do at the close.

use std::{collections::BTreeMap, sync::Arc};

use orderless_elections::{
    Ballot, RollLine,
    secret::{Census, Keys, Standing, StubLine},
};
use orderless_ledger::{Blob, Hash};
use orderless_link::environment::Instant;
use orderless_secrecy::Tally;
use serde_json::json;

use crate::{desk::Desk, error::Result};

/// Ballots checked in one turn at the processor.
const BATCH: usize = 128;
/// Reading the roll and the stubs takes at most one part in this many of the time.
const READING_SHARE: u32 = 10;

pub(crate) struct Urn {
    keys: Arc<Keys>,
    tally: Tally,
    /// By tracker, each ballot that stood when it last looked: its weight in the tally, or `None` if it is spoiled.
    checked: BTreeMap<Hash, Option<u64>>,
    /// The activity that it has caught up with, and when it may look again.
    seen: Option<(u64, Instant)>,
}

/// The final ballots.
pub(crate) struct Closed {
    pub keys: Arc<Keys>,
    pub census: Census,
    pub tally: Tally,
    /// In order.
    pub spoiled: Vec<Hash>,
}

impl Urn {
    pub fn new(keys: Arc<Keys>) -> Self {
        Self { tally: Tally::new(&keys.election), keys, checked: BTreeMap::new(), seen: None }
    }

    pub async fn follow(&mut self, desk: &Desk, activity: u64) -> Result<()> {
        let start = desk.env.now();
        if self.seen.is_some_and(|(seen, not_before)| seen == activity || start < not_before) {
            return Ok(());
        }
        let census = take_census(desk).await?;
        let not_before = start + (desk.env.now() - start) * READING_SHARE;
        self.bring_in_line(desk, &census).await?;
        self.seen = Some((activity, not_before));
        Ok(())
    }

    /// Only once the node holds exactly the final set.
    pub async fn close(&mut self, desk: &Desk) -> Result<Closed> {
        let census = take_census(desk).await?;
        self.bring_in_line(desk, &census).await?;
        let spoiled = self.checked.iter().filter(|(_, weight)| weight.is_none()).map(|(tracker, _)| *tracker);
        Ok(Closed { keys: self.keys.clone(), census, tally: self.tally.clone(), spoiled: spoiled.collect() })
    }

    async fn bring_in_line(&mut self, desk: &Desk, census: &Census) -> Result<()> {
        let mut standing: Vec<Hash> =
            census.standing.iter().map(|standing| standing.line.stub.tracker).collect();
        standing.sort_unstable();
        // A spoiled one is looked at again, since its content may only have been missing while the seal dropped it.
        self.checked.retain(|_, weight| weight.is_some());
        let gone = self.checked.keys().filter(|tracker| standing.binary_search(tracker).is_err());
        for trackers in gone.copied().collect::<Vec<_>>().chunks(BATCH) {
            if !self.take_out(desk, trackers).await? {
                *self = Self::new(self.keys.clone());
                break;
            }
        }
        let new =
            census.standing.iter().filter(|standing| !self.checked.contains_key(&standing.line.stub.tracker));
        for ballots in new.collect::<Vec<_>>().chunks(BATCH) {
            self.put_in(desk, ballots).await?;
        }
        Ok(())
    }

    /// Returns false if the node no longer holds one of them, as when the seal has left it out.
    async fn take_out(&mut self, desk: &Desk, trackers: &[Hash]) -> Result<bool> {
        for (tracker, content) in trackers.iter().zip(contents(desk, trackers).await?) {
            let Ok(ballot) = orderless_secrecy::Ballot::from_checked_bytes(&self.keys.election, &content)
            else {
                return Ok(false);
            };
            let weight = self.checked.remove(tracker).flatten().expect("it is in the tally");
            self.tally.remove(&ballot, weight)?;
        }
        Ok(true)
    }

    async fn put_in(&mut self, desk: &Desk, standing: &[&Standing]) -> Result<()> {
        let trackers: Vec<Hash> = standing.iter().map(|standing| standing.line.stub.tracker).collect();
        let contents = contents(desk, &trackers).await?;
        let ballots: Vec<(Standing, Blob)> =
            standing.iter().map(|&standing| standing.clone()).zip(contents).collect();
        let keys = self.keys.clone();
        let (tally, verdicts) = desk.compute(move || add_up(&keys, ballots)).await??;
        self.tally.merge(&tally)?;
        self.checked.extend(verdicts);
        Ok(())
    }
}

/// For each tracker, the weight of its ballot if that is valid.
type Verdicts = Vec<(Hash, Option<u64>)>;

fn add_up(keys: &Keys, ballots: Vec<(Standing, Blob)>) -> Result<(Tally, Verdicts)> {
    let mut tally = Tally::new(&keys.election);
    let mut verdicts = Vec::new();
    for (Standing { line: StubLine { voter, stub }, weight, .. }, content) in ballots {
        let ballot = Ballot { voter, clock: stub.clock, content, signature: stub.signature };
        let valid = keys.check(&ballot).filter(|_| ballot.tracker(keys.fingerprint) == stub.tracker);
        if let Some(ciphertexts) = &valid {
            tally.add(ciphertexts, weight)?;
        }
        verdicts.push((stub.tracker, valid.map(|_| weight)));
    }
    Ok((tally, verdicts))
}

async fn take_census(desk: &Desk) -> Result<Census> {
    let stubs: Vec<StubLine> = desk.list("stubs").await?;
    let roll: Vec<RollLine> = desk.list("roll").await?;
    desk.compute(move || Census::take(roll, stubs)).await
}

async fn contents(desk: &Desk, trackers: &[Hash]) -> Result<Vec<Blob>> {
    let mut contents = Vec::new();
    while contents.len() < trackers.len() {
        let rest = &trackers[contents.len()..];
        contents.extend(desk.query::<Vec<Blob>>("contents", json!({"trackers": rest})).await?);
    }
    Ok(contents)
}
