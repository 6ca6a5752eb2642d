//! One request to one organisation, for checks that bypass the client.

use std::time::Duration;

use anyhow::{Context, Result};
use orderless_ledger::wire::{Request, Response};
use orderless_link::Connection;

/// A digest scans every id of a ledger.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub async fn ask(connection: &Connection, request: Request) -> Result<Response> {
    let response = connection.send(&request, PATIENCE).await;
    response.with_context(|| format!("{} does not answer the coordinator", connection.member().name))
}
