//! One text for all the ways to write a JSON value, so that a repeated request can be recognised.

use serde_json::{Value, value::RawValue};

/// It does not depend on spacing, escapes or the order of fields, and does depend on every digit.
pub(crate) fn canonical(json: &str) -> serde_json::Result<String> {
    let mut value: Value = serde_json::from_str(&quote_inexact_numbers(json))?;
    value.sort_all_objects();
    Ok(value.to_string())
}

/// A [`Value`] rounds every number that is no 64-bit integer, so those become strings that start with a zero
/// character. A string that starts so already gets another, and cannot pass for a number.
fn quote_inexact_numbers(json: &str) -> String {
    const MARK: &str = r#""\u0000"#;
    let mut quoted = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(start) = rest.find(|first| matches!(first, '"' | '-' | '0'..='9')) {
        quoted.push_str(&rest[..start]);
        rest = &rest[start..];
        let mut tokens = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>();
        let Some(Ok(token)) = tokens.next().map(|token| token.map(RawValue::get)) else { break };
        if token.starts_with(MARK) {
            quoted.extend([MARK, &token[1..]]);
        } else if token.starts_with('"') || token.parse::<u64>().is_ok() || token.parse::<i64>().is_ok() {
            quoted.push_str(token);
        } else {
            quoted.extend([MARK, token, "\""]);
        }
        rest = &rest[token.len()..];
    }
    quoted + rest
}
