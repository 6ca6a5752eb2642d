//! Finding what a peer has accepted and this organisation lacks, by descending where their trees differ.
//!
//! Some slots differ for good, since a transaction can be accepted there and late here. So a slot in which nothing
//! is lacking is remembered by its fingerprint, and is not asked for again. That fingerprint is computed here from
//! what was sent, so it holds for every peer, and a liar can hide nothing but its own set.

use orderless_abi::{Blob, Hash, TxId};

use super::{stretch::GossipError, tree::Tree};
use crate::{
    format::limits::{MAX_SLOTS_ASKED, SLOT_IDS},
    store::StoreError,
    sync::Recent,
    types::{
        gossip::{Dated, KEY_DIGITS, Slot},
        wire::Request,
    },
};

/// The fingerprints of slots in which nothing is lacking.
pub(crate) struct Covered(pub(crate) Recent<Hash, ()>);

impl Covered {
    /// One that is in use is kept.
    pub(crate) fn has(&mut self, fingerprint: &Hash) -> bool {
        let is_known = self.0.get(fingerprint).is_some();
        if is_known {
            self.0.insert(*fingerprint, ());
        }
        is_known
    }
}

/// One descent of one peer's tree of a ledger. It goes deep first, so its size is bounded whatever the peer sends.
#[derive(Debug)]
pub struct Walk {
    ledger: String,
    /// The prefixes still to ask for, the earliest last.
    stack: Vec<Blob>,
    open: Vec<OpenBranch>,
}

/// A branch of the peer's, some of whose parts are still on the stack.
#[derive(Debug)]
struct OpenBranch {
    fingerprint: Hash,
    differing: Vec<Hash>,
    /// The length of the stack without those parts.
    floor: usize,
}

impl Walk {
    pub(crate) fn new(ledger: &str) -> Self {
        Self { ledger: ledger.into(), stack: vec![Blob::default()], open: Vec::new() }
    }

    /// The ledger.
    pub fn ledger(&self) -> &str {
        &self.ledger
    }

    /// What to ask the peer next, unless the walk is over.
    pub fn request(&self) -> Option<Request> {
        let prefixes: Vec<Blob> = self.next_prefixes().cloned().collect();
        (!prefixes.is_empty()).then(|| Request::Slots { ledger: self.ledger.clone(), prefixes })
    }

    fn next_prefixes(&self) -> impl ExactSizeIterator<Item = &Blob> {
        self.stack.iter().rev().take(MAX_SLOTS_ASKED)
    }

    /// Whether the slots can be the answer to [`Self::request`].
    pub(crate) fn check(&self, slots: &[(Blob, Slot)]) -> Result<(), GossipError> {
        let fits = |(asked, (prefix, slot)): (&Blob, &(Blob, Slot))| match slot {
            Slot::Leaf(listed) => listed.len() <= SLOT_IDS,
            Slot::Branch(_) => prefix.starts_with(asked) && prefix.len() < KEY_DIGITS,
        };
        let asked = self.next_prefixes();
        if asked.len() == slots.len() && asked.zip(slots).all(fits) {
            return Ok(());
        }
        Err(GossipError::OtherSlots)
    }

    /// Takes an answer that has been checked. Returns the ids that `lacking` picks from its leaves.
    pub(crate) fn step(
        &mut self,
        own: &Tree<'_>,
        covered: &mut Covered,
        slots: Vec<(Blob, Slot)>,
        mut lacking: impl FnMut(&[Dated]) -> Result<Vec<TxId>, StoreError>,
    ) -> Result<Vec<TxId>, StoreError> {
        self.stack.truncate(self.stack.len() - slots.len());
        let mut wanted = Vec::new();
        for (prefix, slot) in slots.into_iter().rev() {
            let Some(fingerprint) = slot.fingerprint(own.network, own.ledger) else { continue };
            match slot {
                Slot::Leaf(listed) => {
                    let ids = lacking(&listed)?;
                    if ids.is_empty() {
                        covered.0.insert(fingerprint, ());
                    }
                    wanted.extend(ids.into_iter().rev());
                }
                Slot::Branch(parts) => {
                    let mut branch =
                        OpenBranch { fingerprint, differing: Vec::new(), floor: self.stack.len() };
                    for (digit, (theirs, ours)) in parts.iter().zip(own.parts(&prefix)?).enumerate().rev() {
                        if let Some(theirs) = theirs.filter(|theirs| Some(*theirs) != ours)
                            && !covered.has(&theirs)
                        {
                            branch.differing.push(theirs);
                            self.stack.push(Blob([&prefix[..], &[digit as u8]].concat()));
                        }
                    }
                    self.open.push(branch);
                }
            }
        }
        while let Some(branch) = self.open.pop_if(|branch| branch.floor >= self.stack.len()) {
            if branch.differing.iter().all(|part| covered.has(part)) {
                covered.0.insert(branch.fingerprint, ());
            }
        }
        wanted.reverse();
        Ok(wanted)
    }
}
