//! Errors as RFC 9457 problem documents, each with a stable `code`.

use std::fmt::Display;

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use orderless_client::{Error, HomeError};
use orderless_ledger::{Refusal, TxId};
use orderless_sql::SqlError;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{GatewayError, answer::Answer};

pub(crate) const MEDIA_TYPE: &str = "application/problem+json";
const KEY_WITHDRAWN: &str = "idempotency_key_withdrawn";

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    status: StatusCode,
    code: String,
    detail: String,
    tx: Option<TxId>,
    field: Option<String>,
}

/// Why a request failed, by RFC 9457.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Problem")]
pub(crate) struct Document<'a> {
    /// Always `about:blank`; `code` tells problems apart.
    r#type: &'a str,
    /// The name of the HTTP status.
    title: &'a str,
    /// The HTTP status.
    status: u16,
    /// A stable name in snake case, for programs. A contract's refusal has the contract's own.
    code: &'a str,
    /// The cause, for people.
    detail: &'a str,
    /// The call's id, if it was sent to the organisations.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    tx: Option<TxId>,
    /// The field of the request that is at fault, if it is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'a str>,
}

/// Lets the log name a response's problem.
#[derive(Clone)]
pub(crate) struct Code(pub String);

impl Problem {
    pub fn new(status: StatusCode, code: &str, detail: impl Display) -> Self {
        Self { status, code: code.into(), detail: detail.to_string(), tx: None, field: None }
    }

    pub fn bad_request(detail: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "bad_request", detail)
    }

    pub fn unauthorized(detail: impl Display) -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "unauthorized", detail)
    }

    pub fn forbidden(detail: impl Display) -> Self {
        Self::new(StatusCode::FORBIDDEN, "forbidden", detail)
    }

    pub fn not_found(detail: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not_found", detail)
    }

    pub fn busy(detail: impl Display) -> Self {
        Self::new(StatusCode::TOO_MANY_REQUESTS, "busy", detail)
    }

    pub fn unavailable(detail: impl Display) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", detail)
    }

    pub fn key_reused() -> Self {
        let detail = "this Idempotency-Key belongs to another call; use a new key for a new call";
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, "idempotency_key_reused", detail)
    }

    pub fn key_withdrawn() -> Self {
        let detail = "this Idempotency-Key was withdrawn before it made a call, so nothing was done";
        Self::new(StatusCode::CONFLICT, KEY_WITHDRAWN, detail)
    }

    pub fn late_bid(tx: TxId) -> Self {
        let detail = "the bid came after a close or the start of a last call, and does not count; if the lot still \
                      takes bids, bid again with a new Idempotency-Key";
        Self { tx: Some(tx), ..Self::new(StatusCode::CONFLICT, "late", detail) }
    }

    pub fn outcome_unknown(tx: TxId, cause: impl Display) -> Self {
        let detail = format!(
            "{cause}. Repeat the request with the same Idempotency-Key, or look the transaction up, before you \
             call again"
        );
        Self { tx: Some(tx), ..Self::new(StatusCode::GATEWAY_TIMEOUT, "outcome_unknown", detail) }
    }

    /// The cause names the operator's files, so it goes to the log and not to the caller.
    pub fn storage(cause: impl Display) -> Self {
        tracing::error!(%cause, "the gateway cannot use its files");
        let detail = "the gateway cannot use its files; its log says why";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "storage_failed", detail)
    }

    /// The log has the cause, from when the database was first missed.
    pub fn database() -> Self {
        let detail = "the gateway cannot use its database just now, and its log says why; try again shortly";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "database_unavailable", detail)
    }

    pub fn with_tx(self, tx: TxId) -> Self {
        Self { tx: Some(tx), ..self }
    }

    pub fn with_detail(self, detail: String) -> Self {
        Self { detail, ..self }
    }

    pub fn is_forbidden(&self) -> bool {
        self.status == StatusCode::FORBIDDEN
    }

    /// The transaction, if that came too late to count.
    pub fn late_tx(&self) -> Option<TxId> {
        self.tx.filter(|_| self.code == "late")
    }

    /// Whether an organisation has pruned what was asked for.
    pub fn is_archived(&self) -> bool {
        self.code == orderless_ledger::ARCHIVED
    }

    pub fn is_key_withdrawn(&self) -> bool {
        self.code == KEY_WITHDRAWN
    }

    pub fn detail(&self) -> &str {
        &self.detail
    }
}

impl From<Refusal> for Problem {
    fn from(Refusal { code, message }: Refusal) -> Self {
        let status = match code.as_str() {
            Refusal::BAD_ARGUMENTS => StatusCode::BAD_REQUEST,
            Refusal::BAD_CERTIFICATE | Refusal::PRIVATE_LEDGER | Refusal::RESTRICTED_FUNCTION => {
                StatusCode::FORBIDDEN
            }
            Refusal::UNKNOWN_LEDGER | Refusal::UNKNOWN_FUNCTION => StatusCode::NOT_FOUND,
            Refusal::TOO_LARGE => StatusCode::PAYLOAD_TOO_LARGE,
            _ => StatusCode::CONFLICT,
        };
        Self { status, code, detail: message, tx: None, field: None }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused(refusal) => refusal.into(),
            Error::Busy => Self::busy(error),
            Error::Late { id } => Self { tx: Some(id), ..Self::new(StatusCode::CONFLICT, "late", error) },
            Error::Unknown { id, .. } => Self::outcome_unknown(id, error),
            // A denied session is the gateway's own, and no fault of the caller's.
            _ => Self::unavailable(error),
        }
    }
}

impl From<orderless_office::Error> for Problem {
    fn from(error: orderless_office::Error) -> Self {
        use orderless_office::Error::{Database, Invalid, Ledger, Storage};
        match error {
            Ledger(Error::Refused(refusal)) if refusal.code == "unknown_election" => {
                Self { status: StatusCode::NOT_FOUND, ..refusal.into() }
            }
            Ledger(error @ Error::Unknown { id, .. }) => {
                let detail = format!("{error}. It is safe to send the same request again");
                Self { tx: Some(id), ..Self::new(StatusCode::GATEWAY_TIMEOUT, "outcome_unknown", detail) }
            }
            Ledger(error) => error.into(),
            Invalid { field, message } => Self { field, ..Self::bad_request(message) },
            Storage(cause) => Self::storage(cause),
            Database(_) => Self::database(),
        }
    }
}

impl From<HomeError> for Problem {
    fn from(error: HomeError) -> Self {
        match error {
            HomeError::Shared(_) => Self::database(),
            _ => Self::storage(error),
        }
    }
}

impl From<GatewayError> for Problem {
    fn from(error: GatewayError) -> Self {
        match error {
            GatewayError::Database(error) => error.into(),
            GatewayError::Home(error) => error.into(),
            _ => Self::storage(error),
        }
    }
}

impl From<SqlError> for Problem {
    fn from(_: SqlError) -> Self {
        Self::database()
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let Self { status, code, detail, tx, field } = self;
        let title = status.canonical_reason().unwrap_or_default();
        let document = Document {
            r#type: "about:blank",
            title,
            status: status.as_u16(),
            code: &code,
            detail: &detail,
            tx,
            field: field.as_deref(),
        };
        let mut response = (status, Answer(document)).into_response();
        let mut set = |name, value| response.headers_mut().insert(name, HeaderValue::from_static(value));
        set(header::CONTENT_TYPE, MEDIA_TYPE);
        match status {
            StatusCode::UNAUTHORIZED => set(header::WWW_AUTHENTICATE, "Bearer"),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => set(header::RETRY_AFTER, "1"),
            _ => None,
        };
        response.extensions_mut().insert(Code(code));
        response
    }
}
