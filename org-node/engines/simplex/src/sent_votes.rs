//! The list of votes that the witness keeps, and its bytes.

use std::collections::BTreeSet;

/// As many as fit one sector with their checksum, so that no crash tears the file.
pub const KEPT_VOTES: usize = 56;
/// A view and a kind. View 0 has no votes, and marks a free place.
const VOTE_BYTES: usize = 9;

/// Each vote's view and kind.
pub type Votes = BTreeSet<(u64, u8)>;

/// Always of one length, so that overwriting it needs no room on the disk.
pub fn encode(votes: &Votes) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (view, kind) in votes {
        bytes.extend(view.to_le_bytes());
        bytes.push(*kind);
    }
    bytes.resize(KEPT_VOTES * VOTE_BYTES, 0);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub fn decode(bytes: &[u8]) -> Option<Votes> {
    let (places, _) = bytes.as_chunks::<VOTE_BYTES>();
    let votes = places.iter().map(|[view @ .., kind]| (u64::from_le_bytes(*view), *kind));
    let votes = votes.filter(|(view, _)| *view > 0).collect();
    (encode(&votes) == bytes).then_some(votes)
}
