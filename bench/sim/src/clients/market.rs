//! A lot from its listing to the end of its bidding: what its seller and its bidders do.

use std::time::Duration;

use futures::future::{join, join_all};
use orderless_ledger::Timestamp;
use orderless_market::Sealing;
use orderless_sdk::{Money, Time};
use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};
use serde_json::{Value, json};

use super::{
    user::User,
    workload::{Cast, after, during_storm, transact},
};
use crate::{
    checks::query,
    cluster::Cluster,
    history::{Action, Offer, money},
    plan::{BANK, MARKET},
    sale::{BUY_NOW_PRICE, Lot, SOFT_CLOSE, START_PRICE, STEPS, Stop},
    world::World,
};

const LOOK_AGAIN: Duration = Duration::from_millis(200);
/// Long enough for every organisation to hold one bid before the next is made, if nothing fails.
const STAGGER: Duration = Duration::from_millis(400);
/// So few that bidders also tie by chance.
const MAXIMA: [u64; 6] = [START_PRICE, 14, 20, 26, 27, 35];
const TIED_MAXIMUM: u64 = 40;
const LATE_MAXIMA: [u64; 4] = [35, TIED_MAXIMUM, 45, 50];
/// The amount of a bid that is struck, or that is sealed and above its lock.
const MISTAKE: u64 = 55;

struct Rostrum<'a> {
    cluster: &'a Cluster,
    world: &'a World,
    cast: &'a Cast,
    lot: &'a Lot,
    seller: &'a User,
    closes_at: Option<Timestamp>,
}

/// In a storm some bidders get too little for all that they want.
pub async fn fund_bidders(cast: &Cast) {
    let admin = &cast.admin;
    let world = &admin.world;
    let fund = async |bidder: &User| {
        let amount = if world.plan.calm { 400 } else { world.dice.pick(&[80, 200, 400]) };
        let (function, deposit) = Action::Deposit { account: bidder.id(), amount }.call();
        admin.insist(function, async || admin.call(BANK, function, deposit.clone(), true).await).await;
    };
    join_all(cast.users.iter().map(fund)).await;
}

/// Ends when its clients are done. The nodes take the lot on from there.
pub async fn sell_lot(cluster: &Cluster, cast: &Cast, lot: &Lot) {
    let world = &*cluster.world;
    let dice = &world.dice;
    world.clock.sleep(during_storm(world) / 3).await;
    let seller = if lot.is_by_bidder { cast.of_second_member() } else { &cast.admin };
    let closes_at = lot.life.map(|life| world.time() + life);
    let rostrum = &Rostrum { cluster, world, cast, lot, seller, closes_at };
    // A liar can hold the call up until the deadline has passed.
    if !rostrum.order_as_seller("list", rostrum.terms()).await {
        return;
    }
    let bidders = dice.shuffled(cast.users.iter().collect()).into_iter().zip(0..);
    let bidding = join_all(bidders.map(|(bidder, turn)| rostrum.take_part(bidder, turn)));
    if rostrum.risks(30) {
        join(bidding, after(world, dice.millis(0..=6000), rostrum.stop())).await;
    } else {
        bidding.await;
        rostrum.stop().await;
    }
}

impl Rostrum<'_> {
    /// Whether to let calls race or cheat. A calm seed never does, so that its lots end as they are meant to.
    fn risks(&self, percent: u64) -> bool {
        !self.world.plan.calm && self.world.dice.percent(percent)
    }

    fn terms(&self) -> Value {
        let lot = self.lot;
        let steps = STEPS.map(|(from, step)| (money(from), money(step)));
        json!({
            "kind": lot.kind,
            "start": money(START_PRICE),
            "steps": (!lot.kind.is_sealed()).then_some(steps),
            "reserve": lot.reserve.map(money),
            "buy_now": (lot.stop == Some(Stop::Buy)).then(|| money(BUY_NOW_PRICE)),
            "closes_at": self.closes_at.map(Time::from),
            "soft_close_seconds": lot.has_soft_close.then_some(SOFT_CLOSE.as_secs()),
            "early_close": true,
            "settle": true,
        })
    }

    /// Returns whether it is known to have succeeded.
    async fn order(&self, user: &User, function: &str, mut arguments: Value) -> bool {
        arguments["lot"] = json!(self.lot.name);
        user.call(MARKET, function, arguments, false).await.is_ok()
    }

    /// Only the owner does not give up, since another seller's organisation may have left.
    async fn order_as_seller(&self, function: &str, mut arguments: Value) -> bool {
        if self.lot.is_by_bidder {
            return self.order(self.seller, function, arguments).await;
        }
        arguments["lot"] = json!(self.lot.name);
        let call = async || self.seller.call(MARKET, function, arguments.clone(), false).await;
        self.seller.persist(call).await.is_ok()
    }

    async fn stop(&self) {
        let Some(stop) = self.lot.stop else { return };
        if stop == Stop::Buy {
            let buy = |_| self.order(self.cast.user(), "buy", json!({ "amount": money(BUY_NOW_PRICE) }));
            join_all([0, 1].map(buy)).await;
        }
        self.order_as_seller(if stop == Stop::Cancel { "cancel" } else { "close" }, json!({})).await;
    }

    /// The first bidder bids twice, and is the one who is struck. The first two tie. The last may overbid their lock.
    async fn take_part(&self, bidder: &User, turn: u32) -> Option<()> {
        let Self { world, lot, .. } = self;
        let dice = &world.dice;
        let is_struck = lot.has_strike && turn == 0;
        let usual = if lot.has_tie && turn < 2 { TIED_MAXIMUM } else { dice.pick(&MAXIMA) };
        let lock = if is_struck { MISTAKE } else { usual + dice.pick(&[0, 0, 5]) };
        let terms = json!({ "amount": money(lock), "in_all": dice.percent(50) });
        self.order(bidder, "lock", terms).await;
        let sealing = if lot.kind.is_sealed() { Some(self.sealing().await?) } else { None };
        let bid = |max| self.bid(bidder, sealing.as_ref(), max);

        if is_struck {
            bid(MISTAKE).await;
            let strike = self.order_as_seller("strike", json!({ "bidder": bidder.id() }));
            if self.risks(40) {
                join(strike, bid(dice.pick(&MAXIMA))).await;
            } else {
                strike.await;
            }
        } else if turn == 0 || self.risks(30) {
            bid(dice.pick(&MAXIMA)).await;
        }
        if !self.risks(40) {
            world.clock.sleep(STAGGER * (turn + 1)).await;
        }
        let is_overbid = turn == 2 && lot.kind.is_sealed() && !self.risks(50);
        bid(if is_overbid { MISTAKE } else { usual }).await;
        if lot.has_soft_close && !self.risks(30) {
            self.bid_late(bidder).await;
        }
        Some(())
    }

    /// Waits for the key, unless the lot ends first.
    async fn sealing(&self) -> Option<Sealing> {
        loop {
            for node in self.cluster.honest_nodes() {
                let ask = |function| query(&node, MARKET, function, json!({ "lot": self.lot.name }));
                let sealing = serde_json::from_value::<Sealing>(ask("sealing")).ok();
                if sealing.as_ref().is_some_and(|sealing| sealing.key.is_some()) {
                    self.world.clock.sleep(LOOK_AGAIN).await;
                    return sealing;
                }
                if ask("lot")["final"] == true {
                    return None;
                }
            }
            self.world.clock.sleep(LOOK_AGAIN).await;
        }
    }

    async fn bid(&self, bidder: &User, sealing: Option<&Sealing>, max: u64) {
        let world = self.world;
        let offer = sealing.map_or(Offer::Open(max), |sealing| {
            let mut rng = ChaCha8Rng::seed_from_u64(world.dice.any());
            let amount = Money::from_cents(u128::from(max) * 100);
            let envelope = sealing.seal(&bidder.id(), amount, &mut rng).expect("it is at least the start");
            world.history.borrow_mut().envelopes.insert(envelope.clone(), max);
            Offer::Sealed(envelope)
        });
        let action = Action::LotBid { lot: self.lot.name.into(), offer };
        if self.risks(50) {
            transact(bidder, || action.clone()).await;
        } else {
            let (function, arguments) = action.call();
            bidder.call(MARKET, function, arguments, !self.risks(40)).await.ok();
        }
    }

    /// At any time from just before the last call to just after the deadline.
    async fn bid_late(&self, bidder: &User) {
        let world = self.world;
        let max = money(world.dice.pick(&LATE_MAXIMA));
        self.order(bidder, "lock", json!({ "amount": max, "in_all": true })).await;
        let closes_at = self.closes_at.expect("a soft close has a deadline");
        let latest = closes_at + Duration::from_millis(500);
        let lead = world.dice.millis(0..=SOFT_CLOSE.as_millis() as u64 + 700);
        world.clock.sleep(latest.since(world.time()).saturating_sub(lead)).await;
        self.order(bidder, "late_bid", json!({ "max": max })).await;
    }
}
