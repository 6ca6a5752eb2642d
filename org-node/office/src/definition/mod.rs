//! An election as an officer writes it, in JSON or TOML, and the draft that it stands for.
//!
//! What may be left out is filled in, whatever is wrong is refused with its field, and what is probably a slip gets a
//! warning.

mod document;
mod fields;
mod question;
pub mod time;
mod warnings;

use orderless_elections::{Draft, Secrecy, check_name};
use orderless_sdk::Time;
use orderless_spelling::tidy;
use serde_json::Value;
pub use warnings::Warning;

use self::{fields::Fields, time::Zone};
use crate::{Error, Result};

/// A draft as JSON has a fifth of this at most, which leaves room for layout and comments.
pub const MAX_DEFINITION_BYTES: usize = 1 << 20;

/// An election's file, understood.
#[derive(Clone, Debug)]
pub struct Definition {
    pub election: String,
    /// The officers beside its creator, as they were written.
    pub officers: Option<Vec<String>>,
    pub draft: Draft,
    pub warnings: Vec<Warning>,
}

impl Definition {
    /// Reads JSON or TOML. `known` is the name of the election that it revises, which it need not repeat.
    pub fn read(text: &str, known: Option<&str>, now: Time) -> Result<Self> {
        let document = document::parse(text)?;
        let fields = Fields::of(&document, String::new(), fields::ELECTION)?;
        let election = name(&fields, known)?;
        let draft = draft(&fields, &election, now)?;
        draft.check(now)?;
        let officers = fields.list("officers", fields::line)?;
        Ok(Self { election, officers, warnings: warnings::of(&draft, now), draft })
    }
}

fn name(fields: &Fields, known: Option<&str>) -> Result<String> {
    let election = match (fields.line("election")?.map(|name| tidy(&name)), known.map(tidy)) {
        (Some(written), Some(known)) if written != known => {
            let message = format!("this is {written:?}, not {known:?}; an election keeps its name");
            return Err(Error::invalid_field("election", message));
        }
        (written, known) => written.or(known),
    };
    let election = election.ok_or_else(|| fields.missing("election", "a short name for its links"))?;
    check_name(&election)?;
    Ok(election)
}

fn draft(fields: &Fields, election: &str, now: Time) -> Result<Draft> {
    let zone = fields.line("zone")?.map(|name| Zone::named(&name));
    let zone = zone.transpose().map_err(|cause| Error::invalid_field("zone", cause))?;
    let read_time = |key| {
        let read = fields.line(key)?.map(|text| time::read(&text, zone.as_ref(), now));
        read.transpose().map_err(|cause| Error::invalid_field(key, cause))
    };
    let opens_at = read_time("opens_at")?;
    let closes_at = read_time("closes_at")?;
    // Whoever writes a deadline in a zone wants the mail to give it so.
    let zone_of_times = [&closes_at, &opens_at].into_iter().flatten().find_map(|read| read.zone.as_ref());
    let zone = zone.as_ref().or(zone_of_times).map(|zone| zone.name().into());

    let language = fields.word("language")?;
    let mut position = 0;
    let questions = fields.list("questions", |value: &Value, path| {
        position += 1;
        question::read(value, path, position, language.unwrap_or_default())
    })?;
    Ok(Draft {
        title: fields.line("title")?.unwrap_or_else(|| election.into()),
        description: fields.text("description")?,
        contact: fields.line("contact")?,
        language,
        zone,
        opens_at: opens_at.map(|read| read.time),
        closes_at: closes_at.map(|read| read.time),
        early_close: fields.flag("early_close")?.unwrap_or(false),
        secret: fields.flag("secret")?.unwrap_or(true),
        secrecy: fields.get("secrecy", secrecy)?,
        ties: fields.word("ties")?.unwrap_or_default(),
        questions: questions.ok_or_else(|| fields.missing("questions", "a list of what voters are asked"))?,
    })
}

fn secrecy(value: &Value, path: String) -> Result<Secrecy> {
    let fields = Fields::of(value, path, fields::SECRECY)?;
    Ok(Secrecy {
        threshold: fields.number("threshold")?,
        least_turnout: fields.number("least_turnout")?.map(u64::from),
        free_changes: fields.number("free_changes")?.map(u64::from),
    })
}

#[cfg(test)]
mod tests;
