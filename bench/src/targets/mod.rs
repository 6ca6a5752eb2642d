//! Measures each of the project's performance targets, one step at a time.
//!
//! A shared machine's speed drifts. So loads that are compared take turns, and a ratio is taken within each round.

mod cost;
mod data;
mod elections;
mod gateways;
mod lane;
mod mirror;
mod notebook;
mod options;
mod scaling;
mod service;

use std::{path::Path, time::Instant};

use anyhow::Result;
use clap::ValueEnum;
use cpu_time::ThreadTime;
use elections::Election;
use notebook::Notebook;
pub use options::Options;
use options::Step;
use orderless_ledger::order::study;

use crate::{
    market,
    report::{self, Results, RuleResult, StepResult},
    run::Bench,
    settings::Workload,
};

const JITTERS_MICROS: [u32; 5] = [1_000, 10_000, 25_000, 50_000, 100_000];

/// Writes the results after each step. A step that fails does not stop the others. Returns whether none did.
pub async fn measure(bench: &Bench, options: &Options, results: &mut Results, out: &Path) -> Result<bool> {
    let mut findings = results.steps.iter().flat_map(|step| &step.findings);
    anyhow::ensure!(
        !options.quick || findings.all(|finding| finding.is_trial),
        "{} has figures that were taken at full size, which --quick would replace; name another folder with --out",
        out.display()
    );
    anyhow::ensure!(!options.steps().is_empty(), "--skip leaves no step to run");
    let write_tables =
        |results: &Results| options.markdown.iter().try_for_each(|file| report::write_tables(results, file));
    // A file that cannot be written is better known now.
    write_tables(results)?;
    let mut all_measured = true;
    for step in options.steps() {
        let start = Instant::now();
        for result in run(bench, options, step, results).await {
            all_measured &= result.error.is_none();
            results.add_step(result);
        }
        bench.progress.begin(&name_of(step));
        bench.progress.note(&format!("took {:.0} s", start.elapsed().as_secs_f64()));
        report::write(results, out)?;
        write_tables(results)?;
    }
    Ok(all_measured)
}

fn name_of(step: Step) -> String {
    step.to_possible_value().expect("no step is hidden").get_name().into()
}

async fn run(bench: &Bench, options: &Options, step: Step, results: &mut Results) -> Vec<StepResult> {
    let result = StepResult { name: name_of(step), ..StepResult::default() };
    bench.progress.begin(&result.name);
    let mut notebook = Notebook { bench, options, sizes: options.sizes(), result };
    let ended = match step {
        Step::Bids => notebook.bids().await,
        Step::Votes => notebook.votes().await,
        Step::NewVoters => notebook.new_voters().await,
        Step::Idle => notebook.idle().await,
        Step::Wan => notebook.wan().await,
        Step::Overload => notebook.overload().await,
        Step::Orgs => notebook.orgs().await,
        Step::Cores => notebook.cores().await,
        Step::Lane => notebook.lane().await,
        Step::Mixed => notebook.mixed().await,
        Step::HeavyBlock => notebook.heavy_block().await,
        Step::Nuisance => notebook.nuisance().await,
        Step::Gateway => notebook.gateway().await,
        Step::Mirror => notebook.mirror().await,
        Step::Cluster => notebook.cluster().await,
        Step::Streams => notebook.streams().await,
        Step::Rules => {
            results.rules = compare_rules();
            Ok(())
        }
        Step::MillionBids => notebook.growth(Workload::Auction).await,
        Step::MillionVoters => notebook.growth(Workload::Voting).await,
        Step::Market => return measure_market(bench, options, notebook.sizes.rounds).await,
        Step::OpenElection => notebook.election(Election::Open, 100_000).await,
        Step::RankedElection => notebook.election(Election::Ranked, 10_000).await,
        Step::PluralityElection => notebook.election(Election::Plurality, 5_000).await,
        Step::LargePluralityElection => notebook.election(Election::Plurality, 100_000).await,
    };
    bench.launcher.finish().await;
    let mut result = notebook.result;
    if let Err(error) = ended {
        bench.progress.note(&format!("{error:#}"));
        result.error = Some(format!("{error:#}"));
    }
    if options.quick {
        result.mark_as_trial();
    }
    vec![result]
}

/// The market's steps get longer names here, since one of them is called `bids` too.
async fn measure_market(bench: &Bench, options: &Options, rounds: u32) -> Vec<StepResult> {
    let mut steps = market::measure(bench, &market::Options::every_step(options.quick, rounds)).await;
    for step in &mut steps {
        step.name.insert_str(0, "market ");
    }
    steps
}

fn compare_rules() -> Vec<RuleResult> {
    let start = ThreadTime::now();
    let stream = study::Scenario::default();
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
