//! Text read by a function's schema.

use orderless_client::Arguments;
use orderless_ledger::abi::{FunctionKind, FunctionSchema};
use serde_json::{Value, json};

fn arguments() -> Arguments {
    let properties = json!({
        "name": {"type": "string"},
        "count": {"type": "integer", "minimum": 0, "maximum": u64::MAX},
        "open": {"type": "boolean"},
        "list": {"type": "array"},
        "colour": {"enum": ["red", "blue"]},
        "either": {"anyOf": [{"type": "integer"}, {"type": "string"}]},
    });
    Arguments::of(&FunctionSchema {
        name: "make".into(),
        kind: FunctionKind::Call,
        description: String::new(),
        arguments: json!({"type": "object", "properties": properties, "required": ["name"]}).into(),
        result: Default::default(),
        attach: None,
    })
}

#[test]
fn the_schema_decides_what_is_text() {
    let words =
        ["name=007=[", "count= 18446744073709551615", "open=TRUE", "list=[1]", "colour=red", "either=x"];
    assert_eq!(
        arguments().read_words(&words).unwrap().parse::<Value>().unwrap(),
        json!({"name": "007=[", "count": u64::MAX, "open": true, "list": [1], "colour": "red", "either": "x"})
    );
}

#[test]
fn a_mistake_is_named_with_what_would_do() {
    for (word, expected) in [
        ("nmae=x", "no argument \"nmae\"; make takes name, count (optional)"),
        ("count=1", "name is missing"),
        ("name", "not key=value"),
        ("count=-1", "from 0 to 18446744073709551615"),
        ("open=maybe", "true or false"),
        ("list=[a,b]", "a JSON list"),
        ("colour=green", "one of red, blue"),
    ] {
        let error = arguments().read_words(&[word]).unwrap_err();
        assert!(error.code() == "bad_arguments" && error.to_string().contains(expected), "{error}");
    }
    assert!(arguments().read_words(&["name=a", "name=b"]).unwrap_err().to_string().contains("twice"));
    assert!(arguments().read_words(&["é".repeat(9999)]).unwrap_err().to_string().len() < 400);
}
