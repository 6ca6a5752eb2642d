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
use orderless_ledger::{limits::MAX_MESSAGE_BYTES, wire::from_message};
use orderless_link::server::Activity;
use orderless_service::{RequestError, Service, Stage, Ticket, requests};
use tokio::time::{sleep, timeout};

use super::{front::Front, outdated};
use crate::{
    limits::{BODY_TIMEOUT, REFUSAL_DELAY},
    opened::Opened,
};

fn explain(error: RequestError, service: &Service) -> (StatusCode, String) {
    match error {
        RequestError::Denied(cause) => (StatusCode::UNAUTHORIZED, cause),
        RequestError::PeersOnly => {
            (StatusCode::FORBIDDEN, "only a member's node may send this request".into())
        }
        RequestError::Malformed(cause) => (StatusCode::BAD_REQUEST, cause),
        RequestError::TooLarge => (
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("a request has at most {MAX_MESSAGE_BYTES} bytes; send fewer calls at once"),
        ),
        RequestError::TooSlow => (
            StatusCode::REQUEST_TIMEOUT,
            format!("the request took over {} s to arrive", BODY_TIMEOUT.as_secs()),
        ),
        RequestError::Overloaded => {
            (StatusCode::TOO_MANY_REQUESTS, "the node is overloaded; try again".into())
        }
        RequestError::Halted => (StatusCode::SERVICE_UNAVAILABLE, service.why_unavailable()),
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
    let served = match front.opened() {
        Err(cause) => Err((StatusCode::SERVICE_UNAVAILABLE, cause)),
        Ok(opened) => {
            let service = &opened.service;
            let served = tokio::select! {
                biased;
                served = serve(&opened, request) => served,
                () = service.reached(Stage::Stopped) => Err(RequestError::Halted),
            };
            served.map_err(|error| explain(error, service))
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

async fn serve(opened: &Opened, request: HttpRequest) -> Result<Answer, RequestError> {
    let service = &opened.service;
    let (head, body) = request.into_parts();
    let authorization = head.headers.get(header::AUTHORIZATION).map(HeaderValue::as_bytes);
    let visitor = opened.sessions.authenticate(service, authorization).await?;
    if let Some(activity) = head.extensions.get::<Activity>() {
        activity.note();
    }
    let answer = async {
        let mut ticket = visitor.account.admit()?;
        let bytes =
            timeout(BODY_TIMEOUT, read(body, &mut ticket)).await.map_err(|_| RequestError::TooSlow)??;
        let request = from_message(&bytes).map_err(|cause| RequestError::Malformed(cause.to_string()))?;
        drop(bytes);
        let spoken = outdated::newest_spoken(head.uri.query());
        outdated::check(&service.org.membership().network(), spoken, &request)?;
        // In a task of its own, so that a sender cannot get its ticket back by hanging up while the work goes on.
        let service = service.clone();
        let visitor = visitor.clone();
        let work = tokio::spawn(async move {
            let message = requests::serve(&service, &visitor, &mut ticket, request).await?;
            ticket.release_items();
            ticket.hold_bytes(message.len());
            Ok(Answer { message, _ticket: ticket })
        });
        work.await.unwrap_or(Err(RequestError::Halted))
    };
    let answer = answer.await;
    if matches!(answer, Err(RequestError::Overloaded)) && visitor.account.is_slowed() {
        sleep(4 * REFUSAL_DELAY).await;
    }
    answer
}

/// Memory is taken only for bytes that have arrived, whatever length the sender declares.
async fn read(mut body: Body, ticket: &mut Ticket) -> Result<Bytes, RequestError> {
    if body.size_hint().lower() > MAX_MESSAGE_BYTES as u64 {
        return Err(RequestError::TooLarge);
    }
    let mut bytes = Vec::new();
    while let Some(frame) = body.frame().await {
        let frame =
            frame.map_err(|cause| RequestError::Malformed(format!("the request broke off: {cause}")))?;
        let Ok(data) = frame.into_data() else { continue };
        if bytes.len() + data.len() > MAX_MESSAGE_BYTES {
            return Err(RequestError::TooLarge);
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
