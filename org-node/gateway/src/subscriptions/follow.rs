//! Fills a ledger's log from one organisation's chain, and moves to the next when that one fails or falls behind.
//! Falling behind is judged by the counts that organisations report, so it catches faults and not lies.
//! A ledger without subscribers is not followed, and costs nothing.

use std::{
    convert::Infallible,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use orderless_client::{Client, Identity};
use orderless_ledger::{ARCHIVED, BlockEvents, BlockId, ClientId, Member};
use orderless_saleroom::is_market;
use tokio::{
    sync::watch,
    time::{sleep, timeout},
};

use super::prices::Pricing;
use crate::{
    Shared,
    events::{Followed, Log, Position, Progress, Source},
    limits::{EXPLORE_TIMEOUT, FOLLOW_BLOCKS, FOLLOW_LINGER, FOLLOW_PATIENCE, FOLLOW_PAUSE, FOLLOW_RETRY},
    lock,
    network::chain_of,
    problem::Problem,
};

/// The ledger is followed for as long as the receiver lives, in the gateway's session or else in a user's.
pub(super) fn watch(shared: &Arc<Shared>, log: &Log, user: Option<&Identity>) -> watch::Receiver<Progress> {
    let certificate = user.map(|user| user.credential().certificate.id(shared.client.network().id()));
    let key = (log.ledger.clone(), certificate);
    let mut followed = lock(&shared.events.followed);
    if let Some(progress) = followed.get(&key) {
        return progress.subscribe();
    }
    let (progress, receiver) = watch::channel(Progress::default());
    followed.insert(key.clone(), progress.clone());
    let follower = Follower {
        shared: shared.clone(),
        client: user.map_or_else(|| shared.client.clone(), |user| shared.client.acting_as(user)),
        reader: user.map_or(&shared.own_client, Identity::client).clone(),
        key,
        log: log.clone(),
        progress,
    };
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
    /// In the session of `reader`.
    client: Client,
    reader: ClientId,
    key: Followed,
    log: Log,
    progress: watch::Sender<Progress>,
}

impl Follower {
    async fn unwanted(&self) {
        loop {
            self.progress.closed().await;
            // A user's stream may have ended because the nodes no longer let it in.
            if self.key.1.is_none() {
                sleep(FOLLOW_LINGER).await;
            }
            let mut followed = lock(&self.shared.events.followed);
            if self.progress.is_closed() {
                followed.remove(&self.key);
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
        self.progress.send_modify(|progress| progress.last = progress.last.max(last));
        loop {
            for member in self.shared.members() {
                let Err(problem) = self.follow(&member).await;
                if self.progress.borrow().org.is_some() {
                    let ledger = &*self.log.ledger;
                    let cause = problem.detail();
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
        let org = member.name.as_str();
        let behind = AtomicBool::new(false);
        let (incarnation, _) = self.shared.head(org, &self.log.ledger).await?;
        let source = Source { org: member.id, incarnation, reader: self.reader.clone() };
        // Side by side, so that a slow status holds up no event. Reading ends itself, never amid a write.
        tokio::select! {
            failed = self.read_chain(org, source, &behind) => failed,
            never = self.watch_lag(org, incarnation, &behind) => match never {},
        }
    }

    async fn read_chain(
        &self,
        org: &str,
        source: Source,
        behind: &AtomicBool,
    ) -> Result<Infallible, Problem> {
        let Self { client, log, .. } = self;
        let ledger = &*log.ledger;
        let mut cursor = BlockId::default();
        let mut has_audited = None;
        while !behind.load(Relaxed) {
            // With new rights it goes back for what was hidden.
            let may_audit = client.network().current().may_audit(ledger, &self.reader);
            if has_audited.replace(may_audit) != Some(may_audit) {
                cursor = self.publish(org, log.position(source.clone(), may_audit).await?);
            }
            let explore = client.explore_events(org, ledger, cursor.height, FOLLOW_BLOCKS, true);
            let explored = timeout(EXPLORE_TIMEOUT, explore).await;
            let blocks = match explored.map_err(|_| Problem::unavailable("it does not answer"))? {
                Err(error) if error.code() == ARCHIVED => {
                    cursor = self.skip_archived(org, &source, cursor).await?;
                    continue;
                }
                blocks => blocks?,
            };
            let network = client.network();
            let headers = blocks.iter().map(|block| &block.signed.header);
            let end = headers.into_iter().try_fold(cursor, |before, header| {
                let follows = (header.height, header.previous) == (before.height + 1, before.hash);
                follows.then(|| BlockId { height: header.height, hash: header.hash(network.id()) })
            });
            let Some(end) = end else {
                log.forget(source).await?;
                return Err(Problem::unavailable("its chain is not the one that it showed before"));
            };
            if let Some(position) = self.take_in(org, &source, blocks, end).await? {
                cursor = self.publish(org, position);
            }
            sleep(FOLLOW_PAUSE).await;
        }
        Err(Problem::unavailable("it has fallen behind the others"))
    }

    /// The block to go on from, when the organisation has pruned those after `cursor`.
    async fn skip_archived(&self, org: &str, source: &Source, cursor: BlockId) -> Result<BlockId, Problem> {
        let ledger = &*self.log.ledger;
        let archived = self.client.archived_block(org, ledger).await?;
        if archived.height <= cursor.height {
            return Err(Problem::unavailable("it withholds blocks that it has not pruned"));
        }
        tracing::warn!(
            ledger,
            org,
            after = cursor.height,
            until = archived.height,
            "skipped the events of archived blocks"
        );
        self.log.skip(source.clone(), archived).await?;
        sleep(FOLLOW_PAUSE).await;
        Ok(archived)
    }

    /// Logs the events of a batch, and a market's prices with them. Gives nothing if there was nothing to log.
    async fn take_in(
        &self,
        org: &str,
        source: &Source,
        blocks: Vec<BlockEvents>,
        end: BlockId,
    ) -> Result<Option<Position>, Problem> {
        let Self { client, log, .. } = self;
        if !is_market(client.network().current(), &log.ledger) {
            if blocks.is_empty() {
                return Ok(None);
            }
            return log.append(source.clone(), blocks, end, None).await.map(Some);
        }
        let turn = lock(&self.shared.events.turns).entry(log.ledger.clone()).or_default().clone();
        let mut pause = turn.lock().await;
        let prices = Pricing { client, log, org, source }.of(&blocks, &mut pause).await?;
        if blocks.is_empty() && prices.is_empty() {
            return Ok(None);
        }
        log.append(source.clone(), blocks, end, Some(prices)).await.map(Some)
    }

    /// Tells the subscribers, and returns the block to go on from.
    fn publish(&self, org: &str, Position { block, is_partial, last, added }: Position) -> BlockId {
        self.shared.metrics.events.with_label_values(&[&*self.log.ledger]).inc_by(added);
        self.progress.send_modify(|progress| {
            *progress = Progress {
                org: Some(org.into()),
                height: block.height,
                last: progress.last.max(last),
                is_partial,
            };
        });
        // All subscribers wait on the progress of the gateway's own session.
        if let Some(common) = lock(&self.shared.events.followed).get(&(self.log.ledger.clone(), None)) {
            common.send_if_modified(|progress| {
                let is_later = last > progress.last;
                progress.last = progress.last.max(last);
                is_later
            });
        }
        block
    }

    /// By the clock, since one that is cut off from its peers may go on making blocks.
    async fn watch_lag(&self, org: &str, incarnation: u32, behind: &AtomicBool) -> Infallible {
        let mut before = self.holdings(org, incarnation).await;
        loop {
            sleep(FOLLOW_PATIENCE).await;
            let now = self.holdings(org, incarnation).await;
            behind.store(now.lags(before), Relaxed);
            before = now;
        }
    }

    async fn holdings(&self, org: &str, incarnation: u32) -> Holdings {
        let statuses = self.shared.statuses(false).await;
        let each = statuses.iter().filter_map(|other| {
            let status = other.status.as_ref().ok()?;
            let chain = chain_of(status, &self.log.ledger)?;
            Some((other.name.as_str(), status.incarnation, chain.accepted.saturating_add(chain.version)))
        });
        let own = each.clone().find(|held| (held.0, held.1) == (org, incarnation)).map(|held| held.2);
        let one_honest = self.shared.client.network().current().one_honest();
        Holdings::new(own, each.map(|held| held.2).collect(), one_honest)
    }
}

/// How many of a ledger's transactions and ordered calls the organisations say that they hold, at one time.
#[derive(Clone, Copy)]
struct Holdings {
    /// The followed one's, unless it is silent or has been restored.
    own: Option<u64>,
    /// What so many hold that one of them is honest.
    vouched: u64,
}

impl Holdings {
    fn new(own: Option<u64>, mut all: Vec<u64>, one_honest: usize) -> Self {
        all.sort_unstable();
        Self { own, vouched: all.into_iter().nth_back(one_honest - 1).unwrap_or(0) }
    }

    /// Under load each trails some others at any moment, so it need only have reached where they were before.
    /// A seal can lower the counts.
    fn lags(self, before: Self) -> bool {
        self.own.map_or(before.own.is_none(), |own| own < before.vouched.min(self.vouched))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first of four is followed.
    fn lags(before: [u64; 4], now: [u64; 4]) -> bool {
        let holdings = |all: [u64; 4]| Holdings::new(Some(all[0]), all.into(), 2);
        holdings(now).lags(holdings(before))
    }

    #[test]
    fn one_that_falls_behind_is_left_even_if_it_makes_blocks() {
        assert!(lags([10, 11, 11, 10], [10, 11, 11, 10]));
        assert!(lags([10, 100, 100, 100], [20, 200, 200, 200]));
    }

    #[test]
    fn load_a_seal_or_one_boaster_is_no_reason_to_leave() {
        assert!(!lags([90, 100, 100, 100], [190, 200, 200, 200]));
        assert!(!lags([100; 4], [95; 4]));
        assert!(!lags([10, 10, 10, u64::MAX], [10, 10, 10, u64::MAX]));
    }

    #[test]
    fn one_missed_status_is_forgiven() {
        let [heard, silent] = [Some(5), None].map(|own| Holdings::new(own, vec![5; 3], 2));
        assert_eq!([silent.lags(heard), heard.lags(silent), silent.lags(silent)], [false, false, true]);
    }
}
