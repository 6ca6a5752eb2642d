//! One question of an election's file.

use orderless_elections::{Choice, Language, Method, Motion, Question};
use orderless_spelling::tidy;
use serde_json::Value;

use super::fields::{self, Fields};
use crate::Result;

const MAJORITY: &str = "majority";

/// `position` counts from 1.
pub(super) fn read(value: &Value, path: String, position: usize, language: Language) -> Result<Question> {
    let fields = Fields::of(value, path, fields::QUESTION)?;
    let id = fields.line("id")?.map_or_else(|| format!("q{position}"), |id| tidy(&id));
    let methods = || format!("one of {}", fields::words_of::<Method>());
    let method = fields.word("method")?.ok_or_else(|| fields.missing("method", &methods()))?;
    let is_motion = method == Method::Motion;
    let choices = fields.list("choices", choice)?.or_else(|| is_motion.then(|| yes_and_no(language)));
    let by_majority = || Motion { threshold: MAJORITY.into(), base: Default::default(), quorum: None };
    Ok(Question {
        title: fields.line("title")?.unwrap_or_else(|| id.clone()),
        id,
        description: fields.text("description")?,
        method,
        seats: fields.number("seats")?.unwrap_or(1),
        choices: choices.ok_or_else(|| fields.missing("choices", "a list of what can be voted for"))?,
        marks: fields.number("marks")?,
        motion: fields.get("motion", motion)?.or_else(|| is_motion.then(by_majority)),
    })
}

fn choice(value: &Value, path: String) -> Result<Choice> {
    if !value.is_object() {
        return Ok(Choice { name: fields::line(value, path)?, description: None });
    }
    let fields = Fields::of(value, path, fields::CHOICE)?;
    let name = fields.line("name")?.ok_or_else(|| fields.missing("name", "what the ballot calls it"))?;
    Ok(Choice { name, description: fields.text("description")? })
}

fn motion(value: &Value, path: String) -> Result<Motion> {
    let fields = Fields::of(value, path, fields::MOTION)?;
    let compact = |text: String| text.split_whitespace().collect::<String>().to_lowercase();
    Ok(Motion {
        threshold: fields.line("threshold")?.map_or_else(|| MAJORITY.into(), compact),
        base: fields.word("base")?.unwrap_or_default(),
        quorum: fields.line("quorum")?.map(compact),
    })
}

fn yes_and_no(language: Language) -> Vec<Choice> {
    let names = match language {
        Language::En => ["Yes", "No"],
        Language::Fr => ["Oui", "Non"],
        Language::De => ["Ja", "Nein"],
        Language::Es => ["Sí", "No"],
    };
    names.map(|name| Choice { name: name.into(), description: None }).into()
}
