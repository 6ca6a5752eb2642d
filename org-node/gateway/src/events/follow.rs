//! Fills a ledger's log from one organisation's chain, and moves to the next when that one fails or falls behind.
//! A ledger without subscribers is not followed, and costs nothing.

use std::{convert::Infallible, sync::Arc};

use orderless_ledger::{BlockId, Member};
use tokio::{
    sync::watch,
    time::{sleep, timeout},
};

use super::{Progress, log::Log};
use crate::{
    Shared,
    limits::{EXPLORE_TIMEOUT, FOLLOW_BLOCKS, FOLLOW_LINGER, FOLLOW_PATIENCE, FOLLOW_PAUSE, FOLLOW_RETRY},
    lock,
    network::chain_of,
    problem::Problem,
};

/// The ledger is followed for as long as the receiver lives.
pub(super) fn watch(shared: &Arc<Shared>, log: &Log) -> watch::Receiver<Progress> {
    let mut followed = lock(&shared.events.followed);
    if let Some(progress) = followed.get(&*log.ledger) {
        return progress.subscribe();
    }
    let (progress, receiver) = watch::channel(Progress::default());
    followed.insert(log.ledger.to_string(), progress.clone());
    let follower = Follower { shared: shared.clone(), log: log.clone(), progress };
    tokio::spawn(async move {
        tokio::select! {
            () = follower.follow_each() => {}
            () = follower.unwanted() => {}
            () = follower.shared.stopping() => {}
        }
    });
    receiver
}

struct Follower {
    shared: Arc<Shared>,
    log: Log,
    progress: watch::Sender<Progress>,
}

impl Follower {
    async fn unwanted(&self) {
        loop {
            self.progress.closed().await;
            sleep(FOLLOW_LINGER).await;
            let mut followed = lock(&self.shared.events.followed);
            if self.progress.is_closed() {
                followed.remove(&*self.log.ledger);
                return;
            }
        }
    }

    async fn follow_each(&self) {
        let last = loop {
            match self.log.open().await {
                Ok(last) => break last,
                Err(_) => sleep(EXPLORE_TIMEOUT).await,
            }
        };
        self.progress.send_modify(|progress| progress.last = last);
        loop {
            for member in self.shared.members() {
                let Err(problem) = self.follow(&member).await;
                if self.progress.borrow().org.is_some() {
                    let (ledger, cause) = (&*self.log.ledger, problem.detail());
                    tracing::warn!(
                        ledger,
                        org = member.name,
                        cause,
                        "events will come from another organisation"
                    );
                    self.progress.send_modify(|progress| progress.org = None);
                }
                sleep(FOLLOW_RETRY).await;
            }
        }
    }

    async fn follow(&self, member: &Member) -> Result<Infallible, Problem> {
        let Self { shared, log, progress } = self;
        let (org, ledger) = (member.name.as_str(), &*log.ledger);
        let source = (member.id, shared.head(org, ledger).await?.0);
        let mut cursor = log.cursor(source).await?;
        progress.send_modify(|progress| (progress.org, progress.height) = (Some(org.into()), cursor.height));
        let mut rounds_behind = 0;
        loop {
            let explore = shared.client.explore(org, ledger, cursor.height, FOLLOW_BLOCKS, true);
            let explored = timeout(EXPLORE_TIMEOUT, explore).await;
            let blocks = explored.map_err(|_| Problem::unavailable("it does not answer"))??;
            if blocks.is_empty() {
                rounds_behind = if self.is_behind(org, source.1).await { rounds_behind + 1 } else { 0 };
                if rounds_behind >= FOLLOW_PATIENCE {
                    return Err(Problem::unavailable("it has fallen behind the others"));
                }
            } else {
                let network = shared.client.network();
                let headers = blocks.iter().map(|explored| &explored.block.signed.header);
                let end = headers.into_iter().try_fold(cursor, |before, header| {
                    let follows = (header.height, header.previous) == (before.height + 1, before.hash);
                    follows.then(|| BlockId { height: header.height, hash: header.hash(network.id()) })
                });
                let Some(end) = end else {
                    log.append(source, Vec::new(), BlockId::default()).await?;
                    return Err(Problem::unavailable("its chain is not the one that it showed before"));
                };
                let last = log.append(source, blocks, end).await?;
                (cursor, rounds_behind) = (end, 0);
                let added = last.saturating_sub(progress.borrow().last);
                shared.metrics.events.with_label_values(&[ledger]).inc_by(added);
                progress.send_modify(|progress| (progress.height, progress.last) = (end.height, last));
            }
            sleep(FOLLOW_PAUSE).await;
        }
    }

    /// Whether it has been restored, or so many hold more than it does that one of them is honest.
    async fn is_behind(&self, org: &str, incarnation: u32) -> bool {
        let statuses = self.shared.statuses(false).await;
        let holdings = statuses.iter().filter_map(|other| {
            let status = other.status.as_ref().ok()?;
            let chain = chain_of(status, &self.log.ledger)?;
            Some((other.name.as_str(), status.incarnation, chain.accepted.saturating_add(chain.version)))
        });
        let own = holdings.clone().find(|held| (held.0, held.1) == (org, incarnation));
        let enough = self.shared.client.network().current().one_honest();
        own.is_none_or(|own| holdings.filter(|other| other.2 > own.2).count() >= enough)
    }
}
