//! Accepts connections, and sees to it that idle or silent ones cannot use up a server's descriptors.

use std::{collections::HashMap, convert::Infallible, pin::pin, time::Duration};

use axum::{Router, response::Response};
use hyper::{Request, body::Incoming, service::Service as _};
use hyper_util::{
    rt::{TokioExecutor, TokioIo},
    server::conn::auto::Builder,
    service::TowerToHyperService,
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
    task::{AbortHandle, Id, JoinSet},
    time::{sleep, timeout},
};

use super::activity::{Activity, least_useful};

/// A process asks for at least this many descriptors.
const WANTED_FILES: u64 = 1 << 16;
/// The usual limit, for a system that does not tell its own.
const USUAL_FILES: u64 = 1024;

/// How many connections a server holds, and which make way for new ones.
pub struct ConnectionLimits {
    /// At this many, each new one evicts another.
    pub capacity: usize,
    /// While strangers hold no more than this share, they are evicted no sooner than idle connections.
    pub strangers_percent: usize,
    /// Whether a failure to accept, which mostly means that descriptors have run out, evicts one too.
    pub evicts_on_failure: bool,
    /// Keeps a listener that fails at once from spinning.
    pub failure_pause: Duration,
    /// How long open connections get once the server stops.
    pub closing_timeout: Duration,
}

/// Raises the process's limit on open files towards `needed` or more, and returns the limit.
pub fn open_file_limit(needed: u64) -> u64 {
    rlimit::increase_nofile_limit(needed.max(WANTED_FILES)).unwrap_or(USUAL_FILES)
}

/// Runs `greet` as a task for each connection until `stopping` returns, and then waits for those tasks. `count`
/// is told how many are open.
pub async fn accept<F: Future<Output: Send> + Send + 'static>(
    listener: TcpListener,
    limits: ConnectionLimits,
    count: impl Fn(usize),
    stopping: impl Future,
    mut greet: impl FnMut(TcpStream, Activity) -> F,
) {
    let mut stopping = pin!(stopping);
    let mut tasks = JoinSet::new();
    let mut open: HashMap<Id, (Activity, AbortHandle)> = HashMap::new();
    loop {
        count(open.len());
        let accepted = tokio::select! {
            biased;
            _ = &mut stopping => break,
            Some(ended) = tasks.join_next_with_id() => {
                open.remove(&ended.map_or_else(|error| error.id(), |(id, _)| id));
                continue;
            }
            accepted = listener.accept() => accepted,
        };
        match accepted {
            Ok((stream, _)) => {
                if open.len() >= limits.capacity {
                    evict_one(&mut open, &limits);
                }
                let activity = Activity::new();
                let task = tasks.spawn(greet(stream, activity.clone()));
                open.insert(task.id(), (activity, task));
            }
            Err(cause) => {
                tracing::warn!(%cause, "cannot accept a connection");
                if limits.evicts_on_failure {
                    evict_one(&mut open, &limits);
                }
                sleep(limits.failure_pause).await;
            }
        }
    }
    drop(listener);
    timeout(limits.closing_timeout, async { while tasks.join_next().await.is_some() {} }).await.ok();
    tasks.shutdown().await;
}

fn evict_one(open: &mut HashMap<Id, (Activity, AbortHandle)>, limits: &ConnectionLimits) {
    let usages = open.iter().map(|(id, (activity, _))| (*id, activity.usage()));
    if let Some((_, task)) = least_useful(usages, limits.strangers_percent).and_then(|id| open.remove(&id)) {
        task.abort();
    }
}

/// Hands a request to a router, with its connection's activity as an extension.
pub fn route(
    router: &Router,
    activity: &Activity,
    mut request: Request<Incoming>,
) -> impl Future<Output = Result<Response, Infallible>> + Send + use<> {
    request.extensions_mut().insert(activity.clone());
    TowerToHyperService::new(router.clone()).call(request)
}

/// Serves one connection until it ends or `closing` returns. Then its open requests get `closing_timeout`.
pub async fn serve_http<F: Future<Output = Result<Response, Infallible>> + Send + 'static>(
    http: Builder<TokioExecutor>,
    stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
    answer: impl Fn(Request<Incoming>) -> F + Send + 'static,
    closing: impl Future,
    closing_timeout: Duration,
) {
    let service = hyper::service::service_fn(answer);
    let mut connection = pin!(http.serve_connection(TokioIo::new(stream), service));
    tokio::select! {
        _ = &mut connection => return,
        _ = closing => {}
    }
    connection.as_mut().graceful_shutdown();
    timeout(closing_timeout, connection).await.ok();
}
