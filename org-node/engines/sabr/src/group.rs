//! The fixed membership: what a majority is, and who leads each slot.

use sha2::{Digest, Sha256};

use crate::message::Slot;

/// The members, as one of them sees them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    pub members: usize,
    pub me: usize,
    /// The same at all members.
    pub seed: u64,
}

impl Group {
    pub fn new(network: &[u8; 32], era: u32, members: usize, me: usize) -> Self {
        Self { members, me, seed: draw(network, &era.to_be_bytes()) }
    }

    pub fn majority(&self) -> usize {
        self.members / 2 + 1
    }

    /// The only member that may use the slot's fast ballot. All must agree on it, so it is drawn by hash.
    pub fn leader(&self, slot: Slot) -> usize {
        (draw(&self.seed.to_be_bytes(), &slot.to_be_bytes()) % self.members as u64) as usize
    }

    /// All members, in the order in which they stand in for the slot's leader.
    pub fn succession(&self, slot: Slot) -> impl Iterator<Item = usize> {
        let leader = self.leader(slot);
        (leader..self.members).chain(0..leader)
    }
}

fn draw(seed: &[u8], number: &[u8]) -> u64 {
    let hash = Sha256::new().chain_update(seed).chain_update(number).finalize();
    hash[..8].iter().fold(0, |drawn, byte| drawn << 8 | u64::from(*byte))
}
