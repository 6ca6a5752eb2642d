//! What happens around every request: CORS, metrics and the log.
//!
//! The log names a request by its route's pattern. Tokens, keys, arguments and paths never reach it.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::{MatchedPath, Request, State},
    http::{HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};

use crate::{Shared, problem::Code};

const REQUEST_HEADERS: &str =
    "authorization, content-type, idempotency-key, last-event-id, orderless-after, orderless-org";

pub(crate) async fn observe(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let mut response = next.run(request).await;
    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));

    let route = matched.as_ref().map_or("none", MatchedPath::as_str);
    let status = response.status();
    let seconds = started.elapsed().as_secs_f64();
    shared.metrics.requests.with_label_values(&[route, status.as_str()]).inc();
    shared.metrics.seconds.with_label_values(&[route]).observe(seconds);
    let failed = status.is_server_error();
    let status = status.as_u16();
    let code = response.extensions().get::<Code>().map(|code| code.0.as_str());
    if failed {
        tracing::warn!(route, status, code, seconds, "a request failed");
    } else {
        tracing::debug!(route, status, code, seconds, "a request was answered");
    }
    response
}

pub(crate) async fn cors(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let allowed = |origin: &&HeaderValue| {
        let origin = origin.to_str().unwrap_or_default();
        shared
            .config
            .cors_origins
            .iter()
            .any(|allowed| allowed == "*" || allowed.eq_ignore_ascii_case(origin))
    };
    let origin = request.headers().get(header::ORIGIN).filter(allowed).cloned();
    let mut response = if origin.is_some() && request.method() == Method::OPTIONS {
        let headers = [
            (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, DELETE"),
            (header::ACCESS_CONTROL_ALLOW_HEADERS, REQUEST_HEADERS),
            (header::ACCESS_CONTROL_MAX_AGE, "7200"),
        ];
        (StatusCode::NO_CONTENT, headers).into_response()
    } else {
        next.run(request).await
    };
    let headers = response.headers_mut();
    headers.append(header::VARY, HeaderValue::from_static("origin"));
    if let Some(origin) = origin {
        let exposed = HeaderValue::from_static("retry-after, idempotency-replayed");
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, exposed);
    }
    response
}
