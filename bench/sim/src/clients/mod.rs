//! What the clients of a run do: an election, an auction and a bank, in good faith and otherwise.

mod forgery;
mod protocol;

use std::{rc::Rc, time::Duration};

use futures::{
    FutureExt,
    future::{LocalBoxFuture, join, join_all},
};
use orderless_ledger::{
    Timestamp, TxId,
    wire::{Query, Request, Response},
};
pub use protocol::{Client, money};
use serde_json::json;

use self::protocol::bundle;
use crate::{
    checks,
    history::{Action, CONTEST, Signed, Spending},
    network::FIRST_CLIENT,
    plan::{AUCTION, BANK, VOTING},
    storm,
    world::World,
};

pub const CHOICES: [&str; 2] = ["yes", "no"];

type Errand<'a> = LocalBoxFuture<'a, ()>;

pub struct Cast {
    /// Owns the ledgers, creates and closes the contests, makes the deposits and submits the amendments.
    pub admin: Client,
    users: [Client; 3],
}

impl Cast {
    pub const SIZE: usize = 4;

    fn new(world: &Rc<World>) -> Self {
        let enrol = |place, name, index| Client::enrol(world, FIRST_CLIENT + place, name, index);
        Self {
            admin: enrol(0, "admin", 0),
            users: [enrol(1, "alice", 0), enrol(2, "bob", 0), enrol(3, "eve", 1)],
        }
    }

    pub fn revocable(&self) -> &Client {
        &self.users[1]
    }

    fn user(&self) -> &Client {
        &self.users[self.admin.world.dice.below(self.users.len())]
    }
}

/// The course of a run.
pub async fn script(world: Rc<World>) {
    let (cast, dice) = (Cast::new(&world), &world.dice);
    let contests = dice.pick(&[&[VOTING][..], &[AUCTION], &[VOTING], &[AUCTION], &[VOTING, AUCTION]]);
    let errands = join_all(contests.iter().map(|ledger| contest(&world, &cast, ledger))).await;
    let errands = errands.into_iter().flatten().chain(banking(&world, &cast));
    join(storm::run(&world, &cast), join_all(errands)).await;

    // With the faults over, both lanes must serve a new call.
    let (alice, admin) = (&cast.users[0], &cast.admin);
    let deposit = Action::Deposit { account: alice.id(), amount: 1 };
    let signed = admin.prepare(&deposit, admin.tick()).await;
    if let Some(signed) = signed
        && admin.commit(&signed, false).await
    {
        let withdrawal = alice.spending(None, 1, vec![signed.transaction.id()], None);
        alice.insist(withdrawal).await;
    } else {
        world.violate("progress", "a deposit failed after the storm".into());
    }
    while checks::unrest(&world).is_some() {
        world.clock.sleep(Duration::from_millis(500)).await;
    }
    world.finished.set(true);
}

fn after<'a>(world: &World, time: Duration, errand: impl Future + 'a) -> Errand<'a> {
    world.clock.sleep(time).then(|()| errand).map(drop).boxed_local()
}

fn during_storm(world: &World) -> Duration {
    world.dice.millis(0..=world.plan.storm.as_millis() as u64)
}

/// Creates the election or the auction, and returns its calls, of which many fall around its close.
async fn contest<'a>(world: &'a World, cast: &'a Cast, ledger: &'static str) -> Vec<Errand<'a>> {
    let (dice, admin) = (&world.dice, &cast.admin);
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
    if admin.order(admin.call(ledger, "create", terms)).await.is_none_or(|outcome| outcome.result.is_err()) {
        return Vec::new();
    }
    world.history.borrow_mut().contests.insert(ledger);
    let close = deadline.map_or_else(|| during_storm(world), |at| at.saturating_sub(world.clock.now()));
    let mut errands = Vec::new();
    if deadline.is_none() {
        errands.push(after(world, close, async move {
            admin.insist(admin.call(ledger, "close", json!({ noun: CONTEST }))).await;
        }));
    }
    for _ in 0..dice.within(3..=9) {
        let action = move || match ledger {
            VOTING => Action::Vote { choice: dice.pick(&CHOICES) },
            _ => Action::Bid { increase: dice.within(1..=3) },
        };
        let near = (close + dice.millis(0..=1200)).saturating_sub(Duration::from_millis(800));
        let time = dice.pick(&[near, dice.millis(0..=close.as_millis() as u64)]);
        errands.push(after(world, time, cast.user().transact(action)));
    }
    errands
}

/// Deposits, and bursts of withdrawals and transfers that race for them and for places in the order.
fn banking<'a>(world: &'a World, cast: &'a Cast) -> Vec<Errand<'a>> {
    let (dice, mut errands) = (&world.dice, Vec::new());
    for _ in 0..dice.within(1..=3) {
        let deposit = || Action::Deposit { account: cast.user().id(), amount: dice.within(60..=100) };
        errands.push(after(world, during_storm(world) / 3, cast.admin.transact(deposit)));
    }
    for _ in 0..dice.within(1..=2) {
        let (start, spread) = (during_storm(world), dice.pick(&[10, 80, 500]));
        for _ in 0..dice.within(2..=5) {
            let (payer, payee) = (cast.user(), cast.user());
            errands.push(after(world, start + dice.millis(0..=spread), payer.spend(payee)));
        }
    }
    errands
}

impl Client {
    async fn prepare(&self, action: &Action, clock: Timestamp) -> Option<Signed> {
        let signed = self.endorse(action, clock).await?;
        self.world.history.borrow_mut().transactions.insert(signed.transaction.id(), signed.clone());
        Some(signed)
    }

    /// Makes a coordination-free call, in one of the ways that a client can.
    async fn transact(&self, action: impl Fn() -> Action) -> Option<()> {
        let (world, dice, clock, first) = (&self.world, &self.world.dice, self.tick(), action());
        let way = dice.below(16);
        if way < 2 {
            let forgery = self.forge(self.endorse(&first, clock).await?);
            self.send(&forgery, dice.some::<_, Vec<_>>(40, self.members())).await;
            return Some(());
        }
        let signed = self.prepare(&first, clock).await?;
        let id = signed.transaction.id();
        match way {
            2 | 3 => {
                world.note("client: sends to one organisation", format_args!("{id:?}"));
                self.send(&signed, self.members().pop()).await;
                return Some(());
            }
            4 => {
                world.note("client: holds a transaction back", format_args!("{id:?}"));
                world.clock.sleep(dice.millis(500..=9000)).await;
            }
            5 if first.ledger() != BANK => return self.smuggle(signed).await,
            6 | 7 => {
                // With the same action this is the same transaction, perhaps with other endorsers.
                let second = self.prepare(&action(), clock).await?;
                world.note("client: uses a clock again", format_args!("{id:?}"));
                join(self.commit(&signed, false), self.commit(&second, false)).await;
                return Some(());
            }
            _ => {}
        }
        self.commit(&signed, dice.percent(40)).await;
        Some(())
    }

    /// Waits until some organisation has closed the scope, and only then attaches the transaction to a call.
    async fn smuggle(&self, signed: Signed) -> Option<()> {
        let (world, ledger) = (&self.world, signed.action.ledger());
        while !checks::has_closed(world, ledger) {
            world.clock.sleep(Duration::from_millis(100)).await;
        }
        world.note(
            "client: attaches a transaction after the close",
            format_args!("{:?}", signed.transaction.id()),
        );
        world.history.borrow_mut().smuggled.insert(signed.transaction.id());
        let mut call = self.call(ledger, "close", json!({}));
        call.attachments = bundle([&signed]);
        self.order(call).await.map(drop)
    }

    fn spending(
        &self,
        payee: Option<&Client>,
        amount: u64,
        mut attached: Vec<TxId>,
        forgery: Option<Signed>,
    ) -> orderless_ledger::CallBody {
        let (mut history, payee) = (self.world.history.borrow_mut(), payee.map(Client::id));
        let mut call = match &payee {
            Some(payee) => self.call(BANK, "transfer", json!({ "to": payee, "amount": money(amount) })),
            None => self.call(BANK, "withdraw", json!({ "amount": money(amount) })),
        };
        attached.retain(|id| history.transactions.contains_key(id));
        call.attachments = bundle(attached.iter().map(|id| &history.transactions[id]).chain(&forgery));
        history.spendings.insert(call.id(&self.world.id), Spending { payee, amount, attached });
        call
    }

    /// Withdraws or transfers, with the deposits that one organisation lists as not yet agreed.
    async fn spend(&self, payee: &Client) {
        let (world, dice) = (&self.world, &self.world.dice);
        let query =
            Query { client: self.id(), function: "unagreed_deposits".into(), arguments: json!({}).into() };
        let request = Request::query(BANK, vec![query]);
        let attached = match self.ask(self.members().pop(), &request).await.pop() {
            Some((_, Response::Answers { mut results, .. })) => {
                results.pop().and_then(|ids| ids.ok()?.parse().ok())
            }
            _ => None,
        };
        let forgery =
            world.history.borrow().forgeries.iter().find(|forgery| forgery.action.ledger() == BANK).cloned();
        let payee = Some(payee).filter(|payee| payee.id() != self.id());
        let call = self.spending(payee, dice.within(20..=60), attached.unwrap_or_default(), forgery);
        if dice.percent(15) {
            world.count("client: sends a call to one organisation", 1);
            self.ask(self.members().pop(), &self.sign(call).1).await;
        } else {
            self.order(call).await;
        }
    }
}
