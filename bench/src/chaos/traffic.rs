//! The clients of a chaos run: votes, bids, deposits, withdrawals and transfers at a fixed rate, and one close.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use orderless_client::{Client, Error, Identity};
use orderless_ledger::{BlockId, ClientId, Json, VerifiedReceipt};
use orderless_sdk::prelude::Money;
use serde_json::json;
use tokio::task::JoinSet;

use super::history::{AUCTION, Action, CHOICES, CLOSING_ELECTION, OPEN_ELECTION, Record, Seen};

/// Withdrawals and transfers ask for more than deposits bring, so that accounts stay nearly empty.
const LARGEST_DEPOSIT_CENTS: u32 = 10_000;
const LARGEST_SPENDING_CENTS: u32 = 20_000;

pub struct Traffic {
    /// One for each group.
    pub clients: Vec<Client>,
    pub owner: Identity,
    pub users: Vec<Identity>,
    pub random: fastrand::Rng,
    pub start: Instant,
}

impl Traffic {
    pub fn ids(&self) -> Vec<ClientId> {
        self.users.iter().map(|user| user.client().clone()).collect()
    }

    pub async fn open(&self, client: &Client) -> Result<()> {
        let election = |name| ("voting", json!({"election": name, "choices": CHOICES}));
        let auction = ("auction", json!({"auction": AUCTION}));
        for (ledger, arguments) in [election(OPEN_ELECTION), election(CLOSING_ELECTION), auction] {
            let created = client.call(&self.owner, ledger, "create", Json(arguments.to_string())).await;
            created.with_context(|| format!("{ledger} create failed"))?;
        }
        Ok(())
    }

    /// Returns when every call has ended. The election is closed halfway.
    pub async fn run(&mut self, time: Duration, rate: f64, history: &mut Vec<Record>) -> Result<()> {
        let mut calls = JoinSet::new();
        let total = (time.as_secs_f64() * rate).ceil() as u64;
        for number in 0..total {
            tokio::time::sleep_until((self.start + Duration::from_secs_f64(number as f64 / rate)).into())
                .await;
            // Each user calls through every group, so that its calls race across a partition.
            let client =
                self.clients[self.random.usize(..self.clients.len())].with_certain(self.random.bool());
            let user = self.random.usize(..self.users.len());
            let action = if number == total / 2 { close() } else { self.draw(user) };
            calls.spawn(self.call(&client, user, action));
            while let Some(record) = calls.try_join_next() {
                history.push(record?);
            }
        }
        while let Some(record) = calls.join_next().await {
            history.push(record?);
        }
        Ok(())
    }

    /// One call of each kind, all of which a sound network acknowledges. Closing again changes nothing.
    pub async fn last_calls(&mut self, client: &Client) -> Vec<Record> {
        let amount = self.money(LARGEST_DEPOSIT_CENTS);
        let account = self.users[0].client().clone();
        let actions = [
            Action::Vote { election: OPEN_ELECTION.into(), choice: CHOICES[0].into() },
            Action::Bid { auction: AUCTION.into(), increase: amount },
            Action::Deposit { account, amount },
            Action::Withdraw { amount },
            close(),
        ];
        let mut records = Vec::new();
        for action in actions {
            records.push(self.call(client, 0, action).await);
        }
        records
    }

    fn money(&mut self, most_cents: u32) -> Money {
        let cents = self.random.u32(1..=most_cents);
        format!("{}.{:02}", cents / 100, cents % 100).parse().expect("it is an amount")
    }

    fn draw(&mut self, user: usize) -> Action {
        let other = (user + self.random.usize(1..self.users.len())) % self.users.len();
        let other = self.users[other].client().clone();
        let choice = CHOICES[self.random.usize(..CHOICES.len())].into();
        match self.random.u8(..10) {
            0 | 1 => Action::Vote { election: OPEN_ELECTION.into(), choice },
            2 | 3 => Action::Vote { election: CLOSING_ELECTION.into(), choice },
            4 | 5 => Action::Bid { auction: AUCTION.into(), increase: self.money(LARGEST_DEPOSIT_CENTS) },
            6 | 7 => Action::Deposit { account: other, amount: self.money(LARGEST_DEPOSIT_CENTS) },
            8 => Action::Withdraw { amount: self.money(LARGEST_SPENDING_CENTS) },
            _ => Action::Transfer { to: other, amount: self.money(LARGEST_SPENDING_CENTS) },
        }
    }

    fn call(&self, client: &Client, user: usize, action: Action) -> impl Future<Output = Record> + use<> {
        let is_owners = matches!(action, Action::Deposit { .. } | Action::Close { .. });
        let caller = if is_owners { &self.owner } else { &self.users[user] };
        let (ledger, function, arguments) = action.parts();
        let calling = client.call(caller, ledger, function, arguments);
        let network = *client.network().id();
        let client = caller.client().clone();
        let start = self.start;
        let start_ms = self.start.elapsed().as_millis();
        let block = move |receipt: &VerifiedReceipt| {
            let header = receipt.header();
            (header.org, BlockId { height: header.height, hash: header.hash(&network) })
        };
        async move {
            let seen = match calling.await {
                Ok(committed) => Seen::Acknowledged {
                    id: committed.id(),
                    receipts: committed.receipts().iter().map(block).collect(),
                    result: committed.result().parse().unwrap_or_default(),
                },
                // The final set overrides a `late` verdict if another organisation accepted the call in time.
                Err(error @ (Error::Unknown { .. } | Error::Late { .. })) => {
                    Seen::Unknown { code: error.code().into(), message: error.to_string() }
                }
                Err(error) => Seen::Refused { code: error.code().into(), message: error.to_string() },
            };
            Record { start_ms, end_ms: start.elapsed().as_millis(), client, action, seen }
        }
    }
}

fn close() -> Action {
    Action::Close { election: CLOSING_ELECTION.into() }
}
