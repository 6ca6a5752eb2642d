//! Makes a [`Replica`] into an [`Engine`]: a task gives it a turn whenever it is due or something has arrived.

use std::{cell::RefCell, collections::VecDeque, rc::Rc, sync::Arc};

use bytes::Bytes;
use futures::FutureExt;
use orderless_engine::{Acknowledge, Agreed, Engine, Started, Transport};
use orderless_ledger::Blob;
use send_wrapper::SendWrapper;
use tokio::sync::{Notify, Semaphore, mpsc};

use super::replica::{Replica, Turn};
use crate::{executor::Process, machine::Machine};

struct Running {
    /// Until it is stopped.
    replica: RefCell<Option<Box<dyn Replica>>>,
    poked: Notify,
    tamper: Box<dyn Fn(Blob) -> Blob>,
}

struct Handle(SendWrapper<Rc<Running>>);

/// Every blob that the lane submits passes through `tamper`.
pub fn drive(
    machine: &Rc<Machine>,
    process: Process,
    replica: Box<dyn Replica>,
    transport: Arc<dyn Transport>,
    tamper: impl Fn(Blob) -> Blob + 'static,
) -> Started {
    let running = Rc::new(Running {
        replica: RefCell::new(Some(replica)),
        poked: Notify::new(),
        tamper: Box::new(tamper),
    });
    let (log, agreed) = mpsc::channel(Semaphore::MAX_PERMITS);
    let turns = take_turns(machine.clone(), running.clone(), transport, log);
    machine.world.executor.spawn_in(process, turns.map(drop).boxed_local());
    (Box::new(Handle(SendWrapper::new(running))), agreed)
}

async fn take_turns(
    machine: Rc<Machine>,
    running: Rc<Running>,
    transport: Arc<dyn Transport>,
    log: mpsc::Sender<Agreed>,
) -> Option<()> {
    let clock = &machine.world.clock;
    let mut unacknowledged = VecDeque::<(u64, tokio::sync::oneshot::Receiver<()>)>::new();
    loop {
        let Turn { messages, agreed, next } = {
            let mut replica = running.replica.borrow_mut();
            let replica = replica.as_mut()?;
            while let Some((height, _)) = unacknowledged.pop_front_if(|(_, done)| done.try_recv().is_ok()) {
                replica.acknowledge(height);
            }
            replica.turn(clock.now(), machine.time())
        };
        for (to, message) in messages {
            transport.send(to, message);
        }
        for (height, blobs) in agreed {
            let (acknowledge, done) = Acknowledge::channel();
            unacknowledged.push_back((height, done));
            let blobs = blobs.into_iter().map(|blob| blob.0.into()).collect();
            // Nobody reads the log of an era that is over.
            let _ = log.try_send(Agreed { height, blobs, acknowledge });
        }
        clock.timeout(next.saturating_sub(clock.now()), running.poked.notified()).await;
    }
}

impl Handle {
    fn poke(&self, poke: impl FnOnce(&mut dyn Replica)) {
        if let Some(replica) = &mut *self.0.replica.borrow_mut() {
            poke(&mut **replica);
            self.0.poked.notify_one();
        }
    }
}

impl Engine for Handle {
    fn submit(&self, blob: Bytes) {
        self.poke(|replica| replica.submit((self.0.tamper)(Blob(blob.into()))));
    }

    fn receive(&self, from: usize, message: Bytes) {
        self.poke(|replica| replica.receive(from, message));
    }

    fn stop(&self) {
        self.0.replica.take();
        self.0.poked.notify_one();
    }
}
