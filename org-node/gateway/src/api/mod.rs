//! The handlers, and the JSON that they answer with. The doc comments on its fields go into `/openapi.json`.

pub(crate) mod blocks;
pub(crate) mod calls;
pub(crate) mod entries;
pub(crate) mod identities;
pub(crate) mod ledgers;
pub(crate) mod status;
pub(crate) mod transactions;

use std::borrow::Cow;

use axum::{
    http::{HeaderValue, header},
    response::{IntoResponse, Response},
};
use orderless_ledger::Json;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use crate::{
    limits::{MAX_PAGE_ROWS, PAGE_ROWS},
    problem::Problem,
};

/// JSON with a line break at its end, as a terminal wants it.
pub(crate) struct Answer<T>(pub T);

impl<T: Serialize> IntoResponse for Answer<T> {
    fn into_response(self) -> Response {
        let mut bytes = Vec::with_capacity(1024);
        serde_json::to_writer(&mut bytes, &self.0).expect("an answer has only text keys");
        bytes.push(b'\n');
        json_file(bytes)
    }
}

/// What is JSON already.
fn json_file(bytes: impl Into<Vec<u8>>) -> Response {
    let mut response = Response::new(bytes.into().into());
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
    response
}

/// A whole listing.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "{T}List")]
pub(crate) struct List<T> {
    items: Vec<T>,
}

/// Text from a contract or a client, digit for digit. Nothing makes it JSON, and what is not becomes a string.
pub(crate) fn raw(json: &Json) -> Cow<'_, RawValue> {
    let as_string = |_| Cow::Owned(to_raw_value(&json.0).expect("a string is JSON"));
    json.parse().map_or_else(as_string, Cow::Borrowed)
}

fn owned(json: &Json) -> Box<RawValue> {
    raw(json).into_owned()
}

fn page_rows(limit: Option<u32>) -> Result<usize, Problem> {
    match limit.unwrap_or(PAGE_ROWS) {
        rows @ 1..=MAX_PAGE_ROWS => Ok(rows as usize),
        _ => Err(Problem::bad_request(format!("limit: a page has 1 to {MAX_PAGE_ROWS} rows"))),
    }
}
