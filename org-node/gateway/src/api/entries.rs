//! One entry of a block, as people and programs read it.

use orderless_ledger::{
    CallBody, ChainEntry, Execution, Json, Network, Refusal, Verdict, abi::Event, wire::Content,
};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::status::org_name;
use crate::answer::owned;

pub(super) const KINDS: [&str; 6] = ["transaction", "ordered", "seal", "rejected", "nested", "events"];

/// What an organisation recorded. Fields that do not apply to its kind are left out.
#[derive(Default, Serialize, JsonSchema)]
pub(crate) struct Entry {
    /// The id of the transaction, call or seal, or the hash of a rejected envelope.
    id: String,
    /// `transaction`, `ordered`, `seal` or `rejected`; `nested` for a call by another ledger; or `events` for those
    /// that a call or seal of a private ledger addressed to others.
    kind: &'static str,
    /// `accepted`, `late`, `executed` or `rejected`.
    verdict: &'static str,
    /// The earlier verdict that a seal overrode.
    #[serde(skip_serializing_if = "Option::is_none")]
    was: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    client: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<String>,
    /// Its JSON as a string if that is malformed, nested more than 128 deep, or has a number beyond a float's range.
    #[serde(skip_serializing_if = "Option::is_none")]
    arguments: Option<Box<RawValue>>,
    /// A transaction's own clock, or else lane time, in microseconds since 1970.
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<u64>,
    /// What a transaction writes in or a seal closes, such as an election.
    #[serde(skip_serializing_if = "Option::is_none")]
    scope: Option<String>,
    /// How many operations a transaction has.
    #[serde(skip_serializing_if = "Option::is_none")]
    operations: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    events: Option<Vec<Emitted>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) result: Option<Box<RawValue>>,
    /// Why an ordered call was refused, or an envelope rejected.
    #[serde(skip_serializing_if = "Option::is_none")]
    refusal: Option<Reason>,
    /// How many calls and seals the lane had run before.
    #[serde(skip_serializing_if = "Option::is_none")]
    sequence: Option<u64>,
    /// Where an ordered call stood in each organisation's receive order.
    #[serde(skip_serializing_if = "Option::is_none")]
    places: Option<Vec<Place>>,
}

#[derive(Serialize, JsonSchema)]
struct Emitted {
    name: String,
    data: Box<RawValue>,
    /// The client that it is addressed to, unless it is for all.
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Reason {
    /// A stable name, for programs.
    code: String,
    /// The cause, for people.
    message: String,
}

impl From<&Refusal> for Reason {
    fn from(Refusal { code, message }: &Refusal) -> Self {
        Self { code: code.clone(), message: message.clone() }
    }
}

#[derive(Serialize, JsonSchema)]
struct Place {
    org: String,
    /// How many calls it had reported before.
    rank: u64,
    /// Whether the lane put the call there because the organisation was silent.
    filled: bool,
}

fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Accepted => "accepted",
        Verdict::Late => "late",
        Verdict::Rejected(_) => "rejected",
        Verdict::Executed(_) => "executed",
    }
}

/// Anyone can put arguments on a chain, and one entry must not make a whole listing unreadable.
fn readable(json: &Json) -> Box<RawValue> {
    match json.parse::<serde_json::Value>() {
        Ok(_) => owned(json),
        Err(_) => to_raw_value(json.as_str()).expect("a string is JSON"),
    }
}

fn emitted(events: &[Event]) -> Option<Vec<Emitted>> {
    let opened = events.iter().cloned().map(Event::opened);
    let shown = opened.map(|(event, to)| Emitted {
        data: readable(&event.data),
        name: event.name,
        to: to.map(|client| client.to_string()),
    });
    Some(shown.collect())
}

/// One of [`KINDS`].
pub(super) fn kind(content: &Content) -> &'static str {
    match content {
        Content::Transaction { .. } => "transaction",
        Content::Rejected => "rejected",
        Content::Execution(execution) if execution.outcome.final_set.is_some() => "seal",
        Content::Execution(execution) if !execution.is_derived() => "ordered",
        Content::Execution(execution) if execution.function == CallBody::EVENTS => "events",
        Content::Execution(_) => "nested",
    }
}

impl Entry {
    pub(super) fn new(network: &Network, entry: &ChainEntry, content: &Content) -> Self {
        let common = Self {
            id: entry.id.to_string(),
            kind: kind(content),
            verdict: verdict_name(entry.verdict),
            ..Self::default()
        };
        match content {
            Content::Transaction { client, proposal, write_set, was } => Self {
                was: was.map(verdict_name),
                client: Some(client.to_string()),
                function: Some(proposal.function.clone()),
                arguments: Some(readable(&proposal.arguments)),
                time: Some(proposal.clock.0),
                scope: Some(write_set.scope.clone()),
                operations: Some(write_set.operations.len()),
                events: emitted(&write_set.events),
                result: Some(readable(&write_set.output)),
                ..common
            },
            Content::Execution(execution) => {
                let Execution { client, function, arguments, sequence, places, outcome } = execution;
                let places = places.iter().map(|place| Place {
                    org: org_name(network, place.org),
                    rank: place.rank,
                    filled: place.filled,
                });
                Self {
                    client: Some(client.to_string()),
                    function: Some(function.clone()),
                    arguments: Some(readable(arguments)),
                    time: Some(outcome.time.0),
                    scope: outcome.final_set.as_ref().map(|set| set.scope.clone()),
                    events: emitted(outcome.contract_events()),
                    result: outcome.result.as_ref().ok().map(readable),
                    refusal: outcome.result.as_ref().err().map(Reason::from),
                    sequence: Some(*sequence),
                    places: Some(places.collect()),
                    ..common
                }
            }
            Content::Rejected => Self { refusal: rejection(entry.verdict), ..common },
        }
    }
}

fn rejection(verdict: Verdict) -> Option<Reason> {
    let Verdict::Rejected(rejection) = verdict else { return None };
    let code = serde_json::to_value(rejection).ok()?.as_str()?.into();
    Some(Reason { code, message: rejection.to_string() })
}
