//! How the gateway takes connections: how many, with or without TLS, and for how long a stranger may stay.

use std::{sync::Arc, time::Duration};

use axum::Router;
use futures::future::Either;
use hyper::{Request, body::Incoming};
use hyper_util::{
    rt::{TokioExecutor, TokioTimer},
    server::conn::auto::Builder,
};
use orderless_link::server::{self, Activity, ConnectionLimits};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
    sync::watch,
    time::{sleep, timeout},
};
use tokio_rustls::TlsAcceptor;

use crate::{
    Shared,
    cork::serve_corked,
    limits::{CLOSING_TIMEOUT, MAX_HEADER_BYTES, MAX_HTTP2_STREAMS, RESERVED_FILES, STRANGER_TIMEOUT},
    shortcut,
    strangers::Peer,
};

fn limits(wanted: u64) -> ConnectionLimits {
    let files = server::open_file_limit(wanted + RESERVED_FILES);
    ConnectionLimits {
        capacity: wanted.min(files.saturating_sub(RESERVED_FILES).max(files / 2)) as usize,
        // With no share, newcomers to a full gateway would evict each other before any could show its token.
        strangers_percent: 25,
        evicts_on_failure: false,
        failure_pause: Duration::from_millis(100),
        closing_timeout: CLOSING_TIMEOUT,
    }
}

/// Serves until the gateway stops, and then until the open requests are answered.
pub(crate) async fn serve(
    listener: TcpListener,
    tls: Option<watch::Receiver<TlsAcceptor>>,
    router: Router,
    shared: Arc<Shared>,
) {
    let limits = limits(shared.config.limits.connections.into());
    let greet = |stream, activity| {
        let tls = tls.as_ref().map(|latest| latest.borrow().clone());
        Connection { router: router.clone(), activity, shared: shared.clone() }.greet(stream, tls)
    };
    let count = |open| shared.metrics.connections.set(open as i64);
    server::accept(listener, limits, count, shared.stopping(), greet).await;
}

struct Connection {
    router: Router,
    activity: Activity,
    shared: Arc<Shared>,
}

impl Connection {
    async fn greet(self, stream: TcpStream, tls: Option<TlsAcceptor>) {
        stream.set_nodelay(true).ok();
        let Ok(peer) = stream.peer_addr().map(|address| Peer(address.ip())) else { return };
        let Some(tls) = tls else { return self.serve(stream, peer).await };
        if let Ok(Ok(stream)) = timeout(STRANGER_TIMEOUT, tls.accept(stream)).await {
            Box::pin(self.serve(stream, peer)).await;
        }
    }

    async fn serve(self, stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static, peer: Peer) {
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
        let still_a_stranger = async {
            sleep(STRANGER_TIMEOUT).await;
            if self.activity.is_known() {
                std::future::pending::<()>().await;
            }
        };
        let closing = async {
            tokio::select! {
                () = still_a_stranger => {}
                () = self.shared.stopping() => {}
            }
        };
        // A first call that came just now may take its time.
        let closing_timeout = self.shared.config.timeout() + CLOSING_TIMEOUT;
        let activity = self.activity.clone();
        let shared = self.shared.clone();
        let answer = move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(peer);
            if shortcut::takes(&request) {
                Either::Left(shortcut::answer(shared.clone(), activity.clone(), request))
            } else {
                Either::Right(Box::pin(server::route(&self.router, &activity, request)))
            }
        };
        let serve = |stream| server::serve_http(builder, stream, answer, closing, closing_timeout);
        serve_corked(stream, serve).await;
    }
}
