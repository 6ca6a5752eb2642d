//! What the routes of an election's life take and answer.

use orderless_elections::{Draft, Election};
use orderless_office::definition::{Definition, Warning};
use orderless_sdk::Time;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Described;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ElectionsWanted {
    /// The `next` of the page before.
    pub after: Option<String>,
    /// How many to list.
    pub limit: Option<u32>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Preview {
    /// Only answer with what was understood, and change nothing.
    #[serde(default)]
    pub preview: bool,
}

/// What a definition was taken to mean.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "ElectionUnderstood")]
pub(super) struct Understood {
    /// The election's name.
    election: String,
    /// With all that was left out filled in.
    draft: Described<Draft>,
    /// What is allowed, but may be a slip.
    warnings: Vec<Warning>,
}

impl From<Definition> for Understood {
    fn from(Definition { election, draft, warnings, .. }: Definition) -> Self {
        Self { election, draft: Described(draft), warnings }
    }
}

/// An election as it stands, and its public pages.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Election")]
pub(super) struct Shown {
    #[serde(flatten)]
    pub election: Described<Election>,
    /// Where a voter types a code or checks a tracker.
    pub vote_url: String,
    /// Where anyone sees the final result.
    pub result_url: String,
}

/// Each is `name@org`, or a name of the caller's organisation.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Officers {
    /// The client who becomes an officer.
    pub appoint: Option<String>,
    /// The client who stops being one.
    pub dismiss: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewDeadline {
    /// As people type it, such as `2027-03-01 18:00 Europe/Berlin`.
    pub closes_at: String,
    /// The zone that it is read in if it names none. By default the election's.
    pub zone: Option<String>,
}

/// A deadline, as it was understood.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "ElectionDeadline")]
pub(super) struct Deadline {
    pub closes_at: Described<Time>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Cancellation {
    /// One line, which voters are shown.
    pub reason: String,
}

/// What the network or the roll mean for a secret election.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "ElectionWarnings")]
pub(super) struct Warnings {
    pub warnings: Vec<Warning>,
}
