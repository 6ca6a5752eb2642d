//! Puts a mail's words together, as plain text and as HTML. Whatever a user wrote stays text in both.

use jiff::tz::TimeZone;
use orderless_elections::{Election, Language, TrusteeTerms};
use orderless_ledger::Timestamp;
use schemars::JsonSchema;
use serde::Serialize;

use super::words::{Words, words};
use crate::register::Voter;

/// Why a voter is written to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Invitation,
    Reminder,
    LostLink,
}

/// Whom a mail or a letter is for.
pub(super) struct Reader<'a> {
    pub name: Option<&'a str>,
    pub language: Option<Language>,
    /// Whether the voter had another link before.
    pub is_reissued: bool,
    /// Whether the link works only with a sign-in.
    pub signs_in: bool,
}

impl<'a> Reader<'a> {
    pub fn of(voter: &'a Voter) -> Self {
        Self {
            name: voter.name.as_deref(),
            language: voter.language,
            is_reissued: voter.reissued,
            signs_in: voter.second_half.is_some(),
        }
    }
}

/// What a mail says.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "MailText")]
pub struct Text {
    /// Its subject.
    pub subject: String,
    /// Its text for programs that show no HTML.
    pub plain: String,
    /// The same words as a page.
    pub html: String,
}

/// An election as one reader is told of it. Each paragraph is plain text, which may have several lines.
pub(super) struct Telling<'a> {
    pub words: &'static Words,
    election: &'a Election,
    reader: &'a Reader<'a>,
}

impl<'a> Telling<'a> {
    pub fn new(election: &'a Election, reader: &'a Reader<'a>) -> Self {
        Self {
            words: words(reader.language.or(election.draft.language).unwrap_or_default()),
            election,
            reader,
        }
    }

    pub fn title(&self) -> String {
        one_line(&self.election.draft.title)
    }

    /// The greeting, and why the reader is written to.
    pub fn introduction(&self, purpose: Purpose) -> Vec<String> {
        let words = self.words;
        let greeting = match self.reader.name.map(one_line).filter(|name| !name.is_empty()) {
            Some(name) => fill(words.greeting_by_name, &name),
            None => words.greeting.into(),
        };
        let reason = match purpose {
            Purpose::Invitation => words.invitation,
            Purpose::Reminder => words.reminder,
            Purpose::LostLink => words.lost,
        };
        let mut paragraphs = vec![greeting, fill(reason, &self.title())];
        if self.reader.is_reissued {
            paragraphs.push(words.replaces.into());
        }
        paragraphs
    }

    pub fn description(&self) -> Option<String> {
        let lines = self.election.draft.description.as_ref()?.trim().lines();
        Some(lines.map(one_line).collect::<Vec<_>>().join("\n")).filter(|text| !text.is_empty())
    }

    /// The times, who can read a ballot, and whom to ask.
    pub fn terms(&self) -> Vec<String> {
        let words = self.words;
        let Election { draft, opened_at, closes_at, .. } = self.election;
        let start = draft.opens_at.max(*opened_at);
        let mut times = Vec::from_iter(start.map(|start| fill(words.starts, &self.time(start.into()))));
        times.push(closes_at.map_or(words.no_end.into(), |end| fill(words.ends, &self.time(end.into()))));
        times.push(if draft.early_close { words.early_close } else { words.close_when_all_voted }.into());
        let mut paragraphs = vec![words.opening_casts_nothing.into(), times.join("\n")];
        paragraphs.push(self.secrecy());
        let contact = draft.contact.as_deref().map(one_line).filter(|contact| !contact.is_empty());
        paragraphs.push(contact.map_or(words.no_contact.into(), |contact| fill(words.contact, &contact)));
        paragraphs
    }

    /// Who can read a ballot, or would have to collude for that.
    fn secrecy(&self) -> String {
        let words = self.words;
        let Some(TrusteeTerms { orgs, threshold, .. }) = &self.election.trustees else {
            return if self.election.draft.secret { words.secret } else { words.not_secret }.into();
        };
        let sentence =
            if *threshold as usize == orgs.len() { words.secret_from_all } else { words.secret_from_any };
        fill(&sentence.replace("{count}", &threshold.to_string()), &one_line(&orgs.join(", ")))
    }

    /// In the election's zone, which it names. A zone that is not known gives UTC, and says so.
    fn time(&self, time: Timestamp) -> String {
        let words = self.words;
        let zone = self.election.draft.zone.as_deref().and_then(|name| TimeZone::get(name).ok());
        let micros = i64::try_from(time.0).ok();
        let instant = micros.and_then(|micros| jiff::Timestamp::from_microsecond(micros).ok());
        let local = instant.unwrap_or(jiff::Timestamp::MAX).to_zoned_datetime(zone.unwrap_or(TimeZone::UTC));
        let day = if local.day() == 1 { words.first_of_month.into() } else { local.day().to_string() };
        let date = words
            .date
            .replace("{weekday}", words.weekdays[local.weekday().to_monday_zero_offset() as usize])
            .replace("{day}", &day)
            .replace("{month}", words.months[local.month() as usize - 1])
            .replace("{year}", &local.year().to_string())
            .replace("{time}", &local.strftime("%H:%M").to_string());
        match local.time_zone().iana_name().filter(|name| *name != "UTC") {
            Some(name) => format!("{date} ({}, UTC{})", name.replace('_', " "), local.strftime("%:z")),
            None => format!("{date} (UTC)"),
        }
    }

    pub fn mail(&self, purpose: Purpose, link: &str) -> Text {
        self.write(purpose, link, None)
    }

    /// The same, marked as a test.
    pub fn test_mail(&self, purpose: Purpose, link: &str) -> Text {
        let text = self.write(purpose, link, Some(self.words.test));
        Text { subject: fill(self.words.test_subject, &text.subject), ..text }
    }

    fn write(&self, purpose: Purpose, link: &str, preface: Option<&str>) -> Text {
        let words = self.words;
        let subject = match purpose {
            Purpose::Invitation => words.invitation_subject,
            Purpose::Reminder => words.reminder_subject,
            Purpose::LostLink => words.lost_subject,
        };
        // A mail program would decode what looks like one of RFC 2047's encoded words.
        let subject = fill(subject, &self.title()).replace("=?", "= ?");
        let mut before = Vec::from_iter(preface.map(String::from));
        before.extend(self.introduction(purpose));
        before.extend(self.description());
        let personal = if self.reader.signs_in { words.personal_with_sign_in } else { words.personal };
        let mut after = vec![personal.to_owned()];
        after.extend(self.terms());
        let plain =
            format!("{}\n\n{}\n{link}\n\n{}\n", before.join("\n\n"), words.your_link, after.join("\n\n"));
        let html = format!(
            include_str!("mail.html"),
            language = words.code,
            subject = escaped(&subject),
            before = html_paragraphs(&before),
            link = escaped(link),
            button = words.button,
            your_link = words.your_link,
            after = html_paragraphs(&after),
        );
        Text { subject, plain, html }
    }
}

fn fill(sentence: &str, value: &str) -> String {
    sentence.replacen("{}", value, 1)
}

/// Without what could break a line, or turn the words around it.
pub(super) fn one_line(text: &str) -> String {
    let is_gap = |character: char| character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
    let reorders = |character: char| matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(is_gap, " ").replace(reorders, "").trim().into()
}

pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn html_paragraphs(paragraphs: &[String]) -> String {
    let html = paragraphs.iter().map(|text| format!("<p>{}</p>", escaped(text).replace('\n', "<br>\n")));
    html.collect::<Vec<_>>().join("\n")
}
