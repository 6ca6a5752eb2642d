//! Many lots that settle in the bank and have one deadline, while votes go on.

use std::{
    collections::BTreeMap,
    time::{Duration, SystemTime},
};

use anyhow::{Context, Result, bail, ensure};
use orderless_client::{Client, Identity};
use orderless_ledger::{ClientId, Timestamp};
use orderless_market::{BANK, LEDGER, Listing, Settlement};
use orderless_sdk::{Money, Page, Time};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::time::{Instant, sleep_until, timeout_at};

use super::{
    house::{House, for_all, listing},
    options::Sizes,
    votes::{Election, summarise},
};
use crate::{
    bidding::{Leaders, units},
    measurement::figure,
    report::{Finding, Target::AtMost},
    run::{Bench, Observer, lots},
};

/// A lot's deadline is fixed before anyone can lock or bid. The first attempt allows this long for the set-up...
const SET_UP: Duration = Duration::from_secs(3);
/// ...and this much more for each lot.
const SET_UP_PER_LOT: Duration = Duration::from_millis(15);
/// Each allows twice as long as the one before.
const ATTEMPTS: u32 = 5;
/// Enough for a bidder to win every lot.
const DEPOSIT: Money = units(1_000_000);

struct Bidder {
    identity: Identity,
    /// An ordered call on a private ledger travels in its caller's own session.
    session: Client,
}

struct Sale<'a> {
    house: &'a House,
    lots: usize,
    bidders: Vec<Bidder>,
}

#[derive(Deserialize)]
struct Balance {
    amount: Money,
}

pub async fn measure(bench: &Bench, sizes: &Sizes) -> Result<Vec<Finding>> {
    let mut allowed = SET_UP + SET_UP_PER_LOT * sizes.lots as u32;
    for _ in 0..ATTEMPTS {
        if let Some(findings) = attempt(bench, sizes, allowed).await? {
            return Ok(findings);
        }
        bench.progress.note(&format!("the set-up took longer than {allowed:?}"));
        bench.launcher.finish().await;
        allowed *= 2;
    }
    bail!("the lots could not be listed and bid on before their deadline, in {ATTEMPTS} attempts")
}

/// Finds nothing if the set-up takes longer than is allowed.
async fn attempt(bench: &Bench, sizes: &Sizes, allowed: Duration) -> Result<Option<Vec<Finding>>> {
    let house = House::open(bench).await?;
    let election = Election::create(&house).await?;
    let sale = Sale::with_funds(&house, sizes).await?;

    bench.progress.show("listing, locking and bidding");
    let start = Instant::now();
    let lead = allowed + sizes.warm_up + sizes.load;
    let deadline = start + lead;
    let closes_at = Time::from(Timestamp::from(SystemTime::now() + lead));
    let Ok(set_up) = timeout_at(start + allowed, sale.set_up(closes_at)).await else { return Ok(None) };
    set_up?;
    let set_up_seconds = start.elapsed().as_secs_f64();

    bench.progress.show("waiting for the deadline");
    let settling = async {
        sleep_until(deadline).await;
        let is_settled = async |org: &str| is_all_settled(house.observer(), org).await;
        lots::await_all(house.observer(), "an outcome or a settlement", is_settled).await?;
        anyhow::Ok(Instant::now())
    };
    let (settled, votes) = election.vote_during(&house, start + allowed, sizes.vote_rate, settling).await;
    let settled = settled?;

    bench.progress.show("checking");
    for org in house.observer().names() {
        sale.check(org).await.context("the check failed")?;
    }
    let accounts = sale.bidders.len() + 1;
    house.finish().await?;

    let what = format!("From the deadline until {} lots are settled everywhere", figure(sizes.lots as f64));
    let mut findings = vec![
        Finding::new(&what, (settled - deadline).as_secs_f64(), "s", AtMost(5.0)),
        Finding::new("Accounts whose balance is right everywhere", accounts as f64, "", None),
        Finding::new("Listing, locking and bidding beforehand", set_up_seconds, "s", None),
    ];
    findings.extend(summarise(&votes, "before the deadline", deadline - sizes.load..deadline));
    findings.extend(summarise(&votes, "from then until all is settled", deadline..settled));
    Ok(Some(findings))
}

/// A lot leaves the open ones with its outcome, and then waits for the nodes if its settlement is pending.
async fn is_all_settled(observer: &Observer, org: &str) -> Result<bool> {
    for (function, arguments) in [("open_lots", json!({"limit": 1})), ("waiting_lots", json!({}))] {
        let page: Page<Value, Value> = observer.query(org, LEDGER, function, arguments).await?;
        if !page.items.is_empty() || page.next.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

fn name_of(lot: usize) -> String {
    format!("lot{lot}")
}

impl<'a> Sale<'a> {
    async fn with_funds(house: &'a House, sizes: &Sizes) -> Result<Self> {
        let Observer { client, owner, .. } = house.observer();
        let fund = async |number| {
            let identity = house.enrol(&format!("bidder{number}"))?;
            house
                .call(owner, BANK, "deposit", json!({"account": identity.client(), "amount": DEPOSIT}))
                .await?;
            Ok(Bidder { session: client.acting_as(&identity), identity })
        };
        let bidders = for_all(0..sizes.bidders, fund).await?;
        house.converge().await?;
        Ok(Self { house, lots: sizes.lots, bidders })
    }

    /// Two or three bidders, each with another maximum.
    fn bids_on(&self, lot: usize) -> impl Iterator<Item = (&Bidder, Money)> {
        (0..2 + lot % 2).map(move |place| {
            let bidder = &self.bidders[(lot + place) % self.bidders.len()];
            (bidder, units((20 + lot % 50 + 10 * place) as u64))
        })
    }

    fn bids(&self) -> impl Iterator<Item = (String, &Bidder, Money)> {
        (0..self.lots).flat_map(|lot| self.bids_on(lot).map(move |(bidder, max)| (name_of(lot), bidder, max)))
    }

    async fn set_up(&self, closes_at: Time) -> Result<()> {
        let house = self.house;
        let settling =
            |lot| Listing { closes_at: Some(closes_at), settle: Some(true), ..listing(&name_of(lot)) };
        house.list(&Vec::from_iter((0..self.lots).map(settling))).await?;
        for_all(self.bids(), async |(lot, Bidder { identity, session }, max)| {
            house.call_through(session, identity, LEDGER, "lock", json!({"lot": lot, "amount": max})).await
        })
        .await?;
        house.converge().await?;
        for_all(self.bids(), async |(lot, bidder, max)| house.bid(&bidder.identity, &lot, max).await).await?;
        house.converge().await
    }

    /// Each lot must have gone to its highest bidder, and each price to the seller. A balance leaves out what is locked.
    async fn check(&self, org: &str) -> Result<()> {
        let observer = self.house.observer();
        let sales = for_all(0..self.lots, async |lot| self.check_lot(org, lot).await).await?;
        let mut balances =
            BTreeMap::from_iter(self.bidders.iter().map(|bidder| (bidder.identity.client(), DEPOSIT)));
        for (winner, price) in &sales {
            balances.entry(winner).and_modify(|balance| *balance = *balance - *price);
        }
        balances.insert(observer.owner.client(), sales.iter().map(|(_, price)| *price).sum());
        for (account, expected) in balances {
            let Balance { amount } =
                observer.query(org, BANK, "balance", json!({"account": account})).await?;
            ensure!(amount == expected, "{org} gives {account} a balance of {amount}, and not {expected}");
        }
        Ok(())
    }

    /// Returns its winner and its price.
    async fn check_lot(&self, org: &str, number: usize) -> Result<(ClientId, Money)> {
        let mut leaders = Leaders::default();
        self.bids_on(number).for_each(|(bidder, max)| leaders.note(bidder.identity.client(), max));
        let lot = lots::lot_at(self.house.observer(), org, &name_of(number)).await?;
        if let Some(problem) = leaders.judge(&lot) {
            bail!("{org} {problem}");
        }
        ensure!(lot.settlement == Some(Settlement::Done), "{org} has not settled {}", lot.lot);
        lot.winner.zip(lot.price).with_context(|| format!("{org} has not sold {}", lot.lot))
    }
}
