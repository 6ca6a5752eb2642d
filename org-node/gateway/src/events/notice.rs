//! One event, as a subscriber is sent it.

use std::{borrow::Cow, collections::BTreeSet};

use orderless_ledger::{ClientId, EntryEvents, Timestamp, TxId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

/// The event that withdraws a transaction's earlier ones.
pub(super) const LATE: &str = "ledger.late";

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
    /// The client that it is addressed to, unless it is for all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    to: Option<Cow<'a, str>>,
    /// For a coordination-free call the caller's own clock, which may be wrong; otherwise lane time. Without `client`
    /// it is in whole seconds. An event that an earlier release logged has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(extend("format" = "date-time"))]
    time: Option<String>,
}

impl<'a> Notice<'a> {
    pub(super) fn of(
        entry: &'a EntryEvents,
        name: &'a str,
        data: Cow<'a, RawValue>,
        to: Option<&'a ClientId>,
    ) -> Self {
        let called = entry.called.as_ref();
        Self {
            name: name.into(),
            data,
            tx: entry.id,
            client: called.map(|called| called.client.as_str().into()),
            function: called.map(|called| called.function.as_str().into()),
            to: to.map(|client| client.as_str().into()),
            time: rfc_3339(entry.time),
        }
    }

    /// An event that the gateway has made of a transaction's own.
    pub(super) fn derived(
        tx: TxId,
        time: Timestamp,
        name: &'a str,
        data: &impl Serialize,
        to: Option<&'a ClientId>,
    ) -> Self {
        Self {
            name: name.into(),
            data: Cow::Owned(to_raw_value(data).expect("it has only text keys")),
            tx,
            client: None,
            function: None,
            to: to.map(|client| client.as_str().into()),
            time: rfc_3339(time),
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

/// There is none after the year 9999.
fn rfc_3339(time: Timestamp) -> Option<String> {
    let time = jiff::Timestamp::from_microsecond(time.0.try_into().ok()?).ok()?;
    Some(time.to_string())
}

/// Whether a notice's lines name one of these lots. A withdrawal names none, and may be of any.
pub(super) fn is_about(lines: &[u8], lots: &BTreeSet<String>) -> std::io::Result<bool> {
    #[derive(Deserialize)]
    struct Named {
        lot: String,
    }
    let text = String::from_utf8_lossy(lines);
    let (_, data) = text.split_once(DATA_FIELD).unwrap_or_default();
    let notice: Notice<'_> = serde_json::from_str(data)?;
    let named = serde_json::from_str(notice.data.get());
    Ok(notice.name == LATE || named.is_ok_and(|Named { lot }| lots.contains(&lot)))
}

/// What a client may read of a notice's lines on a private ledger, as the nodes would give it.
pub(super) fn restrict_to(lines: &[u8], reader: &ClientId) -> std::io::Result<Option<Vec<u8>>> {
    let text = String::from_utf8_lossy(lines);
    let (_, data) = text.split_once(DATA_FIELD).unwrap_or_default();
    let mut notice: Notice<'_> = serde_json::from_str(data)?;
    if notice.to.as_deref().is_some_and(|to| to != reader.as_str()) {
        return Ok(None);
    }
    if notice.client.as_deref() != Some(reader.as_str()) {
        notice.client = None;
        notice.function = None;
        if let Some((seconds, _)) = notice.time.as_deref().and_then(|time| time.split_once('.')) {
            notice.time = Some(format!("{seconds}Z"));
        }
    }
    Ok(Some(notice.lines()))
}
