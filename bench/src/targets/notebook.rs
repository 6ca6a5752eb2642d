//! Runs the loads of one step, and keeps what they find.

use anyhow::{Result, ensure};

use super::options::Options;
use crate::{
    load::Load,
    measurement::{Sample, Speed, ratio},
    report::{Finding, StepResult, Target},
    run::{Bench, Run},
    settings::Settings,
};

/// A step under way. Its findings count only if it ends well.
pub struct Notebook<'a> {
    pub bench: &'a Bench,
    pub options: &'a Options,
    pub result: StepResult,
}

impl Notebook<'_> {
    /// The network and load that the targets are stated for.
    pub fn usual(&self) -> Settings {
        Settings { quorum: Some(2), seconds: self.options.seconds.into(), ..Settings::default() }
    }

    /// Call it only after the run's check, so that a run that fails it leaves no figure.
    pub fn find(
        &mut self,
        what: &str,
        value: impl Into<Option<f64>>,
        unit: &str,
        target: impl Into<Option<Target>>,
    ) {
        self.result.findings.push(Finding::new(what, value, unit, target));
    }

    /// A run of its own, with its check.
    pub async fn measure(&mut self, label: &str, settings: &Settings) -> Result<Speed> {
        let sample = self.bench.measure(settings).await?;
        self.keep(label, &sample)
    }

    /// One load among several in a run, which [`Self::finish`] checks.
    pub async fn load(&mut self, run: &mut Run<'_>, label: &str, load: Load) -> Result<(Speed, Sample)> {
        let sample = run.load(load).await?;
        Ok((self.keep(label, &sample)?, sample))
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
