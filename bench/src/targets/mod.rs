//! Measures each of the project's performance targets, one step at a time.

mod data;
mod notebook;
mod options;
mod speed;

use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;
use cpu_time::ThreadTime;
use notebook::Notebook;
pub use options::Options;
use options::Step;
use orderless_ledger::order::study;

use crate::{
    report::{self, Results, RuleResult, StepResult},
    run::Bench,
    settings::Workload,
};

const JITTERS_MICROS: [u32; 5] = [1_000, 10_000, 25_000, 50_000, 100_000];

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
        report::write(results, out)?;
    }
    Ok(all_measured)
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
