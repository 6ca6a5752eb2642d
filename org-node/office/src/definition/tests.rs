use serde_json::json;

use super::*;

const TOML: &str = r#"
election = "union"
language = "DE"
closes_at = 2027-03-01T18:00:00
zone = "Europe/Berlin"

[[questions]]
id = "board"
method = "Ranked Pairs"
seats = 2
choices = ["Ann ", 2027, { name = "Cy", description = "Treasurer" }]

[[questions]]
method = "motion"
motion = { threshold = "2 / 3", quorum = 120 }
"#;

fn read(text: &str) -> Result<Definition> {
    Definition::read(text, None, "2027-01-15T00:00:00Z".parse().unwrap())
}

fn warnings(question: Value) -> Vec<String> {
    let text =
        json!({"election": "e", "secret": false, "early_close": true, "questions": [question]}).to_string();
    read(&text)
        .unwrap()
        .warnings
        .into_iter()
        .map(|warning| warning.field.replace("questions[0].", ""))
        .collect()
}

#[test]
fn what_is_left_out_is_filled_in_and_a_draft_reads_as_itself() {
    let Definition { draft, warnings, .. } =
        read(&format!("\u{feff}{}", TOML.replace('\n', "\r\n"))).unwrap();
    assert_eq!(warnings, []);
    assert_eq!(draft.closes_at.unwrap().to_string(), "2027-03-01T17:00:00Z");
    assert_eq!(draft.questions[0].names().collect::<Vec<_>>(), ["Ann", "2027", "Cy"]);
    assert_eq!(draft.questions[1].names().collect::<Vec<_>>(), ["Ja", "Nein"]);
    assert_eq!(draft.questions[1].id, "q2");
    assert_eq!(
        json!(draft.questions[1].motion),
        json!({"threshold": "2/3", "base": "voting", "quorum": "120"})
    );

    let again = Definition::read(&json!(draft).to_string(), Some("union"), Time::default()).unwrap();
    assert_eq!(again.draft, draft);
}

#[test]
fn a_refusal_names_its_field_or_its_line() {
    for (from, to, said) in [
        ("closes_at", "close_at", "close_at: there is no such key; did you mean `closes_at`?"),
        ("seats = 2", "early_close = true", "questions[0].early_close: this key belongs to the election"),
        ("seats = 2", "seats = 4", "questions[0].seats: there are 3 choices"),
        ("seats = 2", "seats = 1.5", "questions[0].seats: write a whole number"),
        ("Ranked Pairs", "borda", "questions[0].method: \"borda\" is not one of plurality, approval"),
        ("\"DE\"", "\"it\"", "language: \"it\" is not one of en, fr, de, es"),
        ("2027, {", "\"Ann\", {", "questions[0].choices[1]: \"Ann\" is listed twice"),
        ("name =", "nmae =", "questions[0].choices[2].nmae: there is no such key; did you mean `name`?"),
        ("2 / 3", "most", "questions[1].motion.threshold: "),
        (
            "zone = \"Europe/Berlin\"",
            "",
            "closes_at: cannot read \"2027-03-01T18:00:00\" as a time: it has no time zone",
        ),
        ("2027-03-01T", "2026-03-01T", "closes_at: 2026-03-01T17:00:00Z has passed"),
        ("election = \"union\"", "", "election: it is missing"),
        ("\"board\"", "“board”", "at line 8; text goes between plain quotes"),
    ] {
        let refusal = read(&TOML.replace(from, to)).unwrap_err().to_string();
        assert!(refusal.contains(said), "{refusal}");
    }
    let refusal = read("{\"election\": \"a\",\n\"election\": \"b\"}").unwrap_err().to_string();
    assert!(refusal.contains("\"election\" is given twice at line 2"), "{refusal}");
}

#[test]
fn probable_slips_get_a_warning() {
    let of_choices = |choices: &[&str]| warnings(json!({"method": "plurality", "choices": choices}));
    for alike in
        [["Ann Lee", "ann  lee"], ["Zoë", "Zoe"], ["Ann", "\u{410}nn"], ["Ian", "lan"], ["O'Neil", "O’Neil."]]
    {
        assert_eq!(of_choices(&alike), ["choices[1]"], "{alike:?}");
    }
    assert_eq!(of_choices(&["Smith, Ann", "Smith, Anna", "1.5%", "15%", "C", "C++"]), [""; 0]);
    assert_eq!(of_choices(&["Yes, No"]), ["choices[0]", "seats"]);
    assert_eq!(of_choices(&["Yes / No", "Later", "Abstain"]), ["choices[0]", "choices[2]"]);
    assert_eq!(warnings(json!({"method": "motion", "choices": ["No", "Yes"]})), ["choices"]);
    let endless = read(r#"{"election": "e", "questions": [{"method": "motion"}]}"#).unwrap();
    assert!(endless.draft.secret);
    assert_eq!(endless.warnings[0].field, "closes_at");
}
