//! Letters to print: one page of HTML that needs no other file, with a sheet of paper for each voter.

use std::fmt::Write;

use orderless_elections::Election;
use qrcode::{Color, QrCode};

use super::{
    compose::{Purpose, Reader, Telling, escaped, html_paragraphs, one_line},
    words::words,
};
use crate::{Error, Result, link::Code, register::Voter};

/// Letters in one part of a long roll. That is about 9 MB, which a gateway may hold for a slow reader.
pub(super) const LETTERS_PER_PART: usize = 2000;
/// The light border that a scanner needs around a QR code, in its modules.
const QUIET_ZONE: usize = 4;
/// A code is typed in groups of this many characters.
const GROUP: usize = 4;

/// One voter's letter.
pub(super) struct Letter<'a> {
    pub voter: &'a Voter,
    pub code: Code,
    pub link: String,
}

/// `page` is the address at which a code is typed.
pub(super) fn document(election: &Election, page: &str, letters: &[Letter]) -> Result<String> {
    let mut html = format!(
        "<!doctype html>\n<html lang=\"{}\">\n<meta charset=\"utf-8\">\n<title>{}</title>\n<style>\n{}</style>\n",
        words(election.draft.language.unwrap_or_default()).code,
        escaped(&one_line(&election.draft.title)),
        include_str!("letters.css"),
    );
    for letter in letters {
        html.push_str(&sheet(election, page, letter)?);
    }
    Ok(html + "</html>\n")
}

/// It leaves out the election's description, which could run over the page and into another voter's envelope.
fn sheet(election: &Election, page: &str, Letter { voter, code, link }: &Letter) -> Result<String> {
    let reader = Reader::of(voter);
    let telling = Telling::new(election, &reader);
    let words = telling.words;
    let addressee = voter.name.iter().filter(|name| **name != voter.voter).chain([&voter.voter]);
    let addressee: Vec<String> = addressee.map(|line| escaped(&one_line(line))).collect();
    let characters: Vec<char> = code.as_str().chars().collect();
    let groups: Vec<String> = characters.chunks(GROUP).map(String::from_iter).collect();
    Ok(format!(
        include_str!("letter.html"),
        language = words.code,
        addressee = addressee.join("<br>"),
        title = escaped(&telling.title()),
        introduction = html_paragraphs(&telling.introduction(Purpose::Invitation)),
        qr_code = qr_code(link)?,
        scan = words.scan,
        or_type = words.or_type,
        page = escaped(page),
        your_code = words.your_code,
        code = groups.join(" "),
        personal = if reader.signs_in { words.letter_with_sign_in } else { words.personal_letter },
        terms = html_paragraphs(&telling.terms()),
    ))
}

/// Each run of dark modules is one stroke, which keeps thousands of codes small.
fn qr_code(link: &str) -> Result<String> {
    let code = QrCode::new(link).map_err(|_| Error::invalid("the link is too long for a QR code"))?;
    let mut path = String::new();
    for (y, row) in code.to_colors().chunks(code.width()).enumerate() {
        write!(path, "M{QUIET_ZONE} {}.5", y + QUIET_ZONE).expect("a string takes any text");
        for run in row.chunk_by(PartialEq::eq) {
            match run[0] {
                Color::Dark => write!(path, "h{}", run.len()),
                Color::Light => write!(path, "m{} 0", run.len()),
            }
            .expect("a string takes any text");
        }
    }
    let side = code.width() + 2 * QUIET_ZONE;
    Ok(format!(
        r##"<svg viewBox="0 0 {side} {side}" shape-rendering="crispEdges" aria-hidden="true"><path stroke="#000" d="{path}"/></svg>"##
    ))
}
