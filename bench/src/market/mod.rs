//! Measures the market, one step at a time. A step gives figures only after its check.

mod bids;
mod closing;
mod deadline;
mod house;
mod listing;
mod options;
mod price;
mod votes;

use clap::ValueEnum;
pub use options::Options;
use options::Step;

use crate::{
    report::{StepResult, Topic},
    run::Bench,
};

/// A step that fails does not stop the others.
pub async fn measure(bench: &Bench, options: &Options) -> Vec<StepResult> {
    let steps = if options.steps.is_empty() { Step::value_variants() } else { &options.steps };
    let sizes = options.sizes();
    let mut results = Vec::new();
    for step in steps {
        let name = step.to_possible_value().expect("no step is hidden").get_name().to_string();
        bench.progress.begin(&name);
        let found = match step {
            Step::Bids => bids::measure(bench, &sizes).await,
            Step::Price => price::measure(bench, &sizes).await,
            Step::Deadline => deadline::measure(bench, &sizes).await,
            Step::Listing => listing::measure(bench, &sizes).await,
            Step::Closing => closing::measure(bench, &sizes).await,
        };
        bench.launcher.finish().await;
        let mut result = StepResult { name, topic: Topic::Market, ..StepResult::default() };
        match found {
            Ok(findings) => result.findings = findings,
            Err(error) => {
                bench.progress.note(&format!("{error:#}"));
                result.error = Some(format!("{error:#}"));
            }
        }
        if options.quick {
            result.mark_as_trial();
        }
        results.push(result);
    }
    bench.progress.clear();
    results
}
