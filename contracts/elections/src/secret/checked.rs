//! The check of an encrypted ballot's proofs. A node makes it as an endorser and needs it again as a trustee, so this
//! process remembers which ballots passed. That changes no answer, since a tracker binds all that the check reads.

use std::{
    collections::{HashSet, VecDeque},
    sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError},
};

use orderless_sdk::Hash;
use orderless_secrecy::{Ballot, Election, Point};

/// Trackers in each of two generations.
const REMEMBERED_BALLOTS: usize = 1 << 16;
/// Elections whose tables are kept.
const REMEMBERED_ELECTIONS: usize = 16;

#[derive(Default)]
struct Memory {
    passed: HashSet<Hash>,
    passed_before: HashSet<Hash>,
    elections: VecDeque<(Vec<u8>, Arc<Election>)>,
}

fn memory() -> MutexGuard<'static, Memory> {
    static MEMORY: LazyLock<Mutex<Memory>> = LazyLock::new(Mutex::default);
    MEMORY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reads an election that the contract has stored.
pub(crate) fn election(stored: &[u8]) -> Arc<Election> {
    let elections = &mut memory().elections;
    if let Some((_, election)) = elections.iter().find(|(bytes, _)| bytes == stored) {
        return election.clone();
    }
    let election = Arc::new(Election::from_bytes(stored).expect("the contract wrote it"));
    elections.push_front((stored.to_vec(), election.clone()));
    elections.truncate(REMEMBERED_ELECTIONS);
    election
}

/// Whether `content` is an allowed vote by `voter`. The caller has computed `tracker` from the two.
pub(crate) fn passes(election: &Election, voter: Hash, content: &[u8], tracker: Hash) -> bool {
    if has_passed(tracker) {
        return true;
    }
    if check(election, voter, content).is_none() {
        return false;
    }
    let mut memory = memory();
    if memory.passed.len() >= REMEMBERED_BALLOTS {
        memory.passed_before = std::mem::take(&mut memory.passed);
    }
    memory.passed.insert(tracker);
    true
}

/// Like [`passes`], for its ciphertexts.
pub(crate) fn ciphertexts(election: &Election, voter: Hash, content: &[u8], tracker: Hash) -> Option<Ballot> {
    if has_passed(tracker) {
        return Ballot::from_checked_bytes(election, content).ok();
    }
    check(election, voter, content)
}

fn has_passed(tracker: Hash) -> bool {
    let memory = memory();
    memory.passed.contains(&tracker) || memory.passed_before.contains(&tracker)
}

fn check(election: &Election, voter: Hash, content: &[u8]) -> Option<Ballot> {
    Ballot::check(election, &Point::from_bytes(&voter.0).ok()?, content).ok()
}
