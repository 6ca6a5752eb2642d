//! A private market beside a bank, on a network whose nodes' calls the test makes.

use std::time::Duration;

use orderless_ledger::{
    Access, Change, ReadPolicy,
    testing::{Contracts, Endorsed, TestNetwork},
};
use orderless_market::{Duty, KeyDuty, Lot, Sealing, Standing};
use orderless_sdk::{Blob, Refusal, Time, abi::FunctionKind, testing::*};
use orderless_secrecy::{Keying, Secrets};
use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};
use serde::de::DeserializeOwned;

pub const MARKET: &str = "market";
pub const BANK: &str = "bank";
pub const SELLER: &str = "seller";
pub const MINUTE: Duration = Duration::from_secs(60);

pub struct House {
    pub network: TestNetwork,
    /// The lot that calls are about.
    pub lot: &'static str,
    pub rng: ChaCha8Rng,
}

pub fn code<T: std::fmt::Debug>(result: Result<T, Refusal>) -> String {
    result.unwrap_err().code
}

pub fn node(org: usize) -> String {
    format!("@node@org{org}")
}

fn secrets(org: usize) -> Secrets {
    Secrets::new(&mut ChaCha8Rng::seed_from_u64(org as u64))
}

impl House {
    pub fn new(orgs: usize) -> Self {
        let contracts =
            [(MARKET.into(), orderless_market::contract()), (BANK.into(), orderless_bank::contract())];
        let mut network = TestNetwork::new(orgs, orgs.div_ceil(3) as u16, Contracts(contracts.into()));
        network.enact(Change::SetAccess(Access { read: ReadPolicy::Private, ..Access::open(MARKET) }));
        Self { network, lot: "vase", rng: ChaCha8Rng::seed_from_u64(1) }
    }

    /// Four organisations, and a lot with these terms.
    pub fn selling(terms: Value) -> Self {
        let mut house = Self::new(4);
        house.list(terms).unwrap();
        house
    }

    /// It starts at 10 and can be closed early, unless the terms say otherwise.
    pub fn list(&mut self, terms: Value) -> Result<Value, Refusal> {
        let mut listing = json!({"start": "10", "early_close": true});
        listing.as_object_mut().unwrap().extend(terms.as_object().unwrap().clone());
        self.call(SELLER, "list", listing)
    }

    pub fn after(&self, time: Duration) -> Time {
        (self.network.now + time).into()
    }

    pub fn wait(&mut self, time: Duration) {
        self.network.advance(time);
        self.network.settle();
    }

    pub fn call_on(
        &mut self,
        client: &str,
        target: (&str, &str),
        arguments: Value,
    ) -> Result<Value, Refusal> {
        let client = self.network.client(client);
        let result = match self.network.schema(0, target.0)?.function(target.1)?.kind {
            FunctionKind::Call => self.network.call(0, &client, target, arguments)?.output,
            _ => self.network.order(0, &client, target, arguments)?,
        };
        self.network.settle();
        Ok(result.parse().unwrap())
    }

    pub fn call(&mut self, client: &str, function: &str, mut arguments: Value) -> Result<Value, Refusal> {
        if arguments.get("lot").is_none() {
            arguments["lot"] = json!(self.lot);
        }
        self.call_on(client, (MARKET, function), arguments)
    }

    pub fn bid(&mut self, bidder: &str, max: &str) -> Result<Value, Refusal> {
        self.call(bidder, "bid", json!({"max": max}))
    }

    pub fn bids(&mut self, bids: &[(&str, &str)]) {
        for (bidder, max) in bids {
            self.bid(bidder, max).unwrap();
        }
    }

    /// A bid that is endorsed, and committed nowhere yet.
    pub fn endorse(&mut self, bidder: &str, max: &str) -> Endorsed {
        let bidder = self.network.client(bidder);
        let proposal = self.network.propose(&bidder, MARKET, "bid", json!({"lot": self.lot, "max": max}));
        self.network.endorse(&bidder, &proposal, &[0, 1]).unwrap()
    }

    pub fn close(&mut self) -> Lot {
        self.call(SELLER, "close", json!({})).unwrap();
        self.view()
    }

    pub fn ask_at<T: DeserializeOwned>(
        &self,
        org: usize,
        client: &str,
        function: &str,
        arguments: Value,
    ) -> T {
        let client = self.network.client(client);
        self.network.query(org - 1, &client, (MARKET, function), arguments).unwrap().parse().unwrap()
    }

    pub fn ask<T: DeserializeOwned>(&self, client: &str, function: &str, mut arguments: Value) -> T {
        arguments["lot"] = json!(self.lot);
        self.ask_at(1, client, function, arguments)
    }

    /// The lot as a stranger sees it.
    pub fn view(&self) -> Lot {
        self.ask("stranger", "lot", json!({}))
    }

    /// The price and the leader's name.
    pub fn lead(&self) -> String {
        let Lot { price, leader, .. } = self.view();
        format!("{} {}", price.unwrap(), leader.as_ref().map_or("nobody", |leader| leader.name()))
    }

    pub fn standing(&self, bidder: &str) -> Standing {
        self.ask(bidder, "standing", json!({}))
    }

    pub fn deposit(&mut self, name: &str, amount: &str) {
        let account = self.network.client(name).client().clone();
        self.call_on(OWNER, (BANK, "deposit"), json!({"account": account, "amount": amount})).unwrap();
    }

    /// Gives a bidder 1,000, and locks some of that.
    pub fn fund(&mut self, bidder: &str, locked: &str) {
        self.deposit(bidder, "1000");
        self.call(bidder, "lock", json!({"amount": locked})).unwrap();
    }

    pub fn balance(&self, name: &str) -> String {
        let client = self.network.client(name);
        let balance: Value =
            self.network.query(0, &client, (BANK, "balance"), json!({})).unwrap().parse().unwrap();
        balance["amount"].as_str().unwrap().into()
    }

    pub fn duty(&self, org: usize) -> Duty {
        self.ask_at(org, &node(org), "duty", json!({"lot": self.lot}))
    }

    pub fn key_duty(&self, key: u64) -> KeyDuty {
        self.ask_at(1, &node(1), "key_duty", json!({"key": key}))
    }

    pub fn report(&mut self, org: usize) {
        let bidders = self.duty(org).tie.unwrap();
        self.call(&node(org), "report_tie", json!({"bidders": bidders})).unwrap();
    }

    pub fn make_key(&mut self, key: u64) {
        for org in [1, 2, 3, 4].repeat(4) {
            let keying = Keying::from_checked_bytes(&self.key_duty(key).keying.unwrap()).unwrap();
            let message = secrets(org).message(&keying, &format!("org{org}")).unwrap().unwrap();
            self.call_on(&node(org), (MARKET, "make_key"), json!({"key": key, "message": Blob(message)}))
                .unwrap();
        }
    }

    pub fn envelope(&mut self, bidder: &str, max: &str) -> Blob {
        let sealing: Sealing = self.ask(bidder, "sealing", json!({}));
        sealing.seal(self.network.client(bidder).client(), max.parse().unwrap(), &mut self.rng).unwrap()
    }

    pub fn sealed_bids(&mut self, bids: &[(&str, &str)]) {
        for (bidder, max) in bids {
            let sealed = self.envelope(bidder, max);
            self.call(bidder, "bid", json!({"sealed": sealed})).unwrap();
        }
    }

    /// The arguments of a correct trustee's `open_bids`.
    pub fn part(&self, org: usize) -> Value {
        let pile = self.duty(org).pile.unwrap();
        let keying = Keying::from_checked_bytes(&self.key_duty(pile.key).keying.unwrap()).unwrap();
        let share = secrets(org).share(&keying, &format!("org{org}")).unwrap();
        json!({"after": pile.after, "part": pile.decrypt(&share).unwrap()})
    }

    /// Opens one pile.
    pub fn open(&mut self, orgs: &[usize]) {
        for &org in orgs {
            self.call(&node(org), "open_bids", self.part(org)).unwrap();
        }
    }

    /// What the lot's certificate says, in words.
    pub fn certified(&self) -> String {
        let scope = self.view().outcome.unwrap().certificate;
        let certificate = self.network.result_certificate(MARKET, &scope, &[], &[0, 1, 2, 3]);
        certificate.examine(self.network.network()).unwrap().summary.join(" ")
    }
}
