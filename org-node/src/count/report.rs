//! A count for people: its rounds as a table, what happened in each, and the result.

use orderless_count::{
    BrokenBy, Count, Decision, Method, MotionResult, Reason, Round, Rules, Tie, TieOver, Verdict, Votes,
};

use crate::output::{counted, one_line, table};

/// Rounds that do not fit in this many columns go in a further table.
const WIDTH: usize = 110;
/// Even beside very long names.
const LEAST_ROUNDS_IN_A_TABLE: usize = 3;

/// `unit` is what the figures of the ballots are called.
pub fn describe(title: Option<&str>, unit: &str, count: &Count, rules: &Rules) -> String {
    let mut parts = vec![heading(title, unit, count, rules)];
    parts.extend(tables(count));
    parts.push(if count.pairs.is_empty() { events(count) } else { pairs(count) });
    parts.push(count.ties.iter().map(tie).collect::<Vec<_>>().join("\n"));
    parts.push(match &count.motion {
        Some(motion) => verdict(motion, count.ballots.cast),
        None if count.winners.is_empty() => "Nobody is elected: there is no valid vote.".into(),
        None => format!("Elected: {}", listed(&count.winners)),
    });
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n")
}

/// Names often have commas of their own.
fn listed(names: &[String]) -> String {
    names.iter().map(|name| one_line(name)).collect::<Vec<_>>().join("; ")
}

fn heading(title: Option<&str>, unit: &str, count: &Count, rules: &Rules) -> String {
    let seats = counted(count.seats, "seat");
    let mut lines: Vec<String> = title.map(one_line).into_iter().collect();
    lines.push(match count.method {
        Method::Plurality => {
            format!("Plurality, {seats}, {} a ballot", counted(rules.marks.unwrap_or(count.seats), "mark"))
        }
        Method::Approval => format!("Approval, {seats}"),
        Method::Motion => "Motion".into(),
        Method::InstantRunoff => "Instant-runoff".into(),
        Method::ScottishStv => format!("Scottish STV, {seats}"),
        Method::Meek => format!("Meek STV, {seats}"),
        Method::RankedPairs => format!("Ranked Pairs, {seats}"),
        _ => seats,
    });
    let ballots = count.ballots;
    lines.push(format!(
        "{unit}: {} cast, of which {} valid, {} blank and {} spoiled",
        ballots.cast, ballots.valid, ballots.blank, ballots.spoiled
    ));
    if !rules.withdrawn.is_empty() {
        lines.push(format!("Withdrawn: {}", listed(&rules.withdrawn)));
    }
    lines.join("\n")
}

/// A label, and a cell for each round.
fn rows(count: &Count) -> Vec<(&str, Vec<String>)> {
    let cells = |figure: &dyn Fn(&Round) -> Option<Votes>| -> Vec<String> {
        count.rounds.iter().map(|round| figure(round).map_or("-".into(), String::from)).collect()
    };
    let headings = match count.method {
        Method::RankedPairs => vec!["First preferences".into()],
        method if !method.is_ranked() => vec!["Votes".into()],
        _ => (1..=count.rounds.len()).map(|number| format!("Round {number}")).collect(),
    };
    let mut rows = vec![("", headings)];
    for name in &count.candidates {
        rows.push((name, cells(&|round| round.totals.get(name).copied())));
    }
    if count.rounds.iter().any(|round| round.exhausted.units() > 0) {
        let label = if count.method == Method::RankedPairs { "(shared)" } else { "(exhausted)" };
        rows.push((label, cells(&|round| Some(round.exhausted))));
    }
    if count.rounds.iter().any(|round| round.lost.units() > 0) {
        rows.push(("(lost by fractions)", cells(&|round| Some(round.lost))));
    }
    if count.rounds.iter().any(|round| round.quota.is_some()) {
        let label = if count.method == Method::InstantRunoff { "(majority)" } else { "(quota)" };
        rows.push((label, cells(&|round| round.quota)));
    }
    rows
}

fn tables(count: &Count) -> Vec<String> {
    let rows = rows(count);
    let label_width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    let width = rows.iter().flat_map(|(_, cells)| cells).map(String::len).max().unwrap_or(0);
    let fitting = (WIDTH.saturating_sub(label_width) / (width + 2)).max(LEAST_ROUNDS_IN_A_TABLE);
    let table_from = |first: usize| {
        table(rows.iter().map(|(label, cells)| {
            let figures = cells.iter().skip(first).take(fitting).map(|cell| format!("{cell:>width$}"));
            [label.to_string()].into_iter().chain(figures).collect()
        }))
    };
    (0..count.rounds.len()).step_by(fitting).map(table_from).collect()
}

fn events(count: &Count) -> String {
    if !count.method.is_ranked() {
        return String::new();
    }
    let mut lines = Vec::new();
    for (number, round) in (1..).zip(&count.rounds) {
        let transfer = round.surplus_of.iter().map(|name| format!("The surplus of {name} is transferred."));
        let events = transfer.chain(round.elected.iter().chain(&round.excluded).map(decision));
        for (index, event) in events.enumerate() {
            lines.push(vec![if index == 0 { format!("Round {number}") } else { String::new() }, event]);
        }
    }
    table(lines)
}

fn decision(decision: &Decision) -> String {
    let fate = match decision.reason {
        Reason::Majority => "elected with a majority",
        Reason::Quota => "elected with the quota",
        Reason::Remaining => "elected, since no more continue than seats are left",
        Reason::FewestVotes => "excluded with the fewest votes",
        Reason::CannotWin => "excluded with others, who together cannot catch up",
        Reason::SeatsFilled => "excluded, since the seats are filled",
        _ => "elected",
    };
    format!("{} is {fate}.", decision.name)
}

fn pairs(count: &Count) -> String {
    let rows = count.pairs.iter().map(|pair| {
        let remark = if pair.locked { "" } else { "set aside, since it would close a cycle" };
        let figures = format!("{} to {}", pair.in_favour, pair.against);
        vec![pair.winner.clone(), "over".into(), pair.loser.clone(), figures, remark.into()]
    });
    format!("{}\n\nOrder: {}", table(rows), listed(&count.ranking))
}

fn tie(tie: &Tie) -> String {
    let outcome = match tie.over {
        TieOver::Exclusion => "Excluded",
        TieOver::Surplus => "Transferred first",
        TieOver::Ranking => "Placed in order",
        _ => "Chosen",
    };
    let rule = match tie.by {
        BrokenBy::EarlierRound => None,
        BrokenBy::Listed => Some("the order of the candidates (--seed draws a lot instead)".into()),
        BrokenBy::Lot => Some("lot".into()),
        BrokenBy::Threshold => Some("the threshold".into()),
        _ => Some("the given order".into()),
    };
    let earlier = tie.earlier_round.map(|round| format!("the totals of round {round}"));
    let grounds: Vec<String> = earlier.into_iter().chain(rule).collect();
    format!(
        "Tie in round {}: {}\n  {outcome} by {}: {}",
        tie.round,
        listed(&tie.tied),
        grounds.join(", then by "),
        listed(&tie.chosen)
    )
}

fn verdict(motion: &MotionResult, cast: u64) -> String {
    let MotionResult { in_favour, against, abstained, needed, quorum, .. } = motion;
    let figures =
        format!("{in_favour} for, {against} against and {abstained} abstaining; it needed {needed}");
    match motion.verdict {
        Verdict::Carried => format!("The motion is carried: {figures}."),
        Verdict::Rejected => format!("The motion is rejected: {figures}."),
        Verdict::NoQuorum => format!("The motion is not decided: {cast} voted, and the quorum is {quorum}."),
    }
}
