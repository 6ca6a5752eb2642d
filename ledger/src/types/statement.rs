//! What the organisations add to a seal's outcome from format 2 on. It is the outcome's last event, and so is signed
//! with it.

use orderless_abi::{Event, Hash, Json, terms::Terms};
use serde::{Deserialize, Serialize};

use super::ordered::Outcome;
use crate::format::encoding::Malformed;

/// A contract's events are named by identifiers, so none has this name.
const EVENT: &str = "orderless:statement";

/// That an outcome has one also shows that its final set gives each transaction's fate.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Statement {
    pub(crate) terms: Option<Terms>,
    /// Of the JSON of a result that was too large to carry.
    pub(crate) result_sha256: Option<Hash>,
    /// The last of the contract's events, for which there was no room.
    pub(crate) events_left_out: u32,
}

impl Statement {
    pub(crate) fn into_event(self) -> Event {
        Event { name: EVENT.into(), data: Json::of(&self).expect("a statement has only text keys") }
    }
}

impl Outcome {
    /// The events that the contract emitted.
    pub fn contract_events(&self) -> &[Event] {
        match self.events.split_last() {
            Some((last, others)) if self.final_set.is_some() && last.name == EVENT => others,
            _ => &self.events,
        }
    }

    /// The terms that a seal binds.
    pub fn terms(&self) -> Option<Terms> {
        self.statement().ok()??.terms
    }

    pub(crate) fn statement(&self) -> Result<Option<Statement>, Malformed> {
        let event = self.events.get(self.contract_events().len());
        let statement = event.map(|event| event.data.parse()).transpose();
        statement.map_err(|cause| Malformed::new("statement", cause))
    }
}
