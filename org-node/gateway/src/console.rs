//! The files of the console and the public pages, served from the binary. They hold no secret, so they need no token.

use std::{
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    io::Write,
    sync::{Arc, OnceLock},
};

use axum::{
    Router,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Redirect, Response},
    routing::get,
};
use bytes::Bytes;
use flate2::{Compression, write::GzEncoder};
use orderless_console::FILES;

/// Only these files run or load, the page talks to this gateway alone, and no string can become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
                      connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
                      require-trusted-types-for 'script'";

/// Only the result page may make a Trusted Types policy, which gives it the address of its worker. Only the
/// console shows other sites' pictures, which are those of the market's lots.
fn policy_of(name: &str) -> String {
    let allowed = if name == "public/result.html" { "recount" } else { "'none'" };
    let pictures = if name == "index.html" { " https:" } else { "" };
    format!("{POLICY}; img-src 'self'{pictures}; trusted-types {allowed}")
}

pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    // Pages name their files relatively, so each has one address. A browser keeps the fragment across a redirect.
    let redirects = Router::new()
        .route("/docs", get(|| async { Redirect::to("./#/api") }))
        .route("/vote/", get(|| async { Redirect::to("../vote") }))
        .route("/result/", get(|| async { Redirect::to("../result") }));
    FILES.iter().fold(redirects, |router, &(name, text)| {
        let file = Arc::new(File::new(name, text));
        router.route(&path_of(name), get(move |request: HeaderMap| async move { file.serve(&request) }))
    })
}

fn path_of(name: &str) -> String {
    match name {
        "index.html" => "/".to_owned(),
        "public/vote.html" => "/vote".to_owned(),
        "public/result.html" => "/result".to_owned(),
        _ => format!("/console/{name}"),
    }
}

struct File {
    name: &'static str,
    text: &'static str,
    hash: u64,
    /// Made when first asked for.
    gzipped: OnceLock<Bytes>,
}

impl File {
    fn new(name: &'static str, text: &'static str) -> Self {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(text);
        Self { name, text, hash, gzipped: OnceLock::new() }
    }

    /// Browsers ask each time whether a file has changed, so they never mix the modules of two releases.
    fn serve(&self, request: &HeaderMap) -> Response {
        let gzip = accepts_gzip(request);
        let tag = format!("\"{:x}{}\"", self.hash, if gzip { "-gzip" } else { "" });
        let policy = policy_of(self.name);
        let headers = [
            (header::CONTENT_TYPE, media_type(self.name)),
            (header::CONTENT_SECURITY_POLICY, &policy),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::REFERRER_POLICY, "no-referrer"),
            (header::CACHE_CONTROL, "no-cache"),
            (header::VARY, "Accept-Encoding"),
            (header::ETAG, &tag),
        ];
        if request.get(header::IF_NONE_MATCH).is_some_and(|held| held == &tag) {
            (StatusCode::NOT_MODIFIED, headers).into_response()
        } else if gzip {
            let body = self.gzipped.get_or_init(|| compress(self.text)).clone();
            (headers, [(header::CONTENT_ENCODING, "gzip")], body).into_response()
        } else {
            (headers, self.text).into_response()
        }
    }
}

/// Whether `Accept-Encoding` names gzip, and not with a weight of zero.
fn accepts_gzip(request: &HeaderMap) -> bool {
    let lists = request.get_all(header::ACCEPT_ENCODING).iter().filter_map(|value| value.to_str().ok());
    lists.flat_map(|list| list.split(',')).any(|coding| {
        let (name, weight) = coding.split_once(';').unwrap_or((coding, ""));
        let is_refused = weight.split_once('=').is_some_and(|(_, weight)| weight.trim().parse() == Ok(0.0));
        name.trim().eq_ignore_ascii_case("gzip") && !is_refused
    })
}

fn compress(text: &str) -> Bytes {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    let written = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish());
    written.expect("writing to memory does not fail").into()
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
