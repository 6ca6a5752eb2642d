//! The check of a secret election's ballots. Only a batch of them is in memory at a time.

use std::{collections::HashMap, io::Write};

use orderless_elections::{
    Ballot, Fate, KeyStatus, RollLine,
    secret::{Keys, StubLine},
};
use orderless_ledger::Hash;
use orderless_secrecy::{Archive, Point, Tally};

use super::{BALLOTS_FILE, Export, Invalid, folder::Line};
use crate::on_all_cores;

/// About this much of the file is checked at a time.
const BATCH_BYTES: usize = 2 << 20;

/// What the ballots come to.
pub(super) struct Added {
    pub tally: Tally,
    /// In order of key.
    pub stubs: Vec<StubLine>,
    /// By tracker.
    pub fates: HashMap<Hash, Fate>,
}

/// One core's part of a batch.
struct Checked {
    tally: Tally,
    ballots: Vec<(Ballot, StubLine, Fate)>,
}

impl Export {
    /// The ballots that count also go into the archive.
    pub(super) fn add_up(
        &self,
        keys: &Keys,
        roll: &[RollLine],
        archive: &mut Archive<impl Write>,
    ) -> Result<Added, Invalid> {
        let mut added = Added { tally: Tally::new(&keys.election), stubs: Vec::new(), fates: HashMap::new() };
        let batch_size = BATCH_BYTES.div_ceil(2 * keys.election.ballot_length());
        let mut lines = self.lines(BALLOTS_FILE)?;
        loop {
            let batch: Vec<Line> = lines.by_ref().take(batch_size).collect::<Result<_, _>>()?;
            if batch.is_empty() {
                return Ok(added);
            }
            let mut places = batch.iter();
            for checked in on_all_cores(&batch, |part| check(keys, roll, part)) {
                let Checked { tally, ballots } = checked?;
                added.tally.merge(&tally).map_err(|cause| Invalid::file(BALLOTS_FILE, cause))?;
                for ((ballot, stub, fate), line) in ballots.into_iter().zip(&mut places) {
                    if added.stubs.last().is_some_and(|last| last.voter >= ballot.voter) {
                        return Err(line.flaw("its key is repeated, or out of order"));
                    }
                    if fate == Fate::Counted {
                        let credential = Point::from_checked_bytes(&ballot.voter.0).expect("its proofs hold");
                        let archived = archive.ballot(&credential, &ballot.content);
                        archived.map_err(|cause| {
                            line.flaw(format!("it cannot be put in the archive: {cause}"))
                        })?;
                    }
                    added.fates.insert(stub.stub.tracker, fate);
                    added.stubs.push(stub);
                }
            }
        }
    }
}

fn check(keys: &Keys, roll: &[RollLine], lines: &[Line]) -> Result<Checked, Invalid> {
    let mut checked = Checked { tally: Tally::new(&keys.election), ballots: Vec::new() };
    for line in lines {
        let ballot: Ballot = line.parse()?;
        // The certificate binds the ballot and not its line, so any other spelling of it would pass.
        let written = serde_json::to_vec(&ballot).expect("it has only text keys");
        if line.bytes.strip_suffix(b"\n") != Some(written.as_slice()) {
            return Err(line.flaw("it is not as it was written, so a program may have saved it again"));
        }
        let index = roll.binary_search_by_key(&ballot.voter, |listed| listed.voter);
        let entry = &roll[index.map_err(|_| line.flaw("its key was never on the roll"))?].entry;
        let stub = ballot.stub(keys.fingerprint);
        let is_standing = entry.status == KeyStatus::OnRoll;
        let fate = match is_standing.then(|| keys.check(&ballot)).flatten() {
            Some(ciphertexts) => {
                checked.tally.add(&ciphertexts, entry.weight).map_err(|cause| line.flaw(cause))?;
                Fate::Counted
            }
            None if !stub.is_signed(keys.fingerprint, ballot.voter) => {
                return Err(line.flaw("it is not signed by its voter for this election"));
            }
            None if is_standing => Fate::Spoiled,
            None => Fate::Struck,
        };
        let stub = StubLine { voter: ballot.voter, stub };
        checked.ballots.push((ballot, stub, fate));
    }
    Ok(checked)
}

/// The roll as Belenios has it. An officer can enrol any 32 bytes, and those that are no credential can cast no ballot.
pub(super) fn credentials(roll: &[RollLine]) -> Vec<(Point, u64)> {
    let credential = |line: &RollLine| {
        let point = Point::from_bytes(&line.voter.0).and_then(Point::not_identity).ok()?;
        (line.entry.status == KeyStatus::OnRoll).then_some((point, line.entry.weight))
    };
    on_all_cores(roll, |part| part.iter().filter_map(credential).collect::<Vec<_>>()).concat()
}
