//! One event, as a subscriber is sent it.

use std::borrow::Cow;

use orderless_ledger::{ClientId, EntryEvents, TxId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

const DATA_FIELD: &str = "\ndata: ";

/// The `data` of a server-sent event.
#[derive(Serialize, Deserialize, JsonSchema)]
pub(crate) struct Notice<'a> {
    /// The contract's name for the event, or `ledger.late` when a seal has left out a transaction after all.
    name: Cow<'a, str>,
    /// Its fields.
    data: Cow<'a, RawValue>,
    /// The transaction, ordered call or seal that emitted it.
    #[schemars(with = "String")]
    tx: TxId,
    /// Who called. A private ledger may leave this out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    client: Option<Cow<'a, str>>,
    /// What was called. It is left out with `client`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    function: Option<Cow<'a, str>>,
}

impl<'a> Notice<'a> {
    pub(super) fn of(entry: &'a EntryEvents, name: &'a str, data: Cow<'a, RawValue>) -> Self {
        let called = entry.called.as_ref();
        Self {
            name: name.into(),
            data,
            tx: entry.id,
            client: called.map(|called| called.client.as_str().into()),
            function: called.map(|called| called.function.as_str().into()),
        }
    }

    /// A contract chooses the name and the data, and neither may start a line of the stream.
    pub(super) fn lines(&self) -> Vec<u8> {
        let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
        let name = if self.name.bytes().all(plain) { &self.name } else { "message" };
        let data = serde_json::to_string(self).expect("it has only text keys").replace(['\r', '\n'], " ");
        format!("event: {name}{DATA_FIELD}{data}\n").into_bytes()
    }
}

/// A notice's lines without its caller, unless that is the reader.
pub(super) fn hide_other_caller(lines: &[u8], reader: &ClientId) -> std::io::Result<Vec<u8>> {
    let text = String::from_utf8_lossy(lines);
    let (_, data) = text.split_once(DATA_FIELD).unwrap_or_default();
    let mut notice: Notice<'_> = serde_json::from_str(data)?;
    if notice.client.as_deref() != Some(reader.as_str()) {
        notice.client = None;
        notice.function = None;
    }
    Ok(notice.lines())
}
