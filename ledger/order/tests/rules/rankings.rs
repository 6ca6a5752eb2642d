//! Files of rankings: the spellings that are read, and the line and cause given for those that are not.

use orderless_order::rankings::{Cause, MAX_ALTERNATIVES};
use orderless_order::{Rankings, RankingsError, Rule, order_rankings};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::lane::{at_once, random_votes, seeds};

const HEADER: &str = "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n";

fn order(text: &str) -> Vec<String> {
    order_rankings(&Rankings::parse(text).unwrap(), Rule::RankedPairs)
}

#[test]
fn every_spelling_of_the_same_votes_reads_the_same() {
    let expected = Rankings::parse("3,1,2\n3,1,2\n1,2,3\n").unwrap();
    assert_eq!(expected.voters(), 3);
    assert_eq!(order_rankings(&expected, Rule::RankedPairs), ["3", "1", "2"]);
    let preflib = format!("{HEADER}2: 3,1,2\n1: 1,2,3\n");
    for text in [
        &preflib,
        "2:3,1,2\n0: 2,1,3\n1:1,2,3",
        "3 1 2\r\n3  1 2\r\n\r\n1 2 3\r\n",
        "3 1 2\r3 1 2\r1 2 3\r",
        "\u{feff}sep=;\n3;1;2;;\n;;\n3;1;2\n\u{feff}1;2;3\n\u{1a}",
        "3\t1\t2\n3\t\t1\t2\t\n1\t2\t3",
        "# votes\n3 > 1 > 2 # first, by post\n3>1>2\n1 > 2 > 3",
        "\"3\", \"1\" ,\"2\"\n\"3\" \"1\" \"2\"\n1,\u{a0}2,3",
    ] {
        assert_eq!(Rankings::parse(text).as_ref(), Ok(&expected), "{text:?}");
    }
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = format!("\u{feff}{preflib}").encode_utf16().flat_map(unit).collect();
        assert_eq!(Rankings::from_bytes(&bytes).as_ref(), Ok(&expected));
    }
    assert_eq!(Rankings::from_bytes(b"# Zo\xeb\n2: 3,1,2\n1: 1,2,3"), Ok(expected));
}

#[test]
fn names_keep_their_spaces_colons_and_quoted_separators() {
    assert_eq!(order("Zoë Day, Al Roy"), ["Zoë Day", "Al Roy"]);
    assert_eq!(order("tx:2 tx:1"), ["tx:2", "tx:1"]);
    assert_eq!(order(r#""Day, Zoë";"the ""{x}""""#), ["Day, Zoë", "the \"{x}\""]);
}

#[test]
fn ties_go_to_the_lower_number_and_then_the_earlier_name() {
    assert_eq!(order("10 9 b a\na b 9 10"), ["9", "10", "a", "b"]);
}

#[test]
fn a_count_weighs_as_much_as_that_many_votes() {
    for (seed, mut random) in seeds(200) {
        let (mut text, mut votes) = (String::new(), Vec::new());
        for vote in random_votes(random.random_range(1..=5), &mut random) {
            let count = random.random_range(1..=9);
            text += &format!("{count}: {}\n", vote.iter().map(u32::to_string).collect::<Vec<_>>().join(","));
            votes.extend(vec![vote; count]);
        }
        for rule in Rule::ALL {
            let expected: Vec<String> = at_once(rule, &votes).iter().map(u32::to_string).collect();
            assert_eq!(order_rankings(&text.parse().unwrap(), rule), expected, "{rule}, seed {seed}");
        }
    }
    let largest = Rankings::parse("2147483647: a,b\n2147483648: b,a").unwrap();
    for rule in [Rule::RankedPairs, Rule::BubbleRank, Rule::CrossMerge] {
        assert_eq!(order_rankings(&largest, rule), ["b", "a"]);
    }
}

#[test]
fn a_faulty_ranking_gets_its_line_and_cause() {
    let too_long: String = (0..=MAX_ALTERNATIVES).map(|name| format!("{name} ")).collect();
    let cases = [
        ("a,b,c\n\n# note\nb,a", 4, Cause::Incomplete { name: "c".into(), other_line: 1 }),
        ("b,a,\r\na,b,c", 1, Cause::Incomplete { name: "c".into(), other_line: 2 }),
        ("a b x\na b c\nc b a", 1, Cause::Unknown { name: "x".into(), other_line: 2 }),
        ("a b c\na b x", 2, Cause::Unknown { name: "x".into(), other_line: 1 }),
        ("a,b,c\ra,b,a", 2, Cause::Repeated("a".into())),
        ("a,,b", 1, Cause::EmptyName),
        ("1: 1,2\n2:", 2, Cause::EmptyName),
        ("1: 1,{2,3}", 1, Cause::Tied),
        ("a>b=c", 1, Cause::Tied),
        ("[1, 2, 3]", 1, Cause::Brackets),
        ("a,\"b", 1, Cause::BadQuote),
        ("\"a\"b,c", 1, Cause::BadQuote),
        ("a,b\nb,a\u{1b}[2J", 2, Cause::Control('\u{1b}')),
        ("a,b\n#N/A,a", 2, Cause::Unknown { name: "#N/A".into(), other_line: 1 }),
        ("1: 1,2\n2,1", 2, Cause::MissingCount),
        ("-1: 1,2", 1, Cause::BadCount("-1".into())),
        ("4294967295: 1,2\n1: 2,1", 2, Cause::TooManyVoters),
        (&too_long, 1, Cause::TooManyAlternatives),
        (&format!("{HEADER}3: 1,2,4"), 3, Cause::Undeclared { name: "4".into(), declared: 3 }),
        (&format!("{HEADER}3: 1,2"), 3, Cause::Short { found: 2, declared: 3 }),
        (&format!("{HEADER}2: 1,2,3"), 2, Cause::VoterMismatch { found: 2, declared: 3 }),
    ];
    for (text, line, cause) in cases {
        let error = Rankings::parse(text).unwrap_err();
        assert!(error.to_string().starts_with(&format!("line {line}: ")), "{error}");
        assert_eq!(error, RankingsError::Line { line, cause });
    }
    let latin = Rankings::from_bytes(b"a,b\nZo\xeb,a");
    assert_eq!(latin, Err(RankingsError::Line { line: 2, cause: Cause::NotText }));
    for text in ["", "# nothing\n\n", "0: 1,2"] {
        assert_eq!(Rankings::parse(text), Err(RankingsError::Empty));
    }
}

#[test]
fn any_text_is_refused_or_ordered_in_full() {
    let pieces =
        ["1", "2", "é", ":", ",", ";", ">", "\"", " ", "\t", "\n", "\r", "#", "{", "\u{feff}", HEADER];
    for (_, mut random) in seeds(5_000) {
        let text: String =
            (0..random.random_range(0..10)).map(|_| *pieces.choose(&mut random).unwrap()).collect();
        if let Ok(rankings) = Rankings::parse(&text) {
            for rule in Rule::ALL {
                assert_eq!(order_rankings(&rankings, rule).len(), rankings.alternatives().len(), "{text:?}");
            }
        }
    }
}

#[test]
fn a_file_past_the_limit_is_refused_at_its_line() {
    let refusal = Rankings::parse(&"a\n".repeat(3 << 20)).unwrap_err().to_string();
    assert!(refusal.starts_with("line 2097153: too many rankings"), "{refusal}");
}
