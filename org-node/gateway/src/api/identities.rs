//! A token's own identity, and an application's users.

use std::time::Duration;

use axum::http::StatusCode;
use orderless_client::HomeError;
use orderless_ledger::{ClientId, Timestamp, abi::NameError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    page_rows,
    people::{self, UserDetails, has_rights},
};
use crate::{
    Grant, Role,
    answer::Answer,
    callers::Caller,
    extract::{Body, Path, Query},
    limits::{DETAILED_USERS, MAX_PAGE_ROWS, MAX_TOKEN_LIFETIME, TOKEN_LIFETIME},
    oidc,
    problem::Problem,
    sessions::GATEWAY_NAME,
    store::blocking,
    users::{Enrolled, Enrolment, name_taken},
};

/// What [`ClientId::new`] takes as a name, but for its length in bytes.
const NAME_PATTERN: &str = r"^[^\s\x00-\x1f\x7f-\x9f]([^\x00-\x1f\x7f-\x9f]*[^\s\x00-\x1f\x7f-\x9f])?$";

/// What a token acts as.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Me {
    /// Its identity, as `name@org`.
    id: String,
    role: Role,
    /// When the token expires, in microseconds since 1970.
    #[schemars(with = "u64")]
    expires: Timestamp,
    /// The network's id.
    network: String,
    /// How long an Idempotency-Key is remembered at least.
    idempotency_hours: u32,
}

pub(crate) async fn me(caller: Caller) -> Answer<Me> {
    let Grant { client, role, expires, .. } = &caller.grant;
    let shared = caller.shared();
    Answer(Me {
        id: client.to_string(),
        role: *role,
        expires: *expires,
        network: shared.client.network().id().to_string(),
        idempotency_hours: shared.config.idempotency_hours,
    })
}

pub(crate) async fn sign_out(caller: Caller) -> Result<StatusCode, Problem> {
    let own = caller.grant.clone();
    revoke(&caller, own.client.clone(), move |grant| *grant == own).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// A user to enrol.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewUser {
    /// Any text of up to 128 bytes with no control character, and no space at either end. Invisible characters are
    /// dropped, and accents composed.
    #[schemars(length(min = 1, max = 128), regex(pattern = NAME_PATTERN))]
    name: String,
    /// The token's life in seconds; 30 days by default.
    #[schemars(range(min = 1, max = MAX_TOKEN_LIFETIME.as_secs()))]
    expires_in: Option<u64>,
}

/// A user's new token.
#[derive(Serialize, JsonSchema)]
pub(crate) struct UserToken {
    /// The user, as `name@org`.
    id: String,
    /// It cannot be shown again.
    token: String,
    /// When it expires, in microseconds since 1970.
    #[schemars(with = "u64")]
    expires: Timestamp,
    /// Says so if a new user's name differs from a known one only as a slip would, such as in case.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

pub(crate) async fn enrol(caller: Caller, body: Body) -> Result<(StatusCode, Answer<UserToken>), Problem> {
    let shared = caller.shared();
    let application = application(&caller)?.clone();
    let NewUser { name, expires_in } = body.parse()?;
    let user =
        resolve(&caller, format!("{name}@{}", application.org())).await?.map_err(Problem::bad_request)?;
    let lifetime = expires_in.map_or(TOKEN_LIFETIME, Duration::from_secs);
    if lifetime.is_zero() || lifetime > MAX_TOKEN_LIFETIME {
        let most = MAX_TOKEN_LIFETIME.as_secs();
        return Err(Problem::bad_request(format!("expires_in is a number of seconds from 1 to {most}")));
    }
    let is_taken = has_rights(shared.client.network().current(), &user)
        && !shared.users.belongs_to(&user, &application).await?;
    if is_taken || user.name() == GATEWAY_NAME || oidc::is_reserved(&user) {
        return Err(name_taken(&user));
    }
    check_issuer(&caller).await?;
    let enrolment = Enrolment { application, user, role: Role::User, lifetime };
    let Enrolled { is_new, issued } = shared.users.enrol(enrolment).await?;
    let Grant { client, expires, .. } = &issued.grant;
    let application = caller.grant.client.as_str();
    let user = client.as_str();
    tracing::debug!(application, user, token_id = issued.grant.id(), "a token was issued");
    let status = if is_new { StatusCode::CREATED } else { StatusCode::OK };
    let warnings = if is_new { warnings_about(&caller, client.clone()).await? } else { Vec::new() };
    Ok((
        status,
        Answer(UserToken { id: client.to_string(), expires: *expires, token: issued.token, warnings }),
    ))
}

/// The client that an id means, in the spelling that the wallet has or would give it.
async fn resolve(caller: &Caller, id: String) -> Result<Result<ClientId, NameError>, Problem> {
    let home = caller.shared().home.clone();
    blocking(move || match home.resolve(&id) {
        Err(HomeError::Name(cause)) => Ok(Err(cause)),
        resolved => Ok(Ok(resolved?)),
    })
    .await
}

async fn warnings_about(caller: &Caller, user: ClientId) -> Result<Vec<String>, Problem> {
    let home = caller.shared().home.clone();
    blocking(move || {
        let warning = |other| format!("{user} is enrolled as another client than {other}");
        Ok(Vec::from_iter(home.lookalike(&user)?.map(warning)))
    })
    .await
}

/// Tries the issuer key on the application's own, so that a gateway that cannot enrol claims no name.
async fn check_issuer(caller: &Caller) -> Result<(), Problem> {
    let home = caller.shared().home.clone();
    let own = caller.admitted().await?.identity.clone();
    blocking(move || match home.certify(own.client().clone(), own.credential().certificate.key) {
        Err(HomeError::NoIssuer { org, .. }) => Err(Problem::forbidden(format!(
            "this gateway cannot enrol: it does not hold the issuer key of {org}"
        ))),
        Err(HomeError::WrongIssuer { org, .. }) => Err(Problem::unavailable(format!(
            "this gateway cannot enrol until its operator gives it the new issuer key of {org}"
        ))),
        certified => Ok(certified.map(drop)?),
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UsersWanted {
    /// The `next` of the page before.
    after: Option<String>,
    /// How many to list; 20 by default.
    #[schemars(range(min = 1, max = MAX_PAGE_ROWS))]
    limit: Option<u32>,
    /// Also give each user's tokens and standing in the network. The page then has at most 100.
    #[serde(default)]
    details: bool,
}

/// Some of an application's users.
#[derive(Serialize, JsonSchema)]
pub(crate) struct UserPage {
    /// In order of id.
    items: Vec<String>,
    /// The same users, if that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    details: Option<Vec<UserDetails>>,
    /// Pass this as `after` for the next page; null on the last.
    next: Option<String>,
}

pub(crate) async fn list(
    caller: Caller,
    Query(wanted): Query<UsersWanted>,
) -> Result<Answer<UserPage>, Problem> {
    let application = application(&caller)?;
    let rows = page_rows(wanted.limit)?;
    let rows = if wanted.details { rows.min(DETAILED_USERS) } else { rows };
    caller.admitted().await?;
    let mut items =
        caller.shared().users.list(application, wanted.after.unwrap_or_default(), rows + 1).await?;
    let next = (items.len() > rows).then(|| items[rows - 1].clone());
    items.truncate(rows);
    let details = if wanted.details { Some(people::details(caller.shared(), &items).await?) } else { None };
    Ok(Answer(UserPage { items, details, next }))
}

/// What was revoked.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Revoked {
    /// How many tokens.
    revoked: usize,
}

pub(crate) async fn revoke_user(caller: Caller, Path(id): Path<String>) -> Result<Answer<Revoked>, Problem> {
    let user = own_user(&caller, id).await?;
    Ok(Answer(Revoked { revoked: revoke(&caller, user, |_| true).await? }))
}

pub(crate) async fn revoke_token(
    caller: Caller,
    Path((id, token_id)): Path<(String, String)>,
) -> Result<Answer<Revoked>, Problem> {
    let user = own_user(&caller, id).await?;
    let chosen = move |grant: &Grant| grant.id() == token_id;
    Ok(Answer(Revoked { revoked: revoke(&caller, user, chosen).await? }))
}

/// The user that an id means, if the caller is its application.
pub(super) async fn own_user(caller: &Caller, id: String) -> Result<ClientId, Problem> {
    let application = application(caller)?;
    caller.check_not_denied().await?;
    let unknown = || Problem::not_found(format!("{id:?} is not the id of one of this application's users"));
    let user = resolve(caller, id.clone()).await?.map_err(|_| unknown())?;
    if !caller.shared().users.belongs_to(&user, application).await? {
        return Err(unknown());
    }
    Ok(user)
}

async fn revoke(
    caller: &Caller,
    client: ClientId,
    chosen: impl Fn(&Grant) -> bool + Send + 'static,
) -> Result<usize, Problem> {
    let tokens = caller.shared().tokens.clone();
    let revoked = blocking(move || Ok(tokens.revoke_of(&client, chosen)?)).await?.len();
    tracing::info!(by = caller.grant.client.as_str(), revoked, "tokens were revoked");
    Ok(revoked)
}

fn application(caller: &Caller) -> Result<&ClientId, Problem> {
    let detail = "only an application's token may; `orderless identity token NAME --application` makes one";
    match caller.grant.role {
        Role::Application => Ok(&caller.grant.client),
        Role::User => Err(Problem::forbidden(detail)),
    }
}
