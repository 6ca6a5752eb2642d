//! The HTTP side: `POST /v1/rpc`, `/healthz`, `/readyz` and `/metrics`.
//!
//! A request passes `connections`, `sessions` and `rpc`, and `requests` says who serves it. The server outlives a
//! failing disk, so that it can say what is wrong.

mod connections;
mod requests;
mod rpc;
mod sessions;

use std::sync::{Arc, Mutex};

use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderValue, Method, StatusCode, Uri, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use orderless_ledger::{PublicKey, SecretKey};
use orderless_link::{RPC_PATH, server_tls};
use rustls::ServerConfig;

pub(crate) use self::{connections::serve, sessions::Sessions};
use crate::{
    lock,
    metrics::Metrics,
    service::{Service, Stage},
};

/// What the server keeps while the store is closed and opened again.
pub(crate) struct Front {
    /// The service, or why there is none.
    service: Mutex<Result<Arc<Service>, String>>,
    tls: Mutex<(PublicKey, Arc<ServerConfig>)>,
    cors_origins: Vec<String>,
    metrics: Arc<Metrics>,
}

fn certified(key: &SecretKey) -> (PublicKey, Arc<ServerConfig>) {
    (key.public(), server_tls(key))
}

impl Front {
    pub fn new(service: &Arc<Service>) -> Self {
        Self {
            service: Mutex::new(Ok(service.clone())),
            tls: Mutex::new(certified(&service.org.key())),
            cors_origins: service.config.cors_origins.clone(),
            metrics: service.metrics.clone(),
        }
    }

    pub fn set(&self, service: Result<Arc<Service>, String>) {
        *lock(&self.service) = service;
    }

    fn service(&self) -> Result<Arc<Service>, String> {
        lock(&self.service).clone()
    }

    /// For the node's key as it is now.
    fn tls(&self) -> Arc<ServerConfig> {
        let key = self.service().map(|service| service.org.key());
        let mut tls = lock(&self.tls);
        if let Some(key) = key.ok().filter(|key| key.public() != tls.0) {
            *tls = certified(&key);
        }
        tls.1.clone()
    }

    fn readiness(&self) -> Result<(), String> {
        let service = self.service()?;
        if service.stage() == Stage::Serving { Ok(()) } else { Err(service.excuse()) }
    }
}

fn router(front: Arc<Front>) -> Router {
    let elsewhere = "This is an Orderless node. It serves /v1/rpc, /healthz, /readyz and /metrics.\n";
    Router::new()
        .route(RPC_PATH, post(rpc::handle).layer(middleware::from_fn_with_state(front.clone(), cors)))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/metrics", get(metrics))
        .fallback(async move || (StatusCode::NOT_FOUND, elsewhere))
        .with_state(front)
}

async fn ready(State(front): State<Arc<Front>>) -> (StatusCode, String) {
    match front.readiness() {
        Ok(()) => (StatusCode::OK, "ready\n".into()),
        Err(cause) => (StatusCode::SERVICE_UNAVAILABLE, cause + "\n"),
    }
}

async fn metrics(State(front): State<Arc<Front>>) -> impl IntoResponse {
    let metrics = &front.metrics;
    metrics.ready.set(front.readiness().is_ok().into());
    if let Ok(service) = front.service() {
        metrics.epoch.set(service.org.config().epoch.into());
        metrics.queued.set(service.totals.items() as i64);
        for (ledger, height) in service.heights.borrow().iter() {
            metrics.height.with_label_values(&[ledger]).set(*height as i64);
        }
        if let Ok((disk, memory)) =
            service.work(&service.strangers, |service| Ok(service.store.usage())).await
        {
            metrics.disk_bytes.set(disk as i64);
            metrics.memory_bytes.set(memory as i64);
        }
    }
    ([(header::CONTENT_TYPE, prometheus::TEXT_FORMAT)], metrics.text())
}

/// Whether a page was served from the browser's own machine.
fn is_local(origin: &str) -> bool {
    let uri = origin.parse::<Uri>().unwrap_or_default();
    matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]"))
}

/// Lets local pages and those of the configured origins call. Sessions are no cookies, so no credentials are ever
/// allowed.
async fn cors(State(front): State<Arc<Front>>, request: Request, next: Next) -> Response {
    let allowed = |origin: &&HeaderValue| {
        let origin = origin.to_str().unwrap_or_default();
        let listed = |allowed: &String| allowed == "*" || allowed.eq_ignore_ascii_case(origin);
        is_local(origin) || front.cors_origins.iter().any(listed)
    };
    let Some(origin) = request.headers().get(header::ORIGIN).filter(allowed).cloned() else {
        return next.run(request).await;
    };
    let mut response = if request.method() == Method::OPTIONS {
        let headers = [
            (header::ACCESS_CONTROL_ALLOW_METHODS, "POST"),
            (header::ACCESS_CONTROL_ALLOW_HEADERS, "authorization, content-type"),
            (header::ACCESS_CONTROL_MAX_AGE, "7200"),
        ];
        (StatusCode::NO_CONTENT, headers).into_response()
    } else {
        next.run(request).await
    };
    let headers = response.headers_mut();
    headers.insert(header::VARY, HeaderValue::from_static("origin"));
    headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static("retry-after"));
    response
}
