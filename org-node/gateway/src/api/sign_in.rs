//! Signing in through the operator's OpenID Connect provider, for the console and for applications' pages.

use axum::http::{Method, StatusCode};
use orderless_ledger::{Hash, Timestamp};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Role, Shared,
    answer::Answer,
    callers::Visitor,
    extract::Body,
    oidc::{Attempt, token_for},
    openapi::Api,
    problem::Problem,
};

pub(crate) fn routes(api: &mut Api) {
    api.add(
        Method::GET,
        "/v1/public/sign-in",
        offer,
        "sign_in_offer",
        "Find out whether people can sign in here",
    )
    .public()
    .json::<Offer>(StatusCode::OK);
    api.add(
        Method::POST,
        "/v1/public/sign-in/start",
        start,
        "start_sign_in",
        "Get the address at which to sign in",
    )
    .public()
    .body::<Start>(true)
    .json::<Started>(StatusCode::OK);
    api.add(
        Method::POST,
        "/v1/public/sign-in/finish",
        finish,
        "finish_sign_in",
        "Get a token for whoever signed in",
    )
    .public()
    .body::<Finish>(true)
    .json::<SignedIn>(StatusCode::OK);
}

/// What signing in is good for at this gateway.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "SignInOffer")]
struct Offer {
    /// What people know the provider as; null if there is none.
    provider: Option<String>,
    /// Whether anyone gets a token by it.
    tokens: bool,
    /// Whether a roll can have its voters sign in by their ids, as it can by their addresses.
    voter_ids: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Start {
    /// The page that the browser comes back to: the console, the voters' page, or one of `sign_in.return_urls`.
    return_to: String,
    /// Ask the provider to have the person sign in even if it remembers them.
    #[serde(default)]
    fresh: bool,
}

/// A sign-in that has begun.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "SignInStarted")]
struct Started {
    /// Send the browser here.
    url: String,
    /// Keep it in the tab until the browser is back.
    #[schemars(with = "String")]
    secret: Hash,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Finish {
    /// As at the start.
    return_to: String,
    /// As the start gave it.
    #[schemars(with = "String")]
    secret: Hash,
    /// The query string with which the provider sent the browser back.
    response: String,
}

/// The token of someone who has signed in.
#[derive(Serialize, JsonSchema)]
struct SignedIn {
    /// Their identity, as `name@org`. It is the same each time.
    id: String,
    role: Role,
    /// It cannot be shown again.
    token: String,
    /// When it expires, in microseconds since 1970.
    #[schemars(with = "u64")]
    expires: Timestamp,
}

async fn offer(visitor: Visitor) -> Answer<Offer> {
    let settings = visitor.shared().config.sign_in.as_ref();
    Answer(Offer {
        provider: settings.map(|settings| settings.name()),
        tokens: settings.is_some_and(|settings| !settings.allow.is_empty()),
        voter_ids: settings.is_some_and(|settings| settings.voter_id_claim.is_some()),
    })
}

async fn start(visitor: Visitor, body: Body) -> Result<Answer<Started>, Problem> {
    let Start { return_to, fresh } = body.parse()?;
    let shared = visitor.shared();
    if return_to != shared.voters_page() {
        check_page(shared, &return_to)?;
    }
    let attempt = Attempt::new(return_to);
    let url = shared.provider()?.authorization_url(&attempt, fresh).await?;
    Ok(Answer(Started { url, secret: attempt.secret }))
}

async fn finish(visitor: Visitor, body: Body) -> Result<Answer<SignedIn>, Problem> {
    let Finish { return_to, secret, response } = body.parse()?;
    let shared = visitor.shared();
    check_page(shared, &return_to)?;
    let provider = shared.provider()?;
    let person = provider.person(&Attempt { secret, return_to }, &response).await?;
    let issued =
        token_for(&shared.users, &shared.home, shared.own_client.org(), &provider.settings, &person).await?;
    let grant = issued.grant;
    tracing::info!(user = grant.client.as_str(), token_id = grant.id(), "someone has signed in");
    let id = grant.client.to_string();
    Ok(Answer(SignedIn { id, role: grant.role, token: issued.token, expires: grant.expires }))
}

/// Refuses a page that may not be given tokens.
fn check_page(shared: &Shared, page: &str) -> Result<(), Problem> {
    let console = format!("{}/", shared.public_url());
    if page == console || shared.provider()?.settings.return_urls.iter().any(|url| url == page) {
        return Ok(());
    }
    let detail = format!(
        "signing in works at {console} and at the pages in the gateway's `sign_in.return_urls`, and not at this one"
    );
    Err(Problem::new(StatusCode::BAD_REQUEST, "unknown_return_url", detail))
}
