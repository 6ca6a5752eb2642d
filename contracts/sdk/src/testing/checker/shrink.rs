//! Making a counterexample short and its numbers small. Every candidate is played again in full.

use serde_json::{Value, json};

use super::{
    Counterexample, Side, Step,
    arguments::NUMBERS,
    history::{Coverage, Player},
};

/// The argument with `lower` for its magnitude, if it is a larger whole number, plain or in a string.
fn lowered(value: &Value, lower: i64) -> Option<Value> {
    let number = value.as_i64().or_else(|| value.as_str()?.parse().ok())?;
    let lowered = (number.unsigned_abs() > lower.unsigned_abs()).then_some(lower * number.signum())?;
    Some(if value.is_string() { json!(lowered.to_string()) } else { json!(lowered) })
}

pub(super) struct Shrinker<'a> {
    pub player: &'a Player,
    /// Whether the author makes a function's arguments, and not the schema.
    pub has_generator: &'a dyn Fn(&str) -> bool,
}

impl Shrinker<'_> {
    pub(super) fn shrink(&self, mut found: Counterexample) -> Counterexample {
        loop {
            let mut smaller = self.candidates(&found.steps).into_iter().filter_map(|steps| {
                self.player
                    .play(steps, found.seed, &mut Coverage::default())
                    .filter(|other| other.invariant == found.invariant)
            });
            match smaller.next() {
                Some(smaller) => found = smaller,
                None => return found,
            }
        }
    }

    /// Each has fewer steps, fewer concurrent steps or smaller numbers, so shrinking ends.
    fn candidates(&self, steps: &[Step]) -> Vec<Vec<Step>> {
        let all = 0..steps.len();
        let without = |index: usize| [&steps[..index], &steps[index + 1..]].concat();
        let shared = |index: usize| {
            let mut steps = steps.to_vec();
            steps[index].side = Side::Shared;
            steps.sort_by_key(|step| step.side);
            steps
        };
        let mut candidates = vec![self.capped(steps.to_vec(), None, 1)];
        candidates.extend(all.clone().map(without));
        candidates.extend(all.clone().map(|index| self.capped(without(index), None, 1)));
        candidates.extend(all.clone().map(shared));
        for cap in NUMBERS {
            let which = all.clone().map(Some).chain([None]);
            candidates.extend(which.map(|index| self.capped(steps.to_vec(), index, cap)));
        }
        // Some steps only go together, such as a deposit and the withdrawal that spends it.
        for second in all {
            candidates.extend((0..second).map(|first| {
                let mut rest = without(second);
                rest.remove(first);
                rest
            }));
        }
        let mut distinct = Vec::new();
        for candidate in candidates {
            if candidate != steps && !distinct.contains(&candidate) {
                distinct.push(candidate);
            }
        }
        distinct
    }

    /// Lowers the numbers of one step, or of all, to `cap`. An author's own arguments are left as they are.
    fn capped(&self, mut steps: Vec<Step>, only: Option<usize>, cap: i64) -> Vec<Step> {
        for (index, step) in steps.iter_mut().enumerate() {
            let from_schema = !(self.has_generator)(&step.function);
            let Some(arguments) = step.arguments.as_object_mut() else { continue };
            for value in
                arguments.values_mut().filter(|_| from_schema && only.is_none_or(|only| only == index))
            {
                *value = lowered(value, cap).unwrap_or_else(|| value.clone());
            }
        }
        steps
    }
}
