//! Votes that all rank the same alternatives.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::str::FromStr;

use super::error::{Cause, RankingsError, quote};
use super::syntax::{Line, check_voters, count_voters, decode, header, read_lines, sort_names};
use crate::aequitas::Edition;
use crate::profile::{Profile, Vote};
use crate::step::step;
use crate::{Received, Rule};

/// One or more strict rankings of the same alternatives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rankings {
    /// In the order that breaks ties: numbers by value, then other names by their bytes.
    alternatives: Vec<String>,
    profile: Profile,
}

/// Orders all the alternatives, first to last.
///
/// Rankings carry no times, so Aequitas ignores its granularity and treats every tie as overdue.
pub fn order_rankings(rankings: &Rankings, mut rule: Rule) -> Vec<String> {
    if let Rule::Aequitas(parameters) = &mut rule {
        parameters.granularity_micros = 0;
    }
    let order = step(&rankings.profile, rule, Edition::Paper, &mut Vec::new(), &|_| true);
    order.into_iter().map(|number| rankings.alternatives[number].clone()).collect()
}

impl Rankings {
    /// Reads a file's bytes: UTF-8, or UTF-16 with a byte-order mark.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, RankingsError> {
        Self::parse(&decode(bytes))
    }

    /// Reads a PrefLib `.soc` file or one vote per line.
    pub fn parse(text: &str) -> Result<Self, RankingsError> {
        let declared_alternatives = header::<usize>(text, "NUMBER ALTERNATIVES").map(|(_, number)| number);
        let lines = read_lines(text, declared_alternatives)?;
        let voters = count_voters(&lines)?;
        let model = model_line(&lines).filter(|_| voters > 0).ok_or(RankingsError::Empty)?;
        if let Some(declared) = declared_alternatives.filter(|&declared| model.names.len() < declared) {
            return Err(Cause::Short { found: model.names.len(), declared }.at(model.number));
        }

        let mut alternatives: Vec<&str> = model.names.iter().map(AsRef::as_ref).collect();
        sort_names(&mut alternatives);
        let numbers: BTreeMap<&str, usize> = alternatives.iter().copied().zip(0..).collect();
        let mut weights: BTreeMap<Vec<usize>, u32> = BTreeMap::new();
        for line in &lines {
            let ranking =
                number_names(line, &numbers, model.number).map_err(|cause| cause.at(line.number))?;
            *weights.entry(ranking).or_default() += line.weight;
        }
        check_voters(text, voters)?;

        let votes = weights.into_iter().filter(|&(_, weight)| weight > 0).map(|(ranking, weight)| Vote {
            weight,
            entries: ranking.into_iter().map(|call| Received { call, micros: 0 }).collect(),
        });
        let profile = Profile { calls: alternatives.len(), votes: votes.collect() };
        Ok(Self { alternatives: alternatives.into_iter().map(String::from).collect(), profile })
    }

    /// The names ranked, in the order that breaks ties: numbers by value, then other names by their bytes.
    pub fn alternatives(&self) -> &[String] {
        &self.alternatives
    }

    /// The number of voters, counts included.
    pub fn voters(&self) -> usize {
        self.profile.voters() as usize
    }
}

impl FromStr for Rankings {
    type Err = RankingsError;

    fn from_str(text: &str) -> Result<Self, RankingsError> {
        Self::parse(text)
    }
}

/// The line to hold the others against: the first of the longest with the commonest set of names, so that a
/// misspelling is blamed on the line that has it.
fn model_line<'a>(lines: &'a [Line<'a>]) -> Option<&'a Line<'a>> {
    let mut sets = BTreeMap::new();
    for line in lines {
        let mut names: Vec<&str> = line.names.iter().map(AsRef::as_ref).collect();
        names.sort_unstable();
        sets.entry(names).or_insert((line, 0_usize)).1 += 1;
    }
    let best = sets.into_values().max_by_key(|&(line, uses)| (line.names.len(), uses, Reverse(line.number)));
    best.map(|(line, _)| line)
}

fn number_names(
    line: &Line<'_>,
    numbers: &BTreeMap<&str, usize>,
    other_line: usize,
) -> Result<Vec<usize>, Cause> {
    let number = |name: &str| {
        numbers.get(name).copied().ok_or_else(|| Cause::Unknown { name: quote(name), other_line })
    };
    let ranking = line.names.iter().map(|name| number(name)).collect::<Result<Vec<_>, _>>()?;
    if ranking.len() < numbers.len()
        && let Some((name, _)) = numbers.iter().find(|(_, number)| !ranking.contains(number))
    {
        return Err(Cause::Incomplete { name: quote(name), other_line });
    }
    Ok(ranking)
}
