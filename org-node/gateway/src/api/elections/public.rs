//! What needs no token. The voter's browser holds the key and signs, and the gateway only relays.

use axum::http::{Method, StatusCode};
use orderless_elections::{Ballot, Notice, Stage, Tracked, Voter};
use orderless_ledger::{Hash, Proof};
use orderless_office::{LEDGER, voter::clock_at};
use schemars::JsonSchema;
use serde::Serialize;

use super::{Described, lost_link};
use crate::{
    answer::Answer,
    callers::Visitor,
    extract::{Body, Path},
    openapi::{Api, shapes},
    problem::Problem,
};

pub(crate) fn routes(api: &mut Api) {
    let path = "/v1/public/elections/{election}";
    api.add(Method::GET, path, notice, "election_notice", "Get what a voter needs to know of an election")
        .public()
        .json::<PublicElection>(StatusCode::OK);
    let path = "/v1/public/elections/{election}/voters/{public_key}";
    api.add(
        Method::GET,
        path,
        voter,
        "election_voter",
        "Find out whether a key can vote, and whether it has",
    )
    .public()
    .json::<Described<Voter>>(StatusCode::OK);
    let path = "/v1/public/elections/{election}/ballots";
    api.add(Method::POST, path, cast, "cast_ballot", "Relay a signed ballot; it is safe to repeat")
        .public()
        .body::<Described<Ballot>>(true)
        .json::<Cast>(StatusCode::OK);
    let path = "/v1/public/elections/{election}/trackers/{tracker}";
    api.add(Method::GET, path, track, "track_ballot", "Find out what has become of a ballot")
        .public()
        .json::<Described<Tracked>>(StatusCode::OK);
    let path = "/v1/public/elections/{election}/result";
    api.add(
        Method::GET,
        path,
        result,
        "certified_result",
        "Get the certificate of an election's final result",
    )
    .public()
    .json::<Certified>(StatusCode::OK);
}

/// What a voter needs to know of an election.
#[derive(Serialize, JsonSchema)]
struct PublicElection {
    #[serde(flatten)]
    notice: Described<Notice>,
    /// The organisations' time, in milliseconds since 1970. A ballot's clock is at least this.
    now: u64,
    /// Whether this gateway can mail a lost link again.
    lost_links: bool,
    /// Whether the ledger is private.
    private: bool,
    /// For a secret election, the organisations' signatures on the SHA-256 of `terms`. Encrypt nothing without them.
    #[schemars(with = "Option<shapes::Proof>")]
    terms_certificate: Option<Proof>,
}

/// A ballot that so many organisations hold that any close will count it.
#[derive(Serialize, JsonSchema)]
struct Cast {
    /// The hash by which its voter finds it again.
    #[schemars(with = "String")]
    tracker: serde_json::Value,
    /// The receipt file of the call that relayed it.
    #[schemars(with = "shapes::Proof")]
    proof: Proof,
}

/// A final result.
#[derive(Serialize, JsonSchema)]
struct Certified {
    /// The text whose SHA-256 is the result's `fingerprint`; null if it was cancelled as a draft.
    terms: Option<String>,
    /// The organisations' signatures on the result.
    #[schemars(with = "shapes::Proof")]
    certificate: Proof,
}

async fn notice(visitor: Visitor, Path(election): Path<String>) -> Result<Answer<PublicElection>, Problem> {
    let elections = visitor.elections().await?;
    let mut notice = elections.notice(&election).await?;
    let mut terms_certificate = None;
    if notice.secret && notice.terms.is_some() {
        terms_certificate = elections.terms_certificate(&election).await?;
        if terms_certificate.is_none() && matches!(notice.stage, Stage::Scheduled | Stage::Open) {
            notice.stage = Stage::Keying;
            notice.terms = None;
        }
    }
    let private = visitor.shared().client.network().current().is_private(LEDGER);
    let lost_links = lost_link::is_offered(visitor.shared(), &election, notice.stage).await;
    let now = clock_at(elections.client().time(LEDGER).await?);
    Ok(Answer(PublicElection { notice: Described(notice), now, lost_links, private, terms_certificate }))
}

async fn voter(
    visitor: Visitor,
    Path((election, key)): Path<(String, Hash)>,
) -> Result<Answer<Voter>, Problem> {
    let elections = visitor.elections().await?;
    let notice = elections.notice(&election).await?;
    Ok(Answer(elections.voter(&notice, key).await?))
}

async fn cast(visitor: Visitor, Path(election): Path<String>, body: Body) -> Result<Answer<Cast>, Problem> {
    let ballot: Ballot = body.parse()?;
    drop(body);
    let committed = visitor.elections().await?.cast(&election, &ballot).await?;
    let tracker = committed.result().parse().unwrap_or_default();
    Ok(Answer(Cast { tracker, proof: committed.proof() }))
}

async fn track(
    visitor: Visitor,
    Path((election, tracker)): Path<(String, Hash)>,
) -> Result<Answer<Tracked>, Problem> {
    Ok(Answer(visitor.elections().await?.track(&election, tracker).await?))
}

async fn result(visitor: Visitor, Path(election): Path<String>) -> Result<Answer<Certified>, Problem> {
    let elections = visitor.elections().await?;
    let terms = elections.notice(&election).await?.terms;
    let certificate = elections.certificate(&election).await?;
    visitor.shared().erase_links(&election).await;
    Ok(Answer(Certified { terms, certificate }))
}
