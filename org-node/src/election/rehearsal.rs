//! Casting a file's ballots, to try an election out or to repeat a published one.

use std::{
    borrow::Cow,
    collections::{BTreeMap, HashMap},
    iter::repeat_n,
    path::{Path, PathBuf},
    time::Instant,
};

use anyhow::{Context as _, Result, bail, ensure};
use futures::{StreamExt, stream::FuturesUnordered};
use orderless_count::read::BallotFile;
use orderless_elections::{Ballot, Question, Stage};
use orderless_office::{
    Elections, Error,
    link::Link,
    on_all_cores,
    voter::{Paper, clock_at},
};
use orderless_sheet::{Options, Sheet};
use serde_json::json;

use super::caller::Reader;
use crate::{
    context::Context,
    count::{BallotSource, meant},
    output::{counted, note, progress_bar},
    text,
};

/// As many as the client sends at once.
const IN_FLIGHT: usize = 4096;
/// Each takes the organisations some milliseconds, and none may wait past its timeout.
const SECRET_IN_FLIGHT: usize = 512;
/// Nothing is sent while these are made.
const MADE_AT_ONCE: usize = 128;

#[derive(clap::Args)]
pub struct Rehearsal {
    /// The election's name. It must have one question
    election: String,
    /// The links that `election roll` wrote. Each ballot is a real one, and replaces that link's own
    #[arg(long, value_name = "FILE")]
    links: PathBuf,
    /// Make all ballots before casting any, and time the two apart. They are held in memory
    #[arg(long)]
    prepare_first: bool,
    #[command(flatten)]
    relay: Reader,
    #[command(flatten)]
    source: BallotSource,
}

#[derive(Default)]
struct Outcome {
    committed: usize,
    /// By code: how many failed so, and the first one's cause.
    failures: BTreeMap<String, (usize, Error)>,
}

impl Rehearsal {
    pub async fn run(self, context: &Context) -> Result<()> {
        let file =
            self.source.read().with_context(|| format!("cannot read {}", self.source.file.display()))?;
        let elections = self.relay.connect(context)?;
        let notice = elections.notice(&self.election).await?;
        let paper = elections.paper(&notice).await?;
        ensure!(notice.stage == Stage::Open, "{:?} is not open, so it takes no ballots", notice.election);
        let [question] = &paper.terms.draft.questions[..] else {
            bail!("{:?} has several questions, and a file of ballots answers only one", notice.election);
        };
        let answers = answers(&file, question)?;
        let links = read_links(&self.links, &notice.election);
        let links = links.with_context(|| format!("cannot read {}", self.links.display()))?;
        let total: u64 = answers.iter().map(|(_, weight)| weight).sum();
        ensure!(
            total <= links.len() as u64,
            "there are {total} ballots and only {}; nothing was cast",
            counted(links.len(), "link")
        );
        if total < file.ballots.cast() {
            note(format_args!("note: {} unreadable ballots are left out", file.ballots.cast() - total));
        }

        let each = answers.iter().flat_map(|(marks, weight)| repeat_n(marks, *weight as usize));
        let votes: Vec<(&Link, &Vec<u8>)> = links.iter().zip(each).collect();
        let made = votes
            .chunks(MADE_AT_ONCE)
            .flat_map(|votes| make(&paper, votes, clock_at(elections.client().known_time())));
        let mut start = Instant::now();
        let mut making_seconds = None;
        let outcome = if self.prepare_first {
            let bar = progress_bar(votes.len(), "ballots made");
            let ballots: Vec<Ballot> = bar.wrap_iter(made).collect();
            making_seconds = Some(start.elapsed().as_secs_f64());
            start = Instant::now();
            cast_all(&elections, &notice.election, ballots.into_iter(), votes.len(), in_flight(&paper)).await
        } else {
            cast_all(&elections, &notice.election, made, votes.len(), in_flight(&paper)).await
        };
        outcome.report(context, votes.len(), making_seconds, start.elapsed().as_secs_f64())
    }
}

/// Each distinct ballot as positions among the question's choices, with how many cast it.
fn answers(file: &BallotFile, question: &Question) -> Result<Vec<(Vec<u8>, u64)>> {
    let choices: Vec<String> = question.names().map(String::from).collect();
    let candidates = file.ballots.candidates();
    let position = |name: &String| {
        let name = meant(name, &choices);
        (0..=u8::MAX).zip(&choices).find(|(_, choice)| **choice == name).map(|(position, _)| position)
    };
    let positions: Vec<Option<u8>> = candidates.iter().map(position).collect();
    let most = question.most_marks() as usize;
    let is_ranked = question.method.is_ranked();
    let ballots: Vec<_> =
        if is_ranked { file.ballots.rankings().collect() } else { file.ballots.crosses(most).collect() };
    let mut answers = Vec::with_capacity(ballots.len());
    for (marked, weight) in ballots {
        let mut marks = Vec::new();
        for candidate in marked.into_iter().filter(|&one| !file.withdrawn.contains(&candidates[one])) {
            let Some(mark) = positions[candidate] else {
                bail!(
                    "the file has votes for {:?}, and the choices are {choices:?}; nothing was cast",
                    candidates[candidate]
                );
            };
            if !marks.contains(&mark) {
                marks.push(mark);
            }
        }
        marks.truncate(most);
        if !is_ranked {
            marks.sort_unstable();
        }
        answers.push((marks, weight));
    }
    Ok(answers)
}

fn read_links(path: &Path, election: &str) -> Result<Vec<Link>> {
    let sheet = Sheet::parse(&text::read_bytes(path)?, &Options::default())?.sheet;
    let column_in =
        |names: &[Cow<str>]| names.iter().position(|name| name.trim().eq_ignore_ascii_case("link"));
    let table = sheet.table(|names| column_in(names).is_some())?;
    let column = column_in(&table.names).context("it has no column `link`")?;
    let mut links = Vec::new();
    let mut lines = HashMap::new();
    for record in table.rows {
        let place = || sheet.place(record.line);
        let cells = record.cells.map_err(|flaw| anyhow::anyhow!("{}: {flaw}", place()))?;
        let link: Link = cells.get(column).map_or("", |cell| cell).parse().with_context(place)?;
        ensure!(link.election == election, "{}: it is a link of {:?}", place(), link.election);
        if let Some(earlier) = lines.insert(link.code.as_str().to_owned(), record.line) {
            bail!("{}: it repeats the link of {}", place(), sheet.place(earlier));
        }
        links.push(link);
    }
    Ok(links)
}

fn make(paper: &Paper, votes: &[(&Link, &Vec<u8>)], clock: u64) -> Vec<Ballot> {
    let sign =
        |(link, marks): &(&Link, &Vec<u8>)| paper.sign(&link.key(), clock, std::slice::from_ref(*marks));
    on_all_cores(votes, |part| part.iter().map(sign).collect::<Vec<_>>()).into_iter().flatten().collect()
}

fn in_flight(paper: &Paper) -> usize {
    if paper.keys.is_some() { SECRET_IN_FLIGHT } else { IN_FLIGHT }
}

/// Stops sending once the organisations fail to answer, or each further ballot would wait in vain.
async fn cast_all(
    elections: &Elections,
    election: &str,
    mut ballots: impl Iterator<Item = Ballot>,
    total: usize,
    at_once: usize,
) -> Outcome {
    let cast = async |ballot: Ballot| elections.cast(election, &ballot).await.map(drop);
    let bar = progress_bar(total, "ballots");
    let mut in_flight: FuturesUnordered<_> = ballots.by_ref().take(at_once).map(cast).collect();
    let mut outcome = Outcome::default();
    let mut is_answered = true;
    while let Some(result) = in_flight.next().await {
        match result {
            Ok(()) => outcome.committed += 1,
            Err(error) => {
                is_answered &= matches!(error, Error::Ledger(orderless_client::Error::Refused(_)));
                outcome.failures.entry(error.code().into()).or_insert((0, error)).0 += 1;
            }
        }
        bar.inc(1);
        if is_answered {
            in_flight.extend(ballots.next().map(cast));
        }
    }
    outcome
}

impl Outcome {
    fn report(
        self,
        context: &Context,
        total: usize,
        making_seconds: Option<f64>,
        seconds: f64,
    ) -> Result<()> {
        let Self { committed, failures } = self;
        let failed = total - committed;
        let mut lines =
            Vec::from_iter(making_seconds.map(|seconds| format!("Made the ballots in {seconds:.1} s.")));
        lines.push(format!("Cast {committed} of {} in {seconds:.1} s.", counted(total, "ballot")));
        lines.extend(failures.values().map(|(count, first)| format!("{count} failed: {first}")));
        let counts: BTreeMap<_, _> = failures.iter().map(|(code, (count, _))| (code, count)).collect();
        let value = json!({"committed": committed, "failed": failed, "failures": counts, "making_seconds": making_seconds, "seconds": seconds});
        context.output.report(value, lines.join("\n"))?;
        let Some((_, first)) = failures.into_values().next() else { return Ok(()) };
        Err(first)
            .context(format!("{failed} of the ballots were not confirmed; it is safe to rehearse again"))
    }
}
