//! Weights that tell. A secret count publishes sums of weights, so a rare one can show how its holders voted.

use std::collections::BTreeMap;

/// The sum of this many voters' ballots is taken to hide each of them.
const CROWD: u64 = 10;
const NAMED: usize = 5;

/// How many voters have each weight.
pub(crate) type Weights = BTreeMap<u64, u64>;

/// The warning for a secret election with this roll, if it needs one.
pub(crate) fn warning(weights: &Weights) -> Option<String> {
    let telling = telling(weights);
    let named: Vec<String> = telling.iter().rev().take(NAMED).map(u64::to_string).collect();
    let subject = match telling.len() {
        0 => return None,
        1 => format!("the weight {} is", named[0]),
        count if count <= NAMED => format!("the weights {} are", named.join(", ")),
        count => format!("the weights {} and {} more are", named.join(", "), count - NAMED),
    };
    Some(format!(
        "{subject} so rare that the totals could show how the holders voted. Give many voters the same weight, or tell \
         these that their ballots may not stay secret"
    ))
}

/// Those that one voter alone has, and those of a few that no sum of the others can stand for.
fn telling(weights: &Weights) -> Vec<u64> {
    if weights.len() < 2 {
        return Vec::new();
    }
    let mut divisors_of_heavier = vec![0];
    for &weight in weights.keys().rev() {
        divisors_of_heavier.push(gcd(weight, divisors_of_heavier[divisors_of_heavier.len() - 1]));
    }
    let mut divisor_of_lighter = 0;
    let mut sum_of_lighter = 0_u64;
    let mut telling = Vec::new();
    for ((&weight, &holders), &divisor_of_heavier) in
        weights.iter().zip(divisors_of_heavier.iter().rev().skip(1))
    {
        let outweighs = sum_of_lighter > 0 && weight > sum_of_lighter;
        let leaves_remainder = !weight.is_multiple_of(gcd(divisor_of_lighter, divisor_of_heavier));
        if holders == 1 || (holders < CROWD && (outweighs || leaves_remainder)) {
            telling.push(weight);
        }
        divisor_of_lighter = gcd(divisor_of_lighter, weight);
        sum_of_lighter = sum_of_lighter.saturating_add(weight.saturating_mul(holders));
    }
    telling
}

fn gcd(first: u64, second: u64) -> u64 {
    if second == 0 { first } else { gcd(second, first % second) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_tells_if_it_is_lone_or_no_other_sum_hides_it() {
        assert_eq!(telling(&[(1, 50), (7, 1)].into()), [7]);
        assert_eq!(telling(&[(1, 50), (100, 3)].into()), [100]);
        assert_eq!(telling(&[(10, 50), (15, 2), (20, 50)].into()), [15]);
        assert_eq!(warning(&[(1, 50), (7, 3), (1000, 40)].into()), None);
        assert_eq!(warning(&[(5, 1)].into()), None);
    }
}
