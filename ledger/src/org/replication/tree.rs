//! For each ledger, the hash tree over all transactions that the own chain has ever accepted, but for those
//! of scopes that a checkpoint has settled.
//!
//! A slot splits when it has too many ids, so the tree's shape depends on the set alone, and follows the clocks
//! wherever they are dense. A commit only leaves one record for its block. The tree takes those in when it is next
//! needed, and keeps the changed slots in memory until they are worth a write. A crash loses only that work.

use std::collections::BTreeMap;

use orderless_abi::{Hash, TxId};

use crate::{
    format::{
        encoding::NetworkId,
        limits::{SLOT_IDS, UNSAVED_IDS},
    },
    store::{
        StoreError, View,
        chains::{Chains, open_stored},
        overlay::Overlay,
        reading::Records,
        tables::{NEWLY_ACCEPTED, SLOTS, TREE_HEIGHTS},
    },
    types::gossip::{Dated, KEY_DIGITS, RADIX, Slot},
};

/// What the trees have taken in since they were last saved.
#[derive(Default)]
pub(crate) struct Unsaved {
    ledgers: BTreeMap<String, Changed>,
    /// The ids in all leaves written since then, and one for each block.
    weight: usize,
}

struct Changed {
    saved_height: u64,
    height: u64,
    slots: BTreeMap<Vec<u8>, Slot>,
}

impl Unsaved {
    pub(crate) fn is_full(&self) -> bool {
        self.weight >= UNSAVED_IDS
    }

    /// Moves all of it into a write.
    pub(crate) fn save(&mut self, store: &mut Overlay<'_>) {
        for (ledger, changed) in std::mem::take(self).ledgers {
            for (prefix, slot) in &changed.slots {
                store.put(SLOTS.with(&ledger).with(prefix), slot);
            }
            for height in changed.saved_height + 1..=changed.height {
                store.delete(NEWLY_ACCEPTED.with(&ledger).with(&height));
            }
            store.put(TREE_HEIGHTS.with(&ledger), &changed.height);
        }
    }
}

/// One ledger's tree.
pub(crate) struct Tree<'a> {
    pub(crate) network: &'a NetworkId,
    pub(crate) ledger: &'a str,
    pub(crate) view: &'a dyn View,
    pub(crate) unsaved: &'a mut Unsaved,
}

impl Tree<'_> {
    /// Takes in blocks up to a height, or as many as are worth a write. Says whether it has reached the height.
    pub(crate) fn grow_to(&mut self, end: u64) -> Result<bool, StoreError> {
        let mut height = match self.unsaved.ledgers.get(self.ledger) {
            Some(changed) => changed.height,
            None => self.view.load(&TREE_HEIGHTS.with(self.ledger))?.unwrap_or(0),
        };
        if height >= end {
            return Ok(true);
        }
        let start = height;
        let mut listed = Vec::new();
        while height < end && listed.len() + ((height - start) as usize) < UNSAVED_IDS {
            height += 1;
            listed.extend(self.accepted_in(height)?);
        }
        self.add(start..height, listed)?;
        Ok(height == end)
    }

    /// Adds what the blocks after one height and up to another have accepted.
    pub(crate) fn add(
        &mut self,
        heights: std::ops::Range<u64>,
        mut listed: Vec<Dated>,
    ) -> Result<(), StoreError> {
        let unchanged =
            Changed { saved_height: heights.start, height: heights.start, slots: BTreeMap::new() };
        self.unsaved.ledgers.entry(self.ledger.into()).or_insert(unchanged);
        if !listed.is_empty() {
            listed.sort_unstable();
            listed.dedup();
            self.insert(&mut Vec::new(), &mut listed)?;
        }
        self.unsaved.weight += (heights.end - heights.start) as usize;
        self.changed().height = heights.end;
        Ok(())
    }

    /// Blocks of the first release have no record, nor have those in which a seal accepts what was late.
    fn accepted_in(&self, height: u64) -> Result<Vec<Dated>, StoreError> {
        match self.view.load(&NEWLY_ACCEPTED.with(self.ledger).with(&height))? {
            Some(listed) => Ok(listed),
            None => read_accepted(self.view, self.network, self.ledger, height),
        }
    }

    fn changed(&mut self) -> &mut Changed {
        self.unsaved.ledgers.get_mut(self.ledger).expect("`add` has put it there")
    }

    /// Moves sorted transactions under their common prefix. Returns its new fingerprint.
    fn insert(&mut self, prefix: &mut Vec<u8>, new: &mut [Dated]) -> Result<Option<Hash>, StoreError> {
        let slot = match self.stored(prefix)? {
            Some(Slot::Branch(parts)) => self.insert_in_parts(prefix, parts, new)?,
            None if new.len() > SLOT_IDS => self.insert_in_parts(prefix, Box::default(), new)?,
            None => Slot::Leaf(new.iter_mut().map(take).collect()),
            Some(Slot::Leaf(mut listed)) => {
                listed.extend(new.iter_mut().map(take));
                listed.sort();
                listed.dedup();
                match listed.len() > SLOT_IDS {
                    true => self.insert_in_parts(prefix, Box::default(), &mut listed)?,
                    false => Slot::Leaf(listed),
                }
            }
        };
        if let Slot::Leaf(listed) = &slot {
            self.unsaved.weight += listed.len();
        }
        let fingerprint = slot.fingerprint(self.network, self.ledger);
        self.changed().slots.insert(prefix.clone(), slot);
        Ok(fingerprint)
    }

    fn insert_in_parts(
        &mut self,
        prefix: &mut Vec<u8>,
        mut parts: Box<[Option<Hash>; RADIX]>,
        new: &mut [Dated],
    ) -> Result<Slot, StoreError> {
        let place = prefix.len();
        for part in new.chunk_by_mut(|one, next| one.digit(place) == next.digit(place)) {
            let digit = part[0].digit(place);
            prefix.push(digit);
            parts[usize::from(digit)] = self.insert(prefix, part)?;
            prefix.pop();
        }
        Ok(Slot::Branch(parts))
    }

    fn stored(&self, prefix: &[u8]) -> Result<Option<Slot>, StoreError> {
        match self.unsaved.ledgers.get(self.ledger).and_then(|changed| changed.slots.get(prefix)) {
            Some(slot) => Ok(Some(slot.clone())),
            None => self.view.load(&SLOTS.with(self.ledger).with(prefix)),
        }
    }

    /// What it has under any prefix, also one that lies within a leaf.
    fn slot(&self, prefix: &[u8]) -> Result<Slot, StoreError> {
        for length in (0..=prefix.len().min(KEY_DIGITS)).rev() {
            match self.stored(&prefix[..length])? {
                Some(slot) if length == prefix.len() => return Ok(slot),
                Some(Slot::Leaf(mut listed)) => {
                    listed.retain(|listed| listed.is_under(prefix));
                    return Ok(Slot::Leaf(listed));
                }
                Some(Slot::Branch(_)) => break,
                None => {}
            }
        }
        Ok(Slot::Leaf(Vec::new()))
    }

    /// The fingerprint of the whole set.
    pub(crate) fn root(&self) -> Result<Option<Hash>, StoreError> {
        Ok(self.slot(&[])?.fingerprint(self.network, self.ledger))
    }

    /// What it has under a prefix. Branches of one part are passed over, since each would cost the asker a round trip.
    pub(crate) fn narrowest(&self, mut prefix: Vec<u8>) -> Result<(Vec<u8>, Slot), StoreError> {
        loop {
            let slot = self.slot(&prefix)?;
            let Some(digit) = slot.only_part() else { return Ok((prefix, slot)) };
            prefix.push(digit);
        }
    }

    /// The fingerprints of the parts of a prefix that is shorter than a key.
    pub(crate) fn parts(&self, prefix: &[u8]) -> Result<[Option<Hash>; RADIX], StoreError> {
        let listed = match self.slot(prefix)? {
            Slot::Branch(parts) => return Ok(*parts),
            Slot::Leaf(listed) => listed,
        };
        let place = prefix.len();
        let mut parts = [None; RADIX];
        for part in listed.chunk_by(|one, next| one.digit(place) == next.digit(place)) {
            let digit = usize::from(part[0].digit(place));
            parts[digit] = Slot::Leaf(part.into()).fingerprint(self.network, self.ledger);
        }
        Ok(parts)
    }
}

/// What a block of the own chain accepts, from its bodies.
pub(crate) fn read_accepted(
    view: &dyn View,
    network: &NetworkId,
    ledger: &str,
    height: u64,
) -> Result<Vec<Dated>, StoreError> {
    let ids: Vec<TxId> = view.block(ledger, height)?.accepted().collect();
    let mut listed = Vec::with_capacity(ids.len());
    view.each_transaction(network, ledger, &ids, |transaction| {
        let (proposal, write_set) = open_stored(&transaction)?;
        listed.push(Dated { clock: proposal.clock, id: transaction.id(), scope: write_set.scope });
        Ok(true)
    })?;
    Ok(listed)
}

/// Leaves the key, by which its neighbours are still being sorted into parts.
fn take(listed: &mut Dated) -> Dated {
    Dated { scope: std::mem::take(&mut listed.scope), ..*listed }
}
