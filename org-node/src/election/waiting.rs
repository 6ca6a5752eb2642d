//! Opening and closing, which tell how far the trustees have come while they wait.

use anyhow::{Result, bail};
use orderless_elections::{
    ElectionResult, Stage,
    secret::{Progress, Reason, Step},
};
use orderless_ledger::Proof;
use orderless_office::{
    Elections,
    definition::Warning,
    waiting::{Patience, Waited},
};

use super::caller::Officer;
use crate::output::note;

const AGAIN: &str = "That goes on by itself, and running this command again goes on waiting";

pub async fn open(elections: &Elections, officer: &Officer, election: &str) -> Result<()> {
    let found = elections.as_officer(election).await?;
    if found.stage == Stage::Draft {
        warn(&elections.warnings(&found).await?);
    }
    match elections.open(election, Patience::WhileMoving(officer.timeout()), teller()).await? {
        Waited::Done(()) => Ok(()),
        Waited::Pending(last) => bail!("{election:?} takes no ballots yet. {} {AGAIN}", holding_up(last)),
    }
}

pub async fn close(
    elections: &Elections,
    officer: &Officer,
    election: &str,
) -> Result<(ElectionResult, Proof)> {
    match elections.close(election, Patience::WhileMoving(officer.timeout()), teller()).await? {
        Waited::Done(certified) => Ok(certified),
        Waited::Pending(last) => {
            bail!("{election:?} has closed, but has no result yet. {} {AGAIN}", holding_up(last))
        }
    }
}

pub fn warn(warnings: &[Warning]) {
    for Warning { field, message } in warnings {
        note(format_args!("warning: {field}: {message}"));
    }
}

fn teller() -> impl FnMut(&Progress) {
    let mut last = String::new();
    move |now| {
        let text = progress(now);
        if text != last && !matches!(now.step, Step::Hold | Step::Done) {
            note(&text);
            last = text;
        }
    }
}

fn holding_up(last: Option<Progress>) -> String {
    let at_work = last.filter(|last| !matches!(last.step, Step::Hold | Step::Done));
    at_work
        .map_or("The organisations have yet to sign; `orderless status` shows who answers.".into(), |last| {
            progress(&last)
        })
}

/// What the trustees are doing, and whom they wait for.
pub fn progress(progress: &Progress) -> String {
    let Progress { step, waiting_for, attempt, left_out, shuffled, decrypted, .. } = progress;
    let threshold = progress.threshold.unwrap_or_default();
    let keying = |step: &str| match attempt {
        1 => format!("The trustees are making the key: {step}."),
        _ => format!("The trustees are making the key, in attempt {attempt}: {step}."),
    };
    let mut sentences = vec![match step {
        Step::Join => keying("joining"),
        Step::Commit => keying("committing to their parts"),
        Step::Reveal => keying("dealing shares"),
        Step::Confirm => keying("checking their shares"),
        Step::Hold => "The trustees hold the key.".into(),
        Step::Shuffle => {
            format!("The trustees are shuffling the rankings: {} of {threshold} done.", shuffled.len())
        }
        Step::Decrypt => format!("The trustees are decrypting: {} of {threshold} done.", decrypted.len()),
        Step::Attest => "The trustees are counting, and comparing their results.".into(),
        Step::Done => "The trustees' work has ended.".into(),
    }];
    match (step, &waiting_for[..]) {
        (_, []) => {}
        (Step::Shuffle, [next, others @ ..]) if !others.is_empty() => {
            sentences.push(format!("Waiting for {next}, or else {}.", others.join(" or ")));
        }
        _ => sentences.push(format!("Waiting for {}.", waiting_for.join(", "))),
    }
    sentences.extend(left_out.iter().map(|one| match one.reason {
        Reason::Lied => format!("{} was left out, since it lied.", one.org),
        Reason::Silent => format!("{} was left out, since it did not answer.", one.org),
    }));
    sentences.join(" ")
}
