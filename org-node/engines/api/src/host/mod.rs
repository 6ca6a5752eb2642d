//! What every engine is built from; a node needs none of it.
//!
//! [`spawn`] claims the folder, gives the engine a thread, and returns the [`Engine`] that feeds it. The host spreads
//! blobs, keeps the pool, bounds what each member can queue, and says how much of the log to keep.

mod delivery;
mod folder;
mod inbox;
mod link;
mod pool;
mod retention;

use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
    sync::{Arc, Mutex, PoisonError, mpsc as blocking},
    thread::{self, JoinHandle},
};

use bytes::Bytes;
use tokio::sync::oneshot;

pub use self::{
    delivery::{DELIVERY_WINDOW, Delivery},
    inbox::{Inbox, MAX_QUEUED_MESSAGES},
    link::Link,
    pool::{Blob, MAX_BLOCK_BYTES, Pool},
    retention::Retention,
};
use crate::{Engine, EngineError, Linger, Setup, Started, Transport};

/// An engine's connections to the node around it.
pub struct Wiring<const CHANNELS: usize> {
    /// Checked for consistency.
    pub setup: Setup,
    /// The pool, and the way to the other members.
    pub link: Arc<Link>,
    /// What arrives on each of the engine's channels.
    pub inboxes: [Inbox; CHANNELS],
    /// The way to the application.
    pub delivery: Delivery,
    /// To be signalled once the engine has opened its files.
    pub ready: Ready,
    /// Resolves when the engine must end.
    pub stopped: oneshot::Receiver<()>,
}

/// Lets [`spawn`] return.
pub struct Ready(blocking::Sender<Result<(), EngineError>>);

impl Ready {
    /// The engine has started.
    pub fn signal(self) {
        let _ = self.0.send(Ok(()));
    }
}

/// Runs an engine on a thread of its own, and waits until it is ready or has failed.
///
/// `queue_bytes` gives, for each channel, how much one member may have waiting in it. An error or a panic after the
/// engine is ready goes to `report`.
pub fn spawn<const CHANNELS: usize>(
    name: &'static str,
    setup: Setup,
    transport: Arc<dyn Transport>,
    queue_bytes: [usize; CHANNELS],
    retention: Retention,
    run: impl FnOnce(Wiring<CHANNELS>) -> Result<(), EngineError> + Send + 'static,
    report: fn(&EngineError),
) -> Result<Started, EngineError> {
    setup.check()?;
    let claim = folder::claim(name, &setup).map_err(|cause| setup.storage_error(cause))?;
    let mut doors = Vec::new();
    let inboxes = queue_bytes.map(|bytes| {
        let (door, inbox) = inbox::open(setup.members.len(), bytes);
        doors.push(door);
        inbox
    });
    let link = Arc::new(Link::new(&setup, transport, doors));
    let (delivery, log) = Delivery::open(link.clone(), retention);
    let (outcome, started) = blocking::channel();
    let (stop, stopped) = oneshot::channel();
    let ready = Ready(outcome.clone());
    let wiring = Wiring { setup: setup.clone(), link: link.clone(), inboxes, delivery, ready, stopped };

    let folder = setup.folder.clone();
    let body = move || {
        let _claim = claim;
        let ended = panic::catch_unwind(AssertUnwindSafe(|| run(wiring)))
            .unwrap_or_else(|panic| Err(EngineError::Storage { folder, cause: describe(&*panic) }));
        if let Err(error) = ended {
            report(&error);
            let _ = outcome.send(Err(error));
        }
    };
    let thread = thread::Builder::new().name(name.into()).spawn(body).map_err(EngineError::Thread)?;
    let host = Host { link, running: Mutex::new(Some((stop, thread))) };
    started.recv().unwrap_or_else(|_| Err(setup.storage_error("the engine ended while starting")))?;
    Ok((Box::new(host), log))
}

/// commonware reports a failing disk by panicking.
fn describe(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("the engine panicked").into()
}

struct Host {
    link: Arc<Link>,
    running: Mutex<Option<(oneshot::Sender<()>, JoinHandle<()>)>>,
}

impl Engine for Host {
    fn submit(&self, blob: Bytes) {
        self.link.submit(blob);
    }

    fn set_linger(&self, linger: Linger) {
        self.link.set_linger(linger);
    }

    fn receive(&self, from: usize, message: Bytes) {
        self.link.receive(from, message);
    }

    fn stop(&self) {
        // The lock is held while joining, so that a second caller waits too.
        let mut running = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((stop, thread)) = running.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.stop();
    }
}
