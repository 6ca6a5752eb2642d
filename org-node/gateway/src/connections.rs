//! Accepts connections, and sees to it that idle or silent ones cannot use up the gateway's descriptors.

use std::{
    collections::HashMap,
    pin::pin,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use axum::Router;
use hyper::{Request, body::Incoming, service::Service as _};
use hyper_util::{
    rt::{TokioExecutor, TokioIo, TokioTimer},
    server::conn::auto::Builder,
    service::TowerToHyperService,
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
    task::{AbortHandle, Id, JoinSet},
    time::{sleep, timeout},
};
use tokio_rustls::TlsAcceptor;

use crate::{
    Shared,
    limits::{CLOSING_TIMEOUT, MAX_HEADER_BYTES, MAX_HTTP2_STREAMS, RESERVED_FILES, STRANGER_TIMEOUT},
    lock,
};

/// Keeps a listener that fails at once from spinning.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
struct Standing {
    /// Whether it has shown a token.
    known: bool,
    /// Its open requests and streams that came with one.
    uses: u32,
    /// When it was accepted, or the last of those began or ended.
    since: Instant,
}

/// What use a connection is put to. Every request carries its connection's.
#[derive(Clone)]
pub(crate) struct Activity(Arc<Mutex<Standing>>);

/// Keeps a connection from counting as idle.
pub(crate) struct InUse(Activity);

impl Activity {
    fn new() -> Self {
        Self(Arc::new(Mutex::new(Standing { known: false, uses: 0, since: Instant::now() })))
    }

    /// A request has shown a token.
    pub fn begin(&self) -> InUse {
        let mut standing = lock(&self.0);
        *standing = Standing { known: true, uses: standing.uses + 1, since: Instant::now() };
        InUse(self.clone())
    }

    fn standing(&self) -> Standing {
        *lock(&self.0)
    }
}

impl Drop for InUse {
    fn drop(&mut self) {
        let mut standing = lock(&self.0.0);
        (standing.uses, standing.since) = (standing.uses - 1, Instant::now());
    }
}

/// The connection that makes way for a new one: the longest idle, and one in use only if all are.
///
/// Strangers go first once they hold over a quarter. If they always did, newcomers to a full gateway would evict
/// each other before any could show its token.
fn least_useful<T>(open: impl ExactSizeIterator<Item = (T, Standing)> + Clone) -> Option<T> {
    let crowded = open.clone().filter(|(_, standing)| !standing.known).count() > open.len() / 4;
    open.min_by_key(|(_, it)| (it.uses > 0, crowded && it.known, it.since)).map(|(id, _)| id)
}

/// Serves until the gateway stops, and then until the open requests are answered.
pub(crate) async fn serve(
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    router: Router,
    shared: Arc<Shared>,
) {
    let wanted = u64::from(shared.config.limits.connections);
    let files = rlimit::increase_nofile_limit((wanted + RESERVED_FILES).max(1 << 16)).unwrap_or(1024);
    let capacity = wanted.min(files.saturating_sub(RESERVED_FILES).max(files / 2)) as usize;
    let mut tasks = JoinSet::new();
    let mut open: HashMap<Id, (Activity, AbortHandle)> = HashMap::new();
    loop {
        shared.metrics.connections.set(open.len() as i64);
        let accepted = tokio::select! {
            biased;
            () = shared.stopping() => break,
            Some(ended) = tasks.join_next_with_id() => {
                open.remove(&ended.map_or_else(|error| error.id(), |(id, ())| id));
                continue;
            }
            accepted = listener.accept() => accepted,
        };
        let Ok((stream, _)) = accepted.inspect_err(|cause| tracing::warn!(%cause, "cannot accept")) else {
            sleep(ACCEPT_PAUSE).await;
            continue;
        };
        if open.len() >= capacity {
            let least = least_useful(open.iter().map(|(id, (activity, _))| (*id, activity.standing())));
            if let Some((_, task)) = least.and_then(|id| open.remove(&id)) {
                task.abort();
            }
        }
        let activity = Activity::new();
        let connection =
            Connection { router: router.clone(), activity: activity.clone(), shared: shared.clone() };
        let task = tasks.spawn(connection.greet(stream, tls.clone()));
        open.insert(task.id(), (activity, task));
    }
    drop(listener);
    timeout(CLOSING_TIMEOUT, async { while tasks.join_next().await.is_some() {} }).await.ok();
    tasks.shutdown().await;
}

struct Connection {
    router: Router,
    activity: Activity,
    shared: Arc<Shared>,
}

impl Connection {
    async fn greet(self, stream: TcpStream, tls: Option<TlsAcceptor>) {
        stream.set_nodelay(true).ok();
        let Some(tls) = tls else { return self.serve(stream).await };
        if let Ok(Ok(stream)) = timeout(STRANGER_TIMEOUT, tls.accept(stream)).await {
            Box::pin(self.serve(stream)).await;
        }
    }

    async fn serve(self, stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static) {
        let (router, activity) = (TowerToHyperService::new(self.router), self.activity.clone());
        let service = hyper::service::service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(activity.clone());
            router.call(request)
        });
        let mut builder = Builder::new(TokioExecutor::new());
        builder
            .http1()
            .timer(TokioTimer::new())
            .header_read_timeout(STRANGER_TIMEOUT)
            .max_buf_size(MAX_HEADER_BYTES);
        builder
            .http2()
            .timer(TokioTimer::new())
            .keep_alive_interval(STRANGER_TIMEOUT)
            .max_send_buf_size(MAX_HEADER_BYTES)
            .max_header_list_size(MAX_HEADER_BYTES as u32)
            .max_concurrent_streams(MAX_HTTP2_STREAMS);
        let mut connection = pin!(builder.serve_connection(TokioIo::new(stream), service));
        let still_a_stranger = async {
            sleep(STRANGER_TIMEOUT).await;
            if self.activity.standing().known {
                std::future::pending::<()>().await;
            }
        };
        tokio::select! {
            _ = &mut connection => return,
            () = still_a_stranger => {}
            () = self.shared.stopping() => {}
        }
        connection.as_mut().graceful_shutdown();
        // A first call that came just now may take its time.
        timeout(self.shared.config.timeout() + CLOSING_TIMEOUT, connection).await.ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Oldest first: `s` is a stranger, `i` is idle and `u` is in use.
    fn evicted(open: &str) -> usize {
        let start = Instant::now();
        let standings = open.bytes().enumerate().map(|(place, kind)| {
            let since = start + Duration::from_secs(place as u64);
            (place, Standing { known: kind != b's', uses: (kind == b'u').into(), since })
        });
        least_useful(standings).unwrap()
    }

    #[test]
    fn newcomers_evict_the_idle_and_a_crowd_of_strangers_evicts_itself() {
        assert_eq!(["uiii", "uiis", "uiss", "uuus", "uuuu"].map(evicted), [1, 1, 2, 3, 0]);
    }
}
