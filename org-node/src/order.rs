//! `orderless order`: a fair-ordering rule applied to a file of rankings.

use std::{ffi::OsStr, path::PathBuf};

use anyhow::{Context as _, Result};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use orderless_ledger::order::{Fraction, Rankings, Rule, order_rankings};
use serde_json::json;

use crate::{context::Context, output::table, text};

#[derive(clap::Args)]
pub struct Order {
    /// A PrefLib .soc file, or a file with one vote on each line
    file: PathBuf,
    #[command(flatten)]
    rule: RuleChoice,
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
        let rule = self.rule.chosen()?.unwrap_or_default();
        let rankings = Rankings::from_bytes(&text::read_bytes(&self.file)?)
            .with_context(|| format!("cannot order {}", self.file.display()))?;
        rule.check(rankings.voters())?;
        let order = order_rankings(&rankings, rule);
        let text = table((1..).zip(&order).map(|(place, name)| vec![format!("{place}."), name.clone()]));
        context
            .output
            .report(json!({"order": order, "rule": rule.to_string(), "voters": rankings.voters()}), text)
    }
}
