//! The port for probes and metrics: plain HTTP, and a few connections that no crowd on the main port can take.

use std::time::Duration;

use axum::Router;
use hyper_util::{rt::TokioExecutor, server::conn::auto::Builder};
use tokio::{net::TcpListener, time::sleep};

use super::connections::{ConnectionLimits, accept, route, serve_http};

/// A few scrapers and probes.
const CONNECTIONS: usize = 16;
/// A connection is closed after this long, so a silent one holds no place for good.
const LIFETIME: Duration = Duration::from_secs(60);
/// What a request that is open then still gets.
const LAST_REQUEST: Duration = Duration::from_secs(10);
/// The least that hyper takes, and far more than a scraper's headers.
const BUFFER_BYTES: usize = 8 << 10;

/// Serves `router` until `stopping` returns. Without a listener it returns at once.
pub async fn serve_monitoring(listener: Option<TcpListener>, router: Router, stopping: impl Future) {
    let Some(listener) = listener else { return };
    let limits = ConnectionLimits {
        capacity: CONNECTIONS,
        strangers_percent: 0,
        evicts_on_failure: false,
        failure_pause: Duration::from_millis(250),
        closing_timeout: Duration::ZERO,
    };
    let greet = |stream, activity| {
        let router = router.clone();
        let mut http = Builder::new(TokioExecutor::new()).http1_only();
        http.http1().max_buf_size(BUFFER_BYTES);
        let answer = move |request| route(&router, &activity, request);
        serve_http(http, stream, answer, sleep(LIFETIME), LAST_REQUEST)
    };
    accept(listener, limits, |_| {}, stopping, greet).await;
}
