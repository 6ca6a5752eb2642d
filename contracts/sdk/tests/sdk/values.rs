//! Money, times and keys.

use orderless_sdk::{
    Key, Money, MoneyError, Time, TimeError, Total,
    serde_json::{self, json},
};
use proptest::prelude::*;

#[test]
fn money_is_read_exactly_from_strings_and_numbers() {
    let cases = [
        (r#""12.50""#, "12.50"),
        (r#"" 12.5 ""#, "12.50"),
        (r#""+.5""#, "0.50"),
        (r#""7.""#, "7.00"),
        (r#""1.2000""#, "1.20"),
        (r#""-0""#, "0.00"),
        ("12", "12.00"),
        ("0.29", "0.29"),
        ("1e3", "1000.00"),
        ("9999999999999.99", "9999999999999.99"),
        ("18446744073709551615", "18446744073709551615.00"),
    ];
    for (text, expected) in cases {
        assert_eq!(json!(serde_json::from_str::<Money>(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn money_that_would_need_a_guess_is_refused_by_its_cause() {
    for text in ["", ".", "1,50", "1 000", "$5", "1.2.3", "--1", "1e3", "NaN", "１２"] {
        assert!(matches!(text.parse::<Money>(), Err(MoneyError::Malformed(_))), "{text}");
    }
    assert!(matches!("-0.01".parse::<Money>(), Err(MoneyError::Negative(_))));
    assert!(matches!("1.234".parse::<Money>(), Err(MoneyError::Decimals(_))));
    assert!(matches!("9".repeat(40).parse::<Money>(), Err(MoneyError::Overflow(_))));
    for (number, cause) in [("-3", "negative"), ("0.001", "decimals"), ("90071992547409.93", "as a string")] {
        assert!(serde_json::from_str::<Money>(number).unwrap_err().to_string().contains(cause), "{number}");
    }
}

#[test]
fn a_total_is_a_string_in_json() {
    assert_eq!(json!(Total(-(1 << 70))), "-1180591620717411303424");
    assert_eq!(serde_json::from_str::<Vec<Total>>(r#"["-5", 6]"#).unwrap(), [Total(-5), Total(6)]);
}

#[test]
fn the_usual_spellings_of_a_time_agree() {
    let spellings = [
        "2030-01-31T18:00:00Z",
        "2030-01-31t18:00:00z",
        "2030-01-31T18:00:00.000Z",
        "2030-01-31T19:00+01:00",
        " 2030-01-31 18:00 UTC ",
        "2030-01-31 18:00:00 GMT",
        "2030-01-31 18:00:00 +0000 UTC",
        "2030-01-31 13:00:00 -0500",
        "2030-01-31 20:00 UTC+2",
        "2030-01-31 23:30 GMT+5:30",
        "2030-01-31 10:00 UTC-08:00",
        "2030/01/31 18:00 Z",
        "20300131T180000Z",
        "2030-01-31T19:00:00+01:00[Europe/Berlin]",
        "Thu, 31 Jan 2030 18:00:00 GMT",
        "31 Jan 2030 19:00 +0100",
        "31 Jan 2030 13:00 EST",
        "31 Jan 2030 18:00 UTC",
    ];
    for text in spellings {
        assert_eq!(text.parse::<Time>().map(|time| time.to_string()).as_deref(), Ok(spellings[0]), "{text}");
    }
}

#[test]
fn a_time_that_would_need_a_guess_is_refused_by_its_cause() {
    for text in ["2030-01-31 18:00", "2030-01-31T18:00:00", "2030-01-31", "Thu, 31 Jan 2030 18:00:00"] {
        assert!(matches!(text.parse::<Time>(), Err(TimeError::NoZone(_))), "{text}");
    }
    for text in
        ["", "soon", "01/02/2030 18:00 UTC", "2030-02-30T00:00Z", "31 Jan 2030 18:00 CET", "1896112800"]
    {
        assert!(matches!(text.parse::<Time>(), Err(TimeError::Malformed(_))), "{text}");
    }
    assert!(matches!("1969-12-31T23:59Z".parse::<Time>(), Err(TimeError::TooEarly(_))));
}

fn assert_keeps_order<K: Key + Ord + std::fmt::Debug>(left: K, right: K) {
    assert_eq!(left.to_key().cmp(&right.to_key()), left.cmp(&right));
    assert_eq!(K::from_key(&left.to_key()), Some(left));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn money_survives_printing(cents: u128) {
        assert_eq!(Money::from_cents(cents).to_string().parse(), Ok(Money::from_cents(cents)));
    }

    #[test]
    fn whatever_is_read_prints_as_itself(text in "(2030-01-31[ T]18:00 ?)?(UTC|GMT|[-+:. é0-9]){0,6}") {
        if let Ok(time) = text.parse::<Time>() {
            assert_eq!(time.to_string().parse(), Ok(time));
        }
        if let Ok(money) = text.parse::<Money>() {
            assert_eq!(money.to_string().parse(), Ok(money));
        }
    }

    #[test]
    fn keys_sort_as_their_values(signed: (i64, i64), unsigned: (u16, u16), text: (String, String)) {
        assert_keeps_order(signed.0, signed.1);
        assert_keeps_order(unsigned.0, unsigned.1);
        assert_keeps_order(text.0, text.1);
    }
}
