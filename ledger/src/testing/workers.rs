//! Workers that share out like many cores, and always run alike.

use crate::{Task, Workers};

/// Takes work for four cores, and runs it on the caller's thread from the last task to the first.
pub struct LastFirst;

impl Workers for LastFirst {
    fn count(&self) -> usize {
        4
    }

    fn run_all(&self, tasks: Vec<Task<'_>>) {
        tasks.into_iter().rev().for_each(|task| task());
    }
}
