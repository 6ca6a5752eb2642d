//! A ledger's events as one identity may read them, for a reader inside the gateway.

use std::{collections::BTreeSet, sync::Arc};

use orderless_client::Identity;
use tokio::{sync::watch, time::timeout};

use super::{follow, present};
use crate::{
    Shared,
    events::{Log, Progress},
    limits::STREAM_KEEP_ALIVE,
    problem::Problem,
    sessions::Session,
};

pub(crate) struct Feed {
    shared: Arc<Shared>,
    session: Session,
    log: Log,
    progress: watch::Receiver<Progress>,
    /// Held to keep the chain followed in the reader's own session.
    own_progress: Option<watch::Receiver<Progress>>,
}

/// Some events, in order.
pub(crate) struct Batch {
    /// Each has its id, and the `data` that a stream would send.
    pub events: Vec<(u64, String)>,
    /// The id to go on from.
    pub last: u64,
    may_audit: bool,
}

impl Feed {
    pub async fn open(shared: &Arc<Shared>, ledger: &str, reader: Identity) -> Result<Self, Problem> {
        shared.check_ledger(ledger).await?;
        let log = shared.events.log(ledger);
        let progress = follow::watch(shared, &log, None);
        Ok(Self { shared: shared.clone(), session: Session::new(reader), log, progress, own_progress: None })
    }

    /// The id of the last event that there is now.
    pub async fn present(&mut self) -> Result<u64, Problem> {
        let shared = self.shared.clone();
        let ledger = self.log.ledger.clone();
        let catch_up = async {
            let last = present(&shared, &ledger, &mut self.progress).await?;
            self.follow_own_if_needed();
            match &mut self.own_progress {
                Some(own) => Some(last.max(present(&shared, &ledger, own).await?)),
                None => Some(last),
            }
        };
        let last = timeout(shared.config.timeout(), catch_up).await.ok().flatten();
        last.ok_or_else(|| Problem::unavailable("the gateway has not caught up with the ledger"))
    }

    /// Whether an id is one of this log's.
    pub async fn knows(&self, id: u64) -> Result<bool, Problem> {
        Ok(id == 0 || self.log.has_reached(id).await?)
    }

    /// How many events of the log, for whomever, come after an id.
    pub fn count_after(&self, id: u64) -> u64 {
        self.progress.borrow().last.saturating_sub(id)
    }

    /// Waits a while for events after an id. It fails if the nodes do not let the reader in.
    pub async fn read(&mut self, after: u64) -> Result<Batch, Problem> {
        let follows_own = self.own_progress.is_some();
        let has_news = |progress: &Progress| progress.last > after || (progress.is_partial && !follows_own);
        timeout(STREAM_KEEP_ALIVE, async { self.progress.wait_for(has_news).await.is_ok() }).await.ok();
        let may_audit = self.may_audit().await?;
        self.follow_own_if_needed();
        let restricted = (!may_audit).then(|| self.session.identity.client());
        let logged = self.progress.borrow().last;
        let (frames, last) = self.log.read(after, restricted, &BTreeSet::new()).await?;
        // An empty log's last id is the one before its first.
        let last = last.unwrap_or(after.max(logged));
        let events = String::from_utf8_lossy(&frames).split("\n\n").filter_map(read_frame).collect();
        Ok(Batch { events, last, may_audit })
    }

    /// Whether the reader still has the rights with which a batch was read.
    pub async fn still_reads(&self, batch: &Batch) -> Result<bool, Problem> {
        Ok(self.may_audit().await? == batch.may_audit)
    }

    async fn may_audit(&self) -> Result<bool, Problem> {
        self.shared.admissions.check(&self.session).await?;
        Ok(self.shared.client.network().current().may_audit(&self.log.ledger, self.session.identity.client()))
    }

    fn follow_own_if_needed(&mut self) {
        if self.own_progress.is_none() && self.progress.borrow().is_partial {
            self.own_progress = Some(follow::watch(&self.shared, &self.log, Some(&self.session.identity)));
        }
    }
}

fn read_frame(frame: &str) -> Option<(u64, String)> {
    let field = |name: &str| frame.lines().find_map(|line| line.strip_prefix(name));
    Some((field("id: ")?.parse().ok()?, field("data: ")?.into()))
}
