//! The limit on requests that show no valid token, by the address that they come from.
//!
//! A valid token is never refused here, whatever others do at its address. The probes and the pages' files are free,
//! since neither a load balancer nor a browser asks for those again.

mod address;

use std::{collections::HashSet, net::IpAddr, sync::Arc, time::Instant};

use axum::{
    extract::{MatchedPath, Request, State},
    http::{HeaderMap, StatusCode},
    middleware::Next,
    response::{IntoResponse, Response},
};
use serde_json::Value;

use crate::{
    Shared,
    callers::{TokenHolder, bearer},
    problem::Problem,
};

/// The other end of a request's connection.
#[derive(Clone, Copy)]
pub(crate) struct Peer(pub IpAddr);

/// The routes whose handlers refuse a request that has no valid token.
#[derive(Clone)]
pub(crate) struct Guarded(Arc<HashSet<String>>);

impl Guarded {
    /// In the description, an operation that needs no token has a `security` of its own.
    pub fn of(description: &Value) -> Self {
        let is_guarded = |methods: &Value| {
            methods.as_object().is_some_and(|all| all.values().all(|one| one.get("security").is_none()))
        };
        let paths = description["paths"].as_object().into_iter().flatten();
        let guarded = paths.filter(|(_, methods)| is_guarded(methods)).map(|(path, _)| path.clone());
        Self(Arc::new(guarded.collect()))
    }
}

/// Whom a request counts against, if it turns out to have no valid token.
#[derive(Clone, Copy)]
pub(crate) struct Stranger(IpAddr);

impl Stranger {
    pub fn of(shared: &Shared, request: &Request) -> Self {
        let Peer(peer) = request.extensions().get().expect("every connection names its peer");
        Self(address::client(*peer, request.headers(), &shared.config.trusted_proxies))
    }

    /// Counts one request, and refuses it if the address has no allowance left.
    fn count(self, shared: &Shared) -> Result<(), Problem> {
        if shared.strangers.spend(&address::holder(self.0), Instant::now()) {
            return Ok(());
        }
        let rate = shared.config.limits.anonymous_per_second;
        let detail =
            format!("one address may send {rate} requests a second without a valid token; try again shortly");
        Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail))
    }

    /// Counts a request that a guarded route has refused for its token or its method.
    pub fn count_refused(self, shared: &Shared, response: Response) -> Response {
        if ![StatusCode::UNAUTHORIZED, StatusCode::METHOD_NOT_ALLOWED].contains(&response.status()) {
            return response;
        }
        self.count(shared).map_or_else(Problem::into_response, |()| response)
    }
}

pub(crate) async fn limit(
    State((shared, guarded)): State<(Arc<Shared>, Guarded)>,
    mut request: Request,
    next: Next,
) -> Response {
    let route = request.extensions().get::<MatchedPath>().map(MatchedPath::as_str);
    if route.is_some_and(is_free) {
        return next.run(request).await;
    }
    let stranger = Stranger::of(&shared, &request);
    if route.is_some_and(|route| guarded.0.contains(route)) {
        return stranger.count_refused(&shared, next.run(request).await);
    }
    if let Some(holder) = token_holder(&shared, request.headers()).await {
        request.extensions_mut().insert(holder);
    } else if let Err(problem) = stranger.count(&shared) {
        return problem.into_response();
    }
    next.run(request).await
}

/// What is left is the probes and the pages' files.
fn is_free(route: &str) -> bool {
    !route.starts_with("/v1/") && !["/openapi.json", "/metrics"].contains(&route)
}

async fn token_holder(shared: &Shared, headers: &HeaderMap) -> Option<TokenHolder> {
    let grant = shared.tokens.check_at(bearer(headers)?, Instant::now()).await.ok()??;
    Some(TokenHolder(grant.client))
}
