//! The comparison of the rules measures what it says it does.

use std::cell::Cell;
use std::time::Duration;

use orderless_order::Rule;
use orderless_order::study::{Scenario, compare};

#[test]
fn without_jitter_nothing_is_reversed_and_a_call_waits_for_the_next_step() {
    let scenario = Scenario { calls: 4, spacing_micros: 300, round_micros: 1_000, ..Scenario::default() };
    let ticks = Cell::new(0);
    let rows = compare(scenario, &[0], &|| Duration::from_micros(ticks.replace(ticks.get() + 1)));
    assert!(rows.iter().map(|row| row.rule).eq(Rule::ALL));
    for row in rows {
        assert_eq!((row.outcome.reversed_pairs, row.outcome.overruled_pairs), (0, 0));
        assert_eq!((row.outcome.mean_delay_micros, row.outcome.longest_delay_micros), (550, 1_000));
        assert_eq!(row.cost_nanos_per_call, 250, "one step of one microsecond, shared by four calls");
    }
}

#[test]
fn jitter_adds_delay_and_reversals_and_ranked_pairs_overrules_fewer_majorities_than_a_batch() {
    let run =
        || compare(Scenario { calls: 600, ..Scenario::default() }, &[2_000, 20_000], &|| Duration::ZERO);
    let rows = run();
    assert_eq!(rows, run());
    let (calm, rough) = rows.split_at(Rule::ALL.len());
    for (calm, rough) in calm.iter().zip(rough) {
        assert!(calm.outcome.reversed_pairs < rough.outcome.reversed_pairs);
        assert!(calm.outcome.mean_delay_micros < rough.outcome.mean_delay_micros);
    }
    assert!(rough[0].outcome.overruled_pairs < rough[2].outcome.overruled_pairs);
}

#[test]
fn a_lone_organisation_is_never_overruled() {
    let scenario = Scenario { organisations: 1, calls: 200, ..Scenario::default() };
    for row in compare(scenario, &[10_000], &|| Duration::ZERO) {
        assert!(row.outcome.reversed_pairs > 0);
        assert_eq!(row.outcome.overruled_pairs, 0);
    }
}
