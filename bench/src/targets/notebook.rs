//! Runs the loads of one step, and keeps what they find.

use anyhow::{Result, ensure};

use super::options::{Options, Sizes};
use crate::{
    estimate::Estimate,
    load::Load,
    measurement::{Sample, Speed, ratio},
    report::{Finding, Goal, StepResult, Target},
    run::{Bench, Run},
    settings::Settings,
};

/// Calls a second that are so few that none waits for another.
pub const IDLE_RATE: f64 = 50.0;

/// A step under way. Findings are noted only after their run's check, so that a run that fails it leaves no figure.
pub struct Notebook<'a> {
    pub bench: &'a Bench,
    pub options: &'a Options,
    pub sizes: Sizes,
    pub result: StepResult,
}

impl Notebook<'_> {
    /// The network and load that the targets are stated for.
    pub fn usual(&self) -> Settings {
        let Sizes { seconds, clients, warm_up, .. } = self.sizes;
        Settings { quorum: Some(2), seconds, clients, warm_up: warm_up.as_secs_f64(), ..Settings::default() }
    }

    /// A load on a schedule, which needs less time than a saturating one to become steady.
    pub fn paced(&self, rate: f64, settings: &Settings) -> Load {
        Load { rate: Some(rate), seconds: self.sizes.seconds / 2.0, ..Load::of(settings) }
    }

    pub fn find(
        &mut self,
        what: &str,
        value: impl Into<Estimate>,
        unit: &str,
        target: impl Into<Option<Target>>,
    ) {
        self.result.findings.push(Finding::new(what, value, unit, target));
    }

    pub fn find_for(&mut self, goal: Goal, what: &str, value: impl Into<Estimate>) {
        self.result.findings.push(Finding::for_goal(what, value, goal));
    }

    /// One load among several in a run, which [`Self::finish`] checks.
    pub async fn load(&mut self, run: &mut Run<'_>, label: &str, load: Load) -> Result<Speed> {
        let sample = run.load(load).await?;
        self.keep(label, &sample)
    }

    /// A load of exactly so many calls, all of which must be committed.
    pub async fn commit(&mut self, run: &mut Run<'_>, label: &str, calls: u64) -> Result<Speed> {
        /// A load that takes longer fails the step.
        const MOST_SECONDS: f64 = 300.0;
        let sample = run.load(Load { seconds: MOST_SECONDS, calls, ..Load::of(&run.settings) }).await?;
        ensure!(sample.tally.committed() == calls, "not all calls were committed:\n{}", sample.measurement());
        self.keep(label, &sample)
    }

    pub async fn finish(&mut self, run: Run<'_>) -> Result<()> {
        let problems = run.finish().await;
        if !problems.as_ref().is_ok_and(Vec::is_empty) {
            self.result.loads.clear();
        }
        let problems = problems?;
        ensure!(problems.is_empty(), "the check failed: {}", problems.join("; "));
        Ok(())
    }

    pub fn keep(&mut self, label: &str, sample: &Sample) -> Result<Speed> {
        let measurement = sample.measurement();
        self.bench.progress.note(&format!("{label}: {}", measurement.headline()));
        let speed = measurement.speed.clone();
        self.result.loads.push((label.into(), measurement));
        speed.ok_or_else(|| anyhow::anyhow!("the check failed: {}", sample.problems.join("; ")))
    }
}

/// By how many percent the second figure exceeds the first.
pub fn growth(before: Option<f64>, after: Option<f64>) -> Option<f64> {
    ratio(after, before).map(|ratio| (ratio - 1.0) * 100.0)
}

/// The first load's commits a second, in percent of the second's.
pub fn share(part: &Speed, whole: &Speed) -> Option<f64> {
    ratio(100.0 * part.tps, whole.tps)
}
