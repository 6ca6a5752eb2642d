//! Reading a request's parts, with a problem document for whatever is wrong with them.

use std::{error::Error, sync::Arc, time::Duration};

use axum::{
    extract::{FromRequest, FromRequestParts, Request},
    http::{HeaderMap, StatusCode, Uri, header, request::Parts},
};
use http_body_util::BodyExt;
use hyper::body::Body as _;
use orderless_ledger::Refusal;
use serde::de::DeserializeOwned;
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};

use crate::{
    Shared,
    limits::{BODY_TIMEOUT, SMALL_BODY_BYTES, TOTAL_BODY_BYTES},
    problem::Problem,
};

/// The variable parts of the path.
pub(crate) struct Path<T>(pub T);

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let path = axum::extract::Path::from_request_parts(parts, state).await;
        path.map(|path| Self(path.0)).map_err(|rejection| Problem::bad_request(rejection.body_text()))
    }
}

/// The query string.
pub(crate) struct Query<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        Self::of(&parts.uri)
    }
}

impl<T: DeserializeOwned> Query<T> {
    pub fn of(uri: &Uri) -> Result<Self, Problem> {
        axum::extract::Query::try_from_uri(uri).map(|query| Self(query.0)).map_err(|rejection| {
            let cause = rejection.source().map_or_else(|| rejection.body_text(), ToString::to_string);
            Problem::bad_request(format!("the query string does not fit: {cause}"))
        })
    }
}

/// A header that may be given once.
pub(crate) fn header_text<'a>(headers: &'a HeaderMap, name: &str) -> Result<Option<&'a str>, Problem> {
    let mut values = headers.get_all(name).into_iter();
    let (first, None) = (values.next(), values.next()) else {
        return Err(Problem::bad_request(format!("the header {name} is given twice")));
    };
    let text = first.map(|value| value.to_str()).transpose();
    text.map_err(|_| Problem::bad_request(format!("the header {name} must be printable ASCII")))
}

/// A body, which is read as JSON whatever its `Content-Type`. It counts against the gateway's memory until dropped.
pub(crate) struct Body {
    bytes: Vec<u8>,
    room: Option<OwnedSemaphorePermit>,
}

impl Body {
    /// An empty body is an empty object.
    pub fn text(&self) -> Result<&str, Problem> {
        let text = str::from_utf8(&self.bytes).map_err(|_| Problem::bad_request("the body is not UTF-8"))?;
        let text = text.trim_start_matches('\u{feff}').trim_ascii();
        if text.is_empty() || text.starts_with('{') {
            return Ok(if text.is_empty() { "{}" } else { text });
        }
        Err(Problem::bad_request(r#"the body must be a JSON object, such as {"name": "value"}"#))
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Problem> {
        serde_json::from_str(self.text()?).map_err(Self::unfit)
    }

    pub fn unfit(cause: serde_json::Error) -> Problem {
        Problem::bad_request(format!("the body is not the JSON that is expected: {cause}"))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// For a route with limits of its own.
    pub async fn within(
        request: Request,
        shared: &Shared,
        limit: usize,
        time: Duration,
    ) -> Result<Self, Problem> {
        timeout(time, Self::read(request, limit, &shared.body_bytes)).await.unwrap_or_else(|_| {
            let detail = format!("the body did not arrive within {} s", time.as_secs());
            Err(Problem::new(StatusCode::REQUEST_TIMEOUT, "request_timeout", detail))
        })
    }

    async fn read(request: Request, limit: usize, budget: &Arc<Semaphore>) -> Result<Self, Problem> {
        let too_large =
            || Refusal::new(Refusal::TOO_LARGE, format!("a body has at most {limit} bytes")).into();
        let asks_first = request.headers().contains_key(header::EXPECT);
        let mut body = request.into_body();
        let mut read = Self { bytes: Vec::new(), room: None };
        let mut size = 0;
        let announced = usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX);
        if announced > if asks_first { limit } else { TOTAL_BODY_BYTES } {
            return Err(too_large());
        }
        // What is past the limit is read and dropped: closing on a sender would hide the answer from it.
        while size <= TOTAL_BODY_BYTES
            && let Some(frame) = body.frame().await
        {
            let frame =
                frame.map_err(|cause| Problem::bad_request(format!("the body broke off: {cause}")))?;
            let data = frame.into_data().unwrap_or_default();
            size += data.len();
            if size.max(announced) <= limit {
                let charged = if size > SMALL_BODY_BYTES { data.len() as u32 } else { 0 };
                let room = budget.clone().try_acquire_many_owned(charged);
                let room = room.map_err(|_| Problem::busy("the gateway holds too many large requests"))?;
                match &mut read.room {
                    Some(held) => held.merge(room),
                    None => read.room = Some(room),
                }
                read.bytes.extend_from_slice(&data);
            }
        }
        if size > limit { Err(too_large()) } else { Ok(read) }
    }
}

impl FromRequest<Arc<Shared>> for Body {
    type Rejection = Problem;

    async fn from_request(request: Request, shared: &Arc<Shared>) -> Result<Self, Problem> {
        Self::within(request, shared, shared.config.limits.body_bytes as usize, BODY_TIMEOUT).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn large_bodies_cannot_crowd_out_small_ones() {
        let spent = Arc::new(Semaphore::new(0));
        let request = |size: usize| Request::new(axum::body::Body::from(vec![b' '; size]));
        assert!(Body::read(request(SMALL_BODY_BYTES), 1 << 20, &spent).await.is_ok());
        assert!(Body::read(request(SMALL_BODY_BYTES + 1), 1 << 20, &spent).await.is_err());
    }
}
