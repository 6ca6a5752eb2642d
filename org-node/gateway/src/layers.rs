//! What happens around every request: CORS, metrics and the log.
//!
//! The log names a request by its route's pattern. Tokens, keys, arguments and paths never reach it.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::{MatchedPath, Request, State},
    http::{HeaderMap, HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use orderless_link::TIME_HEADER;

use crate::{Shared, problem::Code};

const REQUEST_HEADERS: &str =
    "authorization, content-type, idempotency-key, last-event-id, orderless-after, orderless-org";

pub(crate) async fn observe(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let mut response = next.run(request).await;
    finish(&shared, matched.as_ref().map_or("none", MatchedPath::as_str), started, &mut response);
    response
}

/// Adds the headers that every answer has, and counts and logs the request.
pub(crate) fn finish(shared: &Shared, route: &str, started: Instant, response: &mut Response) {
    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(TIME_HEADER, shared.client.known_time().0.into());
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));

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
}

pub(crate) async fn cors(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let origin = allowed_origin(&shared, request.headers());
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
    share_with(origin, &mut response);
    response
}

/// The origin of the web page that sends a request, if that page may call.
pub(crate) fn allowed_origin(shared: &Shared, headers: &HeaderMap) -> Option<HeaderValue> {
    let origin = headers.get(header::ORIGIN)?;
    let text = origin.to_str().unwrap_or_default();
    let mut allowed = shared.config.cors_origins.iter();
    allowed.any(|allowed| allowed == "*" || allowed.eq_ignore_ascii_case(text)).then(|| origin.clone())
}

/// Lets the page of an allowed origin read an answer.
pub(crate) fn share_with(origin: Option<HeaderValue>, response: &mut Response) {
    let headers = response.headers_mut();
    headers.append(header::VARY, HeaderValue::from_static("origin"));
    if let Some(origin) = origin {
        let exposed = HeaderValue::from_static("retry-after, idempotency-replayed, orderless-time");
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, exposed);
    }
}
