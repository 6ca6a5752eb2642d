//! Accepts connections, and sees to it that slow or silent ones cannot use up the node's descriptors.
//!
//! The first byte tells TLS from plain HTTP, and plain HTTP is served only to loopback.

use std::{
    collections::HashMap,
    io,
    sync::{Arc, Mutex},
    time::Duration,
};

use axum::Router;
use hyper::{Request, body::Incoming, service::Service as _};
use hyper_util::{
    rt::{TokioExecutor, TokioIo, TokioTimer},
    server::conn::auto::Builder,
    service::TowerToHyperService,
};
use orderless_link::{CONNECTION_WINDOW, STREAM_WINDOW};
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::watch,
    task::{AbortHandle, Id, JoinSet},
    time::{Instant, sleep, sleep_until, timeout, timeout_at},
};
use tokio_rustls::TlsAcceptor;

use super::Front;
use crate::{
    limits::{
        CLOSING_TIMEOUT, IDLE_TIMEOUT, MAX_CONNECTIONS, MAX_HEADER_BYTES, MAX_REQUESTS, REFUSAL_DELAY,
        RESERVED_FILES, STRANGER_TIMEOUT,
    },
    lock,
};

/// How a TLS handshake starts.
const TLS_HANDSHAKE: u8 = 0x16;
/// Lets a batch travel in a few frames.
const FRAME_BYTES: u32 = 256 << 10;
/// Even under a very low limit on open files, peers and a few clients must get in.
const MIN_CONNECTIONS: usize = 64;
const NEEDS_TLS: &[u8] = b"HTTP/1.1 400 Bad Request\r\nconnection: close\r\n\r\nOff loopback, use TLS.\n";

/// When a connection was last of use. The one that sorts first is evicted first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Stranger(Instant),
    Known(Instant),
}

/// Every request carries its connection's.
#[derive(Clone)]
pub(super) struct Activity(Arc<Mutex<Standing>>);

impl Activity {
    /// An authenticated request has come.
    pub fn note(&self) {
        *lock(&self.0) = Standing::Known(Instant::now());
    }

    fn deadline(&self) -> Instant {
        match *lock(&self.0) {
            Standing::Stranger(since) => since + STRANGER_TIMEOUT,
            Standing::Known(since) => since + IDLE_TIMEOUT,
        }
    }

    async fn expired(&self) {
        while self.deadline() > Instant::now() {
            sleep_until(self.deadline()).await;
        }
    }
}

fn capacity() -> usize {
    let files = rlimit::increase_nofile_limit(1 << 16).unwrap_or(1024);
    (files.saturating_sub(RESERVED_FILES) as usize).clamp(MIN_CONNECTIONS, MAX_CONNECTIONS)
}

/// Serves until `closing` says so, and then until the open requests are answered.
pub(crate) async fn serve(listener: TcpListener, front: Arc<Front>, mut closing: watch::Receiver<bool>) {
    let (router, capacity) = (super::router(front.clone()), capacity());
    let mut tasks = JoinSet::new();
    let mut open: HashMap<Id, (Activity, AbortHandle)> = HashMap::new();
    let for_connections = closing.clone();
    loop {
        front.metrics.connections.set(open.len() as i64);
        let accepted = tokio::select! {
            biased;
            _ = closing.changed() => break,
            Some(ended) = tasks.join_next_with_id() => {
                open.remove(&ended.map_or_else(|error| error.id(), |(id, _)| id));
                continue;
            }
            accepted = listener.accept() => accepted,
        };
        if open.len() >= capacity || accepted.is_err() {
            let least = open.iter().min_by_key(|(_, (activity, _))| *lock(&activity.0)).map(|(id, _)| *id);
            if let Some((_, task)) = least.and_then(|id| open.remove(&id)) {
                task.abort();
            }
        }
        match accepted {
            Ok((stream, _)) => {
                let activity = Activity(Arc::new(Mutex::new(Standing::Stranger(Instant::now()))));
                let (router, closing) = (router.clone(), for_connections.clone());
                let connection = Connection { router, activity: activity.clone(), closing };
                let task = tasks.spawn(connection.greet(stream, front.clone()));
                open.insert(task.id(), (activity, task));
            }
            Err(cause) => {
                tracing::warn!(%cause, "cannot accept a connection");
                sleep(REFUSAL_DELAY).await;
            }
        }
    }
    drop(listener);
    let _ = timeout(CLOSING_TIMEOUT, async { while tasks.join_next().await.is_some() {} }).await;
    tasks.shutdown().await;
}

struct Connection {
    router: Router,
    activity: Activity,
    closing: watch::Receiver<bool>,
}

impl Connection {
    async fn greet(mut self, mut stream: TcpStream, front: Arc<Front>) -> io::Result<()> {
        stream.set_nodelay(true)?;
        let (deadline, mut first) = (self.activity.deadline(), [0]);
        tokio::select! {
            peeked = timeout_at(deadline, stream.peek(&mut first)) => peeked??,
            _ = self.closing.changed() => return Ok(()),
        };
        if first[0] == TLS_HANDSHAKE {
            self.serve(timeout_at(deadline, TlsAcceptor::from(front.tls()).accept(stream)).await??).await;
        } else if stream.peer_addr()?.ip().to_canonical().is_loopback() {
            self.serve(stream).await;
        } else {
            // Closing with the request unread would reset the connection before the answer arrives.
            let _ = stream.read(&mut vec![0; MAX_HEADER_BYTES as usize]).await?;
            stream.write_all(NEEDS_TLS).await?;
        }
        Ok(())
    }

    async fn serve(mut self, stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static) {
        let (router, activity) = (TowerToHyperService::new(self.router), self.activity.clone());
        let service = hyper::service::service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(activity.clone());
            router.call(request)
        });
        let mut builder = Builder::new(TokioExecutor::new());
        builder.http1().timer(TokioTimer::new()).header_read_timeout(None::<Duration>).max_buf_size(64 << 10);
        builder
            .http2()
            .timer(TokioTimer::new())
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .max_send_buf_size(STREAM_WINDOW as usize)
            .max_frame_size(FRAME_BYTES)
            .max_header_list_size(MAX_HEADER_BYTES)
            .max_concurrent_streams(MAX_REQUESTS as u32);
        let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), service));
        tokio::select! {
            _ = &mut connection => return,
            () = self.activity.expired() => {}
            _ = self.closing.changed() => {}
        }
        connection.as_mut().graceful_shutdown();
        let _ = timeout(CLOSING_TIMEOUT, connection).await;
    }
}
