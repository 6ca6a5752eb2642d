//! From a rule to the code that runs it.

use crate::aequitas::Edition;
use crate::profile::{Edge, Profile};
use crate::{Rule, aequitas, batch, ranked_pairs};

/// Runs one step of a rule. `decided` is Ranked Pairs' memory, which it replaces.
pub(crate) fn step(
    profile: &Profile,
    rule: Rule,
    edition: Edition,
    decided: &mut Vec<Edge>,
    overdue: &dyn Fn(usize) -> bool,
) -> Vec<usize> {
    match rule {
        Rule::RankedPairs => ranked_pairs::step(profile, decided),
        Rule::Aequitas(parameters) => aequitas::step(profile, parameters, edition, overdue),
        Rule::BubbleRank => batch::step(profile, batch::bubble_rank),
        Rule::CrossMerge => batch::step(profile, batch::cross_merge),
    }
}
