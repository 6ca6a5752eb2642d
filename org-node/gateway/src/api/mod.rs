//! The handlers, and the JSON that they answer with. The doc comments on its fields go into `/openapi.json`.

pub(crate) mod blocks;
pub(crate) mod calls;
pub(crate) mod elections;
pub(crate) mod entries;
pub(crate) mod files;
pub(crate) mod identities;
pub(crate) mod ledgers;
pub(crate) mod markets;
pub(crate) mod people;
pub(crate) mod revocation;
pub(crate) mod search;
pub(crate) mod sign_in;
pub(crate) mod status;
pub(crate) mod transactions;
pub(crate) mod webhooks;

use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    limits::{MAX_PAGE_ROWS, PAGE_ROWS},
    problem::Problem,
};

/// A whole listing.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "{T}List")]
pub(crate) struct List<T> {
    items: Vec<T>,
}

fn page_rows(limit: Option<u32>) -> Result<usize, Problem> {
    match limit.unwrap_or(PAGE_ROWS) {
        rows @ 1..=MAX_PAGE_ROWS => Ok(rows as usize),
        _ => Err(Problem::bad_request(format!("limit: a page has 1 to {MAX_PAGE_ROWS} rows"))),
    }
}
