//! The traits that the real machine and a simulated one both implement.

use std::{sync::Arc, time::Duration};

use bytes::Bytes;
use futures::future::BoxFuture;
use orderless_ledger::{
    Member, Timestamp,
    wire::{Request, Response, to_message},
};
pub use tokio::time::Instant;

use crate::{Caller, LinkError, Reading};

/// A machine's two clocks.
pub trait Clock {
    /// The monotonic clock, for deadlines and pauses.
    fn now(&self) -> Instant;

    /// The wall clock, which may be wrong and may jump.
    fn timestamp(&self) -> Timestamp;

    /// The wall clock, or one more than the last tick if that is higher. One count serves the whole process, so
    /// that two copies of an identity cannot make the same call.
    fn tick(&self) -> Timestamp;

    /// Lets the ticks go back to the wall clock.
    fn restart_ticks(&self);

    /// Resolves once [`Self::now`] has reached the deadline.
    fn sleep_until(&self, deadline: Instant) -> BoxFuture<'static, ()>;
}

/// Runs tasks.
pub trait Executor {
    /// Runs a task to its end.
    fn spawn(&self, task: BoxFuture<'static, ()>);

    /// Runs work that may block.
    fn spawn_blocking(&self, work: Box<dyn FnOnce() + Send>);

    /// Resolves once the other tasks that are ready have had a turn.
    fn yield_now(&self) -> BoxFuture<'static, ()>;
}

/// Reaches organisations.
pub trait Transport {
    /// A link to a member at `address`, which is its own or a proxy's. Nothing is dialled yet.
    fn connect(&self, member: &Member, caller: Caller, address: &str) -> Arc<dyn Link>;
}

/// The way to one organisation. Any number of requests may be open at once.
pub trait Link: Send + Sync {
    /// The organisation.
    fn member(&self) -> &Member;

    /// A link over the same connection, whose requests are another caller's.
    fn with_caller(&self, caller: Caller) -> Arc<dyn Link>;

    /// What its answers have said of its clock, if anything.
    fn reading(&self) -> Option<Reading> {
        None
    }

    /// Sends an encoded request and reads its answer, all within `timeout`.
    fn send_message(&self, message: Bytes, timeout: Duration) -> BoxFuture<'_, Result<Response, LinkError>>;

    /// Like [`Self::send_message`], for a request that is not encoded yet.
    fn send(&self, request: &Request, timeout: Duration) -> BoxFuture<'_, Result<Response, LinkError>> {
        self.send_message(to_message(request).into(), timeout)
    }
}

/// A whole machine.
pub trait Platform: Clock + Executor + Transport + Send + Sync + 'static {
    /// Gives bytes that no other machine can predict.
    fn fill_random(&self, bytes: &mut [u8]);
}
