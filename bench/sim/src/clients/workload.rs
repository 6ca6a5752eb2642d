//! Who calls what, and when.

use std::time::Duration;

use futures::{
    FutureExt,
    future::{LocalBoxFuture, join_all},
};
use orderless_ledger::{Format, Refusal};
use serde_json::json;

use super::user::User;
use crate::{
    bulk::SEAL_MANY,
    cluster::Cluster,
    history::{Action, CHOICES, CONTEST, money},
    links::FIRST_CLIENT,
    plan::{AUCTION, BANK, BULK, VOTING},
    world::World,
};

/// Longer than any run, for those whose calls must succeed.
pub(super) const ENDLESS: Duration = Duration::from_secs(3600);

/// Something that a user does at a set time.
pub(super) type Activity<'a> = LocalBoxFuture<'a, ()>;

pub struct Cast {
    /// Owns the ledgers, creates and closes the contests, makes the deposits and submits the amendments.
    pub admin: User,
    pub(super) users: [User; 3],
    /// The first user's other device, whose clock is fast.
    phone: User,
}

impl Cast {
    pub const SIZE: usize = 5;

    pub fn new(cluster: &Cluster) -> Self {
        let enrol =
            |place, name, index, timeout| User::enrol(cluster, FIRST_CLIENT + place, name, index, timeout);
        let timeout = || Duration::from_secs(cluster.world.dice.pick(&[3, 30]));
        let phone = enrol(4, "alice", 0, ENDLESS);
        phone.machine.skew_micros.set(30_000_000);
        Self {
            phone,
            admin: enrol(0, "admin", 0, ENDLESS),
            users: [
                enrol(1, "alice", 0, ENDLESS),
                enrol(2, "bob", 0, timeout()),
                enrol(3, "eve", 1, timeout()),
            ],
        }
    }

    /// A user who is never revoked, and whose organisation never leaves.
    pub fn lasting(&self) -> &User {
        &self.users[0]
    }

    pub fn revocable(&self) -> &User {
        &self.users[1]
    }

    /// A user whose organisation may leave.
    pub(super) fn of_second_member(&self) -> &User {
        &self.users[2]
    }

    pub(super) fn user(&self) -> &User {
        &self.users[self.admin.world.dice.below(self.users.len())]
    }
}

pub(super) fn after<'a>(world: &World, time: Duration, activity: impl Future + 'a) -> Activity<'a> {
    world.clock.sleep(time).then(|()| activity).map(drop).boxed_local()
}

pub(super) fn during_storm(world: &World) -> Duration {
    world.dice.millis(0..=world.plan.storm.as_millis() as u64)
}

/// Creates the election or the auction, and returns its calls, of which many fall around its close.
pub async fn contest<'a>(cluster: &'a Cluster, cast: &'a Cast, ledger: &'static str) -> Vec<Activity<'a>> {
    let world = &cluster.world;
    let dice = &world.dice;
    let admin = &cast.admin;
    let noun = if ledger == VOTING { "election" } else { "auction" };
    let mut terms = json!({ noun: CONTEST });
    if ledger == VOTING {
        terms["choices"] = json!(CHOICES);
    }
    let deadline = dice.percent(30).then(|| Duration::from_secs(during_storm(world).as_secs() + 3));
    if let Some(deadline) = deadline {
        terms["closes_at"] = format!("2026-01-01T00:00:{:02}Z", deadline.as_secs()).into();
    }
    // A liar can hold the call up until the deadline has passed.
    if admin.persist(async || admin.call(ledger, "create", terms.clone(), false).await).await.is_err() {
        return Vec::new();
    }
    world.history.borrow_mut().contests.insert(ledger);
    let close = deadline.map_or_else(|| during_storm(world), |at| at.saturating_sub(world.clock.now()));
    let mut activities = Vec::new();
    if deadline.is_none() {
        let call = async move || admin.call(ledger, "close", json!({ noun: CONTEST }), false).await;
        activities.push(after(world, close, admin.insist("close", call)));
    }
    if ledger == VOTING && dice.percent(50) {
        activities.push(after(world, dice.millis(0..=close.as_millis() as u64), change_mind(cast)));
    }
    if world.plan.greed {
        activities.push(after(world, close.saturating_sub(dice.millis(0..=200)), flood(cast.user())));
    }
    for _ in 0..dice.within(3..=9) {
        let action = move || match ledger {
            VOTING => Action::Vote { choice: dice.pick(&CHOICES) },
            _ => match dice.within(1..=5) {
                increase @ ..=3 => Action::Bid { increase },
                total => Action::BidTotal { total },
            },
        };
        let near = (close + dice.millis(0..=1200)).saturating_sub(Duration::from_millis(800));
        let time = dice.pick(&[near, dice.millis(0..=close.as_millis() as u64)]);
        activities.push(after(world, time, transact(cast.user(), action)));
    }
    activities
}

/// Deposits, and bursts of withdrawals and transfers that race for them and for places in the order.
pub fn banking<'a>(cluster: &'a Cluster, cast: &'a Cast) -> Vec<Activity<'a>> {
    let world = &cluster.world;
    let dice = &world.dice;
    let mut activities = Vec::new();
    for _ in 0..dice.within(1..=3) {
        let deposit = || Action::Deposit { account: cast.user().id(), amount: dice.within(60..=100) };
        activities.push(after(world, during_storm(world) / 3, transact(&cast.admin, deposit)));
    }
    for _ in 0..dice.within(1..=2) {
        let start = during_storm(world);
        let spread = dice.pick(&[10, 80, 500]);
        for _ in 0..dice.within(2..=5) {
            activities.push(after(world, start + dice.millis(0..=spread), spend(cast.user(), cast.user())));
        }
    }
    activities
}

/// Votes for certain on a device with a fast clock, and then on another.
async fn change_mind(cast: &Cast) -> Option<()> {
    let world = &cast.phone.world;
    // A device that does not know of the upgrade yet does not ask for clocks.
    let before = cast.lasting().client.network().current().clone();
    let mut clocks = Vec::new();
    for (device, choice) in [&cast.phone, cast.lasting()].into_iter().zip(CHOICES) {
        let (function, arguments) = Action::Vote { choice }.call();
        let id = device.call(VOTING, function, arguments, true).await.ok()?.id();
        clocks.push(world.history.borrow().transactions[&id].clock);
    }
    // An amendment may take away one of those that hold the first ballot.
    if before.format > Format::FIRST && before.epoch == world.config().epoch {
        world.note("client: votes again on another device", format_args!("{clocks:?}"));
        if clocks[1] <= clocks[0] {
            world.violate("the later call wins", format!("the two ballots have the clocks {clocks:?}"));
        }
    }
    Some(())
}

/// Calls from a device whose clock is far too fast for a moment. Once it is set right, a second try must get through.
pub async fn recover_from_fast_clock(cast: &Cast) {
    let phone = &cast.phone;
    let skew = phone.machine.skew_micros.replace(600_000_000);
    phone.tick();
    phone.machine.skew_micros.set(skew);
    // The contract refuses it, but only after the endorsers have accepted its clock.
    let bid = json!({ "auction": "none", "increase": "1" });
    let try_to_bid =
        async || phone.client.call(&phone.identity, AUCTION, "bid", bid.clone().into()).await.err();
    let codes =
        [try_to_bid().await, try_to_bid().await].map(|error| error.map(|error| error.code().to_owned()));
    phone.world.note("client: clock far too fast for a moment", format_args!("{codes:?}"));
    if codes.iter().all(|code| code.as_deref() == Some(Refusal::BAD_CLOCK)) {
        phone.world.violate("the later call wins", "a clock that was set right is still refused".into());
    }
}

/// Seals more scopes than the reports of several chunks can cover.
async fn flood(user: &User) {
    user.world.note("greed: a thousand seals", user.id());
    join_all((0..4).map(|part| user.call(BULK, SEAL_MANY, json!({ "part": part }), false))).await;
}

/// Makes a coordination-free call, in one of the ways that a client can.
pub(super) async fn transact(user: &User, draw: impl Fn() -> Action) -> Option<()> {
    let dice = &user.world.dice;
    let action = draw();
    match dice.below(16) {
        0 | 1 => user.send_forgery(&action).await,
        2 | 3 => user.send_to_one(&action).await,
        4 => user.hold_back(&action).await,
        5 if [VOTING, AUCTION].contains(&action.ledger()) => user.smuggle(&action).await,
        6 | 7 => user.reuse_clock(&action, &draw()).await,
        _ => {
            let (function, arguments) = action.call();
            user.call(action.ledger(), function, arguments, dice.percent(40)).await.ok().map(drop)
        }
    }
}

/// Withdraws or transfers. The client finds the deposits that are not yet agreed, and attaches them.
async fn spend(payer: &User, payee: &User) -> Option<()> {
    let world = &payer.world;
    let amount = money(world.dice.within(20..=60));
    let (function, arguments) = match payee.id() {
        to if to == payer.id() => ("withdraw", json!({ "amount": amount })),
        to => ("transfer", json!({ "to": to, "amount": amount })),
    };
    let forgery =
        world.history.borrow().forgeries.iter().find(|forgery| forgery.action.ledger() == BANK).cloned();
    match forgery {
        _ if world.dice.percent(15) => payer.spend_at_one(function, arguments).await,
        Some(forgery) if world.dice.percent(60) => payer.spend_forgery(function, arguments, forgery).await,
        _ => payer.call(BANK, function, arguments, false).await.ok().map(drop),
    }
}
