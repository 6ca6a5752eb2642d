//! Getting an election's voters their links, by mail or by letter. Each route is for its officers, and is about the
//! voters of the caller's organisation.

use axum::{
    http::{Method, StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use orderless_elections::Language;
use orderless_office::{
    invitations::{Desk, Fate, Order, Progress, Round, Sample, Text, is_local_url},
    register::Register,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Described;
use crate::{
    answer::Answer,
    callers::Caller,
    extract::{Body, Path, Query},
    limits::MAX_PAGE_ROWS,
    openapi::Api,
    problem::Problem,
    store::blocking,
};

pub(crate) fn routes(api: &mut Api) {
    let path = "/v1/elections/{election}/invitations";
    api.add(Method::GET, path, status, "mail_status", "Find out how far invitations and reminders have come")
        .json::<MailStatus>(StatusCode::OK);
    let summary = "Start or resume mailing invitations, in the background; nobody gets a second copy";
    api.add(Method::POST, path, invite, "invite", summary)
        .body::<InvitationsWanted>(false)
        .json::<MailStatus>(StatusCode::ACCEPTED);
    let summary = "Start or resume reminding those who have not voted; nobody gets a second copy of a round";
    api.add(Method::POST, "/v1/elections/{election}/reminders", remind, "remind", summary)
        .body::<RemindersWanted>(false)
        .json::<MailStatus>(StatusCode::ACCEPTED);
    let path = "/v1/elections/{election}/invitations/stop";
    api.add(Method::POST, path, stop, "stop_mail", "Stop mailing invitations or reminders")
        .json::<MailStatus>(StatusCode::OK);
    let path = "/v1/elections/{election}/invitations/preview";
    api.add(Method::GET, path, preview, "preview_mail", "Read the mail, with no voter's link in it")
        .query::<PreviewWanted>()
        .json::<Text>(StatusCode::OK);
    let path = "/v1/elections/{election}/invitations/test";
    api.add(Method::POST, path, test, "test_mail", "Send a test mail, with no voter's link in it")
        .body::<TestWanted>(true)
        .empty();
    api.add(
        Method::GET,
        "/v1/elections/{election}/letters",
        letters,
        "letters",
        "Get voters' letters to print",
    )
    .query::<LettersWanted>()
    .file("text/html");
}

/// The mail to the voters of the caller's organisation. It lists the first 1,000 troubles.
#[derive(Serialize, JsonSchema)]
struct MailStatus {
    /// Whom mail comes from; null if the caller can send none.
    sender: Option<String>,
    /// Why no link can be mailed now.
    obstacle: Option<MailObstacle>,
    /// Whether links work only on the gateway's own machine.
    has_local_links: bool,
    #[serde(flatten)]
    progress: Progress,
}

/// The problem that sending would be refused with.
#[derive(Serialize, JsonSchema)]
struct MailObstacle {
    /// `not_open`, `closed`, `cancelled`, `mail_not_configured`, `mail_not_allowed` or `local_links`.
    code: String,
    /// The cause, for people.
    detail: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct InvitationsWanted {
    /// Also send the mails with these fates again. An `unknown` one may then arrive twice.
    #[serde(default)]
    again: Vec<Fate>,
    /// Only to these voters, each by their id or address.
    #[serde(default)]
    voters: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct RemindersWanted {
    /// The number of the latest reminder, which is the default, or the next number for a new one.
    round: Option<u32>,
    /// Also send the mails with these fates again. An `unknown` one may then arrive twice.
    #[serde(default)]
    again: Vec<Fate>,
    /// Only to these voters, each by their id or address.
    #[serde(default)]
    voters: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct PreviewWanted {
    /// By default the election's.
    language: Option<Described<Language>>,
    /// The reminder, instead of the invitation.
    #[serde(default)]
    reminder: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct TestWanted {
    /// Where to send it.
    email: String,
    /// By default the election's.
    language: Option<Described<Language>>,
    /// The reminder, instead of the invitation.
    #[serde(default)]
    reminder: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct LettersWanted {
    /// Only for the voters who have no address.
    #[serde(default)]
    without_email: bool,
    /// Which 2,000 voters, counted from 1. It is needed if there are more.
    part: Option<usize>,
}

async fn desk(caller: &Caller, election: &str) -> Result<Desk, Problem> {
    let ledger = caller.elections().await?;
    let election = ledger.as_officer(election).await?;
    let shared = caller.shared().clone();
    blocking(move || {
        let register =
            Register::open(&shared.registers, &election.election, ledger.identity().client().org())?;
        Ok(Desk::new(
            ledger,
            election,
            shared.register(register),
            shared.public_url(),
            shared.config.mail_settings(),
        ))
    })
    .await
}

async fn status_of(desk: &Desk) -> Result<Answer<MailStatus>, Problem> {
    let mut progress = desk.progress().await?;
    progress.troubles.truncate(MAX_PAGE_ROWS as usize);
    let obstacle = desk.check().err();
    Ok(Answer(MailStatus {
        sender: desk.settings().ok().map(|settings| settings.sender().into()),
        obstacle: obstacle.map(|error| MailObstacle { code: error.code().into(), detail: error.to_string() }),
        has_local_links: is_local_url(desk.public_url()),
        progress,
    }))
}

async fn status(caller: Caller, Path(election): Path<String>) -> Result<Answer<MailStatus>, Problem> {
    status_of(&desk(&caller, &election).await?).await
}

async fn invite(caller: Caller, Path(election): Path<String>, body: Body) -> Result<Response, Problem> {
    let InvitationsWanted { again, voters } = body.parse()?;
    send(&caller, &election, Order { round: Round::Invitations, again, voters }).await
}

async fn remind(caller: Caller, Path(election): Path<String>, body: Body) -> Result<Response, Problem> {
    let RemindersWanted { round, again, voters } = body.parse()?;
    send(&caller, &election, Order { round: Round::Reminder(round), again, voters }).await
}

async fn send(caller: &Caller, election: &str, order: Order) -> Result<Response, Problem> {
    let desk = desk(caller, election).await?;
    let mailing = desk.start(order).await?;
    let shared = caller.shared().clone();
    let work = async move {
        match mailing.run(shared.stopping()).await {
            Ok(sent) => tracing::info!(sent, "mail to voters has been sent"),
            Err(cause) => tracing::warn!(%cause, "mail to voters has stopped"),
        }
    };
    caller.shared().mail.spawn(work).await;
    Ok((StatusCode::ACCEPTED, status_of(&desk).await?).into_response())
}

async fn stop(caller: Caller, Path(election): Path<String>) -> Result<Answer<MailStatus>, Problem> {
    let desk = desk(&caller, &election).await?;
    desk.stop().await?;
    status_of(&desk).await
}

async fn preview(
    caller: Caller,
    Path(election): Path<String>,
    Query(PreviewWanted { language, reminder }): Query<PreviewWanted>,
) -> Result<Answer<Text>, Problem> {
    let sample = Sample { language: language.map(|language| language.0), is_reminder: reminder };
    Ok(Answer(desk(&caller, &election).await?.preview(sample).await?))
}

async fn test(caller: Caller, Path(election): Path<String>, body: Body) -> Result<StatusCode, Problem> {
    let TestWanted { email, language, reminder } = body.parse()?;
    let sample = Sample { language: language.map(|language| language.0), is_reminder: reminder };
    desk(&caller, &election).await?.test(&email, sample).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn letters(
    caller: Caller,
    Path(election): Path<String>,
    Query(LettersWanted { without_email, part }): Query<LettersWanted>,
) -> Result<Response, Problem> {
    let desk = desk(&caller, &election).await?;
    let parts = desk.progress().await?.letter_parts;
    let parts = if without_email { parts.without_email } else { parts.all };
    if part.is_none() && parts > 1 {
        let message = format!("so many letters come in parts; ask for each from 1 to {parts}");
        return Err(orderless_office::Error::invalid_field("part", message).into());
    }
    let (html, _) = desk.letters(without_email, part.or(Some(1))).await?;
    Ok(([(header::CONTENT_DISPOSITION, "attachment; filename=letters.html")], Html(html)).into_response())
}
