//! The ballots that a trustee has checked, and their encrypted sum. It follows the ledger while voting goes on, so that
//! little is left to do at the close.

use std::{collections::BTreeMap, sync::Arc};

use orderless_elections::{
    Ballot, RollLine,
    secret::{Census, Keys, NewStubs, StubLine},
};
use orderless_ledger::{Blob, Hash};
use orderless_secrecy::Tally;
use serde_json::json;

use crate::{desk::Desk, error::Result};

/// Ballots checked in one turn at the processor.
const BATCH: usize = 128;

pub(crate) struct Urn {
    keys: Arc<Keys>,
    tally: Tally,
    /// By tracker, each ballot that stood when it last looked: its weight in the tally, or `None` if it is spoiled.
    checked: BTreeMap<Hash, Option<u64>>,
    /// By voter, the tracker of the last ballot that it has followed.
    latest: BTreeMap<Hash, Hash>,
    /// How far it has followed its node's order of the ballots.
    followed: Option<u64>,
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
        Self {
            tally: Tally::new(&keys.election),
            keys,
            checked: BTreeMap::new(),
            latest: BTreeMap::new(),
            followed: None,
        }
    }

    /// Takes up the ballots that are new. What it misses, or should have dropped, is put right at the close.
    pub async fn follow(&mut self, desk: &Desk) -> Result<()> {
        loop {
            let NewStubs { stubs, next } = desk.query("new_stubs", json!({"after": self.followed})).await?;
            if next.is_none() {
                return Ok(());
            }
            self.put_in(desk, stubs.iter().map(|(line, weight)| (line, *weight)).collect()).await?;
            let mut replaced = Vec::new();
            for (StubLine { voter, stub }, _) in &stubs {
                replaced.extend(
                    self.latest.insert(*voter, stub.tracker).filter(|earlier| *earlier != stub.tracker),
                );
            }
            self.followed = next;
            self.take_out(desk, &replaced).await?;
        }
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
        let gone: Vec<Hash> =
            self.checked.keys().filter(|tracker| standing.binary_search(tracker).is_err()).copied().collect();
        self.take_out(desk, &gone).await?;
        self.put_in(desk, census.standing.iter().map(|standing| (&standing.line, standing.weight)).collect())
            .await
    }

    /// Starts afresh if the node no longer holds one of them, as when the seal has left it out.
    async fn take_out(&mut self, desk: &Desk, trackers: &[Hash]) -> Result<()> {
        for trackers in trackers.chunks(BATCH) {
            for (tracker, content) in trackers.iter().zip(contents(desk, trackers).await?) {
                let Some(weight) = self.checked.remove(tracker).flatten() else { continue };
                let Ok(ballot) = orderless_secrecy::Ballot::from_checked_bytes(&self.keys.election, &content)
                else {
                    *self = Self::new(self.keys.clone());
                    return Ok(());
                };
                self.tally.remove(&ballot, weight)?;
            }
        }
        Ok(())
    }

    /// Checks and adds those of these ballots, with their weights, that it has not checked yet.
    async fn put_in(&mut self, desk: &Desk, mut ballots: Vec<(&StubLine, u64)>) -> Result<()> {
        ballots.retain(|(line, _)| !self.checked.contains_key(&line.stub.tracker));
        for batch in ballots.chunks(BATCH) {
            let trackers: Vec<Hash> = batch.iter().map(|(line, _)| line.stub.tracker).collect();
            let contents = contents(desk, &trackers).await?;
            let owned = batch.iter().map(|&(line, weight)| (line.clone(), weight));
            let ballots: Vec<_> = owned.zip(contents).collect();
            let keys = self.keys.clone();
            let (tally, verdicts) = desk.compute(move || add_up(&keys, ballots)).await??;
            self.tally.merge(&tally)?;
            self.checked.extend(verdicts);
        }
        Ok(())
    }
}

/// For each tracker, the weight of its ballot if that is valid.
type Verdicts = Vec<(Hash, Option<u64>)>;

fn add_up(keys: &Keys, ballots: Vec<((StubLine, u64), Blob)>) -> Result<(Tally, Verdicts)> {
    let mut tally = Tally::new(&keys.election);
    let mut verdicts = Vec::new();
    for ((StubLine { voter, stub }, weight), content) in ballots {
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
