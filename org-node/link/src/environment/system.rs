//! The real machine: tokio, the system's clock and generator, and HTTP/2.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, SystemTime},
};

use bytes::Bytes;
use futures::future::BoxFuture;
use orderless_ledger::{Member, Timestamp, wire::Response};

use super::platform::{Clock, Executor, Instant, Link, Platform, Transport};
use crate::{Caller, Connection, LinkError, Reading};

pub(super) struct System;

static LAST_TICK: AtomicU64 = AtomicU64::new(0);

impl Clock for System {
    fn now(&self) -> Instant {
        Instant::now()
    }

    fn timestamp(&self) -> Timestamp {
        SystemTime::now().into()
    }

    fn tick(&self) -> Timestamp {
        let time = self.timestamp().0;
        let next = |last: u64| time.max(last + 1);
        Timestamp(next(LAST_TICK.update(Relaxed, Relaxed, next)))
    }

    fn restart_ticks(&self) {
        LAST_TICK.store(0, Relaxed);
    }

    fn sleep_until(&self, deadline: Instant) -> BoxFuture<'static, ()> {
        Box::pin(tokio::time::sleep_until(deadline))
    }
}

impl Executor for System {
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        tokio::spawn(task);
    }

    fn spawn_blocking(&self, work: Box<dyn FnOnce() + Send>) {
        tokio::task::spawn_blocking(work);
    }

    fn yield_now(&self) -> BoxFuture<'static, ()> {
        Box::pin(tokio::task::yield_now())
    }
}

impl Transport for System {
    fn connect(&self, member: &Member, caller: Caller, address: &str) -> Arc<dyn Link> {
        Arc::new(Connection::via(member, caller, address))
    }
}

impl Platform for System {
    fn fill_random(&self, bytes: &mut [u8]) {
        rand::fill(bytes);
    }
}

impl Link for Connection {
    fn member(&self) -> &Member {
        Connection::member(self)
    }

    fn with_caller(&self, caller: Caller) -> Arc<dyn Link> {
        Arc::new(Connection::with_caller(self, caller))
    }

    fn reading(&self) -> Option<Reading> {
        Connection::reading(self)
    }

    fn send_message(&self, message: Bytes, timeout: Duration) -> BoxFuture<'_, Result<Response, LinkError>> {
        Box::pin(Connection::send_message(self, message, timeout))
    }
}
