//! An election in plain words: its terms, how far it has come, and its result.

use orderless_count::Rules;
use orderless_elections::{
    Base, Draft, Election, ElectionResult, Fate, Figures, Method, Motion, Question, RollFigures, Stage, Ties,
    TrusteeTerms,
};
use orderless_office::definition::time::{Zone, show};
use orderless_sdk::Time;
use serde::Serialize;
use serde_json::json;

use crate::{
    count::describe,
    output::{counted, one_line, table},
};

/// The word that JSON has for a value.
pub fn word(value: &impl Serialize) -> String {
    json!(value).as_str().unwrap_or_default().into()
}

/// In the election's zone.
fn when(time: Time, draft: &Draft) -> String {
    show(time, draft.zone.as_ref().and_then(|name| Zone::named(name).ok()).as_ref())
}

/// `closes_at` is the deadline in force.
pub fn terms(
    election: &str,
    draft: &Draft,
    closes_at: Option<Time>,
    trustees: Option<&TrusteeTerms>,
) -> String {
    let row = |label: &str, text: &str| vec![label.to_owned(), text.to_owned()];
    let time = |time: Option<Time>, otherwise: &str| time.map_or(otherwise.into(), |time| when(time, draft));
    let mut rows = vec![row("Election", election), row("Title", &draft.title)];
    rows.extend(draft.description.iter().map(|text| row("Description", text)));
    rows.extend(draft.contact.iter().map(|contact| row("Contact", contact)));
    rows.push(row("Opens", &time(draft.opens_at, "when an officer opens it")));
    rows.push(row("Deadline", &time(closes_at, "none")));
    if closes_at != draft.closes_at {
        rows.push(row("First deadline", &time(draft.closes_at, "none")));
    }
    rows.push(row(
        "Early close",
        if draft.early_close {
            "an officer may close it at any time"
        } else {
            "only once everyone has voted"
        },
    ));
    rows.push(row("Ballots", &secrecy(draft, trustees)));
    if let Some(least) = draft.secrecy.and_then(|secrecy| secrecy.least_turnout) {
        rows.push(row(
            "Least turnout",
            &format!("nothing is decrypted unless {least} of the opening roll vote"),
        ));
    }
    rows.push(row(
        "Ties",
        match draft.ties {
            Ties::Lot => "broken by lot",
            Ties::Listed => "go to the choice that is listed earlier",
        },
    ));
    let questions = (1..).zip(&draft.questions).map(|(number, one)| question(number, one));
    [table(rows)].into_iter().chain(questions).collect::<Vec<_>>().join("\n\n")
}

fn secrecy(draft: &Draft, trustees: Option<&TrusteeTerms>) -> String {
    if !draft.secret {
        return "not secret: the election officer can find out how each voter voted".into();
    }
    let who = match (trustees, draft.secrecy.and_then(|secrecy| secrecy.threshold)) {
        (Some(TrusteeTerms { orgs, threshold, .. }), _) if *threshold as usize == orgs.len() => {
            format!("all of {}", orgs.join(", "))
        }
        (Some(TrusteeTerms { orgs, threshold, .. }), _) => format!("any {threshold} of {}", orgs.join(", ")),
        (None, Some(threshold)) => format!("{threshold} organisations"),
        (None, None) => "several organisations".into(),
    };
    format!("secret: decrypting one would take {who} together")
}

fn heading(number: usize, question: &Question) -> String {
    let id = if question.id == question.title { String::new() } else { format!(" ({})", question.id) };
    format!("Question {number}: {}{id}", question.title)
}

fn question(number: usize, question: &Question) -> String {
    let seats = counted(question.seats as usize, "seat");
    let marks = question.most_marks();
    let rule = match (question.method, &question.motion) {
        (_, Some(terms)) => motion(terms),
        (Method::Plurality | Method::Motion, _) => format!("Plurality, {seats}; a voter marks up to {marks}"),
        (Method::Approval, _) => format!("Approval, {seats}; a voter marks up to {marks}"),
        (Method::Irv, _) => format!("Instant-runoff; a voter ranks up to {marks}"),
        (Method::Stv, _) => format!("Scottish STV, {seats}; a voter ranks up to {marks}"),
        (Method::Meek, _) => format!("Meek STV, {seats}; a voter ranks up to {marks}"),
        (Method::RankedPairs, _) => format!("Ranked Pairs, {seats}; a voter ranks up to {marks}"),
    };
    let labels: &[&str] = if question.motion.is_some() { &["For:", "Against:"] } else { &[] };
    let mut lines = vec![heading(number, question)];
    lines.extend(question.description.clone());
    lines.push(rule);
    for (index, choice) in question.choices.iter().enumerate() {
        let description = choice.description.as_ref().map(|text| format!(": {text}")).unwrap_or_default();
        lines.push(format!("{} {}{description}", labels.get(index).unwrap_or(&"-"), choice.name));
    }
    lines.iter().map(|line| one_line(line)).collect::<Vec<_>>().join("\n  ")
}

fn motion(Motion { threshold, base, quorum }: &Motion) -> String {
    let share = match threshold.strip_prefix('>') {
        _ if threshold == "majority" => "more than half".into(),
        Some(share) => {
            share.strip_prefix('=').map_or(format!("more than {share}"), |share| format!("at least {share}"))
        }
        None => format!("at least {threshold}"),
    };
    let base = match base {
        Base::Voting => "the votes for and against",
        Base::Present => "the votes, with abstentions",
        Base::Electorate => "the whole roll",
    };
    let quorum = quorum.as_ref().map(|quorum| format!("; the least turnout is {quorum}")).unwrap_or_default();
    format!("A motion, carried by {share} of {base}{quorum}")
}

pub fn officers(election: &Election) -> String {
    election.officers.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

/// How far it has come.
pub fn standing(election: &Election) -> String {
    let Election { election: name, draft, closes_at, .. } = election;
    let until = closes_at.map_or(", with no deadline".into(), |time| format!(" until {}", when(time, draft)));
    match (election.stage, draft.opens_at) {
        (Stage::Draft, _) => format!("{name:?} is a draft. It takes no ballot until an officer opens it."),
        (Stage::Keying, _) => format!("{name:?} is fixed, and the organisations are making its key."),
        (Stage::Scheduled, Some(opens_at)) => {
            format!(
                "{name:?} is fixed, but takes no ballot yet. Voting runs from {}{until}.",
                when(opens_at, draft)
            )
        }
        (Stage::Scheduled | Stage::Open, _) => format!("{name:?} is open{until}."),
        (Stage::Closed, _) => format!("{name:?} has closed, and the organisations are counting."),
        (Stage::Final, _) => format!("{name:?} has closed, and its result is final."),
        (Stage::Cancelled, _) => {
            format!("{name:?} was cancelled: {}", one_line(election.cancelled.as_deref().unwrap_or_default()))
        }
    }
}

/// Turnout, and what became of each ballot.
pub fn figures(figures: &Figures, roll: &RollFigures, is_final: bool, is_withheld: bool) -> String {
    let &Figures { on_roll, voted, ballots, counted, replaced, struck, spoiled } = figures;
    let so_far = if is_final { "" } else { " so far" };
    let fate = if is_final && !is_withheld { "counted" } else { "standing" };
    let permille = (u128::from(voted) * 1000).checked_div(on_roll.into()).unwrap_or(0);
    let mut lines = vec![
        format!(
            "On the roll: {on_roll}, of whom {voted} voted{so_far} ({}.{}%)",
            permille / 10,
            permille % 10
        ),
        format!(
            "Ballots: {ballots} = {counted} {fate} + {replaced} replaced by a later one + {struck} struck with their link + {spoiled} spoiled"
        ),
    ];
    let &RollFigures { voters, weight, added_late, struck, reissued, reweighed } = roll;
    if weight != voters {
        lines.push(format!(
            "The roll's weights add up to {weight}, and a ballot counts as its voter's weight"
        ));
    }
    if [added_late, struck, reissued, reweighed] != [0; 4] {
        lines.push(format!(
            "Changes to the roll after the opening: {added_late} added, {struck} struck, {reissued} given a new \
             link, {reweighed} reweighed"
        ));
    }
    lines.join("\n")
}

pub fn result(result: &ElectionResult, draft: &Draft) -> String {
    let title = one_line(&result.title);
    if let Some(reason) = &result.cancelled {
        return format!("{title} was cancelled, and has no result: {}", one_line(reason));
    }
    if result.fingerprint.is_none() {
        return format!("{title} has not opened, so it has no result yet.");
    }
    let mut parts = vec![if result.r#final {
        let closed_at = result.closed_at.or(result.closes_at).map(|time| when(time, draft));
        format!(
            "{title}: the final result{}",
            closed_at.map(|time| format!("\nVoting closed on {time}")).unwrap_or_default()
        )
    } else {
        format!("{title}: provisional figures, which can still change")
    }];
    parts.push(figures(&result.figures, &result.roll, result.r#final, result.withheld));
    for (number, question) in (1..).zip(&draft.questions) {
        let Some(count) = result.questions.0.get(&question.id) else { continue };
        let mut rules = Rules::new(count.method);
        rules.marks = Some(question.most_marks() as usize);
        let state = if result.r#final { "" } else { ", if voting closed now" };
        let is_weighted = result.roll.weight != result.roll.voters;
        let unit = if is_weighted { "Ballots by weight" } else { "Ballots" };
        parts.push(describe(Some(&format!("{}{state}", heading(number, question))), unit, count, &rules));
    }
    if result.withheld {
        parts.push(
            "The result is withheld: too few voted to keep the ballots secret, so none was decrypted.".into(),
        );
    } else if result.questions.0.is_empty() {
        parts.push("The questions are counted once voting has closed.".into());
    }
    parts.join("\n\n")
}

/// What a voter is told of a ballot.
pub fn fate(fate: Fate) -> &'static str {
    match fate {
        Fate::Cast => {
            "The ballot has been received. It will count unless it is replaced, its link is struck or reissued, \
             or the election is cancelled."
        }
        Fate::Counted => "The ballot was counted in the final result.",
        Fate::Replaced => "The ballot does not count: a later one was cast with the same link.",
        Fate::Struck => {
            "The ballot does not count: its link was struck from the roll, or replaced by a new one."
        }
        Fate::Spoiled => "The ballot could not be read, and counts as spoiled.",
        Fate::Cancelled => "The ballot does not count: the election was cancelled.",
        Fate::Withheld => {
            "The ballot stood, but too few voted for any ballot to be decrypted, so none was counted."
        }
        Fate::Unknown => "No ballot of this election is known by that tracker.",
    }
}
