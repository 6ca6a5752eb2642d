//! Whether a transaction of a final set counts. Its leaf in the set's tree says so.

use orderless_abi::{Hash, TxId};
use serde::{Deserialize, Serialize};

use super::ordered::{FinalSet, Inclusion};
use crate::format::{
    encoding::{NetworkId, Purpose},
    merkle::Tree,
};

/// What had become of a transaction's ballots, values and removable steps when its scope was sealed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fate {
    /// Nothing that it wrote was superseded.
    Counted,
    /// Later transactions superseded all of them.
    Replaced,
    /// Some of them stand, and some do not.
    PartlyReplaced,
    /// Its client cast a different ballot at the same clock.
    Spoiled,
}

impl Fate {
    const ALL: [Self; 4] = [Self::Counted, Self::Replaced, Self::PartlyReplaced, Self::Spoiled];

    /// Only a transaction that counts has its own id as its leaf, so no other can be shown as counted.
    pub(crate) fn leaf(self, network: &NetworkId, id: TxId) -> Hash {
        match self {
            Self::Counted => id,
            _ => Purpose::Uncounted.hash(network, &(id, self)),
        }
    }
}

impl FinalSet {
    /// The fate that the proof shows its transaction to have in this set, unless it does not lead to the root.
    pub fn fate_of(&self, network: &NetworkId, proof: &Inclusion) -> Option<Fate> {
        Fate::ALL.into_iter().find(|fate| {
            let leaf = fate.leaf(network, proof.id);
            Tree::root_from(self.size, proof.index, leaf, &proof.path) == Some(self.root)
        })
    }
}
