//! Links that work only with a sign-in. Such a link holds half of a voter's code, and the register holds the other.
//!
//! The voter's page joins them, so the link's half and the key never reach the gateway.

use std::sync::Arc;

use axum::http::{Method, StatusCode};
use orderless_ledger::Hash;
use orderless_office::register::{Holder, Register};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    Shared,
    answer::Answer,
    callers::Visitor,
    extract::{Body, Path},
    oidc::{Attempt, Returned},
    openapi::Api,
    problem::Problem,
    store::blocking,
};

pub(crate) fn routes(api: &mut Api) {
    let path = "/v1/public/elections/{election}/links/{public_key}";
    api.add(Method::GET, path, look_up, "election_link", "Find out whether a link needs a sign-in")
        .public()
        .json::<LinkNeeds>(StatusCode::OK);
    let summary = "Get the second half of a code, for the voter who has signed in";
    api.add(Method::POST, &format!("{path}/sign-in"), release, "sign_in_voter", summary)
        .public()
        .body::<Returned>(true)
        .json::<Released>(StatusCode::OK);
}

/// What a link whose own key is not on the roll still needs.
#[derive(Serialize, JsonSchema)]
struct LinkNeeds {
    /// Whether it was made here, for a voter who must sign in.
    sign_in: bool,
    /// Whether that voter has since been given another.
    replaced: bool,
    /// What people know the provider as; null if this gateway has none.
    provider: Option<String>,
}

/// What completes a link.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "SecondHalf")]
struct Released {
    /// Added to the link's code character by character, modulo 32, it gives the voter's code.
    second_half: String,
}

async fn look_up(
    visitor: Visitor,
    Path((election, key)): Path<(String, Hash)>,
) -> Result<Answer<LinkNeeds>, Problem> {
    let shared = visitor.shared();
    let holder = holder_of(shared, election, key).await?;
    Ok(Answer(LinkNeeds {
        sign_in: holder.is_some(),
        replaced: holder.as_ref().is_some_and(Holder::is_replaced),
        provider: shared.config.sign_in.as_ref().map(|settings| settings.name()),
    }))
}

async fn release(
    visitor: Visitor,
    Path((election, key)): Path<(String, Hash)>,
    body: Body,
) -> Result<Answer<Released>, Problem> {
    let Returned { secret, response } = body.parse()?;
    let shared = visitor.shared();
    let provider = shared.provider()?;
    let holder = holder_of(shared, election, key).await?.filter(|holder| !holder.is_replaced());
    let holder = holder.ok_or_else(|| Problem::not_found("no present link with this key needs a sign-in"))?;
    let person = provider.person(&Attempt { secret, return_to: shared.voters_page() }, &response).await?;
    let claim = provider.settings.voter_claim(holder.by);
    let Some(known_as) = claim.and_then(|claim| person.text(claim)) else {
        tracing::warn!(claim, "a voter has signed in, but the claim is missing or not verified");
        let detail = "the sign-in service does not vouch for the address or id that the roll goes by";
        return Err(Problem::new(StatusCode::FORBIDDEN, "unverified_voter", detail));
    };
    let wrong = || Problem::new(StatusCode::FORBIDDEN, "wrong_voter", "the roll names another for this link");
    Ok(Answer(Released { second_half: holder.second_half_for(&known_as).ok_or_else(wrong)?.as_str().into() }))
}

async fn holder_of(shared: &Arc<Shared>, election: String, key: Hash) -> Result<Option<Holder>, Problem> {
    let shared = shared.clone();
    blocking(move || {
        for register in Register::all(&shared.registers, &election)? {
            if let Some(holder) = shared.register(register).holder_of(key)? {
                return Ok(Some(holder));
            }
        }
        Ok(None)
    })
    .await
}
