//! An election's terms, whether the lane has agreed on them or a call has published them.

use std::collections::{BTreeMap, BTreeSet};

use orderless_sdk::prelude::*;
use orderless_spelling::{fold, tidy};

use crate::types::Error;

/// Every tally lists them all.
const MAX_CHOICES: usize = 1000;
/// Every ballot reads all of the published terms.
const MAX_PUBLISHED_ROLL: usize = 1000;

#[data]
pub(crate) struct Terms {
    pub creator: ClientId,
    pub choices: Vec<String>,
    pub roll_size: Option<u64>,
    pub closes_at: Option<Time>,
}

/// What `open` publishes. The election's id is the hash of this.
#[data]
pub(crate) struct Opening {
    pub creator: ClientId,
    pub title: String,
    pub choices: Vec<String>,
    /// Each voter, with the key that it must use if one is pinned.
    pub roll: Option<BTreeMap<ClientId, Option<Hash>>>,
}

impl Opening {
    pub(crate) fn new(
        creator: ClientId,
        title: String,
        choices: Vec<String>,
        roll: Option<BTreeSet<ClientId>>,
        keys: &BTreeMap<ClientId, Hash>,
    ) -> Result<Self, Error> {
        let count = roll.as_ref().map_or(0, BTreeSet::len);
        ensure!(count <= MAX_PUBLISHED_ROLL, Error::LongRoll { count, most: MAX_PUBLISHED_ROLL });
        let with_key = |voter: ClientId| {
            let key = keys.get(&voter).copied();
            (voter, key)
        };
        let roll = roll.map(|roll| roll.into_iter().map(with_key).collect());
        Ok(Self { creator, title, choices, roll })
    }

    pub(crate) fn into_terms(self) -> Terms {
        let roll_size = self.roll.map(|roll| roll.len() as u64);
        Terms { creator: self.creator, choices: self.choices, roll_size, closes_at: None }
    }

    pub(crate) fn admit(&self, call: &Call, election: &str) -> Result<(), Error> {
        let Some(roll) = &self.roll else { return Ok(()) };
        let voter = call.client();
        let lookalike = || roll.keys().find(|entry| fold(entry.as_str()) == fold(voter.as_str())).cloned();
        admit(call, election, roll.get(&voter).copied(), lookalike)
    }
}

/// Refuses a caller that has no `entry` on the roll, or another key than the entry pins.
pub(crate) fn admit(
    call: &Call,
    election: &str,
    entry: Option<Option<Hash>>,
    lookalike: impl FnOnce() -> Option<ClientId>,
) -> Result<(), Error> {
    if entry.is_some_and(|pinned| pinned.is_none_or(|key| key == call.client_key())) {
        return Ok(());
    }
    let election = election.to_owned();
    let voter = call.client();
    if entry.is_some() {
        return Err(Error::WrongKey { election, voter });
    }
    Err(match lookalike() {
        Some(entry) => Error::OtherSpellingOnRoll { election, voter, entry },
        None => Error::NotOnRoll { election, voter },
    })
}

/// The choice that a voter's text means: its position, and the election's own spelling.
pub(crate) fn choice_meant(choices: &[String], election: &str, text: &str) -> Result<(u16, String), Error> {
    let tidied = tidy(text);
    let alike: Vec<_> = (0..).zip(choices).filter(|(_, choice)| tidy(choice) == tidied).collect();
    // An election of format 1 can have one choice in two spellings, and then neither is meant.
    if let [(position, choice)] = alike[..] {
        return Ok((position, choice.clone()));
    }
    Err(Error::UnknownChoice {
        election: election.into(),
        choice: text.into(),
        choices: choices.iter().cloned().collect(),
    })
}

/// Checks what `create` and `open` have in common.
pub(crate) fn check(
    context: &impl Context,
    choices: &[String],
    roll: Option<&BTreeSet<ClientId>>,
    keys: &BTreeMap<ClientId, Hash>,
) -> Result<(), Refusal> {
    check_choices(choices)?;
    check_roll(roll, keys)?;
    if let Some(roll) = roll {
        check_orgs(context, roll)?;
    }
    Ok(())
}

fn check_choices(choices: &[String]) -> Result<(), Refusal> {
    let count = choices.len();
    ensure!((1..=MAX_CHOICES).contains(&count), Error::BadChoices { count, most: MAX_CHOICES });
    let mut seen = BTreeSet::new();
    for choice in choices {
        Names::check("choice", choice)?;
        ensure!(seen.insert(tidy(choice)), Error::RepeatedChoice { choice: choice.clone() });
    }
    Ok(())
}

fn check_roll(roll: Option<&BTreeSet<ClientId>>, keys: &BTreeMap<ClientId, Hash>) -> Result<(), Error> {
    ensure!(roll.is_none_or(|roll| !roll.is_empty()), Error::EmptyRoll);
    match keys.keys().find(|voter| roll.is_none_or(|roll| !roll.contains(voter))) {
        Some(voter) => Err(Error::KeyWithoutVoter { voter: voter.clone() }),
        None => Ok(()),
    }
}

fn check_orgs(context: &impl Context, roll: &BTreeSet<ClientId>) -> Result<(), Error> {
    let orgs: BTreeSet<String> = context.organisations().into_iter().collect();
    match roll.iter().find(|voter| !orgs.contains(voter.org())) {
        Some(voter) => Err(Error::UnknownOrg { voter: voter.clone(), orgs: orgs.into_iter().collect() }),
        None => Ok(()),
    }
}
