//! A rule's names, encodings and parameter checks.

use orderless_order::{AequitasParameters, Fraction, Rule, RuleError};
use serde_json::{Value, from_value, json};

fn aequitas(gamma: &str, faults: u32) -> Rule {
    Rule::Aequitas(AequitasParameters { gamma: gamma.parse().unwrap(), faults, granularity_micros: 0 })
}

#[test]
fn the_encodings_are_frozen_and_round_trip() {
    let parameters = json!({"aequitas": {"gamma": "4/5", "faults": 1, "granularity-micros": 0}});
    let vectors: [(Rule, &[u8], Value); 5] = [
        (Rule::RankedPairs, &[0], json!("ranked-pairs")),
        (
            Rule::ALL[1],
            &[1, 51, 0, 0, 0, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
            json!("aequitas"),
        ),
        (aequitas("4/5", 1), &[1, 4, 0, 0, 0, 5, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], parameters),
        (Rule::BubbleRank, &[2], json!("bubblerank")),
        (Rule::CrossMerge, &[3], json!("crossmerge")),
    ];
    for (rule, bytes, text) in vectors {
        assert_eq!(bcs::to_bytes(&rule).unwrap(), bytes);
        assert_eq!(bcs::from_bytes::<Rule>(bytes).unwrap(), rule);
        assert_eq!(serde_json::to_value(rule).unwrap(), text);
        assert_eq!(serde_json::from_str::<Rule>(&text.to_string()).unwrap(), rule);
    }
}

#[test]
fn names_and_fractions_are_read_as_people_write_them() {
    assert_eq!("Ranked Pairs".parse(), Ok(Rule::RankedPairs));
    assert_eq!("bubble_rank".parse(), Ok(Rule::BubbleRank));
    assert_eq!(" 2 / 3".parse(), Ok(Fraction { numerator: 2, denominator: 3 }));
    assert_eq!(from_value::<Rule>(json!({"aequitas": {"gamma": 0.8}})).unwrap(), aequitas("8/10", 0));
    assert_eq!(from_value::<Rule>(json!({"aequitas": {"gamma": 1}})).unwrap(), aequitas("1/1", 0));
    for text in ["", ".", "two thirds", "-0.8", "0,8", "0.6666666666666", "2/3/4"] {
        assert_eq!(text.parse::<Fraction>(), Err(RuleError::BadFraction(text.into())));
    }
}

#[test]
fn a_mistaken_setting_is_named() {
    let refusal = |setting| from_value::<Rule>(setting).unwrap_err().to_string();
    assert!(refusal(json!("borda")).contains("\"borda\": the rules are ranked-pairs, aequitas"));
    assert!(refusal(json!({"aequitas": {"gama": 1}})).contains("gama"));
    assert!(refusal(json!({"aequitas": {}, "gamma": 1})).contains("\"gamma\" beside aequitas"));
}

#[test]
fn aequitas_needs_a_threshold_above_half() {
    assert_eq!(aequitas("1", 1).check(4), Ok(()));
    assert!(matches!(aequitas("3/4", 1).check(4), Err(RuleError::NoMajority { .. })));
    for gamma in ["1/2", "3/2", "0/0", "1/0"] {
        assert!(matches!(aequitas(gamma, 0).check(4), Err(RuleError::GammaOutOfRange(_))), "{gamma}");
    }
    for rule in Rule::ALL {
        assert_eq!(rule.check(0), Err(RuleError::NoVoters));
        assert!((1..100).all(|voters| rule.check(voters).is_ok()));
    }
}
