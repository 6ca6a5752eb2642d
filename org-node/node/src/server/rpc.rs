//! `POST /v1/rpc`: authenticates, reads one bounded message, and turns every failure into a status and its cause.

use std::sync::Arc;

use axum::{
    body::Body,
    extract::{Request as HttpRequest, State},
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response as HttpResponse},
};
use bytes::Bytes;
use http_body_util::BodyExt;
use hyper::body::Body as _;
use orderless_ledger::{Denied, limits::MAX_MESSAGE_BYTES, wire::from_message};
use orderless_link::server::Activity;
use tokio::time::{sleep, timeout};

use super::{Front, requests, sessions::authenticate};
use crate::{
    account::{Overloaded, Ticket},
    limits::{BODY_TIMEOUT, REFUSAL_DELAY},
    service::{Halted, Service, Stage},
};

/// Why a request gets no message in answer.
pub(super) enum Failure {
    Denied(String),
    PeersOnly,
    Malformed(String),
    TooLarge,
    TooSlow,
    Overloaded,
    Halted,
}

impl From<Denied> for Failure {
    fn from(denied: Denied) -> Self {
        Self::Denied(denied.to_string())
    }
}

impl From<Overloaded> for Failure {
    fn from(_: Overloaded) -> Self {
        Self::Overloaded
    }
}

impl From<Halted> for Failure {
    fn from(_: Halted) -> Self {
        Self::Halted
    }
}

impl Failure {
    fn explain(self, service: &Service) -> (StatusCode, String) {
        match self {
            Self::Denied(cause) => (StatusCode::UNAUTHORIZED, cause),
            Self::PeersOnly => (StatusCode::FORBIDDEN, "only a member's node may send this request".into()),
            Self::Malformed(cause) => (StatusCode::BAD_REQUEST, cause),
            Self::TooLarge => (
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("a request has at most {MAX_MESSAGE_BYTES} bytes; send fewer calls at once"),
            ),
            Self::TooSlow => (
                StatusCode::REQUEST_TIMEOUT,
                format!("the request took over {} s to arrive", BODY_TIMEOUT.as_secs()),
            ),
            Self::Overloaded => (StatusCode::TOO_MANY_REQUESTS, "the node is overloaded; try again".into()),
            Self::Halted => (StatusCode::SERVICE_UNAVAILABLE, service.excuse()),
        }
    }
}

/// An answer counts against its sender until the socket has taken it.
struct Answer {
    message: Vec<u8>,
    _ticket: Ticket,
}

impl AsRef<[u8]> for Answer {
    fn as_ref(&self) -> &[u8] {
        &self.message
    }
}

pub(super) async fn handle(State(front): State<Arc<Front>>, request: HttpRequest) -> HttpResponse {
    let served = match front.service() {
        Err(cause) => Err((StatusCode::SERVICE_UNAVAILABLE, cause)),
        Ok(service) => {
            let served = tokio::select! {
                biased;
                served = serve(&service, request) => served,
                () = service.reached(Stage::Stopped) => Err(Failure::Halted),
            };
            served.map_err(|failure| failure.explain(&service))
        }
    };
    let (status, cause) = match served {
        Ok(answer) => return Bytes::from_owner(answer).into_response(),
        Err(refusal) => refusal,
    };
    front.metrics.refusals.with_label_values(&[status.as_str()]).inc();
    tracing::debug!(status = status.as_u16(), ?cause, "refused a request");
    let mut response = (status, cause + "\n").into_response();
    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    match status {
        StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
            headers.insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        StatusCode::UNAUTHORIZED => {
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Orderless"));
            sleep(REFUSAL_DELAY).await;
        }
        _ => sleep(REFUSAL_DELAY).await,
    }
    response
}

async fn serve(service: &Arc<Service>, request: HttpRequest) -> Result<Answer, Failure> {
    let (head, body) = request.into_parts();
    let visitor = authenticate(service, head.headers.get(header::AUTHORIZATION)).await?;
    if let Some(activity) = head.extensions.get::<Activity>() {
        activity.note();
    }
    let answer = async {
        let mut ticket = visitor.account.admit()?;
        let bytes = timeout(BODY_TIMEOUT, read(body, &mut ticket)).await.map_err(|_| Failure::TooSlow)??;
        let request = from_message(&bytes).map_err(|cause| Failure::Malformed(cause.to_string()))?;
        drop(bytes);
        // In a task of its own, so that a sender cannot get its ticket back by hanging up while the work goes on.
        let (service, peer) = (service.clone(), visitor.peer());
        let work = tokio::spawn(async move {
            let message = requests::serve(&service, peer, &mut ticket, request).await?;
            ticket.release_items();
            ticket.hold_bytes(message.len());
            Ok(Answer { message, _ticket: ticket })
        });
        work.await.unwrap_or(Err(Failure::Halted))
    };
    let answer = answer.await;
    if matches!(answer, Err(Failure::Overloaded)) && visitor.account.is_slowed() {
        sleep(4 * REFUSAL_DELAY).await;
    }
    answer
}

/// Memory is taken only for bytes that have arrived, whatever length the sender declares.
async fn read(mut body: Body, ticket: &mut Ticket) -> Result<Bytes, Failure> {
    if body.size_hint().lower() > MAX_MESSAGE_BYTES as u64 {
        return Err(Failure::TooLarge);
    }
    let mut bytes = Vec::new();
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|cause| Failure::Malformed(format!("the request broke off: {cause}")))?;
        let Ok(data) = frame.into_data() else { continue };
        if bytes.len() + data.len() > MAX_MESSAGE_BYTES {
            return Err(Failure::TooLarge);
        }
        ticket.hold_bytes(bytes.len() + data.len());
        ticket.account().check_room()?;
        if bytes.is_empty() && body.is_end_stream() {
            return Ok(data);
        }
        bytes.extend_from_slice(&data);
    }
    Ok(bytes.into())
}
