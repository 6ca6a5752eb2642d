//! Other cores, for work that commutes. The caller brings them, since this crate starts no thread.

/// A piece of work, which leaves its result in something that it has borrowed.
pub type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Runs tasks side by side. What an organisation stores and answers does not depend on how.
pub trait Workers: Send + Sync {
    /// How many tasks can run at once.
    fn count(&self) -> usize;

    /// Returns when all have run, in any order.
    fn run_all(&self, tasks: Vec<Task<'_>>);
}

/// Runs every task on the caller's thread.
pub struct OneThread;

impl Workers for OneThread {
    fn count(&self) -> usize {
        1
    }

    fn run_all(&self, tasks: Vec<Task<'_>>) {
        tasks.into_iter().for_each(|task| task());
    }
}
