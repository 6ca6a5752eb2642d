//! Reads complete rankings from text and orders them with any rule.
//!
//! The text is a PrefLib `.soc` file, whose lines read `count: 3,1,2`, or has one vote on each line. Names are
//! separated by commas, or by spaces on a line without commas. Blank lines and `#` comments are skipped.
//! A count is a weight, so a large one costs neither memory nor time.
//!
//! ```
//! use orderless_order::{Rankings, Rule, order_rankings};
//!
//! let rankings = Rankings::parse("2: 3,1,2\n1: 1,2,3\n")?;
//! assert_eq!(order_rankings(&rankings, Rule::RankedPairs), ["3", "1", "2"]);
//! # Ok::<(), orderless_order::RankingsError>(())
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use crate::profile::{Profile, Vote};
use crate::{Received, Rule};

/// The most alternatives in a ranking. Memory grows with the square of their number, and time with the cube.
pub const MAX_ALTERNATIVES: usize = 5_000;

/// The most voters, counts included: what the pairwise counters hold.
pub const MAX_VOTERS: u32 = u32::MAX;

/// Enough of a name to recognise it, so that a file of the wrong kind does not flood the terminal.
const MAX_QUOTED_CHARACTERS: usize = 80;

/// One or more strict rankings of the same alternatives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rankings {
    /// In the order that breaks ties: numbers by value, then other names by their bytes.
    alternatives: Vec<String>,
    profile: Profile,
}

/// Why a text does not hold rankings.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RankingsError {
    /// No line holds a vote.
    #[error("there are no rankings: expected one vote per line, or PrefLib's `count: 1,2,3`")]
    Empty,
    /// A line is at fault.
    #[error("line {line}: {cause}")]
    Line {
        /// Counted from one, comments and blank lines included.
        line: usize,
        /// What is wrong with it.
        cause: Cause,
    },
}

/// What is wrong with a line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    /// A line of a PrefLib file has no colon.
    #[error("malformed ranking: expected a count and a colon first, as in `2: 1,2,3`")]
    MissingCount,
    /// A count is not a whole number.
    #[error("malformed count: {0:?} is not a whole number")]
    BadCount(String),
    /// A comma or a count has no name beside it.
    #[error("malformed ranking: a name is empty")]
    EmptyName,
    /// The line has PrefLib's braces.
    #[error("tied ranking: braces mark a tie, but every ranking must be strict")]
    Tied,
    /// An alternative is ranked twice.
    #[error("repeated alternative: {0:?} is ranked twice")]
    Repeated(String),
    /// An alternative is not among those that a PrefLib header declares.
    #[error("unknown alternative: {name:?} is not one of the {declared} numbers that the header declares")]
    Undeclared {
        /// The alternative.
        name: String,
        /// The header's number of alternatives.
        declared: usize,
    },
    /// An alternative is not among those of the longest ranking.
    #[error("unknown alternative: {name:?} is missing from line {other_line}")]
    Unknown {
        /// The alternative.
        name: String,
        /// The line that lacks it.
        other_line: usize,
    },
    /// An alternative of the longest ranking is left out.
    #[error("incomplete ranking: {name:?} is missing, which line {other_line} ranks")]
    Incomplete {
        /// The alternative.
        name: String,
        /// A line that has it.
        other_line: usize,
    },
    /// Even the longest ranking does not have as many alternatives as the header declares.
    #[error("incomplete ranking: it has {found} alternatives, but the header declares {declared}")]
    Short {
        /// The ranking's length.
        found: usize,
        /// The header's number of alternatives.
        declared: usize,
    },
    /// The counts do not add up to the header's figure, as in a file cut short.
    #[error("the header declares {declared} voters, but the counts add up to {found}")]
    VoterMismatch {
        /// The sum of the counts.
        found: u32,
        /// The header's number of voters.
        declared: u32,
    },
    /// The line exceeds [`MAX_ALTERNATIVES`].
    #[error("too many alternatives: the limit is {MAX_ALTERNATIVES}")]
    TooManyAlternatives,
    /// With this line the counts exceed [`MAX_VOTERS`].
    #[error("too many voters: the limit is {MAX_VOTERS}")]
    TooManyVoters,
}

impl Cause {
    fn at(self, line: usize) -> RankingsError {
        RankingsError::Line { line, cause: self }
    }
}

/// Orders all the alternatives, first to last.
///
/// Rankings carry no times, so Aequitas ignores its granularity and treats every tie as overdue.
pub fn order_rankings(rankings: &Rankings, mut rule: Rule) -> Vec<String> {
    if let Rule::Aequitas(parameters) = &mut rule {
        parameters.granularity_micros = 0;
    }
    let order = rankings.profile.order(rule, &mut Vec::new(), &|_| true);
    order.into_iter().map(|number| rankings.alternatives[number].clone()).collect()
}

impl Rankings {
    /// Reads a PrefLib `.soc` file or one vote per line.
    pub fn parse(text: &str) -> Result<Self, RankingsError> {
        let text = text.trim_start_matches('\u{feff}');
        let declared_alternatives = header::<usize>(text, "NUMBER ALTERNATIVES").map(|(_, number)| number);
        let lines = read_lines(text, declared_alternatives)?;
        let voters = lines.iter().try_fold(0_u32, |sum, line| {
            sum.checked_add(line.weight).ok_or(Cause::TooManyVoters.at(line.number))
        })?;
        let longest = lines.iter().rev().max_by_key(|line| line.names.len()).filter(|_| voters > 0);
        let longest = longest.ok_or(RankingsError::Empty)?;
        if let Some(declared) = declared_alternatives.filter(|&declared| longest.names.len() < declared) {
            return Err(Cause::Short { found: longest.names.len(), declared }.at(longest.number));
        }

        let mut alternatives = longest.names.clone();
        alternatives.sort_by_cached_key(|&name| (name.parse::<u64>().map_or(u128::MAX, u128::from), name));
        let numbers: BTreeMap<&str, usize> = alternatives.iter().copied().zip(0..).collect();
        let mut weights: BTreeMap<Vec<usize>, u32> = BTreeMap::new();
        for line in &lines {
            let ranking = line.numbered(&numbers, longest.number).map_err(|cause| cause.at(line.number))?;
            *weights.entry(ranking).or_default() += line.weight;
        }
        if let Some((line, declared)) = header(text, "NUMBER VOTERS").filter(|&(_, number)| number != voters)
        {
            return Err(Cause::VoterMismatch { found: voters, declared }.at(line));
        }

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

/// A well-formed line, not yet compared with the others.
struct Line<'a> {
    number: usize,
    weight: u32,
    names: Vec<&'a str>,
}

impl Line<'_> {
    fn numbered(&self, numbers: &BTreeMap<&str, usize>, other_line: usize) -> Result<Vec<usize>, Cause> {
        let number = |name: &&str| {
            numbers.get(name).copied().ok_or_else(|| Cause::Unknown { name: quote(name), other_line })
        };
        let ranking = self.names.iter().map(number).collect::<Result<Vec<_>, _>>()?;
        if ranking.len() < numbers.len()
            && let Some(name) = numbers.keys().find(|name| !self.names.contains(name))
        {
            return Err(Cause::Incomplete { name: quote(name), other_line });
        }
        Ok(ranking)
    }
}

fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim))
}

/// The line and value of a PrefLib header such as `# NUMBER VOTERS: 9`.
fn header<T: FromStr>(text: &str, key: &str) -> Option<(usize, T)> {
    numbered_lines(text).find_map(|(number, line)| {
        let value = line.strip_prefix('#')?.trim_start().strip_prefix(key)?.strip_prefix(':')?;
        Some((number, value.trim().parse().ok()?))
    })
}

fn read_lines(text: &str, declared_alternatives: Option<usize>) -> Result<Vec<Line<'_>>, RankingsError> {
    let mut lines =
        numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).peekable();
    let counted = declared_alternatives.is_some() || lines.peek().is_some_and(|(_, line)| has_count(line));
    let read = |number, line| {
        let (weight, ranking) = if counted { split_count(line)? } else { (1, line) };
        let names = split_names(ranking)?;
        if let Some(declared) = declared_alternatives {
            check_declared(&names, declared)?;
        }
        Ok(Line { number, weight, names })
    };
    lines.map(|(number, line)| read(number, line).map_err(|cause: Cause| cause.at(number))).collect()
}

/// Tells `2: a,b` from names that hold colons, such as `tx:1 tx:2`.
fn has_count(line: &str) -> bool {
    line.split_once(':').is_some_and(|(count, ranking)| {
        let one_word = !count.trim_end().contains([',', ' ', '\t']);
        let numeric = count.trim_end().bytes().all(|byte| byte.is_ascii_digit());
        one_word && (ranking.starts_with([' ', '\t']) || (numeric && !ranking.contains(':')))
    })
}

fn split_count(line: &str) -> Result<(u32, &str), Cause> {
    let (count, ranking) = line.split_once(':').ok_or(Cause::MissingCount)?;
    let count = count.trim();
    if count.is_empty() || !count.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Cause::BadCount(quote(count)));
    }
    Ok((count.parse().map_err(|_| Cause::TooManyVoters)?, ranking))
}

fn split_names(ranking: &str) -> Result<Vec<&str>, Cause> {
    if ranking.contains(['{', '}']) {
        return Err(Cause::Tied);
    }
    let names: Vec<&str> = if ranking.contains(',') {
        ranking.split(',').map(str::trim).take(MAX_ALTERNATIVES + 1).collect()
    } else {
        ranking.split_whitespace().take(MAX_ALTERNATIVES + 1).collect()
    };
    if names.is_empty() || names.contains(&"") {
        return Err(Cause::EmptyName);
    }
    if names.len() > MAX_ALTERNATIVES {
        return Err(Cause::TooManyAlternatives);
    }
    let mut seen = BTreeSet::new();
    match names.iter().find(|&&name| !seen.insert(name)) {
        Some(name) => Err(Cause::Repeated(quote(name))),
        None => Ok(names),
    }
}

/// Alternatives are numbered from one, or from zero on a line that has a zero.
fn check_declared(names: &[&str], declared: usize) -> Result<(), Cause> {
    let from_one = !names.contains(&"0");
    let is_declared = |name: &str| {
        name.parse::<usize>().is_ok_and(|number| {
            number.to_string() == name && (number < declared || (from_one && number == declared))
        })
    };
    match names.iter().find(|name| !is_declared(name)) {
        Some(name) => Err(Cause::Undeclared { name: quote(name), declared }),
        None => Ok(()),
    }
}

fn quote(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
