//! The part of an election's roll that the officer's organisation keeps. Every change is safe to repeat.

use axum::{
    extract::Request,
    http::{Method, StatusCode, header},
    response::IntoResponse,
};
use orderless_ledger::Hash;
use orderless_office::{
    register::SignInBy,
    roll::{Changed, Field, Listing, NewVoter, Part, Reading, Report, RollFile, Show, Wanted},
};
use orderless_sheet::Options;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    answer::Answer,
    api::{files, page_rows},
    callers::Caller,
    extract::{Body, Path, Query},
    limits::{
        CACHED_REGISTERS, MAX_ROLL_BYTES, MAX_ROLL_UNPACKED_BYTES, ROLL_BODY_TIMEOUT, ROLL_TURN_TIMEOUT,
    },
    lock,
    openapi::Api,
    problem::Problem,
    store::blocking,
};

pub(crate) fn routes(api: &mut Api) {
    let path = "/v1/elections/{election}/roll";
    api.add(Method::GET, path, list, "roll_voters", "List or search your organisation's voters")
        .query::<VotersWanted>()
        .json::<Listing>(StatusCode::OK);
    let summary =
        "Add the voters of a CSV file or an xlsx workbook; sending it again adds only those who are missing";
    api.add(Method::POST, path, load, "load_roll", summary)
        .query::<FileOptions>()
        .file_body()
        .json::<Report>(StatusCode::OK);
    let summary = "Add one voter, or put back one who was struck";
    api.add(Method::POST, &format!("{path}/add"), add, "add_voter", summary)
        .body::<NewVoter>(true)
        .json::<Changed>(StatusCode::OK);
    let summary = "Strike a voter; any ballot of theirs does not count";
    api.add(Method::POST, &format!("{path}/strike"), strike, "strike_voter", summary)
        .body::<Strike>(true)
        .json::<Changed>(StatusCode::OK);
    api.add(Method::POST, &format!("{path}/reweigh"), reweigh, "reweigh_voter", "Change a voter's weight")
        .body::<Reweigh>(true)
        .json::<Changed>(StatusCode::OK);
    let summary = "Give a voter a new link; any ballot cast with the old one does not count";
    api.add(Method::POST, &format!("{path}/reissue"), reissue, "reissue_link", summary)
        .body::<Reissue>(true)
        .json::<Changed>(StatusCode::OK);
    let summary = "Choose, before the first voter is added, whether your organisation's voters must sign in";
    api.add(Method::POST, &format!("{path}/sign-in"), require_sign_in, "require_sign_in", summary)
        .body::<RequireSignIn>(true)
        .empty();
    let path = &format!("{path}/links");
    api.add(Method::GET, path, links, "roll_links", "Get your organisation's voters and their links as CSV")
        .csv();
    let summary = "Forget the links for good; they still work for the voters who have them";
    api.add(Method::DELETE, path, erase_links, "erase_links", summary).empty();
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct VotersWanted {
    /// Words that the id, name and address must hold between them.
    search: Option<String>,
    /// By default all.
    #[serde(default)]
    show: Show,
    /// The `next` of the page before.
    after: Option<u32>,
    /// At most 1,000; by default 20.
    limit: Option<u32>,
}

/// A column is given by its header, by its number from 1, or as nothing for none.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct FileOptions {
    /// Say how the file is read and what would be added, and change nothing.
    #[serde(default)]
    preview: bool,
    /// The sheet to read, if a workbook has several.
    sheet: Option<String>,
    /// The file's encoding, if it is not UTF-8, UTF-16 or Windows-1252.
    encoding: Option<String>,
    /// The decimal mark, `point` or `comma`, if a weight such as 1.000 means one.
    decimal: Option<String>,
    /// Take the first row for a voter too.
    #[serde(default)]
    no_header: bool,
    /// The column of ids, by its header or its number from 1. Like the other columns, it is left out if this is empty.
    voter: Option<String>,
    /// The column of addresses.
    email: Option<String>,
    /// The column of whole names.
    name: Option<String>,
    /// The column of first names.
    first_name: Option<String>,
    /// The column of last names.
    last_name: Option<String>,
    /// The column of weights.
    weight: Option<String>,
    /// The column of languages.
    language: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Strike {
    /// The voter's id or address.
    voter: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Reweigh {
    /// The voter's id or address.
    voter: String,
    /// It also holds for a ballot that is cast already.
    weight: u64,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Reissue {
    /// The voter's id or address.
    voter: String,
    /// Their right address, if the old link went to a wrong one.
    email: Option<String>,
    /// The listed `key` of the link to replace. With it, a repeated request makes no further link.
    #[schemars(with = "Option<String>")]
    key: Option<Hash>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct RequireSignIn {
    /// What of a voter's entry their account must have. Without it, a link is all that a voter needs.
    by: Option<SignInBy>,
}

impl FileOptions {
    fn reading(self) -> Result<Reading, Problem> {
        let encoding = files::encoding(self.encoding.as_deref())?;
        let decimal = files::decimal(self.decimal.as_deref())?;
        let columns = [
            (Field::Voter, self.voter),
            (Field::Email, self.email),
            (Field::Name, self.name),
            (Field::FirstName, self.first_name),
            (Field::LastName, self.last_name),
            (Field::Weight, self.weight),
            (Field::Language, self.language),
        ];
        Ok(Reading {
            sheet: Options { sheet: self.sheet, encoding, unpacked_bytes: Some(MAX_ROLL_UNPACKED_BYTES) },
            columns: columns.into_iter().filter_map(|(field, column)| Some((field, column?))).collect(),
            decimal,
            is_headless: self.no_header,
        })
    }
}

async fn open(caller: &Caller, election: &str) -> Result<Part, Problem> {
    let shared = caller.shared();
    let mut part =
        Part::open(caller.elections().await?, &shared.registers, election, ROLL_TURN_TIMEOUT).await?;
    part.share_register(&mut lock(&shared.recent_registers), CACHED_REGISTERS);
    Ok(part)
}

async fn list(
    caller: Caller,
    Path(election): Path<String>,
    Query(VotersWanted { search, show, after, limit }): Query<VotersWanted>,
) -> Result<Answer<Listing>, Problem> {
    let wanted = Wanted { search: search.unwrap_or_default(), show, after, limit: page_rows(limit)? };
    Ok(Answer(open(&caller, &election).await?.list(wanted).await?))
}

async fn load(
    caller: Caller,
    Path(election): Path<String>,
    Query(options): Query<FileOptions>,
    request: Request,
) -> Result<Answer<Report>, Problem> {
    let is_preview = options.preview;
    let body = Body::within(request, caller.shared(), MAX_ROLL_BYTES, ROLL_BODY_TIMEOUT).await?;
    let reading = options.reading()?;
    let part = open(&caller, &election).await?;
    let room = caller.shared().roll_files.clone().try_acquire_owned();
    let room =
        room.map_err(|_| Problem::new(StatusCode::CONFLICT, "roll_busy", "other rolls are being read"))?;
    // A task of its own, so that the load goes on if the connection is lost.
    let task = tokio::spawn(async move {
        let _held = (caller, room);
        let file =
            blocking(move || RollFile::read(body.bytes(), &reading).map_err(Problem::bad_request)).await?;
        if is_preview {
            return Ok(part.preview(file).await?);
        }
        let loaded = part.load(file, |_, _| {}).await?;
        loaded.failure.map_or(Ok(loaded.report), |failure| Err(failure.into()))
    });
    task.await.map_err(Problem::storage)?.map(Answer)
}

async fn add(caller: Caller, Path(election): Path<String>, body: Body) -> Result<Answer<Changed>, Problem> {
    let new = body.parse()?;
    Ok(Answer(open(&caller, &election).await?.add(new, &caller.shared().public_url()).await?))
}

async fn strike(
    caller: Caller,
    Path(election): Path<String>,
    body: Body,
) -> Result<Answer<Changed>, Problem> {
    let Strike { voter } = body.parse()?;
    Ok(Answer(open(&caller, &election).await?.strike(&voter).await?))
}

async fn reweigh(
    caller: Caller,
    Path(election): Path<String>,
    body: Body,
) -> Result<Answer<Changed>, Problem> {
    let Reweigh { voter, weight } = body.parse()?;
    Ok(Answer(open(&caller, &election).await?.reweigh(&voter, weight).await?))
}

async fn reissue(
    caller: Caller,
    Path(election): Path<String>,
    body: Body,
) -> Result<Answer<Changed>, Problem> {
    let Reissue { voter, email, key } = body.parse()?;
    let part = open(&caller, &election).await?;
    Ok(Answer(part.reissue(&voter, email.as_deref(), key, &caller.shared().public_url()).await?))
}

async fn require_sign_in(
    caller: Caller,
    Path(election): Path<String>,
    body: Body,
) -> Result<StatusCode, Problem> {
    let RequireSignIn { by } = body.parse()?;
    let part = open(&caller, &election).await?;
    by.map_or(Ok(()), |by| caller.shared().config.check_sign_in(by))?;
    part.require_sign_in(by).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn links(caller: Caller, Path(election): Path<String>) -> Result<impl IntoResponse, Problem> {
    let links = open(&caller, &election).await?.links(None, caller.shared().public_url()).await?;
    if links.held() == 0 && links.erased() > 0 {
        return Err(Problem::new(StatusCode::CONFLICT, "links_erased", "the links are erased"));
    }
    let csv = blocking(move || Ok(links.full_csv())).await?;
    Ok(([(header::CONTENT_TYPE, "text/csv; charset=utf-8")], csv))
}

async fn erase_links(caller: Caller, Path(election): Path<String>) -> Result<StatusCode, Problem> {
    open(&caller, &election).await?.erase_links().await?;
    Ok(StatusCode::NO_CONTENT)
}
