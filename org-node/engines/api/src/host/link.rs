//! Frames messages between members, and spreads the blobs that they submit.
//!
//! A message is its era (4 bytes), its channel (1 byte) and a body. Channels from 0 are the engine's own. The last
//! channel carries offers: a blob on its way to every pool.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{SystemTime, UNIX_EPOCH},
};

use bytes::{Buf, Bytes};
use tokio::sync::watch;

use super::{
    inbox::Door,
    pool::{Blob, Offer, Pool},
};
use crate::{Linger, MAX_BLOB_BYTES, MAX_MESSAGE_BYTES, Setup, Transport};

const OFFER: u8 = 0xff;

/// The state that an engine shares with the node's threads.
pub struct Link {
    era: u32,
    me: usize,
    members: usize,
    transport: Arc<dyn Transport>,
    doors: Vec<Door>,
    pool: watch::Sender<Pool>,
    next_stamp: AtomicU64,
    pub(super) acknowledged: AtomicU64,
}

impl Link {
    pub(super) fn new(setup: &Setup, transport: Arc<dyn Transport>, doors: Vec<Door>) -> Self {
        // Starting from the clock keeps stamps rising across restarts. A wrong clock only delays one blob.
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self {
            era: setup.era,
            me: setup.me,
            members: setup.members.len(),
            transport,
            doors,
            pool: watch::Sender::new(Pool::default()),
            next_stamp: AtomicU64::new(now.as_micros() as u64),
            acknowledged: AtomicU64::new(setup.delivered),
        }
    }

    /// The blobs that wait for a block. It signals each new one.
    pub fn pool(&self) -> watch::Receiver<Pool> {
        self.pool.subscribe()
    }

    /// Takes an agreed block's blobs out of the pool.
    pub fn settle(&self, height: u64, blobs: &[Blob]) {
        self.pool.send_if_modified(|pool| {
            pool.settle(height, blobs);
            false
        });
    }

    /// Sends `body` on a channel to each of `members` but this one.
    pub fn send(&self, members: impl IntoIterator<Item = usize>, channel: u8, body: &[&[u8]]) {
        let message = Bytes::from([&[&self.era.to_be_bytes()[..], &[channel]], body].concat().concat());
        for member in members.into_iter().filter(|member| *member != self.me) {
            self.transport.send(member, message.clone());
        }
    }

    /// Sends `body` on a channel to all other members.
    pub fn broadcast(&self, channel: u8, body: &[&[u8]]) {
        self.send(0..self.members, channel, body);
    }

    /// The height up to which the application holds the log.
    pub fn acknowledged(&self) -> u64 {
        self.acknowledged.load(Relaxed)
    }

    pub(super) fn submit(&self, blob: Bytes) {
        if blob.len() > MAX_BLOB_BYTES {
            return;
        }
        let stamp = self.next_stamp.fetch_add(1, Relaxed);
        let seen = self.acknowledged();
        self.broadcast(OFFER, &[&stamp.to_be_bytes(), &seen.to_be_bytes(), &blob]);
        self.offer(self.me, stamp, seen, blob);
    }

    pub(super) fn set_linger(&self, linger: Linger) {
        self.pool.send_if_modified(|pool| {
            pool.linger = linger;
            false
        });
    }

    fn offer(&self, member: usize, stamp: u64, seen: u64, blob: Bytes) {
        let offer = Offer { member, stamp, seen, blob: Blob::new(blob) };
        self.pool.send_if_modified(|pool| pool.offer(offer));
    }

    pub(super) fn receive(&self, from: usize, mut message: Bytes) {
        let stranger = from >= self.members || from == self.me;
        if stranger || message.len() > MAX_MESSAGE_BYTES || message.try_get_u32() != Ok(self.era) {
            return;
        }
        match message.try_get_u8() {
            Ok(OFFER) => {
                if let (Ok(stamp), Ok(seen)) = (message.try_get_u64(), message.try_get_u64())
                    && message.len() <= MAX_BLOB_BYTES
                {
                    self.offer(from, stamp, seen, message);
                }
            }
            Ok(channel) => {
                if let Some(door) = self.doors.get(usize::from(channel)) {
                    door.admit(from, message);
                }
            }
            Err(_) => {}
        }
    }
}
