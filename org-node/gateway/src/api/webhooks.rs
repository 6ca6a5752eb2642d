//! How the webhooks of `gateway.toml` stand.

use axum::http::{Method, StatusCode};
use schemars::JsonSchema;
use serde::Serialize;

use super::List;
use crate::{answer::Answer, callers::Caller, openapi::Api, problem::Problem, webhooks::State};

pub(crate) fn routes(api: &mut Api) {
    api.add(Method::GET, "/v1/webhooks", list, "webhooks", "List the webhooks that read as this identity")
        .json::<List<Webhook>>(StatusCode::OK);
}

/// An endpoint that gets a ledger's events.
#[derive(Serialize, JsonSchema)]
struct Webhook {
    name: String,
    ledger: String,
    /// The scheme, host and port of its URL.
    origin: String,
    #[serde(flatten)]
    state: State,
}

async fn list(caller: Caller) -> Result<Answer<List<Webhook>>, Problem> {
    let shared = caller.shared();
    let mut items = Vec::new();
    for endpoint in shared.webhooks.iter().filter(|endpoint| endpoint.reader == caller.grant.client) {
        items.push(Webhook {
            name: endpoint.settings.name.clone(),
            ledger: endpoint.settings.ledger.clone(),
            origin: endpoint.origin(),
            state: State::load(&shared.records, endpoint).await?,
        });
    }
    Ok(Answer(List { items }))
}
