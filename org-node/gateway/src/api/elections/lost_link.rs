//! Mailing a voter their link again. Nothing that the asker can see depends on whether the address is on the roll.

use std::sync::Arc;

use axum::http::{Method, StatusCode};
use orderless_elections::{Election, Stage};
use orderless_office::{invitations::LostLinks, register::Register};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Shared,
    answer::Answer,
    callers::Visitor,
    extract::{Body, Path},
    limits::MAX_EMAIL_BYTES,
    openapi::Api,
    problem::Problem,
    store::blocking,
};

pub(crate) fn routes(api: &mut Api) {
    let summary =
        "Have a link mailed again; the answer is the same whether or not the address is on the roll";
    api.add(Method::POST, "/v1/public/elections/{election}/lost-link", ask, "lost_link", summary)
        .public()
        .body::<LostLink>(true)
        .json::<Asked>(StatusCode::ACCEPTED);
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct LostLink {
    /// The address that the voter was enrolled with.
    email: String,
}

/// If the address is on the roll, the link will be mailed to it.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "LostLinkAsked")]
struct Asked {}

/// Whether this gateway would mail a lost link now.
pub(super) async fn is_offered(shared: &Arc<Shared>, election: &str, stage: Stage) -> bool {
    // Voters can still vote while the registers cannot be read.
    matches!(stage, Stage::Scheduled | Stage::Open)
        && matches!(lost_links(shared, election).await, Ok(Some(_)))
}

async fn lost_links(shared: &Arc<Shared>, election: &str) -> Result<Option<LostLinks>, Problem> {
    let Some(settings) = shared.config.mail_settings() else { return Ok(None) };
    let shared = shared.clone();
    let election = election.to_owned();
    blocking(move || {
        let registers = Register::all(&shared.registers, &election)?;
        let registers = registers.into_iter().map(|register| shared.register(register)).collect();
        Ok(LostLinks::new(settings, shared.public_url(), registers)?)
    })
    .await
}

async fn ask(
    visitor: Visitor,
    Path(election): Path<String>,
    body: Body,
) -> Result<(StatusCode, Answer<Asked>), Problem> {
    let LostLink { email } = body.parse()?;
    if email.len() > MAX_EMAIL_BYTES || !email.contains('@') {
        return Err(orderless_office::Error::invalid_field("email", "this is not an email address").into());
    }
    let shared = visitor.shared();
    let election = visitor.elections().await?.election(&election).await?;
    LostLinks::check_stage(&election)?;
    let Some(links) = lost_links(shared, &election.election).await? else {
        let detail = "this gateway cannot mail links; ask the election's officers";
        return Err(Problem::new(StatusCode::CONFLICT, "no_lost_links", detail));
    };
    shared.mail.admit_lost_link(&election.election, &email).await?;
    shared.mail.spawn(resend(shared.clone(), links, election, email)).await;
    Ok((StatusCode::ACCEPTED, Answer(Asked {})))
}

async fn resend(shared: Arc<Shared>, links: LostLinks, election: Election, email: String) {
    let Ok(_place) = shared.mail.lost_link_queue.try_acquire() else {
        tracing::warn!("a lost link is not mailed, since too many wait for the mail server");
        return;
    };
    let _turn = shared.mail.lost_link_turn.lock().await;
    let _among_gateways = shared.leases.take("lost-links").await;
    if let Err(problem) = blocking(move || Ok(links.resend(&election, &email)?)).await {
        tracing::warn!(cause = problem.detail(), "a lost link could not be mailed");
    }
}
