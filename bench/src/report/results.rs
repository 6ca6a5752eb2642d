//! All that has been measured into one folder, as `results.json` holds it.

use std::{fs, io::ErrorKind, path::Path};

use anyhow::{Context, Result};
use orderless_link::files;
use serde::{Deserialize, Serialize};

use super::{Goal, Machine, Target};
use crate::{estimate::Estimate, measurement::Measurement, settings::Settings};

pub const RESULTS_FILE: &str = "results.json";

/// How a study is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Plot {
    /// Throughput, latency and CPU against the swept variable.
    #[default]
    Sweep,
    LatencyByThroughput,
    /// Throughput and latency over the time of the run.
    Timeline,
}

/// One scenario's measurements.
#[derive(Clone, Serialize, Deserialize)]
pub struct Study {
    pub name: String,
    pub title: String,
    pub plot: Plot,
    /// The setting that is swept.
    pub variable: String,
    pub points: Vec<Point>,
}

impl Study {
    pub fn converged(&self) -> bool {
        self.points.iter().all(|point| point.measurement.converged)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Point {
    pub series: String,
    pub value: String,
    pub settings: Settings,
    pub repetition_tps: Vec<Option<f64>>,
    /// Over all repetitions together.
    pub measurement: Measurement,
}

/// One figure, and the bound that it should keep to if it has one.
#[derive(Clone, Serialize, Deserialize)]
pub struct Finding {
    pub what: String,
    pub value: Option<f64>,
    /// The least and the most of several runs.
    pub range: Option<(f64, f64)>,
    pub unit: String,
    pub target: Option<Target>,
    /// The main target that it counts for.
    pub goal: Option<Goal>,
    /// Whether it was taken at tiny sizes, and so means nothing.
    #[serde(default)]
    pub is_trial: bool,
}

impl Finding {
    pub fn new(
        what: &str,
        value: impl Into<Estimate>,
        unit: &str,
        target: impl Into<Option<Target>>,
    ) -> Self {
        let Estimate { value, range } = value.into();
        Self {
            what: what.into(),
            value,
            range,
            unit: unit.into(),
            target: target.into(),
            goal: None,
            is_trial: false,
        }
    }

    pub fn for_goal(what: &str, value: impl Into<Estimate>, goal: Goal) -> Self {
        let terms = goal.terms();
        Self { goal: Some(goal), ..Self::new(what, value, terms.unit, terms.target) }
    }
}

/// Each has a table of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Topic {
    #[default]
    Calls,
    Market,
    Elections,
}

/// What one step of `targets` or `market` found.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct StepResult {
    pub name: String,
    #[serde(default)]
    pub topic: Topic,
    /// Why it lacks some figures, or all.
    pub error: Option<String>,
    pub findings: Vec<Finding>,
    /// The loads behind the findings.
    pub loads: Vec<(String, Measurement)>,
}

impl StepResult {
    /// For tiny sizes, since the targets are stated for the full ones.
    pub fn mark_as_trial(&mut self) {
        for finding in &mut self.findings {
            finding.target = None;
            finding.is_trial = true;
        }
    }
}

/// One ordering rule at one jitter, on a simulated stream.
#[derive(Clone, Serialize, Deserialize)]
pub struct RuleResult {
    pub rule: String,
    pub jitter_ms: f64,
    pub cost_us_per_call: f64,
    pub mean_delay_ms: f64,
    pub reversed_pairs_per_call: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Results {
    pub machine: Machine,
    pub steps: Vec<StepResult>,
    pub studies: Vec<Study>,
    pub rules: Vec<RuleResult>,
}

impl Results {
    pub fn new(machine: Machine) -> Self {
        Self { machine, steps: Vec::new(), studies: Vec::new(), rules: Vec::new() }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(RESULTS_FILE);
        let text = files::read_to_string(&path, files::MAX_DOCUMENT_BYTES)
            .with_context(|| format!("cannot read {}", path.display()))?;
        serde_json::from_str(&text)
            .with_context(|| format!("{} holds no results of this release", path.display()))
    }

    /// Goes on from the results that the folder has, so that one part can be measured again alone.
    pub fn open(folder: &Path, machine: Machine) -> Result<Self> {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        if fs::metadata(folder.join(RESULTS_FILE)).is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            return Ok(Self::new(machine));
        }
        let results = Self::read(folder).context("choose another folder with --out")?;
        anyhow::ensure!(
            results.machine == machine,
            "{} has results of another machine or build ({}); choose another folder with --out",
            folder.display(),
            results.machine
        );
        Ok(results)
    }

    pub fn add_study(&mut self, study: Study) {
        put(&mut self.studies, study, |study| &study.name);
    }

    pub fn add_step(&mut self, step: StepResult) {
        put(&mut self.steps, step, |step| &step.name);
    }
}

fn put<T>(list: &mut Vec<T>, new: T, name: fn(&T) -> &String) {
    match list.iter_mut().find(|old| name(old) == name(&new)) {
        Some(old) => *old = new,
        None => list.push(new),
    }
}
