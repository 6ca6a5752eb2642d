//! The calls of each workload. Arguments are written beforehand, so that drawing a call costs next to nothing.
//! Only a market's bids are written as they are drawn, since they must rise.

use std::borrow::Cow;

use orderless_ledger::{ClientId, Json};
use orderless_sdk::Money;
use serde_json::{Value, json};

use crate::{
    bidding::{START, Turn},
    settings::{Settings, Workload},
};

/// The paper's number of parties in an election.
const PARTIES: u32 = 8;
/// A bid rises by 1 to this many whole units.
const LARGEST_INCREASE: u32 = 100;
/// Transfers go to this many accounts, which belong to no caller, so that none pays itself.
const PAYEES: u32 = 100;

/// Latencies are kept apart for each of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Write,
    Ordered,
    Read,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub kind: Kind,
    pub ledger: &'static str,
    pub function: &'static str,
    pub arguments: Json,
    /// The auction, lot or election that it is about.
    pub object: u32,
    /// Of a bid in a market.
    pub max: Option<Money>,
}

impl Call {
    fn new(kind: Kind, (ledger, function): (&'static str, &'static str), object: u32, with: Value) -> Self {
        Self { kind, ledger, function, arguments: Json(with.to_string()), object, max: None }
    }
}

impl Workload {
    /// The ledgers that it uses, which are named after their contracts.
    pub fn ledgers(self) -> &'static [&'static str] {
        match self {
            Self::Auction => &["auction"],
            Self::Voting => &["voting"],
            Self::Synthetic => &["synthetic"],
            Self::Bank => &["bank"],
            Self::Mixed => &["auction", "bank"],
            Self::Market => &["market"],
        }
    }
}

/// Every call that a workload can make.
#[derive(Default)]
pub struct Calls {
    /// Made once by the ledger's owner, before any other.
    pub opening: Vec<Call>,
    /// What ends each election.
    pub closing: Vec<Call>,
    pub reads: Vec<Call>,
    pub writes: Vec<Call>,
    /// The names of a market's lots, by their numbers as objects.
    pub lots: Vec<String>,
    ordered: Vec<Call>,
}

impl Calls {
    /// `tag` ends every name, to keep runs on one network apart.
    pub fn new(settings: &Settings, tag: &str) -> Self {
        let mut calls = Self::default();
        for ledger in settings.workload.ledgers() {
            match *ledger {
                "auction" => (0..settings.objects()).for_each(|object| calls.add_auction(object, tag)),
                "voting" => (0..settings.objects()).for_each(|object| calls.add_election(object, tag)),
                "market" => (0..settings.objects()).for_each(|object| calls.add_lot(object, tag)),
                "bank" => calls.add_bank(),
                _ => calls.add_synthetic(settings),
            }
        }
        calls
    }

    /// Draws uniformly, as the paper does.
    pub fn draw(
        &self,
        random: &mut fastrand::Rng,
        read_percent: f64,
        ordered_percent: f64,
        turn: Turn,
    ) -> Cow<'_, Call> {
        let list = if random.f64() * 100.0 < read_percent {
            &self.reads
        } else if random.f64() * 100.0 < ordered_percent {
            &self.ordered
        } else if self.lots.is_empty() {
            &self.writes
        } else {
            return Cow::Owned(self.draw_bid(random, turn));
        };
        Cow::Borrowed(&list[random.usize(..list.len())])
    }

    fn draw_bid(&self, random: &mut fastrand::Rng, turn: Turn) -> Call {
        let object = random.usize(..self.lots.len());
        let max = turn.maximum(random);
        let arguments = json!({"lot": self.lots[object], "max": max});
        Call { max: Some(max), ..Call::new(Kind::Write, ("market", "bid"), object as u32, arguments) }
    }

    /// The owner's call that gives a client enough for any run's transfers.
    pub fn deposit(account: &ClientId) -> Call {
        Call::new(Kind::Write, ("bank", "deposit"), 0, json!({"account": account, "amount": "1000000000"}))
    }

    /// The owner's call that creates an election with so many voters on its roll, which is much work for one block.
    pub fn election_with_roll(voters: u32) -> Call {
        let roll = Vec::from_iter((0..voters).map(|voter| format!("v{voter}@org1")));
        let arguments = json!({"election": "large", "choices": ["yes", "no"], "roll": roll});
        Call::new(Kind::Ordered, ("voting", "create"), 0, arguments)
    }

    fn add_auction(&mut self, object: u32, tag: &str) {
        let auction = format!("lot{object}{tag}");
        let call = |kind, function, arguments| Call::new(kind, ("auction", function), object, arguments);
        self.opening.push(call(Kind::Ordered, "create", json!({"auction": auction})));
        self.reads.push(call(Kind::Read, "highest", json!({"auction": auction})));
        let bid = |by: u32| call(Kind::Write, "bid", json!({"auction": auction, "increase": by.to_string()}));
        self.writes.extend((1..=LARGEST_INCREASE).map(bid));
    }

    fn add_lot(&mut self, object: u32, tag: &str) {
        let lot = format!("lot{object}{tag}");
        let call = |kind, function, arguments| Call::new(kind, ("market", function), object, arguments);
        self.opening.push(call(
            Kind::Ordered,
            "list",
            json!({"lot": lot, "start": START, "early_close": true}),
        ));
        self.reads.push(call(Kind::Read, "lot", json!({"lot": lot})));
        self.lots.push(lot);
    }

    fn add_election(&mut self, object: u32, tag: &str) {
        let election = format!("poll{object}{tag}");
        let choices: Vec<String> = (0..PARTIES).map(|party| format!("party{party}")).collect();
        let call = |kind, function, arguments| Call::new(kind, ("voting", function), object, arguments);
        self.opening.push(call(Kind::Ordered, "create", json!({"election": election, "choices": choices})));
        self.closing.push(call(Kind::Ordered, "close", json!({"election": election})));
        self.reads.push(call(Kind::Read, "tally", json!({"election": election})));
        let vote = |choice| call(Kind::Write, "vote", json!({"election": election, "choice": choice}));
        self.writes.extend(choices.iter().map(vote));
    }

    fn add_bank(&mut self) {
        let call = |kind, function, arguments| Call::new(kind, ("bank", function), 0, arguments);
        let payees = (0..PAYEES).map(|payee| format!("payee{payee}@org1"));
        if self.reads.is_empty() {
            self.reads
                .extend(payees.clone().map(|payee| call(Kind::Read, "balance", json!({"account": payee}))));
        }
        self.ordered
            .extend(payees.map(|to| call(Kind::Ordered, "transfer", json!({"to": to, "amount": "1"}))));
    }

    fn add_synthetic(&mut self, settings: &Settings) {
        let objects = settings.objects();
        let operations = settings.operations;
        let crdt = settings.crdt;
        let call = |kind, function, arguments| Call::new(kind, ("synthetic", function), 0, arguments);
        let modify = json!({"objects": objects, "operations": operations, "crdt": crdt});
        self.writes.push(call(Kind::Write, "modify", modify));
        self.reads.push(call(Kind::Read, "read", json!({"objects": objects, "crdt": crdt})));
        self.ordered.push(call(Kind::Ordered, "take_turn", json!({})));
    }
}
