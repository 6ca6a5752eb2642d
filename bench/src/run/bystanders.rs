//! What a large piece of work in the ordered lane does to a few bids that have nothing to do with it.

use std::{cell::RefCell, collections::BTreeMap, time::Duration};

use anyhow::{Context, Result, ensure};
use orderless_client::{Client, Options};
use orderless_ledger::{TxId, seal_id};
use tokio::time::{Instant, sleep, sleep_until};

use super::{Observer, Run};
use crate::{
    paced,
    settings::Settings,
    workload::{Call, Calls},
};

const BIDDERS: usize = 10;
/// The end of the work is known this exactly. Asking more often would slow the bids.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// Work that takes longer fails the step.
const PATIENCE: Duration = Duration::from_secs(120);

/// How the bids are made.
#[derive(Clone, Copy)]
pub struct Bystanders {
    pub rate: f64,
    pub warm_up: Duration,
    /// For how long their usual latency is measured, just before the work.
    pub lead: Duration,
}

pub struct Interruption {
    /// From sending the call until every organisation had done the work.
    pub time: Duration,
    pub usual_ms: Vec<f64>,
    /// The latencies of the bids that were due in that time.
    pub meanwhile_ms: Vec<f64>,
}

impl Run<'_> {
    /// Closes the first election beside a few bids, and waits until all organisations have the final result.
    pub async fn close_election(&mut self, bystanders: Bystanders) -> Result<Interruption> {
        let (access, _) = self.subject.organisations()?;
        let call = self.calls.closing.first().context("the workload has no election")?.clone();
        let arguments: BTreeMap<String, String> = call.arguments.parse()?;
        let seal = seal_id(access.network.id(), call.ledger, &arguments["election"]);
        self.order_beside(bystanders, &call, &[seal]).await
    }

    /// Makes one ordered call of the owner's, which leads to these seals. The run needs the ledger `auction`.
    pub async fn order_beside(
        &mut self,
        bystanders: Bystanders,
        call: &Call,
        seals: &[TxId],
    ) -> Result<Interruption> {
        let auctions = Calls::new(&Settings::default(), &self.tag);
        self.call_as_owner(auctions.opening).await?;

        let (access, observer) = self.subject.organisations()?;
        let bidders = (0..BIDDERS).map(|number| access.identity(&format!("bystander{number}")));
        let bidders = bidders.collect::<Result<Vec<_>>>()?;
        // On connections of their own, the bids do not queue behind the call's bytes.
        let client = Client::new(access.network.clone(), &bidders[0], Options::default());
        let acknowledged = RefCell::new(seals.to_vec());
        let bid = async |number: usize| {
            let Call { ledger, function, arguments, .. } = &auctions.writes[number % auctions.writes.len()];
            let committed =
                client.call(&bidders[number % BIDDERS], ledger, function, arguments.clone()).await;
            committed.map(|committed| acknowledged.borrow_mut().push(committed.id())).is_ok()
        };

        let Call { ledger, function, arguments, .. } = call;
        let signed = observer.client.prepare(&observer.owner, ledger, function, arguments.clone()).await?;
        let executed = observer.executed().await? + 1 + seals.len() as u64;
        let start = Instant::now();
        let began = start + bystanders.warm_up + bystanders.lead;
        let work = async {
            sleep_until(began).await;
            let committed = observer.client.submit(&signed).await;
            let committed = committed.with_context(|| format!("{ledger} {function} failed"))?;
            acknowledged.borrow_mut().push(committed.id());
            await_executed(observer, executed).await?;
            Ok(Instant::now())
        };
        let (ended, bids) = paced::during(start, bystanders.rate, bid, self.watched(work, None)).await;
        let ended = ended?;
        let failed = bids.iter().filter(|bid| bid.committed.is_none()).count();
        ensure!(failed == 0, "{failed} of {} bids failed around {ledger} {function}", bids.len());

        self.acknowledge(acknowledged.take()).await?;
        Ok(Interruption {
            time: ended - began,
            usual_ms: paced::latencies_ms(&bids, &(began - bystanders.lead..began)),
            meanwhile_ms: paced::latencies_ms(&bids, &(began..ended)),
        })
    }
}

async fn await_executed(observer: &Observer, count: u64) -> Result<()> {
    let start = Instant::now();
    while observer.executed().await? < count {
        ensure!(start.elapsed() < PATIENCE, "not every organisation had done the work after {PATIENCE:?}");
        sleep(POLL_INTERVAL).await;
    }
    Ok(())
}
