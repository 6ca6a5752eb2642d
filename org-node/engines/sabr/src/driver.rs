//! Runs the replica and the pacer against the clock, the network and the disk.
//!
//! Each turn takes the waiting messages, does what is due, syncs once, and only then sends and delivers.

use std::{
    iter, mem,
    sync::Arc,
    time::{SystemTime, UNIX_EPOCH},
};

use bytes::Bytes;
use orderless_engine::{
    EngineError,
    host::{Blob, Delivery, Inbox, Link, Pool, Wiring},
};
use tokio::{
    runtime,
    sync::{oneshot, watch},
    time::{self, Instant},
};

use crate::{
    codec::{self, Codec},
    group::Group,
    limits::BATCH_MESSAGES,
    message::{Body, Message, Slot, Value},
    pacer::{Pacer, Situation},
    replica::{Effects, Recipient, Replica},
    store::{Store, StoreError},
};

const CHANNEL: u8 = 0;

/// Blocks the thread until the engine is stopped or its disk fails.
pub fn run(wiring: Wiring<1>) -> Result<(), EngineError> {
    let Wiring { setup, link, inboxes: [inbox], delivery, ready, stopped } = wiring;
    let runtime =
        runtime::Builder::new_current_thread().enable_time().build().map_err(EngineError::Thread)?;
    let (store, durable) =
        Store::open(&setup.folder, setup.delivered).map_err(|cause| setup.storage_error(cause))?;
    let group = Group::new(&setup.network, setup.era, setup.members.len(), setup.me);
    let driver = Driver {
        replica: Replica::new(group, durable),
        pacer: Pacer::new(group),
        store,
        pool: link.pool(),
        link,
        delivery,
        delivered: Some(setup.delivered),
        started: Instant::now(),
    };
    ready.signal();
    runtime.block_on(driver.run(inbox, stopped)).map_err(|cause| setup.storage_error(cause))
}

struct Driver {
    replica: Replica,
    pacer: Pacer,
    store: Store,
    link: Arc<Link>,
    pool: watch::Receiver<Pool>,
    delivery: Delivery,
    /// The last slot handed to the application. Absent if the next one is no longer here.
    delivered: Option<Slot>,
    started: Instant,
}

impl Driver {
    async fn run(mut self, mut inbox: Inbox, mut stopped: oneshot::Receiver<()>) -> Result<(), StoreError> {
        let mut first = None;
        loop {
            let mut effects = Effects::default();
            let waiting = first.take().into_iter().chain(iter::from_fn(|| inbox.try_next()));
            for (from, bytes) in waiting.take(BATCH_MESSAGES) {
                if let Some(message) = Message::decode(bytes) {
                    self.pacer.hear(from, &message, self.started.elapsed());
                    self.replica.receive(from, message, &mut effects);
                }
            }
            self.act(&mut effects)?;
            self.store.write(&effects, self.delivery.keep_from())?;
            self.send(effects)?;
            self.deliver()?;
            tokio::select! {
                _ = &mut stopped => return Ok(()),
                message = inbox.next() => first = message,
                _ = self.pool.changed() => {}
                _ = self.delivery.acknowledged() => {}
                () = time::sleep_until(self.started + self.pacer.next_poll()) => {}
            }
        }
    }

    /// Does what the pacer says is due, once the pool has lost the blobs that were just decided.
    fn act(&mut self, effects: &mut Effects) -> Result<(), StoreError> {
        self.settle(&effects.decided)?;
        let slot = self.replica.slot();
        let acceptor = self.replica.acceptor().cloned().unwrap_or_default();
        let work = !self.pool.borrow_and_update().is_empty() || acceptor.vote.is_some();
        let situation = Situation { slot, promised: acceptor.promised, work };
        let due = self.pacer.poll(situation, self.started.elapsed(), rand::random());
        if due.heartbeat {
            effects.send(Recipient::Others, slot, Body::Heartbeat);
        }
        if let Some(member) = due.fetch_from {
            effects.send(Recipient::One(member), slot, Body::Fetch);
        }
        if due.propose {
            let value = acceptor.vote.map_or_else(|| self.next_block(), |vote| vote.value);
            let clock = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
            let settled = effects.decided.len();
            self.replica.propose(value, clock.as_micros() as u64, effects);
            // A member that is a majority by itself decides at once.
            self.settle(&effects.decided[settled..])?;
        }
        Ok(())
    }

    /// Never empty when there is work: only this thread takes blobs out of the pool.
    fn next_block(&self) -> Value {
        let blobs = self.pool.borrow().select(&[]);
        codec::pack(&blobs.iter().map(|blob| blob.bytes().clone()).collect::<Vec<_>>())
    }

    fn settle(&self, decided: &[(Slot, Value)]) -> Result<(), StoreError> {
        for (slot, value) in decided {
            self.link.settle(*slot, &blobs(*slot, value)?.into_iter().map(Blob::new).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn send(&self, mut effects: Effects) -> Result<(), StoreError> {
        for (member, slot) in mem::take(&mut effects.lagging) {
            let values = self.store.blocks(slot)?;
            if !values.is_empty() {
                effects.send(Recipient::One(member), slot, Body::Decided(values));
            }
        }
        for (recipient, message) in effects.messages {
            match recipient {
                Recipient::Others => self.link.broadcast(CHANNEL, &[&message.encode()]),
                Recipient::One(member) => self.link.send([member], CHANNEL, &[&message.encode()]),
            }
        }
        Ok(())
    }

    fn deliver(&mut self) -> Result<(), StoreError> {
        while let Some(slot) = self.delivered.map(|slot| slot.saturating_add(1))
            && slot < self.replica.slot()
            && self.delivery.has_room()
        {
            let value = self.store.block(slot)?;
            self.delivered = value.is_some().then_some(slot);
            match value {
                Some(value) => self.delivery.push(slot, blobs(slot, &value)?),
                None => tracing::warn!(slot, "delivery has stopped: this block must be fetched from a peer"),
            }
        }
        Ok(())
    }
}

fn blobs(slot: Slot, value: &Value) -> Result<Vec<Bytes>, StoreError> {
    codec::unpack(value).ok_or(StoreError::Damaged(slot))
}
