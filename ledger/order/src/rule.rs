//! The choice of rule: its names, its parameters, and whether they suit a number of voters.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How receive orders become one order.
///
/// In JSON and TOML a rule is its name, or `{"aequitas": {"gamma": "2/3"}}` to give Aequitas parameters.
///
/// ```
/// use orderless_order::{AequitasParameters, Rule};
///
/// assert_eq!("ranked-pairs".parse::<Rule>()?, Rule::RankedPairs);
/// let rule = Rule::Aequitas(AequitasParameters { gamma: "3/4".parse()?, faults: 1, ..Default::default() });
/// assert!(rule.check(4).is_err());
/// assert!(rule.check(5).is_ok());
/// # Ok::<(), orderless_order::RuleError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rule {
    /// Streaming Ranked Pairs (Ramseyer and Goel).
    #[default]
    RankedPairs,
    /// Aequitas (Kelkar, Zhang, Goldfeder and Juels).
    Aequitas(AequitasParameters),
    /// Repeatedly emits the call whose worst pairwise defeat is smallest.
    BubbleRank,
    /// A merge sort that compares by majority.
    CrossMerge,
}

/// An exact ratio, written `2/3` or `0.8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    /// The part.
    pub numerator: u32,
    /// The whole.
    pub denominator: u32,
}

/// Aequitas puts one call before another when at least `gamma * n - faults` of the `n` votes do.
///
/// The default, 51/100 with no faults and no buckets, is valid for every `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct AequitasParameters {
    /// The share of organisations whose receive order must be respected.
    pub gamma: Fraction,
    /// How many of those may lie about it: the paper's `f`.
    pub faults: u32,
    /// Calls that a vote received within one bucket of this width are tied in it. Zero means no buckets.
    pub granularity_micros: u64,
}

/// Why a rule cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RuleError {
    /// No rule has this name.
    #[error("unknown rule {0:?}: the rules are ranked-pairs, aequitas, bubblerank and crossmerge")]
    UnknownName(String),
    /// The text is neither a ratio nor a decimal.
    #[error("{0:?} is not a fraction: write it as in 2/3 or 0.8, with at most nine digits in each part")]
    BadFraction(String),
    /// There is nobody to vote.
    #[error("an ordering rule needs at least one voter")]
    NoVoters,
    /// Gamma is not a share.
    #[error("aequitas needs gamma above 1/2 and at most 1, not {0}")]
    GammaOutOfRange(Fraction),
    /// Both directions of a pair could reach the threshold.
    #[error(
        "aequitas needs gamma*n - f > n/2, which fails for gamma = {gamma}, f = {faults}, n = {voters}: \
         raise gamma or lower faults"
    )]
    NoMajority {
        /// The gamma given.
        gamma: Fraction,
        /// The `f` given.
        faults: u32,
        /// The number of voters.
        voters: usize,
    },
}

impl Rule {
    /// Every rule, with default parameters.
    pub const ALL: [Rule; 4] =
        [Rule::RankedPairs, Rule::Aequitas(AequitasParameters::DEFAULT), Rule::BubbleRank, Rule::CrossMerge];

    /// Checks that the rule's parameters suit this many voters.
    pub fn check(&self, voters: usize) -> Result<(), RuleError> {
        match self {
            _ if voters == 0 => Err(RuleError::NoVoters),
            Rule::Aequitas(parameters) => parameters.check(voters),
            Rule::RankedPairs | Rule::BubbleRank | Rule::CrossMerge => Ok(()),
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Rule::RankedPairs => "ranked-pairs",
            Rule::Aequitas(_) => "aequitas",
            Rule::BubbleRank => "bubblerank",
            Rule::CrossMerge => "crossmerge",
        }
    }
}

impl AequitasParameters {
    const DEFAULT: Self =
        Self { gamma: Fraction { numerator: 51, denominator: 100 }, faults: 0, granularity_micros: 0 };

    fn check(&self, voters: usize) -> Result<(), RuleError> {
        let Self { gamma, faults, .. } = *self;
        let part = u128::from(gamma.numerator);
        let whole = u128::from(gamma.denominator);
        if 2 * part <= whole || part > whole {
            return Err(RuleError::GammaOutOfRange(gamma));
        }
        if 2 * part * voters as u128 <= whole * (voters as u128 + 2 * u128::from(faults)) {
            return Err(RuleError::NoMajority { gamma, faults, voters });
        }
        Ok(())
    }

    /// The votes that an edge needs. Parameters that fail the check still get a possible majority.
    pub(crate) fn threshold(&self, voters: u32) -> u32 {
        let voters = u64::from(voters);
        let share =
            (voters * u64::from(self.gamma.numerator)).div_ceil(u64::from(self.gamma.denominator.max(1)));
        share.saturating_sub(u64::from(self.faults)).max(voters / 2 + 1).min(voters) as u32
    }
}

impl Default for AequitasParameters {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl FromStr for Rule {
    type Err = RuleError;

    /// Ignores case, hyphens, underscores and spaces. Aequitas gets its default parameters.
    fn from_str(name: &str) -> Result<Self, RuleError> {
        let letters = |name: &str| name.replace(['-', '_', ' '], "").to_ascii_lowercase();
        Rule::ALL
            .into_iter()
            .find(|rule| letters(rule.name()) == letters(name))
            .ok_or_else(|| RuleError::UnknownName(name.into()))
    }
}

impl FromStr for Fraction {
    type Err = RuleError;

    fn from_str(text: &str) -> Result<Self, RuleError> {
        let parse = || {
            if let Some((numerator, denominator)) = text.split_once('/') {
                return Some((numerator.trim().parse().ok()?, denominator.trim().parse().ok()?));
            }
            let (whole, decimals) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
            let denominator = 10_u32.checked_pow(decimals.len().try_into().ok()?)?;
            Some((format!("{whole}{decimals}").parse().ok()?, denominator))
        };
        let (numerator, denominator) = parse().ok_or_else(|| RuleError::BadFraction(text.into()))?;
        Ok(Self { numerator, denominator })
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.numerator, self.denominator)
    }
}
