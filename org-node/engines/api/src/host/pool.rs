//! The blobs that wait for a block: at most one for each member, so that no member can make it grow.
//!
//! The longest-waiting blob always fits the next block, so none starves. Each offer is proposed until one block
//! agrees on it, and no longer.

use std::collections::VecDeque;

use bytes::Bytes;
use sha2::{Digest, Sha256};

use crate::Linger;

/// The most bytes of blobs in a block: the largest blob and some company, with room to spare in a message.
pub const MAX_BLOCK_BYTES: usize = 4 << 20;
/// How many agreed blobs are recognised if a copy arrives late. A copy that is later still is agreed once more.
const REMEMBERED_BLOBS: usize = 1024;

/// A blob and its SHA-256 digest.
#[derive(Clone, Debug)]
pub struct Blob {
    bytes: Bytes,
    digest: [u8; 32],
}

impl Blob {
    /// Hashes the bytes.
    pub fn new(bytes: Bytes) -> Self {
        Self { digest: Sha256::digest(&bytes).into(), bytes }
    }

    /// What the member submitted.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// The SHA-256 digest of the bytes.
    pub fn digest(&self) -> &[u8; 32] {
        &self.digest
    }
}

pub(super) struct Offer {
    pub member: usize,
    /// Rises with each of the member's offers, since the transport may reorder them.
    pub stamp: u64,
    /// The member had the log up to this height, and still wanted the blob ordered.
    pub seen: u64,
    pub blob: Blob,
}

/// See [`Link::pool`](super::Link::pool).
#[derive(Default)]
pub struct Pool {
    /// Oldest first.
    waiting: Vec<Offer>,
    /// Heights and digests, oldest first.
    agreed: VecDeque<(u64, [u8; 32])>,
    height: u64,
    pub(super) linger: Linger,
}

impl Pool {
    /// How a leader that has a blob waits for those of the other members.
    pub fn linger(&self) -> Linger {
        self.linger
    }

    /// The last height whose blobs have left the pool.
    pub fn height(&self) -> u64 {
        self.height
    }

    /// Whether no blob waits.
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The blobs for a block, without those whose digests are in `skip`.
    pub fn select(&self, skip: &[[u8; 32]]) -> Vec<Blob> {
        let mut room = MAX_BLOCK_BYTES;
        let mut chosen: Vec<Blob> = Vec::new();
        for Offer { blob, .. } in &self.waiting {
            let known = skip.contains(&blob.digest) || chosen.iter().any(|other| other.digest == blob.digest);
            if !known && blob.bytes.len() <= room {
                room -= blob.bytes.len();
                chosen.push(blob.clone());
            }
        }
        chosen
    }

    /// Returns whether there is something new to propose.
    pub(super) fn offer(&mut self, offer: Offer) -> bool {
        let mut unseen = self.agreed.iter().rev().take_while(|(height, _)| *height > offer.seen);
        if unseen.any(|(_, digest)| *digest == offer.blob.digest) {
            return false;
        }
        if let Some(place) = self.waiting.iter().position(|held| held.member == offer.member) {
            let held = &self.waiting[place];
            if held.stamp > offer.stamp || held.blob.digest == offer.blob.digest {
                return false;
            }
            // A replacement goes to the back, or a member could hold the front for ever.
            self.waiting.remove(place);
        }
        self.waiting.push(offer);
        true
    }

    pub(super) fn settle(&mut self, height: u64, blobs: &[Blob]) {
        self.height = self.height.max(height);
        self.waiting.retain(|offer| blobs.iter().all(|blob| blob.digest != offer.blob.digest));
        self.agreed.extend(blobs.iter().map(|blob| (height, blob.digest)));
        self.agreed.drain(..self.agreed.len().saturating_sub(REMEMBERED_BLOBS));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MAX_BLOB_BYTES;

    fn blob(name: u8) -> Blob {
        Blob::new(vec![name].into())
    }

    fn offer(member: usize, stamp: u64, seen: u64, name: u8) -> Offer {
        Offer { member, stamp, seen, blob: blob(name) }
    }

    fn selected(pool: &Pool) -> Vec<u8> {
        pool.select(&[]).iter().map(|blob| blob.bytes[0]).collect()
    }

    #[test]
    fn a_late_copy_is_dropped_but_a_knowing_repeat_is_not() {
        let mut pool = Pool::default();
        pool.settle(5, &[blob(1)]);
        assert!(!pool.offer(offer(0, 1, 4, 1)));
        assert!(pool.offer(offer(0, 2, 5, 1)));
    }

    #[test]
    fn the_next_blob_survives_a_late_copy_and_the_delivery_of_the_previous() {
        let mut pool = Pool::default();
        pool.offer(offer(0, 1, 0, 1));
        pool.offer(offer(0, 3, 1, 2));
        pool.offer(offer(0, 2, 0, 1));
        pool.settle(1, &[blob(1)]);
        assert_eq!(selected(&pool), [2]);
    }

    #[test]
    fn a_lie_about_the_height_seen_buys_one_block() {
        let mut pool = Pool::default();
        pool.offer(offer(0, u64::MAX, u64::MAX, 1));
        assert!(pool.select(&[blob(1).digest]).is_empty());
        pool.settle(1, &[blob(1)]);
        assert!(selected(&pool).is_empty());
    }

    #[test]
    fn a_member_that_keeps_replacing_a_large_blob_does_not_starve_another() {
        let large = |member, name: u8| Offer {
            blob: Blob::new(vec![name; MAX_BLOB_BYTES].into()),
            ..offer(member, name.into(), 0, name)
        };
        let mut pool = Pool::default();
        for offer in [large(0, 1), large(1, 2), offer(2, 1, 0, 3)] {
            pool.offer(offer);
        }
        assert_eq!(selected(&pool), [1, 3]);
        pool.offer(large(0, 4));
        assert_eq!(selected(&pool), [2, 3]);
    }
}
