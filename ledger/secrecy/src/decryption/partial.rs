use serde::Serialize;

use crate::group::{Point, Proof};

/// One trustee's factors for one `Decryption`. Only making or checking them gives this type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialDecryption {
    /// The digest of the `Decryption`, and the lengths of its lists.
    pub(super) statement: [u8; 32],
    pub(super) lengths: Vec<usize>,
    pub(super) trustee: u16,
    pub(super) factors: Vec<Point>,
    pub(super) belenios_proofs: Vec<Proof>,
    pub(super) proof: Proof,
}

#[derive(Serialize)]
struct Json<'a> {
    decryption_factors: Vec<&'a [Point]>,
    decryption_proofs: Vec<&'a [Proof]>,
}

impl PartialDecryption {
    /// The trustee's index, from 1, which is also its `owner` in Belenios.
    pub fn trustee(&self) -> u16 {
        self.trustee
    }

    /// The trustee's index in two bytes, big-endian; every factor; Belenios's proof for each; and the proof for all.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.trustee.to_be_bytes().to_vec();
        bytes.extend(self.factors.iter().flat_map(Point::to_bytes));
        self.belenios_proofs.iter().for_each(|proof| proof.write(&mut bytes));
        self.proof.write(&mut bytes);
        bytes
    }

    /// Belenios's `partial_decryption`, which has no place for the proof for all.
    pub fn json(&self) -> String {
        let json = Json {
            decryption_factors: self.by_list(&self.factors),
            decryption_proofs: self.by_list(&self.belenios_proofs),
        };
        serde_json::to_string(&json).expect("points and proofs are JSON")
    }

    fn by_list<'a, T>(&self, mut items: &'a [T]) -> Vec<&'a [T]> {
        self.lengths.iter().filter_map(|&length| items.split_off(..length)).collect()
    }
}
