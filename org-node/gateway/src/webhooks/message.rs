//! One event as a webhook's request: its id, its body and its signatures.

use base64::{Engine, prelude::BASE64_STANDARD};
use bytes::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::Sha256;

use crate::problem::Problem;

/// It withdraws earlier events, so every endpoint gets it.
pub(crate) const LATE: &str = "ledger.late";

/// It is the same at every attempt, and at every gateway.
pub(crate) struct Message {
    pub id: String,
    pub body: Bytes,
    event: String,
}

#[derive(Deserialize)]
struct Heading {
    name: String,
    time: Option<String>,
}

#[derive(Serialize)]
struct Payload<'a> {
    r#type: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    timestamp: Option<String>,
    ledger: &'a str,
    id: u64,
    data: &'a RawValue,
}

impl Message {
    /// `notice` is what a stream sends as the event's `data`.
    pub fn new(ledger: &str, id: u64, notice: &str) -> Result<Self, Problem> {
        let Heading { name, time } = serde_json::from_str(notice).map_err(Problem::storage)?;
        let data = serde_json::from_str(notice).map_err(Problem::storage)?;
        let payload = Payload { r#type: format!("{ledger}.{name}"), timestamp: time, ledger, id, data };
        let body = serde_json::to_vec(&payload).expect("it has only text keys").into();
        Ok(Self { id: format!("{ledger}_{id}"), body, event: name })
    }

    pub fn is_among(&self, events: &[String]) -> bool {
        events.is_empty() || self.event == LATE || events.contains(&self.event)
    }

    /// The header `webhook-signature`, with one signature for each secret.
    pub fn signatures(&self, secrets: &[Vec<u8>], seconds: u64) -> String {
        let sign = |secret: &Vec<u8>| {
            let mut mac = Hmac::<Sha256>::new_from_slice(secret).expect("HMAC takes any key");
            mac.update(format!("{}.{seconds}.", self.id).as_bytes());
            mac.update(&self.body);
            format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
        };
        secrets.iter().map(sign).collect::<Vec<_>>().join(" ")
    }
}
