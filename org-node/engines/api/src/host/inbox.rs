//! A queue of incoming messages in which each member has a fixed allowance, so that none can crowd out the others.

use std::sync::Arc;

use bytes::Bytes;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};

/// How many messages one member can have waiting on one channel, however small they are.
pub const MAX_QUEUED_MESSAGES: usize = 256;

type Queued = (usize, Bytes, OwnedSemaphorePermit);

/// The engine's end of one channel.
#[derive(Debug)]
pub struct Inbox(mpsc::UnboundedReceiver<Queued>);

impl Inbox {
    /// The next message and its sender. Cancel-safe.
    pub async fn next(&mut self) -> Option<(usize, Bytes)> {
        self.0.recv().await.map(|(from, message, _)| (from, message))
    }

    /// The next message and its sender, if one is waiting.
    pub fn try_next(&mut self) -> Option<(usize, Bytes)> {
        self.0.try_recv().ok().map(|(from, message, _)| (from, message))
    }
}

pub(super) struct Door {
    queue: mpsc::UnboundedSender<Queued>,
    allowances: Vec<Arc<Semaphore>>,
    least_cost: usize,
}

impl Door {
    /// Drops the message if its sender's allowance is used up.
    pub(super) fn admit(&self, from: usize, message: Bytes) {
        let Ok(cost) = u32::try_from(message.len().max(self.least_cost)) else { return };
        if let Ok(permit) = self.allowances[from].clone().try_acquire_many_owned(cost) {
            let _ = self.queue.send((from, message, permit));
        }
    }
}

pub(super) fn open(members: usize, bytes: usize) -> (Door, Inbox) {
    let (queue, receiver) = mpsc::unbounded_channel();
    let allowances = (0..members).map(|_| Arc::new(Semaphore::new(bytes))).collect();
    (Door { queue, allowances, least_cost: bytes.div_ceil(MAX_QUEUED_MESSAGES) }, Inbox(receiver))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_flood_uses_up_only_its_senders_allowance() {
        let (door, mut inbox) = open(3, 1024);
        for _ in 0..1000 {
            door.admit(0, Bytes::new());
            door.admit(1, vec![0; 400].into());
        }
        door.admit(2, Bytes::new());
        drop(door);
        let mut counts = [0; 3];
        while let Some((from, _)) = inbox.next().await {
            counts[from] += 1;
        }
        assert_eq!(counts, [MAX_QUEUED_MESSAGES, 2, 1]);
    }
}
