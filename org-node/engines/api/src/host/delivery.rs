//! Hands agreed blocks to the application, a few at a time, and collects its acknowledgements in order.

use std::{
    collections::VecDeque,
    future,
    sync::{Arc, atomic::Ordering::Relaxed},
};

use bytes::Bytes;
use tokio::sync::{mpsc, oneshot};

use super::{Link, Retention, retention::Window};
use crate::{Acknowledge, Agreed};

/// How many blocks may wait for acknowledgement: enough to batch the application's writes, few enough to hold.
pub const DELIVERY_WINDOW: usize = 8;

/// The engine's end of the agreed log.
pub struct Delivery {
    link: Arc<Link>,
    /// Gone once the application has refused a block.
    log: Option<mpsc::Sender<Agreed>>,
    outstanding: VecDeque<Outstanding>,
    /// The highest block that the application has or has been sent.
    sent: u64,
    kept: Window,
}

struct Outstanding {
    height: u64,
    bytes: usize,
    /// Absent if the application does not see the block.
    answer: Option<oneshot::Receiver<()>>,
}

impl Delivery {
    pub(super) fn open(link: Arc<Link>, retention: Retention) -> (Self, mpsc::Receiver<Agreed>) {
        let (sender, receiver) = mpsc::channel(DELIVERY_WINDOW);
        let sent = link.acknowledged();
        let kept = Window::new(retention);
        (Self { link, log: Some(sender), outstanding: VecDeque::new(), sent, kept }, receiver)
    }

    /// Blocks below this height are acknowledged and too old to keep.
    pub fn keep_from(&self) -> u64 {
        self.kept.start()
    }

    /// Whether [`push`](Self::push) may be called.
    pub fn has_room(&self) -> bool {
        self.log.is_some() && self.outstanding.len() < DELIVERY_WINDOW
    }

    /// Delivers the next block, unless it is empty or the application holds it already.
    pub fn push(&mut self, height: u64, blobs: Vec<Bytes>) {
        let wanted = !blobs.is_empty() && height > self.sent;
        self.sent = self.sent.max(height);
        let bytes = blobs.iter().map(Bytes::len).sum();
        let answer = wanted.then(|| {
            let (acknowledge, answer) = Acknowledge::channel();
            // A failure drops the handle, which reads as a refusal.
            let _ = self.log.as_ref().map(|log| log.try_send(Agreed { height, blobs, acknowledge }));
            answer
        });
        self.outstanding.push_back(Outstanding { height, bytes, answer });
    }

    /// Waits until the oldest outstanding block is acknowledged, and returns its height. Cancel-safe.
    ///
    /// Never returns if there is none, or once the application has refused one.
    pub async fn acknowledged(&mut self) -> u64 {
        if self.log.is_some()
            && let Some(Outstanding { height, bytes, answer }) = self.outstanding.front_mut()
        {
            let height = *height;
            let bytes = *bytes;
            let done = match answer {
                Some(answer) => answer.await.is_ok(),
                None => true,
            };
            if done {
                self.outstanding.pop_front();
                self.kept.push(height, bytes);
                self.link.acknowledged.fetch_max(height, Relaxed);
                return height;
            }
            self.log = None;
        }
        future::pending().await
    }
}
