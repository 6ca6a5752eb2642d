//! Every route, once: the same list makes the router and the fixed part of `/openapi.json`.

use std::sync::Arc;

use axum::{
    Router,
    extract::State,
    http::{Method, StatusCode},
    middleware::from_fn_with_state,
    routing::get,
};
use futures::FutureExt;

use crate::{
    Shared,
    answer::Answer,
    api::{
        List, blocks, calls, elections, identities, ledgers, markets, revocation, search, sign_in, status,
        transactions, webhooks,
    },
    console, events,
    layers::{cors, observe},
    openapi::{self, Api, shapes},
    paths::{CALL, EVENTS, QUERY},
    problem::Problem,
    strangers::{self, Guarded},
    subscriptions,
    unread::{self, Unread},
};

pub(crate) fn router(shared: &Arc<Shared>) -> Router {
    let mut api = Api::new();
    contracts(api.tagged("Contracts"));
    elections::public::routes(api.tagged("Voters"));
    elections::lost_link::routes(api.tagged("Voters"));
    elections::sign_in::routes(api.tagged("Voters"));
    elections::manage::routes(api.tagged("Elections"));
    elections::scrutiny::routes(api.tagged("Elections"));
    elections::roll::routes(api.tagged("Elections"));
    elections::invitations::routes(api.tagged("Elections"));
    markets::routes(api.tagged("Markets"));
    explorer(api.tagged("Explorer"));
    users(api.tagged("Identities"));
    sign_in::routes(api.tagged("Identities"));
    webhooks::routes(api.tagged("Operations"));
    operations(api.tagged("Operations"));
    let (router, fixed) = api.finish();
    let guarded = Guarded::of(&fixed);
    let fixed = Arc::new(fixed);
    let describe = move |State(shared)| openapi::document(shared, fixed.clone()).map(Answer);
    let mut router = router
        .route("/openapi.json", get(describe))
        .layer(from_fn_with_state(Unread::default(), unread::bound))
        .merge(console::routes())
        .fallback(async || Problem::not_found("there is no such route; /openapi.json lists them all"))
        .method_not_allowed_fallback(async |method: Method| {
            let detail = format!("this route does not take {method}; calls are POST, and queries are GET");
            Problem::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", detail)
        })
        .layer(from_fn_with_state((shared.clone(), guarded), strangers::limit));
    if !shared.config.cors_origins.is_empty() {
        router = router.layer(from_fn_with_state(shared.clone(), cors));
    }
    router.layer(from_fn_with_state(shared.clone(), observe)).with_state(shared.clone())
}

fn contracts(api: &mut Api) {
    api.add(Method::POST, CALL, calls::call, "call", "Call a contract's function, on either lane")
        .query::<calls::CallOptions>()
        .header("Idempotency-Key")
        .body::<serde_json::Map<String, serde_json::Value>>(false)
        .json::<calls::Called>(StatusCode::OK);
    let summary = "Complete the call that an Idempotency-Key has made, or else withdraw the key";
    api.add(Method::POST, "/v1/me/keys/{key}/settle", calls::settle, "settle", summary)
        .query::<calls::CallOptions>()
        .json::<calls::Called>(StatusCode::OK);
    api.add(
        Method::GET,
        QUERY,
        calls::query,
        "query",
        "Read from a contract; the arguments are the query string",
    )
    .header("Orderless-After")
    .header("Orderless-Org")
    .json::<serde_json::Value>(StatusCode::OK);
    api.add(Method::GET, EVENTS, subscriptions::subscribe, "events", "Follow a ledger's events")
        .query::<subscriptions::Wanted>()
        .header("Last-Event-ID")
        .events::<events::Notice>();
    api.add(Method::GET, "/v1/ledgers", ledgers::list, "ledgers", "List the ledgers")
        .json::<List<ledgers::Ledger>>(StatusCode::OK);
    api.add(Method::GET, "/v1/ledgers/{ledger}", ledgers::describe, "ledger", "Get a contract's schema")
        .json::<ledgers::Contract>(StatusCode::OK);
}

fn explorer(api: &mut Api) {
    let path = "/v1/ledgers/{ledger}/transactions/{tx}";
    api.add(Method::GET, path, transactions::look_up, "transaction", "Find out what became of a call")
        .query::<transactions::TransactionWanted>()
        .json::<transactions::Transaction>(StatusCode::OK);
    let path = "/v1/ledgers/{ledger}/transactions/{tx}/receipt";
    api.add(Method::GET, path, transactions::receipt, "receipt", "Get a call's receipt file")
        .json::<shapes::Proof>(StatusCode::OK);
    let path = "/v1/ledgers/{ledger}/certificate";
    api.add(
        Method::GET,
        path,
        transactions::certificate,
        "certificate",
        "Get the certificate of a final result",
    )
    .query::<transactions::CertificateWanted>()
    .json::<shapes::Proof>(StatusCode::OK);
    api.add(
        Method::GET,
        "/v1/ledgers/{ledger}/blocks",
        blocks::list,
        "blocks",
        "List an organisation's blocks",
    )
    .query::<blocks::BlocksWanted>()
    .json::<blocks::BlockPage>(StatusCode::OK);
    api.add(Method::GET, "/v1/ledgers/{ledger}/blocks/{height}", blocks::one, "block", "Get a whole block")
        .query::<blocks::BlockWanted>()
        .json::<blocks::Block>(StatusCode::OK);
    let summary = "Search a stretch of a chain for a client, a function, or the start of an id or a hash";
    api.add(Method::GET, "/v1/ledgers/{ledger}/search", search::search, "search", summary)
        .query::<search::SearchWanted>()
        .json::<search::SearchPage>(StatusCode::OK);
    api.add(
        Method::GET,
        "/v1/forks",
        status::forks,
        "forks",
        "List the proofs that an organisation has forked",
    )
    .json::<List<status::Fork>>(StatusCode::OK);
    api.add(Method::GET, "/v1/status", status::status, "status", "Get every organisation's state")
        .query::<status::StatusWanted>()
        .json::<status::NetworkStatus>(StatusCode::OK);
    api.add(Method::GET, "/v1/network", ledgers::network, "network", "Get the network file")
        .public()
        .json::<shapes::NetworkFile>(StatusCode::OK);
}

fn users(api: &mut Api) {
    api.add(Method::GET, "/v1/me", identities::me, "me", "Get the token's identity")
        .json::<identities::Me>(StatusCode::OK);
    api.add(Method::DELETE, "/v1/me/token", identities::sign_out, "sign_out", "Revoke this token").empty();
    let summary = "Enrol a user of this application, or give one another token";
    api.add(Method::POST, "/v1/identities", identities::enrol, "enrol", summary)
        .body::<identities::NewUser>(true)
        .json::<identities::UserToken>(StatusCode::CREATED)
        .json::<identities::UserToken>(StatusCode::OK);
    api.add(Method::GET, "/v1/identities", identities::list, "users", "List this application's users")
        .query::<identities::UsersWanted>()
        .json::<identities::UserPage>(StatusCode::OK);
    let path = "/v1/identities/{id}/tokens";
    api.add(Method::DELETE, path, identities::revoke_user, "revoke", "Revoke all tokens of a user")
        .json::<identities::Revoked>(StatusCode::OK);
    let path = "/v1/identities/{id}/tokens/{token_id}";
    api.add(Method::DELETE, path, identities::revoke_token, "revoke_token", "Revoke one token of a user")
        .json::<identities::Revoked>(StatusCode::OK);
    let summary = "Revoke a user in the network, if the gateway holds its administrator's key";
    api.add(Method::POST, "/v1/identities/{id}/revocation", revocation::revoke, "revoke_in_network", summary)
        .json::<revocation::UserRevoked>(StatusCode::OK);
}

fn operations(api: &mut Api) {
    api.add(Method::GET, "/healthz", status::health, "health", "Whether the gateway runs").public().text();
    api.add(Method::GET, "/readyz", status::readiness, "readiness", "Whether a call could commit")
        .public()
        .text();
    api.add(Method::GET, "/metrics", status::metrics, "metrics", "Metrics for Prometheus").public().text();
}
