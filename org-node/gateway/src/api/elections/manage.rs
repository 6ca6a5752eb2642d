//! An election's life, from its draft to its result. Every route is safe to repeat, so none takes an Idempotency-Key.

use axum::http::{Method, StatusCode};
use orderless_elections::{Election, ElectionResult, Stage, Summary, Turnout, secret::Progress};
use orderless_office::{
    Elections,
    definition::Definition,
    link::{result_url, vote_url},
    register::is_over,
    waiting::{Patience, Waited},
};
use orderless_sdk::Page;
use serde_json::json;

use super::{
    Described,
    bodies::{
        Cancellation, Deadline, ElectionsWanted, NewDeadline, Officers, Preview, Shown, Understood, Warnings,
    },
};
use crate::{
    answer::Answer,
    api::page_rows,
    callers::Caller,
    extract::{Body, Path, Query},
    openapi::{Api, shapes},
    problem::Problem,
};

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
        .json::<Described<ElectionResult>>(OK)
        .json::<Described<ElectionResult>>(StatusCode::ACCEPTED);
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
    api.add(
        Method::GET,
        &path("/progress"),
        progress,
        "election_progress",
        "Get how far the trustees have come",
    )
    .json::<Described<Progress>>(OK);
    api.add(
        Method::GET,
        &path("/warnings"),
        warnings,
        "election_warnings",
        "Get what to check before opening",
    )
    .json::<Warnings>(OK);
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
    let elections = caller.elections().await?;
    let mut definition = Definition::read(body.text()?, None, elections.now().await?)?;
    if query.preview {
        elections.officers_of(&definition).await?;
    } else {
        elections.create(&definition).await?;
    }
    definition.warnings.extend(elections.network_warning(&definition.draft));
    Ok(Answer(definition.into()))
}

async fn revise(
    caller: Caller,
    Path(election): Path<String>,
    Query(query): Query<Preview>,
    body: Body,
) -> Result<Answer<Understood>, Problem> {
    let elections = caller.elections().await?;
    let mut definition = Definition::read(body.text()?, Some(&election), elections.now().await?)?;
    if query.preview {
        elections.officers_of(&definition).await?;
    } else {
        elections.revise(&definition).await?;
    }
    definition.warnings.extend(elections.network_warning(&definition.draft));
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
    let waited = elections.open(&election, Patience::InAll(caller.shared().config.timeout()), |_| {}).await?;
    let mut answer = shown(&caller, &elections, &election).await?;
    let stage = &mut answer.0.election.0.stage;
    // No voter's page takes the key before the terms are certified.
    if matches!(waited, Waited::Pending(_)) && matches!(stage, Stage::Scheduled | Stage::Open) {
        *stage = Stage::Keying;
    }
    Ok(answer)
}

async fn extend(
    caller: Caller,
    Path(election): Path<String>,
    Query(query): Query<Preview>,
    body: Body,
) -> Result<Answer<Deadline>, Problem> {
    let NewDeadline { closes_at, zone } = body.parse()?;
    let elections = caller.elections().await?;
    let (closes_at, _) =
        elections.deadline(&election, &closes_at, zone.as_deref(), elections.now().await?).await?;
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

async fn close(
    caller: Caller,
    Path(election): Path<String>,
) -> Result<(StatusCode, Answer<ElectionResult>), Problem> {
    let elections = caller.elections().await?;
    let patience = Patience::InAll(caller.shared().config.timeout());
    let result = match elections.close(&election, patience, |_| {}).await? {
        Waited::Done((result, _)) => result,
        Waited::Pending(_) => elections.result(&election).await?,
    };
    caller.shared().erase_links(&election).await;
    Ok((if result.r#final { StatusCode::OK } else { StatusCode::ACCEPTED }, Answer(result)))
}

async fn progress(caller: Caller, Path(election): Path<String>) -> Result<Answer<Progress>, Problem> {
    Ok(Answer(caller.elections().await?.progress(&election).await?))
}

async fn warnings(caller: Caller, Path(election): Path<String>) -> Result<Answer<Warnings>, Problem> {
    let elections = caller.elections().await?;
    let warnings = elections.warnings(&elections.election(&election).await?).await?;
    Ok(Answer(Warnings { warnings }))
}

async fn turnout(caller: Caller, Path(election): Path<String>) -> Result<Answer<Turnout>, Problem> {
    Ok(Answer(caller.elections().await?.turnout(&election).await?))
}

async fn result(caller: Caller, Path(election): Path<String>) -> Result<Answer<ElectionResult>, Problem> {
    Ok(Answer(caller.elections().await?.result(&election).await?))
}
