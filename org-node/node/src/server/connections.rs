//! How the node takes connections: how many, and for how long a slow or silent one may stay.
//!
//! The first byte tells TLS from plain HTTP, and plain HTTP is served only to loopback.

use std::{io, sync::Arc, time::Duration};

use axum::Router;
use hyper_util::{
    rt::{TokioExecutor, TokioTimer},
    server::conn::auto::Builder,
};
use orderless_link::{
    CONNECTION_WINDOW, STREAM_WINDOW,
    server::{self, Activity, ConnectionLimits},
};
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::watch,
    time::{Instant, timeout_at},
};
use tokio_rustls::TlsAcceptor;

use super::front::Front;
use crate::limits::{
    CLOSING_TIMEOUT, IDLE_TIMEOUT, MAX_CONNECTIONS, MAX_HEADER_BYTES, MAX_REQUESTS, REFUSAL_DELAY,
    RESERVED_FILES, STRANGER_TIMEOUT,
};

/// How a TLS handshake starts.
const TLS_HANDSHAKE: u8 = 0x16;
/// Lets a batch travel in a few frames.
const FRAME_BYTES: u32 = 256 << 10;
/// Even under a very low limit on open files, peers and a few clients must get in.
const MIN_CONNECTIONS: usize = 64;
const NEEDS_TLS: &[u8] = b"HTTP/1.1 400 Bad Request\r\nconnection: close\r\n\r\nOff loopback, use TLS.\n";

fn limits() -> ConnectionLimits {
    let files = server::open_file_limit(MAX_CONNECTIONS as u64 + RESERVED_FILES);
    ConnectionLimits {
        capacity: (files.saturating_sub(RESERVED_FILES) as usize).clamp(MIN_CONNECTIONS, MAX_CONNECTIONS),
        strangers_percent: 0,
        evicts_on_failure: true,
        failure_pause: REFUSAL_DELAY,
        closing_timeout: CLOSING_TIMEOUT,
    }
}

/// The node's ports.
pub(crate) struct Listeners {
    pub main: TcpListener,
    pub monitoring: Option<TcpListener>,
}

/// Serves until `closing` says so, and then until the open requests are answered.
pub(crate) async fn serve(listeners: Listeners, front: Arc<Front>, closing: watch::Receiver<bool>) {
    let router = super::routes::router(front.clone());
    let greet = |stream, activity| {
        Connection { router: router.clone(), activity, closing: closing.clone() }.greet(stream, front.clone())
    };
    let count = |open| front.metrics.connections.set(open as i64);
    let closed = || {
        let mut closing = closing.clone();
        async move { closing.changed().await.ok() }
    };
    tokio::join!(
        server::accept(listeners.main, limits(), count, closed(), greet),
        server::serve_monitoring(listeners.monitoring, super::routes::monitoring(front.clone()), closed()),
    );
}

struct Connection {
    router: Router,
    activity: Activity,
    closing: watch::Receiver<bool>,
}

impl Connection {
    async fn greet(mut self, mut stream: TcpStream, front: Arc<Front>) -> io::Result<()> {
        stream.set_nodelay(true)?;
        let deadline = Instant::now() + STRANGER_TIMEOUT;
        let mut first = [0];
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
        let closing = async {
            tokio::select! {
                () = self.activity.expired(STRANGER_TIMEOUT, IDLE_TIMEOUT) => {}
                _ = self.closing.changed() => {}
            }
        };
        let activity = self.activity.clone();
        let answer = move |request| server::route(&self.router, &activity, request);
        server::serve_http(builder, stream, answer, closing, CLOSING_TIMEOUT).await;
    }
}
