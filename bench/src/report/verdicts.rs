//! The tables that set findings beside their targets.

use super::{Finding, Goal, Results, StepResult, Table, Target, Topic};
use crate::measurement::figure;

const NOT_MEASURED: &str = "not measured";

impl Table {
    /// All that the steps of one topic found.
    pub fn of_steps(results: &Results, topic: Topic) -> Self {
        let mut rows = Vec::new();
        for step in results.steps.iter().filter(|step| step.topic == topic) {
            let row =
                |cells: [&str; 4]| [step.name.as_str()].into_iter().chain(cells).map(String::from).collect();
            for finding in &step.findings {
                let bound = finding.target.map(|target| bound(target, &finding.unit)).unwrap_or_default();
                rows.push(row([&finding.what, &measured(finding), &bound, verdict(finding)]));
            }
            rows.extend(step.error.iter().map(|error| row([error, "", "", NOT_MEASURED])));
        }
        Self::new(&["Step", "What", "Measured", "Target", "Verdict"], rows)
    }

    pub fn of_goals(results: &Results) -> Self {
        let rows = Goal::ALL.map(|goal| goal_row(goal, &results.steps));
        Self::new(&["What", "Measured", "Target", "Verdict", "Steps"], rows.into())
    }
}

/// One miss is enough to miss a goal. To meet it, all of its steps must have measured it.
fn goal_row(goal: Goal, steps: &[StepResult]) -> Vec<String> {
    let terms = goal.terms();
    let counts = |finding: &&Finding| finding.goal == Some(goal);
    let findings = Vec::from_iter(steps.iter().flat_map(|step| &step.findings).filter(counts));
    let margins = findings.iter().filter_map(|finding| Some((terms.target.margin(finding.value?), *finding)));
    let worst = margins.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, finding)| finding);

    let has_measured = |name: &&str| {
        steps.iter().any(|step| step.name == *name && step.findings.iter().any(|finding| counts(&finding)))
    };
    let is_whole = terms.steps.iter().all(has_measured) && findings.iter().all(|it| it.value.is_some());
    let verdict = match worst.map(verdict) {
        None => NOT_MEASURED,
        Some("met") if !is_whole => "measured in part",
        Some(verdict) => verdict,
    };
    let mut measured = worst.map(measured).unwrap_or_default();
    if worst.is_some() && findings.len() > 1 {
        measured += &format!(", the worst of {}", findings.len());
    }
    vec![
        terms.title.into(),
        measured,
        bound(terms.target, terms.unit),
        verdict.into(),
        terms.steps.join(", "),
    ]
}

fn amount(value: f64, unit: &str) -> String {
    format!("{} {unit}", figure(value)).replace(" %", "%").trim().into()
}

fn measured(finding: &Finding) -> String {
    let value = finding.value.map_or("n/a".into(), |value| amount(value, &finding.unit));
    match finding.range {
        Some((least, most)) => format!("{value} ({} to {})", figure(least), figure(most)),
        None => value,
    }
}

fn bound(target: Target, unit: &str) -> String {
    match target {
        Target::AtMost(most) => format!("at most {}", amount(most, unit)),
        Target::AtLeast(least) => format!("at least {}", amount(least, unit)),
    }
}

fn verdict(finding: &Finding) -> &'static str {
    match (finding.target, finding.value) {
        _ if finding.is_trial => "only a --quick trial",
        (None, _) => "",
        (Some(_), None) => NOT_MEASURED,
        (Some(target), Some(value)) if target.margin(value) >= 0.0 => "met",
        (Some(_), Some(_)) => "missed",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The figure and the verdict, given what each of the two large steps found.
    fn peak_memory(found: &[Option<f64>]) -> String {
        let steps = found.iter().zip(Goal::PeakMemory.terms().steps).map(|(value, name)| StepResult {
            name: name.to_string(),
            findings: vec![Finding::for_goal("", *value, Goal::PeakMemory)],
            ..StepResult::default()
        });
        let row = goal_row(Goal::PeakMemory, &Vec::from_iter(steps));
        format!("{}: {}", row[1], row[3])
    }

    #[test]
    fn a_goal_is_met_only_if_every_step_has_met_it() {
        assert_eq!(peak_memory(&[Some(256.0), Some(200.0)]), "256 MB, the worst of 2: met");
        assert_eq!(peak_memory(&[Some(200.0), Some(300.0)]), "300 MB, the worst of 2: missed");
        assert_eq!(peak_memory(&[Some(300.0)]), "300 MB: missed");
        assert_eq!(peak_memory(&[Some(200.0)]), "200 MB: measured in part");
        assert_eq!(peak_memory(&[Some(200.0), None]), "200 MB, the worst of 2: measured in part");
        assert_eq!(peak_memory(&[]), ": not measured");
    }
}
