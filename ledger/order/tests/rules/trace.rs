//! Files of partial and timed votes.

use orderless_order::rankings::Arrivals;
use orderless_order::trace::{Wait, trace};
use orderless_order::{AequitasParameters, Rankings, Rule, order_rankings};
use rand::RngExt;

use crate::lane::{random_votes, seeds};

const GRACE_MICROS: u64 = 500_000;

fn aequitas(gamma: &str) -> Rule {
    Rule::Aequitas(AequitasParameters { gamma: gamma.parse().unwrap(), ..Default::default() })
}

fn read(text: &str) -> Arrivals {
    Arrivals::from_bytes(text.as_bytes(), text.contains('@')).unwrap()
}

/// Each batch as its calls, its milliseconds, and `!` if it was overdue.
fn batches(text: &str, rule: Rule) -> Vec<String> {
    let arrivals = read(text);
    let batches = trace(&arrivals, rule, GRACE_MICROS).batches.into_iter();
    let mark = |overdue| if overdue { "!" } else { "" };
    batches
        .map(|batch| format!("{}@{}{}", batch.calls.concat(), batch.micros / 1000, mark(batch.overdue)))
        .collect()
}

#[test]
fn a_cycle_is_one_batch_and_a_tie_goes_out_when_it_is_overdue() {
    assert_eq!(batches("2: b c e a d\n2: a c b d e\n1: e a b c d", aequitas("3/5")), ["abce@0", "d@0"]);
    assert_eq!(batches("a b c\na c b", aequitas("1")), ["a@0", "b@500!", "c@500!"]);
}

#[test]
fn times_show_the_stream() {
    let text = "a@1 b@2 c@900\nb@1 a@7 c@901\na@3 b@4 c@905";
    assert_eq!(batches(text, Rule::RankedPairs), ["a@7", "b@7", "c@905"]);
    assert_eq!(batches(text, Rule::BubbleRank), ["b@4", "a@7", "c@905"]);
    assert_eq!(batches(text, aequitas("1")), ["b@504!", "a@507", "c@905"]);
}

#[test]
fn each_call_that_waits_has_its_reason() {
    let arrivals = read("3: a z b\n1: a b");
    let unreported = Wait::Unreported { voters: 1, line: 2 };
    for rule in [Rule::RankedPairs, aequitas("3/4")] {
        assert_eq!(
            trace(&arrivals, rule, GRACE_MICROS).waiting,
            [("b", Wait::Behind("z")), ("z", unreported)]
        );
    }
    assert_eq!(trace(&arrivals, Rule::CrossMerge, GRACE_MICROS).waiting, [("z", unreported)]);
    let tied = read("a b z\nb a");
    let waiting = trace(&tied, aequitas("1"), GRACE_MICROS).waiting;
    assert_eq!(waiting, [("z", unreported)], "z is a descendant of both, and so decides them");
    let tied = read("z a b\nb a");
    assert!(matches!(trace(&tied, aequitas("1"), GRACE_MICROS).waiting[0], ("a", Wait::Tied(_))));
}

#[test]
fn complete_votes_give_the_order_of_rankings() {
    for (seed, mut random) in seeds(300) {
        let votes = random_votes(random.random_range(1..=6), &mut random);
        let line = |vote: &Vec<u32>| vote.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
        let text = votes.iter().map(line).collect::<Vec<_>>().join("\n");
        let arrivals = read(&text);
        for rule in Rule::ALL {
            let traced = trace(&arrivals, rule, GRACE_MICROS);
            let order: Vec<&str> = traced.batches.into_iter().flat_map(|batch| batch.calls).collect();
            assert_eq!(order, order_rankings(&Rankings::parse(&text).unwrap(), rule), "seed {seed}");
        }
    }
}

#[test]
fn a_bad_time_is_refused_with_its_line() {
    let many = (0..3).map(|line| (0..4000).map(|call| format!("{call}@{} ", line * 4000 + call)).collect());
    for (text, cause) in [
        ("a@1\na@1 b", "line 2: missing time"),
        ("a@1.5", "line 1: missing time"),
        ("@1", "line 1: missing time"),
        ("a@99999999999999999999", "line 1: missing time"),
        ("a@2 b@1", "line 1: time runs backwards"),
        ("a@1 a@2", "line 1: repeated alternative"),
        (&many.collect::<Vec<String>>().join("\n"), "line 3: too many times"),
    ] {
        let error = Arrivals::from_bytes(text.as_bytes(), true).unwrap_err().to_string();
        assert!(error.starts_with(cause), "{error}");
    }
}
