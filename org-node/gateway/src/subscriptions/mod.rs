//! Server-sent events, with no gap or repeat.
//!
//! Each organisation has its own order of transactions, so a place in one chain means nothing in another. The
//! gateway therefore `follow`s one organisation at a time, and numbers each transaction's events once in a log in
//! its store. Subscribers read that log at their own pace, and see an event only after it has been synced.
//!
//! A private ledger hides addressed events from a gateway that is no auditor. Once it has hidden one, the chain is
//! also followed in each subscriber's own session, into the same log.
//!
//! A market's bids read no state, so the gateway asks for their `prices` and logs those as events too.

mod feed;
mod follow;
mod prices;

use std::{
    collections::BTreeSet,
    convert::Infallible,
    sync::{Arc, LazyLock},
};

use axum::{
    body::Body,
    http::{HeaderMap, HeaderName, StatusCode, header},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use futures::{StreamExt, stream};
use orderless_link::server::InUse;
use schemars::JsonSchema;
use tokio::{
    sync::watch,
    time::{Instant, sleep, timeout, timeout_at},
};

pub(crate) use self::feed::{Batch, Feed};
use crate::{
    Grant, Shared,
    callers::Caller,
    events::{Log, Progress},
    extract::{Path, Query, header_text},
    limits::{FOLLOW_RETRY, STREAM_KEEP_ALIVE},
    problem::Problem,
    sessions::Session,
    streams::Place,
};

/// A comment, which readers skip.
const KEEP_ALIVE: &[u8] = b":\n\n";

#[derive(Default, JsonSchema)]
pub(crate) struct Wanted {
    /// Start after this event; 0 gives the whole history. `Last-Event-ID` takes precedence.
    after: Option<u64>,
    /// Only the events whose data has this `lot`, and `ledger.late`. Repeat it for several lots.
    #[schemars(rename = "lot", with = "Option<String>")]
    lots: BTreeSet<String>,
}

impl Wanted {
    fn read(pairs: Vec<(String, String)>) -> Result<Self, Problem> {
        let unfit = |cause: &str| Problem::bad_request(format!("the query string does not fit: {cause}"));
        let mut wanted = Self::default();
        for (key, value) in pairs {
            match key.as_str() {
                "lot" => wanted.lots.extend([value]),
                "after" if wanted.after.is_some() => return Err(unfit("after is given twice")),
                "after" => {
                    wanted.after = Some(value.parse().map_err(|_| unfit("after is not an event's id"))?)
                }
                _ => return Err(unfit(&format!("it takes after and lot, and not {key:?}"))),
            }
        }
        Ok(wanted)
    }
}

pub(crate) async fn subscribe(
    caller: Caller,
    Path(ledger): Path<String>,
    Query(pairs): Query<Vec<(String, String)>>,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let Wanted { after, lots } = Wanted::read(pairs)?;
    let shared = caller.shared().clone();
    shared.check_ledger(&ledger).await?;
    caller.check_not_denied().await?;
    let session = caller.session().await?;
    let resumed = header_text(&headers, "Last-Event-ID")?.filter(|id| !id.is_empty()).map(str::parse);
    let resumed =
        resumed.transpose().map_err(|_| Problem::bad_request("Last-Event-ID is not an event's id"))?;
    let log = shared.events.log(&ledger);
    let limit = shared.config.limits.streams as usize;
    let place = shared.streams.take(limit, &caller.grant.client, &shared.metrics.streams)?;
    let mut progress = follow::watch(&shared, &log, None);
    let mut own_progress = None;
    let after = match resumed.or(after) {
        Some(after) if after == 0 || log.has_reached(after).await? => after,
        Some(after) => {
            let detail = format!("this gateway never sent event {after} of {ledger}; start again from 0");
            return Err(Problem::new(StatusCode::NOT_FOUND, "unknown_event", detail));
        }
        None => {
            let catch_up = async {
                let last = present(&shared, &ledger, &mut progress).await?;
                if !progress.borrow().is_partial {
                    return Some(last);
                }
                let own = own_progress.insert(follow::watch(&shared, &log, Some(&session.identity)));
                Some(last.max(present(&shared, &ledger, own).await?))
            };
            let present = timeout(shared.config.timeout(), catch_up).await;
            let behind =
                "the gateway has not caught up with the ledger, or no organisation answers; try again";
            present.ok().flatten().ok_or_else(|| Problem::unavailable(behind))?
        }
    };
    // An id alone is no event, but lets a subscriber resume that is cut off before its first. A resumed stream needs
    // it too: a standard reader starts each connection with no id, and keeps that at the first blank line.
    let greeting = format!("id: {after}\n\n");
    let grant = caller.grant;
    let _connection = caller.connection;
    let subscriber = Subscriber {
        shared,
        grant,
        revocations: None,
        session,
        log,
        progress,
        own_progress,
        after,
        lots,
        place,
        _connection,
    };
    let chunks =
        stream::unfold(subscriber, async |mut subscriber| Some((subscriber.next().await?, subscriber)));
    let body = stream::iter([Bytes::from(greeting)]).chain(chunks).map(Ok::<_, Infallible>);
    let unbuffered = (HeaderName::from_static("x-accel-buffering"), "no");
    Ok(([(header::CONTENT_TYPE, "text/event-stream"), unbuffered], Body::from_stream(body)).into_response())
}

/// The last event, once the log holds all that the followed organisation has now.
async fn present(shared: &Shared, ledger: &str, progress: &mut watch::Receiver<Progress>) -> Option<u64> {
    loop {
        let org = progress.wait_for(|progress| progress.org.is_some()).await.ok()?.org.clone();
        if let Ok((_, height)) = shared.head(org.as_ref()?, ledger).await {
            let reached =
                progress.wait_for(|progress| progress.org != org || progress.height >= height).await;
            if let Some(reached) = reached.ok().filter(|reached| reached.org == org) {
                return Some(reached.last);
            }
        }
        sleep(FOLLOW_RETRY).await;
    }
}

/// Quiet streams all wake at the same moments, so that they share one look at the tokens and one at the log.
fn next_keep_alive() -> Instant {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let past = START.elapsed().div_duration_f64(STREAM_KEEP_ALIVE) as u32;
    *START + STREAM_KEEP_ALIVE * (past + 1)
}

struct Subscriber {
    shared: Arc<Shared>,
    grant: Grant,
    /// As of the last look at the token.
    revocations: Option<i64>,
    session: Arc<Session>,
    log: Log,
    progress: watch::Receiver<Progress>,
    /// Held to keep the chain followed in the subscriber's own session.
    own_progress: Option<watch::Receiver<Progress>>,
    after: u64,
    lots: BTreeSet<String>,
    place: Place,
    _connection: Option<InUse>,
}

impl Subscriber {
    /// `None` ends the stream. The subscriber loses nothing by that, since it can resume.
    async fn next(&mut self) -> Option<Bytes> {
        let after = self.after;
        let follows_own = self.own_progress.is_some();
        let has_news = |progress: &Progress| progress.last > after || (progress.is_partial && !follows_own);
        let more = async { self.progress.wait_for(has_news).await.is_ok() };
        let waited = tokio::select! {
            biased;
            () = self.shared.stopping() => return None,
            () = self.place.lost() => return None,
            waited = timeout_at(next_keep_alive(), more) => waited,
        };
        if waited == Ok(false) || !self.shared.tokens.still_holds(&self.grant, &mut self.revocations).await {
            return None;
        }
        match self.shared.admissions.check(&self.session).await {
            Ok(()) => {}
            Err(problem) if problem.is_forbidden() => return None,
            // The stream stays open, and empty, until an organisation has said that it lets the subscriber in.
            Err(_) => return Some(KEEP_ALIVE.into()),
        }
        if !follows_own && self.progress.borrow().is_partial {
            self.own_progress = Some(follow::watch(&self.shared, &self.log, Some(&self.session.identity)));
        }
        let client = &self.grant.client;
        let may_audit = self.shared.client.network().current().may_audit(&self.log.ledger, client);
        let logged = self.progress.borrow().last;
        let (frames, last) = self.log.read(after, (!may_audit).then_some(client), &self.lots).await.ok()?;
        // An empty log's last id is the one before its first.
        self.after = last.unwrap_or(after.max(logged));
        Some(if frames.is_empty() { KEEP_ALIVE.into() } else { frames })
    }
}
