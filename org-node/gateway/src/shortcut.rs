//! Takes a plain call straight to its handler, since the router and its layers cost a tenth of a call's time.
//!
//! The answer is the one that the router would give. Whatever is unusual, such as an escape in the path, goes there.

use std::{convert::Infallible, sync::Arc, time::Instant};

use axum::{
    extract::Request,
    http::Method,
    response::{IntoResponse, Response},
};
use futures::future::BoxFuture;
use hyper::body::Incoming;
use orderless_link::server::Activity;

use crate::{Shared, api::calls, callers::Caller, layers, paths::CALL, strangers::Stranger};

pub(crate) fn takes(request: &Request<Incoming>) -> bool {
    request.method() == Method::POST && names_in(request.uri().path()).is_some()
}

/// For a request that it [`takes`], as soon as that has arrived.
pub(crate) fn answer(
    shared: Arc<Shared>,
    activity: Activity,
    request: Request<Incoming>,
) -> BoxFuture<'static, Result<Response, Infallible>> {
    let arrived = Instant::now();
    let request = request.map(axum::body::Body::new);
    Box::pin(async move {
        let origin = layers::allowed_origin(&shared, request.headers());
        let uri = request.uri().clone();
        let (ledger, function) = names_in(uri.path()).expect("the shortcut takes it");
        let caller = Caller::admit(&shared, request.headers(), Some(&activity), arrived).await;
        let mut response = match caller {
            Ok(caller) => calls::make(caller, ledger, function, request).await.into_response(),
            Err(problem) => Stranger::of(&shared, &request).count_refused(&shared, problem.into_response()),
        };
        if !shared.config.cors_origins.is_empty() {
            layers::share_with(origin, &mut response);
        }
        layers::finish(&shared, CALL, arrived, &mut response);
        Ok(response)
    })
}

/// The ledger and the function in a path like [`CALL`].
fn names_in(path: &str) -> Option<(&str, &str)> {
    let (ledger, rest) = path.strip_prefix("/v1/ledgers/")?.split_once('/')?;
    let function = rest.strip_prefix("calls/")?;
    let is_plain = |name: &str| !name.is_empty() && !name.contains(['/', '%']);
    (is_plain(ledger) && is_plain(function)).then_some((ledger, function))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_paths_of_calls_are_taken() {
        assert_eq!(names_in(CALL), Some(("{ledger}", "{function}")));
        for rest in ["a/calls/", "/calls/b", "a/calls/b/", "a/b/calls/c", "a/calls/%62", "a/queries/b"] {
            assert_eq!(names_in(&format!("/v1/ledgers/{rest}")), None);
        }
    }
}
