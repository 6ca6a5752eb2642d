//! A market's spreadsheets: a sale's lots going in, and the accounts coming out.

use axum::{
    extract::Request,
    http::{Method, StatusCode, header},
    response::IntoResponse,
};
use orderless_client::Error;
use orderless_ledger::ClientId;
use orderless_saleroom::sale::{Field, Listed, Reading, Report, SaleFile, Zone};
use orderless_sheet::Options;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    answer::Answer,
    api::files,
    callers::Caller,
    extract::{Body, Path, Query},
    limits::{MAX_SALE_BYTES, MAX_SALE_UNPACKED_BYTES, SALE_BODY_TIMEOUT},
    openapi::Api,
    problem::Problem,
    store::blocking,
};

/// As many faults as a refusal quotes. A preview has them all.
const QUOTED_FAULTS: usize = 20;

pub(crate) fn routes(api: &mut Api) {
    let summary =
        "List the lots of a CSV file or an xlsx workbook; sending it again lists only those that are missing";
    api.add(Method::POST, "/v1/markets/{ledger}/sales", list_sale, "list_sale", summary)
        .query::<SaleOptions>()
        .file_body()
        .json::<Report>(StatusCode::OK);
    let summary = "Get each lot's outcome, winner and price as CSV";
    api.add(Method::GET, "/v1/markets/{ledger}/accounts", accounts, "accounts", summary)
        .query::<AccountsWanted>()
        .csv();
}

/// From `sale` on they are for the lots whose own cell is empty or missing, and are written as a cell would be.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SaleOptions {
    /// Say how the file is read and what would be listed, and change nothing.
    #[serde(default)]
    preview: bool,
    /// The sheet to read, if a workbook has several.
    sheet: Option<String>,
    /// The file's encoding, if it is not UTF-8, UTF-16 or Windows-1252.
    encoding: Option<String>,
    /// The decimal mark, `point` or `comma`, if the file does not show it.
    decimal: Option<String>,
    /// The time zone of times that name none, such as Europe/Berlin.
    zone: Option<String>,
    /// JSON such as {"lot": "Ref", "start": "3", "reserve": ""}: a column by its heading, its number from 1, or none.
    columns: Option<String>,
    /// It goes before each lot's name.
    prefix: Option<String>,
    /// Each lot that takes `closes_at` closes so much later than the one before it.
    stagger_seconds: Option<u32>,
    /// The sale's name.
    sale: Option<String>,
    /// `english`, `sealed-first` or `sealed-second`.
    kind: Option<String>,
    /// A label for the amounts, such as EUR.
    currency: Option<String>,
    /// The least bid.
    start: Option<String>,
    /// One step, or JSON pairs of a price and the step from there up.
    steps: Option<String>,
    /// A time, such as 2030-03-01 09:00.
    opens_at: Option<String>,
    /// A time, such as 2030-03-08 18:00.
    closes_at: Option<String>,
    /// A bid within so many seconds of the close moves it.
    soft_close_seconds: Option<u32>,
    /// Whether the seller may close a lot early.
    early_close: Option<bool>,
    /// Whether bids must be covered by money locked in the bank.
    settle: Option<bool>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct AccountsWanted {
    /// Only this seller's lots, as `name@org`.
    seller: Option<String>,
    /// Only the lots of this sale.
    sale: Option<String>,
}

impl SaleOptions {
    fn reading(self) -> Result<Reading, Problem> {
        let encoding = files::encoding(self.encoding.as_deref())?;
        let zone = given(self.zone).as_deref().map(Zone::named).transpose();
        let columns = given(self.columns).as_deref().map(serde_json::from_str).transpose();
        let defaults = [
            (Field::Sale, self.sale),
            (Field::Kind, self.kind),
            (Field::Currency, self.currency),
            (Field::Start, self.start),
            (Field::Steps, self.steps),
            (Field::OpensAt, self.opens_at),
            (Field::ClosesAt, self.closes_at),
            (Field::SoftCloseSeconds, self.soft_close_seconds.map(|seconds| seconds.to_string())),
            (Field::EarlyClose, self.early_close.map(|flag| flag.to_string())),
            (Field::Settle, self.settle.map(|flag| flag.to_string())),
        ];
        Ok(Reading {
            sheet: Options { sheet: self.sheet, encoding, unpacked_bytes: Some(MAX_SALE_UNPACKED_BYTES) },
            columns: columns
                .map_err(|cause| Problem::bad_request(format!("columns: {cause}")))?
                .unwrap_or_default(),
            defaults: defaults.into_iter().filter_map(|(field, text)| Some((field, given(text)?))).collect(),
            prefix: self.prefix.unwrap_or_default(),
            stagger_seconds: self.stagger_seconds.unwrap_or(0),
            decimal: files::decimal(self.decimal.as_deref())?,
            zone: zone.map_err(|cause| Problem::bad_request(format!("zone: {cause}")))?,
        })
    }
}

/// A form sends its empty fields too.
fn given(text: Option<String>) -> Option<String> {
    text.filter(|text| !text.is_empty())
}

fn no_market(ledger: &str) -> Problem {
    Problem::not_found(format!("ledger {ledger} is not a market"))
}

async fn list_sale(
    caller: Caller,
    Path(ledger): Path<String>,
    Query(options): Query<SaleOptions>,
    request: Request,
) -> Result<Answer<Report>, Problem> {
    let is_preview = options.preview;
    let body = Body::within(request, caller.shared(), MAX_SALE_BYTES, SALE_BODY_TIMEOUT).await?;
    let reading = options.reading()?;
    caller.shared().check_ledger(&ledger).await?;
    let session = caller.admitted().await?;
    let room = caller.shared().sale_files.clone().try_acquire_owned();
    let room = room.map_err(|_| Problem::busy("other sales are being listed"))?;
    // A task of its own, so that listing goes on if the connection is lost.
    let task = tokio::spawn(async move {
        let _room = room;
        let shared = caller.shared();
        let saleroom =
            shared.saleroom(&shared.client, &session.identity, &ledger).ok_or_else(|| no_market(&ledger))?;
        let now = shared.client.time(&ledger).await?;
        let read = move || SaleFile::read(body.bytes(), &reading, now.into()).map_err(Problem::bad_request);
        let file = blocking(read).await?;
        if is_preview {
            return Ok(saleroom.preview_sale(file).await?);
        }
        check_listed(saleroom.list_sale(file, |_, _| {}).await?)
    });
    task.await.map_err(Problem::storage)?.map(Answer)
}

fn check_listed(Listed { report, failure }: Listed) -> Result<Report, Problem> {
    if !report.faults.is_empty() {
        let faults: Vec<String> =
            report.faults.iter().take(QUOTED_FAULTS).map(|fault| report.describe(fault)).collect();
        let more = match report.faults.len() - faults.len() {
            0 => String::new(),
            more => format!("\nand {more} more, which preview=true lists"),
        };
        let detail = format!("nothing was listed:\n{}{more}", faults.join("\n"));
        return Err(Problem::new(StatusCode::BAD_REQUEST, "bad_sale", detail));
    }
    let Some(failure) = failure else { return Ok(report) };
    let count = format!("at least {} of {} new lots are listed", report.listed, report.new);
    let detail = format!("{failure}; {count}, and it is safe to send the same request again");
    Err(match failure {
        Error::Refused(_) => Problem::from(failure).with_detail(detail),
        _ => Problem::new(StatusCode::GATEWAY_TIMEOUT, "outcome_unknown", detail),
    })
}

async fn accounts(
    caller: Caller,
    Path(ledger): Path<String>,
    Query(AccountsWanted { seller, sale }): Query<AccountsWanted>,
) -> Result<impl IntoResponse, Problem> {
    let shared = caller.shared();
    let seller = given(seller).map(|seller| seller.parse::<ClientId>()).transpose();
    let seller = seller.map_err(|cause| Problem::bad_request(format!("seller: {cause}")))?;
    shared.check_ledger(&ledger).await?;
    let session = caller.admitted().await?;
    let saleroom =
        shared.saleroom(&shared.client, &session.identity, &ledger).ok_or_else(|| no_market(&ledger))?;
    let csv = saleroom.accounts(seller.as_ref(), given(sale).as_deref()).await?;
    Ok(([(header::CONTENT_TYPE, "text/csv; charset=utf-8")], csv))
}
