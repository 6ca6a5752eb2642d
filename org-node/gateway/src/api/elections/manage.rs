//! An election's life, from its draft to its export. Every route is safe to repeat, so none takes an Idempotency-Key.

use std::time::SystemTime;

use axum::{
    http::{Method, StatusCode, header},
    response::IntoResponse,
};
use orderless_elections::{Election, ElectionResult, Summary, Turnout};
use orderless_ledger::Timestamp;
use orderless_office::{
    Elections,
    definition::Definition,
    link::{result_url, vote_url},
    register::is_over,
};
use orderless_sdk::{Page, Time};
use serde_json::json;

use super::{
    Described,
    bodies::{Cancellation, Deadline, ElectionsWanted, NewDeadline, Officers, Preview, Shown, Understood},
};
use crate::{
    answer::Answer,
    api::page_rows,
    callers::Caller,
    extract::{Body, Path, Query},
    openapi::{Api, shapes},
    problem::Problem,
    store::blocking,
};

const ZIP: &str = "application/zip";

pub(crate) fn routes(api: &mut Api) {
    const OK: StatusCode = StatusCode::OK;
    let path = |rest: &str| format!("/v1/elections/{{election}}{rest}");
    api.add(Method::GET, "/v1/elections", list, "elections", "List the elections")
        .query::<ElectionsWanted>()
        .json::<Described<Page<String, Summary>>>(OK);
    api.add(Method::POST, "/v1/elections", create, "create_election", "Create a draft")
        .query::<Preview>()
        .body::<shapes::ElectionDefinition>(true)
        .json::<Understood>(OK);
    api.add(Method::GET, &path(""), show, "election", "Get an election as it stands").json::<Shown>(OK);
    api.add(Method::POST, &path("/revise"), revise, "revise_election", "Replace a draft")
        .query::<Preview>()
        .body::<shapes::ElectionDefinition>(true)
        .json::<Understood>(OK);
    api.add(Method::POST, &path("/officers"), officers, "change_officers", "Appoint or dismiss an officer")
        .body::<Officers>(true)
        .json::<Shown>(OK);
    api.add(Method::POST, &path("/open"), open, "open_election", "Fix the terms, and take ballots")
        .json::<Shown>(OK);
    api.add(Method::POST, &path("/extend"), extend, "extend_election", "Move the deadline later")
        .query::<Preview>()
        .body::<NewDeadline>(true)
        .json::<Deadline>(OK);
    api.add(Method::POST, &path("/cancel"), cancel, "cancel_election", "End an election with no result")
        .body::<Cancellation>(true)
        .json::<Shown>(OK);
    api.add(Method::POST, &path("/close"), close, "close_election", "End voting, and get the final result")
        .json::<Described<ElectionResult>>(OK);
    api.add(Method::GET, &path("/turnout"), turnout, "turnout", "Get how many have voted, and when")
        .json::<Described<Turnout>>(OK);
    api.add(
        Method::GET,
        &path("/result"),
        result,
        "election_result",
        "Get the result so far, or the final one",
    )
    .json::<Described<ElectionResult>>(OK);
    api.add(Method::GET, &path("/export"), export, "export_election", "Get all that a scrutineer needs")
        .file(ZIP);
}

fn now() -> Time {
    Timestamp::from(SystemTime::now()).into()
}

async fn list(
    caller: Caller,
    Query(ElectionsWanted { after, limit }): Query<ElectionsWanted>,
) -> Result<Answer<Page<String, Summary>>, Problem> {
    let arguments = json!({"after": after, "limit": page_rows(limit)?});
    Ok(Answer(caller.elections().await?.query("elections", arguments).await?))
}

async fn create(
    caller: Caller,
    Query(query): Query<Preview>,
    body: Body,
) -> Result<Answer<Understood>, Problem> {
    let definition = Definition::read(body.text()?, None, now())?;
    let elections = caller.elections().await?;
    if query.preview {
        elections.officers_of(&definition).await?;
    } else {
        elections.create(&definition).await?;
    }
    Ok(Answer(definition.into()))
}

async fn revise(
    caller: Caller,
    Path(election): Path<String>,
    Query(query): Query<Preview>,
    body: Body,
) -> Result<Answer<Understood>, Problem> {
    let definition = Definition::read(body.text()?, Some(&election), now())?;
    let elections = caller.elections().await?;
    if query.preview {
        elections.officers_of(&definition).await?;
    } else {
        elections.revise(&definition).await?;
    }
    Ok(Answer(definition.into()))
}

async fn show(caller: Caller, Path(election): Path<String>) -> Result<Answer<Shown>, Problem> {
    shown(&caller, &caller.elections().await?, &election).await
}

async fn shown(caller: &Caller, elections: &Elections, election: &str) -> Result<Answer<Shown>, Problem> {
    let found: Election = elections.election(election).await?;
    if is_over(found.stage) {
        caller.shared().erase_links(election).await;
    }
    let public_url = caller.shared().config.public_url(elections.client().network().current());
    Ok(Answer(Shown {
        vote_url: vote_url(&public_url, &found.election),
        result_url: result_url(&public_url, &found.election),
        election: Described(found),
    }))
}

async fn officers(
    caller: Caller,
    Path(election): Path<String>,
    body: Body,
) -> Result<Answer<Shown>, Problem> {
    let Officers { appoint, dismiss } = body.parse()?;
    if appoint.is_none() && dismiss.is_none() {
        return Err(Problem::bad_request("name a client as `appoint` or as `dismiss`"));
    }
    let elections = caller.elections().await?;
    elections.change_officers(&election, appoint.as_slice(), dismiss.as_slice()).await?;
    shown(&caller, &elections, &election).await
}

async fn open(caller: Caller, Path(election): Path<String>) -> Result<Answer<Shown>, Problem> {
    let elections = caller.elections().await?;
    elections.call("open", json!({"election": election})).await?;
    shown(&caller, &elections, &election).await
}

async fn extend(
    caller: Caller,
    Path(election): Path<String>,
    Query(query): Query<Preview>,
    body: Body,
) -> Result<Answer<Deadline>, Problem> {
    let NewDeadline { closes_at, zone } = body.parse()?;
    let elections = caller.elections().await?;
    let (closes_at, _) = elections.deadline(&election, &closes_at, zone.as_deref(), now()).await?;
    if !query.preview {
        elections.call("extend", json!({"election": election, "closes_at": closes_at})).await?;
    }
    Ok(Answer(Deadline { closes_at: Described(closes_at) }))
}

async fn cancel(caller: Caller, Path(election): Path<String>, body: Body) -> Result<Answer<Shown>, Problem> {
    let Cancellation { reason } = body.parse()?;
    let elections = caller.elections().await?;
    elections.cancel(&election, &reason).await?;
    shown(&caller, &elections, &election).await
}

async fn close(caller: Caller, Path(election): Path<String>) -> Result<Answer<ElectionResult>, Problem> {
    let patience = caller.shared().config.timeout();
    let (result, _) = caller.elections().await?.close(&election, patience).await?;
    caller.shared().erase_links(&election).await;
    Ok(Answer(result))
}

async fn turnout(caller: Caller, Path(election): Path<String>) -> Result<Answer<Turnout>, Problem> {
    Ok(Answer(caller.elections().await?.query("turnout", json!({"election": election})).await?))
}

async fn result(caller: Caller, Path(election): Path<String>) -> Result<Answer<ElectionResult>, Problem> {
    Ok(Answer(caller.elections().await?.result(&election).await?))
}

async fn export(caller: Caller, Path(election): Path<String>) -> Result<impl IntoResponse, Problem> {
    let elections = caller.elections().await?;
    // The blocking work holds it, since that goes on when its caller hangs up.
    let turn = caller.shared().exports.clone().try_acquire_owned();
    let turn = turn.map_err(|_| Problem::busy("the gateway is making another export; try again shortly"))?;
    let export = elections.export(&election).await?;
    let network = elections.client().network();
    let zip = blocking(move || {
        let zip = export.verify(Some(&network)).map(|_| export.zip());
        drop(turn);
        Ok(zip)
    });
    let zip = zip.await?.map_err(|cause| {
        let detail =
            format!("the export is not valid: {cause}. `orderless election export` writes it all the same");
        Problem::new(StatusCode::CONFLICT, "invalid_export", detail)
    })?;
    let name: String =
        election.chars().map(|one| if one.is_ascii_alphanumeric() { one } else { '-' }).collect();
    let disposition = format!("attachment; filename=\"{name}-export.zip\"");
    Ok(([(header::CONTENT_TYPE, ZIP.into()), (header::CONTENT_DISPOSITION, disposition)], zip))
}
