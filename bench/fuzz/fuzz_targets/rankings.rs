//! Files of rankings, and the names of rules. Every rule orders whatever is read, and loses no alternative.

#![no_main]

use orderless_fuzz::seed;
use orderless_ledger::order::{Rankings, Rule, order_rankings};

const SEEDS: [&[u8]; 6] = [
    b"# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n2: 3,1,2\n1: 1,2,3\n",
    b"a > b > \"c d\"\r\nb;\"c d\";a\r\n\"c d\"\ta\tb",
    b"\xff\xfea\0 \0b\0\n\0b\0 \0a\0",
    b"4294967294: 1,2\n1: 2,1",
    br#"{"aequitas":{"gamma":"2/3","faults":1,"granularity_micros":5}}"#,
    br#""ranked-pairs""#,
];

libfuzzer_sys::fuzz_target!(init: seed("rankings", SEEDS), |bytes: &[u8]| {
    match Rankings::from_bytes(bytes) {
        Ok(rankings) => {
            let mut alternatives = rankings.alternatives().to_vec();
            alternatives.sort();
            for rule in Rule::ALL {
                let mut order = order_rankings(&rankings, rule);
                order.sort();
                assert_eq!(order, alternatives, "{rule}");
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    if let Ok(rule) = serde_json::from_slice::<Rule>(bytes) {
        assert_eq!(serde_json::from_str::<Rule>(&serde_json::to_string(&rule).unwrap()).unwrap(), rule);
        rule.check(4).ok();
    }
});
