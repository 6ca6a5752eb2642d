//! An auction house: a new network, which the coordinator calls itself. The ledgers' owner is the seller.

use std::cell::RefCell;

use anyhow::{Context, Result, ensure};
use futures::{StreamExt, TryStreamExt, stream};
use orderless_client::{Client, Identity};
use orderless_ledger::{Json, TxId};
use orderless_market::{LEDGER, Listing, limits::MAX_LOTS_PER_CALL};
use orderless_sdk::Money;
use serde_json::json;

use crate::{
    bidding::START,
    load::Submitted,
    run::{Bench, Deployment, Observer, Subject},
    settings::Settings,
};

const LEDGERS: &[&str] = &["market", "bank", "voting"];
/// Enough to batch, and within the lane's quota.
const CALLS_IN_FLIGHT: usize = 256;

pub struct House {
    /// Dropping it ends the nodes.
    _deployment: Deployment,
    subject: Subject,
    acknowledged: RefCell<Vec<TxId>>,
}

/// The network that the targets are stated for.
pub fn usual() -> Settings {
    Settings { quorum: Some(2), ..Settings::default() }
}

/// An English lot that its seller may close.
pub fn listing(lot: &str) -> Listing {
    Listing { lot: lot.into(), start: START, early_close: Some(true), ..Listing::default() }
}

pub fn require_none(problems: Vec<String>) -> Result<()> {
    ensure!(problems.is_empty(), "the check failed: {}", problems.join("; "));
    Ok(())
}

/// Does the same for many, enough at a time that their calls are batched.
pub async fn for_all<T, R>(
    items: impl IntoIterator<Item = T>,
    work: impl AsyncFn(T) -> Result<R>,
) -> Result<Vec<R>> {
    stream::iter(items).map(|item| work(item)).buffer_unordered(CALLS_IN_FLIGHT).try_collect().await
}

impl House {
    pub async fn open(bench: &Bench) -> Result<Self> {
        bench.progress.show("starting");
        let (deployment, access) = Deployment::of_organisations(&bench.launcher, &usual(), LEDGERS).await?;
        let observer = Observer::new(&access, LEDGERS, deployment.addresses()).await?;
        let subject = Subject::Organisations(Box::new((access, observer)));
        Ok(Self { _deployment: deployment, subject, acknowledged: RefCell::default() })
    }

    pub fn observer(&self) -> &Observer {
        &self.subject.organisations().expect("it was opened with some").1
    }

    pub fn first_org(&self) -> &str {
        self.observer().names().next().expect("a network has a member")
    }

    pub fn enrol(&self, name: &str) -> Result<Identity> {
        self.subject.organisations()?.0.identity(name)
    }

    /// In the seller's session, which is an auditor's.
    pub async fn call(
        &self,
        caller: &Identity,
        ledger: &str,
        function: &str,
        arguments: impl Into<Json>,
    ) -> Result<()> {
        self.call_through(&self.observer().client, caller, ledger, function, arguments).await
    }

    pub async fn call_through(
        &self,
        client: &Client,
        caller: &Identity,
        ledger: &str,
        function: &str,
        arguments: impl Into<Json>,
    ) -> Result<()> {
        let committed = client.call(caller, ledger, function, arguments.into()).await;
        let committed = committed.with_context(|| format!("{ledger} {function} failed"))?;
        self.acknowledged.borrow_mut().push(committed.id());
        Ok(())
    }

    /// One call after another, each as full as it can be.
    pub async fn list(&self, lots: &[Listing]) -> Result<()> {
        for lots in lots.chunks(MAX_LOTS_PER_CALL) {
            self.call(&self.observer().owner, LEDGER, "list_many", json!({"lots": lots})).await?;
        }
        Ok(())
    }

    pub async fn bid(&self, bidder: &Identity, lot: &str, max: Money) -> Result<()> {
        self.call(bidder, LEDGER, "bid", json!({"lot": lot, "max": max})).await
    }

    /// Waits until every organisation holds all calls so far.
    pub async fn converge(&self) -> Result<()> {
        let acknowledged = self.acknowledged.borrow().len() as u64;
        require_none(Vec::from_iter(self.subject.settle(acknowledged).await?))
    }

    /// Checks that the organisations agree and hold every acknowledged call, and ends them.
    pub async fn finish(self) -> Result<()> {
        self.converge().await?;
        // Seals, calls between ledgers and the nodes' own calls are on the chains too, in any number.
        let submitted =
            Submitted { acknowledged: self.acknowledged.take(), unnamed: u64::MAX, ..Submitted::default() };
        require_none(self.observer().check(&submitted, &[]).await?)
    }
}
