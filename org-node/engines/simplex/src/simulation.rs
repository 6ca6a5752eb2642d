//! The engine on commonware's deterministic runtime, with its storage in memory.
//!
//! It has a thread as always, but that runs only within [`Stepper::advance`], while the caller waits. So a run is a
//! function of the seed and the caller's steps.

use std::{
    sync::{Arc, Mutex, PoisonError, mpsc},
    time::Duration,
};

use commonware_runtime::{
    Clock, Supervisor,
    deterministic::{Checkpoint, Config, Runner},
};
use orderless_engine::{EngineError, Setup, Started, Transport, host};

use crate::{
    actors,
    limits::{Limits, QUEUE_BYTES},
    network::Members,
};

/// The simulated time that one round of the runtime's tasks takes.
const CYCLE: Duration = Duration::from_micros(20);
/// Enough rounds to read any storage.
const START_TIME: Duration = Duration::from_millis(200);

/// An engine's storage and chance, kept from one start to the next. What was not synced at a stop is lost.
pub struct Disk {
    seed: u64,
    checkpoint: Mutex<Option<Checkpoint>>,
}

impl Disk {
    pub fn new(seed: u64) -> Self {
        Self { seed, checkpoint: Mutex::default() }
    }
}

/// The engine's clock. Dropping it crashes the engine, and must come before the engine itself is dropped.
pub struct Stepper {
    steps: mpsc::Sender<Duration>,
    paused: mpsc::Receiver<()>,
}

impl Stepper {
    /// Lets the engine run for a time. False if it has ended.
    pub fn advance(&self, time: Duration) -> bool {
        self.steps.send(time).is_ok() && self.paused.recv().is_ok()
    }
}

/// Starts an engine, and leaves it paused. The setup's folder holds only its lock.
pub fn start(
    setup: Setup,
    transport: Arc<dyn Transport>,
    disk: Arc<Disk>,
) -> Result<(Stepper, Started), EngineError> {
    let (limits, members) = (Limits::STANDARD, Members::new(&setup.members)?);
    let scheme = actors::signer(&setup, &members)?;
    let ((steps, step), (pause, paused)) = (mpsc::channel(), mpsc::channel());
    let run = move |wiring| {
        let mut checkpoint = disk.checkpoint.lock().unwrap_or_else(PoisonError::into_inner);
        let fresh = || Runner::new(Config::new().with_seed(disk.seed).with_cycle(CYCLE));
        let runner = checkpoint.take().map_or_else(fresh, Runner::from);
        let (ended, left) = runner.start_and_recover(|context| async move {
            let stepping = async {
                context.sleep(START_TIME).await;
                while let Some(time) = pause.send(()).ok().and_then(|()| step.recv().ok()) {
                    context.sleep(time).await;
                }
            };
            tokio::select! {
                biased;
                ended = actors::serve(context.child("engine"), limits, members, scheme, None, wiring) => ended,
                () = stepping => Ok(()),
            }
        });
        *checkpoint = Some(left);
        ended
    };
    let report = |error: &EngineError| eprintln!("the Simplex engine has ended: {error}");
    let started = host::spawn("simplex", setup, transport, QUEUE_BYTES, limits.retention, run, report)?;
    // An engine that has ended already shows that in its first step.
    let _ = paused.recv();
    Ok((Stepper { steps, paused }, started))
}
