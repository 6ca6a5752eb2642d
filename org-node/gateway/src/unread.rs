//! Bounds the answers that wait for a slow reader. A request gives up its slot when its handler returns, so
//! without this a reader could leave a large answer in memory on every HTTP/2 stream that it can open.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, OnceLock},
};

use axum::{
    body::{Body, HttpBody, to_bytes},
    extract::{Request, State},
    http::Method,
    middleware::Next,
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use orderless_ledger::ClientId;

use crate::{
    limits::{SMALL_ANSWER_BYTES, UNREAD_BYTES, UNREAD_BYTES_EACH},
    lock,
    problem::Problem,
};

/// Whose request it is, once its token has been checked.
#[derive(Clone, Default)]
pub(crate) struct Asker(Arc<OnceLock<ClientId>>);

impl Asker {
    pub fn note(&self, client: &ClientId) {
        self.0.set(client.clone()).ok();
    }
}

/// The bytes that each identity has yet to read. All who show no token count as one.
#[derive(Clone, Default)]
pub(crate) struct Unread(Arc<Mutex<HashMap<Option<ClientId>, usize>>>);

/// An answer that counts until the connection has sent it or has closed.
struct Counted {
    bytes: Bytes,
    asker: Option<ClientId>,
    unread: Unread,
}

impl Unread {
    /// An answer's own size does not keep it out, or the largest could never be had.
    fn count(&self, asker: Option<ClientId>, bytes: Bytes) -> Option<Bytes> {
        let mut held = lock(&self.0);
        let own = held.get(&asker).copied().unwrap_or(0);
        if own >= UNREAD_BYTES_EACH || held.values().sum::<usize>() >= UNREAD_BYTES {
            return None;
        }
        held.insert(asker.clone(), own + bytes.len());
        drop(held);
        Some(Bytes::from_owner(Counted { bytes, asker, unread: self.clone() }))
    }
}

impl AsRef<[u8]> for Counted {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        let mut held = lock(&self.unread.0);
        let left = held.remove(&self.asker).unwrap_or(0).saturating_sub(self.bytes.len());
        if left > 0 {
            held.insert(self.asker.take(), left);
        }
    }
}

/// Only a GET can be turned away after its handler, since a 429 says that nothing was done.
pub(crate) async fn bound(State(unread): State<Unread>, mut request: Request, next: Next) -> Response {
    if request.method() != Method::GET {
        return next.run(request).await;
    }
    let asker = Asker::default();
    request.extensions_mut().insert(asker.clone());
    let response = next.run(request).await;
    if response.body().size_hint().exact().is_none_or(|size| size <= SMALL_ANSWER_BYTES) {
        return response;
    }
    let (head, body) = response.into_parts();
    let bytes = to_bytes(body, usize::MAX).await.ok();
    match bytes.and_then(|bytes| unread.count(asker.0.get().cloned(), bytes)) {
        Some(bytes) => Response::from_parts(head, Body::from(bytes)),
        None => Problem::busy("too many large answers have not been read yet").into_response(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unread_answers_are_bounded_for_each_and_for_all() {
        let unread = Unread::default();
        let large = Bytes::from(vec![0u8; UNREAD_BYTES_EACH]);
        let answer =
            |number: usize| unread.count(Some(format!("user{number}@org1").parse().unwrap()), large.clone());
        let first = answer(0).unwrap();
        assert!(answer(0).is_none());
        let others: Vec<_> = (1..UNREAD_BYTES / UNREAD_BYTES_EACH).map(|one| answer(one).unwrap()).collect();
        assert!(unread.count(None, large.clone()).is_none());
        drop((first, others));
        assert!(answer(0).is_some());
        assert!(lock(&unread.0).is_empty());
    }
}
