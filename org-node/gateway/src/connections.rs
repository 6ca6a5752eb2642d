//! Accepts connections, and sees to it that those without a token cannot use up the gateway's descriptors.

use std::{
    collections::{HashMap, VecDeque},
    pin::pin,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::Duration,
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
};

/// Keeps a listener that fails at once from spinning.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Whether a connection has shown a token. Every request carries its connection's.
#[derive(Clone, Default)]
pub(crate) struct Acquaintance(Arc<AtomicBool>);

impl Acquaintance {
    pub fn note(&self) {
        self.0.store(true, Relaxed);
    }

    fn is_known(&self) -> bool {
        self.0.load(Relaxed)
    }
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
    let mut open: HashMap<Id, (Acquaintance, AbortHandle)> = HashMap::new();
    // Oldest first. It may still list connections that have closed or shown a token.
    let mut strangers = VecDeque::new();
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
        let is_stranger = |id: &Id| open.get(id).is_some_and(|(acquaintance, _)| !acquaintance.is_known());
        if strangers.len() > 2 * capacity {
            strangers.retain(is_stranger);
        }
        if open.len() >= capacity {
            let oldest = std::iter::from_fn(|| strangers.pop_front()).find(is_stranger);
            let Some((_, task)) = oldest.and_then(|id| open.remove(&id)) else { continue };
            task.abort();
        }
        let acquaintance = Acquaintance::default();
        let connection =
            Connection { router: router.clone(), acquaintance: acquaintance.clone(), shared: shared.clone() };
        let task = tasks.spawn(connection.greet(stream, tls.clone()));
        strangers.push_back(task.id());
        open.insert(task.id(), (acquaintance, task));
    }
    drop(listener);
    timeout(CLOSING_TIMEOUT, async { while tasks.join_next().await.is_some() {} }).await.ok();
    tasks.shutdown().await;
}

struct Connection {
    router: Router,
    acquaintance: Acquaintance,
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
        let (router, acquaintance) = (TowerToHyperService::new(self.router), self.acquaintance.clone());
        let service = hyper::service::service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(acquaintance.clone());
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
            if self.acquaintance.is_known() {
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
