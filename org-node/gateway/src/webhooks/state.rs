//! How far an endpoint has come. Its sender stores this, and any gateway can show it.

use orderless_ledger::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::endpoint::Endpoint;
use crate::{problem::Problem, store::Records};

/// `starting` until it has its place in the ledger's events. It is `retrying` an event that the endpoint did not
/// take, `gone` once that has answered 410, and `blocked` while the events cannot be read.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "WebhookStatus")]
pub(crate) enum Status {
    #[default]
    Starting,
    Active,
    Retrying,
    Gone,
    Blocked,
}

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "WebhookState")]
pub(crate) struct State {
    pub status: Status,
    /// The id of the last event that was delivered or passed over.
    pub after: Option<u64>,
    /// How many of the ledger's events came after that at the last attempt, with those that are not for it.
    pub backlog: u64,
    /// How many events it has taken.
    pub delivered: u64,
    /// Attempts that have failed since it last took one.
    pub failures: u32,
    /// Why it is not active.
    pub error: Option<String>,
    /// When it is tried again, in microseconds since 1970.
    #[schemars(with = "Option<u64>")]
    pub next_attempt: Option<Timestamp>,
}

impl State {
    pub async fn load(records: &Records, endpoint: &Endpoint) -> Result<Self, Problem> {
        match records.get(&endpoint.key()).await? {
            Some(record) => serde_json::from_slice(&record.value).map_err(Problem::storage),
            None => Ok(Self::default()),
        }
    }

    /// A late write by an earlier sender can only move it back, which repeats events and loses none.
    pub async fn store(&self, records: &Records, endpoint: &Endpoint) -> Result<(), Problem> {
        let value = serde_json::to_vec(self).expect("it has only text keys");
        records.put(&endpoint.key(), &value, None).await
    }
}
