//! The console's files, served from the binary. They hold no secret, so they need no token.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use axum::{
    Router,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Redirect, Response},
    routing::get,
};
use orderless_console::FILES;

/// Only these files run or load, the page talks to this gateway alone, and no string can become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
                      connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
                      require-trusted-types-for 'script'; trusted-types 'none'";

const PAGE: &str = "index.html";

pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let docs = Router::new().route("/docs", get(|| async { Redirect::to("./#/api") }));
    FILES.iter().fold(docs, |router, &(name, text)| {
        let path = if name == PAGE { "/".to_owned() } else { format!("/console/{name}") };
        let tag = format!("\"{:x}\"", BuildHasherDefault::<DefaultHasher>::new().hash_one(text));
        router.route(&path, get(move |request: HeaderMap| async move { serve(name, text, &tag, &request) }))
    })
}

/// Browsers ask each time whether a file has changed, so they never mix the modules of two releases.
fn serve(name: &str, text: &'static str, tag: &str, request: &HeaderMap) -> Response {
    let headers = [
        (header::CONTENT_TYPE, media_type(name)),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, tag),
    ];
    if request.get(header::IF_NONE_MATCH).is_some_and(|held| held == tag) {
        (StatusCode::NOT_MODIFIED, headers).into_response()
    } else {
        (headers, text).into_response()
    }
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    }
}
