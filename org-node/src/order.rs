//! `orderless order`: a fair-ordering rule applied to a file of votes.

use std::{ffi::OsStr, path::PathBuf};

use anyhow::{Context as _, Result};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use orderless_ledger::{
    Config,
    order::{
        Fraction, Rule,
        rankings::Arrivals,
        trace::{Batch, Trace, Wait, trace},
    },
};
use serde_json::{Value, json};

use crate::{
    context::Context,
    output::{note, table},
    text,
};

const MICROS_PER_MILLI: u64 = 1000;

#[derive(clap::Args)]
pub struct Order {
    /// A PrefLib .soc or .soi file, or a file with one vote on each line. A vote may lack calls
    file: PathBuf,
    #[command(flatten)]
    rule: RuleChoice,
    /// Each name ends in @ and the milliseconds at which that vote received it, as in a@15
    #[arg(long)]
    times: bool,
    /// For aequitas: how long a tie waits once every vote has it
    #[arg(long, requires = "times", default_value_t = Config::GRACE_MS)]
    grace_ms: u32,
    /// For aequitas: calls that a vote received within one bucket of this width are tied in it
    #[arg(long, requires = "times")]
    granularity_ms: Option<u32>,
}

#[derive(clap::Args)]
pub struct RuleChoice {
    /// The fair-ordering rule [default: ranked-pairs]
    #[arg(long, value_parser = RuleName)]
    rule: Option<Rule>,
    /// For aequitas: the share of votes whose order must be respected, such as 2/3 [default: 51/100]
    #[arg(long)]
    gamma: Option<Fraction>,
    /// For aequitas: how many of those votes may lie [default: 0]
    #[arg(long)]
    faults: Option<u32>,
}

/// Takes every spelling that [`Rule`] does, and gives the usual ones to the help and the shell's completion.
#[derive(Clone)]
struct RuleName;

impl TypedValueParser for RuleName {
    type Value = Rule;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Rule, clap::Error> {
        StringValueParser::new().try_map(|name| name.parse::<Rule>()).parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names: [_; Rule::ALL.len()] = ["ranked-pairs", "aequitas", "bubblerank", "crossmerge"];
        Some(Box::new(names.into_iter().map(PossibleValue::new)))
    }
}

impl RuleChoice {
    /// The rule, if one was named.
    pub fn chosen(&self) -> Result<Option<Rule>> {
        let mut rule = self.rule;
        if let Some(Rule::Aequitas(parameters)) = &mut rule {
            parameters.gamma = self.gamma.unwrap_or(parameters.gamma);
            parameters.faults = self.faults.unwrap_or(parameters.faults);
        } else if self.gamma.is_some() || self.faults.is_some() {
            anyhow::bail!("--gamma and --faults belong to aequitas; add --rule aequitas");
        }
        Ok(rule)
    }
}

impl Order {
    pub fn run(self, context: &Context) -> Result<()> {
        let rule = self.rule()?;
        let arrivals = Arrivals::from_bytes(&text::read_bytes(&self.file)?, self.times)
            .with_context(|| format!("cannot order {}", self.file.display()))?;
        rule.check(arrivals.voters())?;
        let traced = trace(&arrivals, rule, u64::from(self.grace_ms) * MICROS_PER_MILLI);
        if !self.times && !traced.waiting.is_empty() && arrivals.looks_timed() {
            note("Every name ends in @ and a number. To read those as times, add --times.");
        }
        let order: Vec<_> = traced.batches.iter().flat_map(|batch| &batch.calls).collect();
        let batches: Vec<_> = traced.batches.iter().map(|batch| self.batch_json(batch)).collect();
        let waiting: Vec<_> = traced.waiting.iter().map(|&(call, wait)| wait_json(call, wait)).collect();
        let json = json!({
            "order": order,
            "rule": rule.to_string(),
            "voters": arrivals.voters(),
            "batches": batches,
            "waiting": waiting,
        });
        context.output.report(json, self.describe(&traced))
    }

    fn rule(&self) -> Result<Rule> {
        let mut rule = self.rule.chosen()?.unwrap_or_default();
        if let Some(millis) = self.granularity_ms {
            let Rule::Aequitas(parameters) = &mut rule else {
                anyhow::bail!("--granularity-ms belongs to aequitas; add --rule aequitas");
            };
            parameters.granularity_micros = u64::from(millis) * MICROS_PER_MILLI;
        }
        Ok(rule)
    }

    fn batch_json(&self, batch: &Batch<'_>) -> Value {
        let at_ms = self.times.then_some(batch.micros / MICROS_PER_MILLI);
        json!({"calls": batch.calls, "at_ms": at_ms, "overdue": batch.overdue})
    }

    fn describe(&self, traced: &Trace<'_>) -> String {
        let mut rows = Vec::new();
        let mut place = 0;
        for (number, batch) in (1..).zip(&traced.batches) {
            let mut notes = Vec::new();
            if batch.calls.len() > 1 {
                notes.push(format!("batch {number}"));
            }
            if self.times {
                notes.push(format!("at {} ms", batch.micros / MICROS_PER_MILLI));
            }
            if batch.overdue {
                notes.push("undecided, so after the grace period".into());
            }
            for call in &batch.calls {
                place += 1;
                rows.push(vec![format!("{place}."), call.to_string(), notes.join(", ")]);
            }
        }
        let emitted = if rows.is_empty() { "Nothing is decided yet.".into() } else { table(rows) };
        if traced.waiting.is_empty() {
            return emitted;
        }
        let waiting = traced.waiting.iter().map(|&(call, wait)| vec![call.to_owned(), reason(wait)]);
        format!("{emitted}\n\nStill waiting:\n{}", table(waiting))
    }
}

fn wait_json(call: &str, wait: Wait<'_>) -> Value {
    let (cause, other) = match wait {
        Wait::Unreported { .. } => ("unreported", None),
        Wait::Behind(other) => ("behind", Some(other)),
        Wait::Tied(other) => ("tied", Some(other)),
        Wait::Undecided => ("undecided", None),
    };
    json!({"call": call, "cause": cause, "other": other, "message": reason(wait)})
}

fn reason(wait: Wait<'_>) -> String {
    match wait {
        Wait::Unreported { voters: 1, line } => format!("the vote on line {line} lacks it"),
        Wait::Unreported { voters, line } => format!("{voters} votes lack it, the first on line {line}"),
        Wait::Behind(other) => format!("{other:?} may belong before it, and is not in every vote"),
        Wait::Tied(other) => format!("it is tied with {other:?}, and no call follows both"),
        Wait::Undecided => "its place depends on a pair that later reports could overturn".into(),
    }
}
