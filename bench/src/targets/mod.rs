//! Measures each of the project's performance targets, one step at a time.

mod data;
mod speed;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use cpu_time::ThreadTime;
use orderless_ledger::order::study;

use crate::{
    load::Load,
    measurement::{Sample, Speed},
    report::{Finding, Results, RuleResult, StepResult, Target},
    run::{Bench, Run},
    settings::{Settings, Workload},
};

const JITTERS_MICROS: [u32; 5] = [1_000, 10_000, 25_000, 50_000, 100_000];

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Step {
    /// CPU and throughput of bids, latency at half of that, and etcd beside them
    Bids,
    /// CPU and throughput of votes, built in and as WebAssembly
    Votes,
    /// CPU with no calls, and latency with few
    Idle,
    /// Latency over the paper's wide-area links
    Wan,
    /// Twice the saturating load
    Overload,
    /// CPU per organisation from 8 to 32 of them
    Orgs,
    /// Throughput and idle latency of ordered calls, on both engines
    Lane,
    /// Bids with 1%, 10% and 100% of ordered calls among them
    Mixed,
    /// What honest clients keep beside one flooding client or one rubbish peer
    Nuisance,
    /// Bids through the gateway
    Gateway,
    /// The four ordering rules on a simulated stream
    Rules,
    /// Costs, memory, disk and restart with a million bids
    MillionBids,
    /// The same with a million voters, and sealing their ballots
    MillionVoters,
}

#[derive(Args)]
pub struct Options {
    /// Which to run [default: all, in this order]
    #[arg(value_enum)]
    steps: Vec<Step>,
    /// How long each load lasts
    #[arg(long, default_value_t = 6, value_parser = clap::value_parser!(u16).range(1..=600))]
    seconds: u16,
    /// How many bids or voters the large steps go up to
    #[arg(long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1000..=10_000_000))]
    size: u32,
    /// The voting contract as WebAssembly [default: built from contracts/voting]
    #[arg(long, value_name = "FILE")]
    module: Option<PathBuf>,
}

/// A step under way. Its findings count only if it ends well.
struct Notebook<'a> {
    bench: &'a Bench,
    options: &'a Options,
    result: StepResult,
}

/// Writes the results after each step. A step that fails does not stop the others. Returns whether none did.
pub async fn measure(bench: &Bench, options: &Options, results: &mut Results, out: &Path) -> Result<bool> {
    let steps = if options.steps.is_empty() { Step::value_variants() } else { &options.steps };
    let mut all_measured = true;
    for step in steps {
        let name = step.to_possible_value().expect("no step is hidden").get_name().to_string();
        let mut notebook = Notebook { bench, options, result: StepResult { name, ..StepResult::default() } };
        bench.progress.begin(&notebook.result.name);
        let ended = match step {
            Step::Bids => notebook.bids().await,
            Step::Votes => notebook.votes().await,
            Step::Idle => notebook.idle().await,
            Step::Wan => notebook.wan().await,
            Step::Overload => notebook.overload().await,
            Step::Orgs => notebook.orgs().await,
            Step::Lane => notebook.lane().await,
            Step::Gateway => notebook.gateway().await,
            Step::MillionBids => notebook.growth(Workload::Auction).await,
            Step::MillionVoters => notebook.growth(Workload::Voting).await,
            Step::Mixed => notebook.mixed().await,
            Step::Nuisance => notebook.nuisance().await,
            Step::Rules => {
                results.rules = compare_rules();
                Ok(())
            }
        };
        bench.launcher.finish().await;
        if let Err(error) = ended {
            bench.progress.note(&format!("{error:#}"));
            all_measured = false;
            notebook.result.error = Some(format!("{error:#}"));
        }
        results.add_step(notebook.result);
        results.write(out)?;
    }
    Ok(all_measured)
}

fn compare_rules() -> Vec<RuleResult> {
    let (start, stream) = (ThreadTime::now(), study::Scenario::default());
    let rows =
        study::compare(stream, &JITTERS_MICROS, &|| start.elapsed()).into_iter().map(|row| RuleResult {
            rule: row.rule.to_string(),
            jitter_ms: f64::from(row.jitter_micros) / 1e3,
            cost_us_per_call: row.cost_nanos_per_call as f64 / 1e3,
            mean_delay_ms: row.outcome.mean_delay_micros as f64 / 1e3,
            reversed_pairs_per_call: row.outcome.reversed_pairs as f64 / f64::from(stream.calls),
        });
    rows.collect()
}

/// By how many percent the second figure exceeds the first.
fn growth(before: Option<f64>, after: Option<f64>) -> Option<f64> {
    ratio(after, before).map(|ratio| (ratio - 1.0) * 100.0)
}

fn ratio(part: impl Into<Option<f64>>, whole: impl Into<Option<f64>>) -> Option<f64> {
    Some(part.into()? / whole.into()?).filter(|ratio| ratio.is_finite())
}

impl Notebook<'_> {
    /// The network and load that the targets are stated for.
    fn usual(&self) -> Settings {
        Settings { quorum: Some(2), seconds: self.options.seconds.into(), ..Settings::default() }
    }

    /// Call it only after the run's check, so that a run that fails it leaves no figure.
    fn find(
        &mut self,
        what: &str,
        value: impl Into<Option<f64>>,
        unit: &str,
        target: impl Into<Option<Target>>,
    ) {
        let finding =
            Finding { what: what.into(), value: value.into(), unit: unit.into(), target: target.into() };
        self.result.findings.push(finding);
    }

    /// A run of its own, with its check.
    async fn measure(&mut self, label: &str, settings: &Settings) -> Result<Speed> {
        let sample = self.bench.measure(settings).await?;
        self.keep(label, &sample)
    }

    /// One load among several in a run, which [`Self::finish`] checks.
    async fn load(&mut self, run: &mut Run<'_>, label: &str, load: Load) -> Result<(Speed, Sample)> {
        let sample = run.load(load).await?;
        Ok((self.keep(label, &sample)?, sample))
    }

    async fn finish(&mut self, run: Run<'_>) -> Result<()> {
        let problems = run.finish().await;
        if !problems.as_ref().is_ok_and(Vec::is_empty) {
            self.result.loads.clear();
        }
        let problems = problems?;
        ensure!(problems.is_empty(), "the check failed: {}", problems.join("; "));
        Ok(())
    }

    fn keep(&mut self, label: &str, sample: &Sample) -> Result<Speed> {
        let measurement = sample.measurement();
        self.bench.progress.note(&format!("{label}: {}", measurement.headline()));
        let speed = measurement.speed.clone();
        self.result.loads.push((label.into(), measurement));
        speed.ok_or_else(|| anyhow::anyhow!("the check failed: {}", sample.problems.join("; ")))
    }
}
