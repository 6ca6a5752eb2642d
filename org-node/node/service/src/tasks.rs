//! Tasks that end with their owner.

use futures::{FutureExt, StreamExt, stream::FuturesUnordered};
use orderless_link::environment::{Environment, Task};

/// Dropping it cancels those that still run.
pub(crate) struct Tasks<T> {
    env: Environment,
    running: FuturesUnordered<Task<T>>,
}

impl<T: Send + 'static> Tasks<T> {
    pub fn new(env: &Environment) -> Self {
        Self { env: env.clone(), running: FuturesUnordered::new() }
    }

    pub fn spawn(&mut self, work: impl Future<Output = T> + Send + 'static) {
        self.running.push(self.env.spawn_scoped(work));
    }

    /// Forgets those that have ended, and returns how many are left.
    pub fn reap(&mut self) -> usize {
        while let Some(Some(_)) = self.running.next().now_or_never() {}
        self.running.len()
    }

    /// Waits for one to end, if there are any.
    pub async fn one_ended(&mut self) {
        self.running.next().await;
    }

    /// Resolves only if one of them panics.
    pub async fn one_panicked(&mut self) {
        while let Some(ended) = self.running.next().await {
            if ended.is_err() {
                return;
            }
        }
        std::future::pending().await
    }
}
