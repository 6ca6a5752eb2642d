//! What a proof shows, in plain sentences. The JavaScript client has the same ones, and vectors hold both to them.

use orderless_abi::{
    Hash, TxId,
    terms::{Decision, Listed, Roll, Terms},
};

use crate::types::{fate::Fate, statement::Statement};

pub(super) fn lone_signer(org: &str) -> String {
    format!(
        "Only {org} has signed it, and could have made it up alone. That is accepted because this network never \
         had more than three members."
    )
}

pub(super) const RELAYED: &str = "Its transactions only carried what others had signed, so it does not show whether a \
                                  ballot counted. Check that by its tracker.";

/// What a result certificate does not show.
pub(super) fn left_open(scope: &str, statement: Option<&Statement>) -> Vec<String> {
    let mut warnings = Vec::new();
    if statement.is_none_or(|statement| statement.terms.is_none()) {
        warnings.push(format!(
            "The terms are not bound: it does not show who created {}, or its choices, roll or deadline.",
            quoted(scope)
        ));
    }
    let Some(statement) = statement else {
        warnings.push(
            "It is of format 1, which does not show whether a ballot was replaced by a later one.".into(),
        );
        return warnings;
    };
    if let Some(hash) = statement.result_sha256 {
        warnings.push(format!("The result is too large to be carried here. Its SHA-256 is {hash}."));
    }
    if statement.events_left_out > 0 {
        warnings.push(format!("There was no room for {} of its events.", statement.events_left_out));
    }
    warnings
}

pub(super) fn summary(scope: &str, statement: Option<&Statement>, fates: &[(TxId, Fate)]) -> Vec<String> {
    let terms = statement.and_then(|statement| statement.terms.as_ref());
    let mut sentences = terms.map(|terms| of_terms(scope, terms)).unwrap_or_default();
    for (id, fate) in fates {
        let what = match fate {
            Fate::Counted if statement.is_none() => "is in the final set, but may have been replaced",
            Fate::Counted if terms.is_some_and(|terms| terms.may_void || terms.is_relayed()) => {
                "is in the final set"
            }
            Fate::Counted => "was counted",
            Fate::Replaced => "was replaced by a later one, and does not count",
            Fate::PartlyReplaced => "was partly replaced, and counts only in part",
            Fate::Spoiled => "is spoiled by a different ballot with the same clock, and does not count",
        };
        sentences.push(format!("Transaction {id} {what}."));
    }
    sentences
}

fn of_terms(scope: &str, terms: &Terms) -> Vec<String> {
    let mut sentences = vec![format!("{} was created by {}.", quoted(scope), quoted(&terms.creator))];
    if let Some(choices) = &terms.choices {
        sentences.push(format!("Its choices were {}.", joined(choices)));
    }
    sentences.push(match &terms.roll {
        Some(Roll { names, sha256 }) if terms.is_relayed() && *sha256 == Hash::default() => {
            format!("Only the {} on its roll could take part.", names.count)
        }
        Some(Roll { names, sha256 }) if terms.is_relayed() => {
            format!("Only the {} on its roll could take part. The roll's SHA-256 is {sha256}.", names.count)
        }
        Some(Roll { names, sha256 }) => format!(
            "Only the {} on its roll could take part: {}. The roll's SHA-256 is {sha256}.",
            names.count,
            listed(names)
        ),
        None => {
            "It had no roll, so any client could take part, unless governance restricted who may call.".into()
        }
    });
    sentences.push(of_closing(terms));
    for (noun, value) in &terms.other {
        sentences.push(format!("Its {} was {}.", escaped(noun), quoted(value)));
    }
    sentences.extend(terms.decision.as_ref().map(|decision| match decision {
        Decision::Won(winners) => format!("{} won.", listed(winners)),
        Decision::Tied(tied) => format!("Nobody won: {} are tied.", listed(tied)),
        Decision::Nobody(why) => format!("Nobody won: {}.", escaped(why)),
    }));
    sentences
}

fn of_closing(terms: &Terms) -> String {
    let when = terms.closed_at.as_ref().map(|time| format!(", at {}", escaped(time))).unwrap_or_default();
    match terms.closes_at.as_deref().map(escaped) {
        Some(deadline) if terms.closed_early => {
            format!("Its deadline was {deadline}, but it was closed early{when}.")
        }
        Some(deadline) => format!("It ran until its deadline, {deadline}."),
        None => format!("It had no deadline, and was closed by a call{when}."),
    }
}

fn listed(Listed { count, first }: &Listed) -> String {
    match (*count as usize).saturating_sub(first.len()) {
        0 => joined(first),
        more => format!("{} and {more} more", joined(first)),
    }
}

fn joined(names: &[String]) -> String {
    if names.is_empty() {
        return "none".into();
    }
    names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// A stranger's text can neither end its quotes, nor start a line, nor reorder the sentence around it.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\0'..='\u{1f}' | '\u{7f}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            format!("\\u{:04x}", u32::from(character))
        }
        _ => character.into(),
    };
    text.chars().map(escape).collect()
}
