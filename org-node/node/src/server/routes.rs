//! The routes, the answers to those that operators use, and which web pages may call.

use std::{sync::Arc, time::SystemTime};

use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderValue, Method, StatusCode, Uri, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use orderless_ledger::Timestamp;
use orderless_link::{READY_PATH, RPC_PATH, TIME_HEADER};
use orderless_service::Metrics;

use super::{front::Front, rpc};

pub(crate) fn router(front: Arc<Front>) -> Router {
    let elsewhere = "This is an Orderless node. It serves /v1/rpc, /healthz, /readyz and /metrics.\n";
    let rpc = post(rpc::handle).layer(middleware::map_response(tell_time));
    Router::new()
        .route(RPC_PATH, rpc.layer(middleware::from_fn_with_state(front.clone(), cors)))
        .with_state(front.clone())
        .merge(monitoring(front))
        .fallback(async move || (StatusCode::NOT_FOUND, elsewhere))
}

/// The routes that both ports have.
pub(crate) fn monitoring(front: Arc<Front>) -> Router {
    Router::new()
        .route("/healthz", get(async || "ok\n"))
        .route(READY_PATH, get(ready))
        .route("/metrics", get(metrics))
        .with_state(front)
}

async fn tell_time(mut response: Response) -> Response {
    response.headers_mut().insert(TIME_HEADER, Timestamp::from(SystemTime::now()).0.into());
    response
}

async fn ready(State(front): State<Arc<Front>>) -> (StatusCode, String) {
    match front.readiness() {
        Ok(None) => (StatusCode::OK, "ready\n".into()),
        Ok(Some(cause)) => (StatusCode::OK, format!("ready, but it does not vote in the lane: {cause}\n")),
        Err(cause) => (StatusCode::SERVICE_UNAVAILABLE, cause + "\n"),
    }
}

async fn metrics(State(front): State<Arc<Front>>) -> impl IntoResponse {
    let metrics = &front.metrics;
    metrics.ready.set(front.readiness().is_ok().into());
    if let Ok(opened) = front.opened() {
        let service = &opened.service;
        let store = opened.store.clone();
        metrics.epoch.set(service.org.membership().config().epoch.into());
        metrics.queued.set(service.totals.items() as i64);
        for (ledger, height) in service.org.heights() {
            metrics.height.with_label_values(&[&ledger]).set(height as i64);
        }
        if let Ok(usage) = service.work(&service.strangers, move |_| Ok(store.usage())).await {
            metrics.disk_bytes.set(usage.disk as i64);
            metrics.memory_bytes.set(usage.memory as i64);
            metrics.spare_bytes.set(usage.spare as i64);
        }
    }
    ([(header::CONTENT_TYPE, Metrics::TEXT_FORMAT)], metrics.text())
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
    headers.insert(
        header::ACCESS_CONTROL_EXPOSE_HEADERS,
        HeaderValue::from_static("retry-after, orderless-time"),
    );
    response
}
