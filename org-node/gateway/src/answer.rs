//! JSON on its way out.

use std::borrow::Cow;

use axum::{
    http::{HeaderValue, header},
    response::{IntoResponse, Response},
};
use orderless_ledger::Json;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use crate::limits::SMALL_ANSWER_BYTES;

/// JSON with a line break at its end, as a terminal wants it.
pub(crate) struct Answer<T>(pub T);

impl<T: Serialize> IntoResponse for Answer<T> {
    fn into_response(self) -> Response {
        let mut bytes = Vec::with_capacity(SMALL_ANSWER_BYTES as usize);
        serde_json::to_writer(&mut bytes, &self.0).expect("an answer has only text keys");
        bytes.push(b'\n');
        json_file(bytes)
    }
}

/// What is JSON already.
pub(crate) fn json_file(bytes: impl Into<Vec<u8>>) -> Response {
    let mut response = Response::new(bytes.into().into());
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
    response
}

/// Text from a contract or a client, digit for digit. Nothing makes it JSON, and what is not becomes a string.
pub(crate) fn raw(json: &Json) -> Cow<'_, RawValue> {
    let as_string = |_| Cow::Owned(to_raw_value(&json.0).expect("a string is JSON"));
    json.parse().map_or_else(as_string, Cow::Borrowed)
}

pub(crate) fn owned(json: &Json) -> Box<RawValue> {
    raw(json).into_owned()
}
