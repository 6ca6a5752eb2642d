//! The threads on which transactions of different scopes are applied side by side.

use orderless_ledger::{OneThread, Task, Workers};
use rayon_core::{ThreadPool, ThreadPoolBuilder};

struct Appliers(ThreadPool);

/// A thread for each core. With one core, or if the system gives no more threads, the writer does all.
pub(crate) fn start(cores: usize) -> Box<dyn Workers> {
    if cores == 1 {
        return Box::new(OneThread);
    }
    match ThreadPoolBuilder::new().num_threads(cores).thread_name(|_| "applier".into()).build() {
        Ok(pool) => Box::new(Appliers(pool)),
        Err(cause) => {
            tracing::warn!(%cause, "cannot start threads to apply transactions; one core will apply them all");
            Box::new(OneThread)
        }
    }
}

impl Workers for Appliers {
    fn count(&self) -> usize {
        self.0.current_num_threads()
    }

    fn run_all(&self, tasks: Vec<Task<'_>>) {
        self.0.in_place_scope(|scope| {
            for task in tasks {
                scope.spawn(|_| task());
            }
        });
    }
}
