//! What a client can do that the real one never would. It has the real one gather endorsements, and goes on by hand.

use std::{sync::Arc, time::Duration};

use futures::future::{join, join_all};
use orderless_client::simulation;
use orderless_ledger::{CallBody, Member, OrderedCall, wire::Request};
use serde_json::{Value, json};

use super::{forgery::forge, user::User};
use crate::{
    history::{Action, Signed, bundle},
    plan::BANK,
};

/// A connection can stay silent for good, and nothing here is sent again.
const PATIENCE: Duration = Duration::from_secs(5);

impl User {
    /// Sends a request once to each of some members, and at least to one.
    async fn send_to_some(&self, percent: u64, request: &Request) {
        let dice = &self.world.dice;
        let mut members = dice.shuffled(self.world.config().members.clone());
        let first = members.pop();
        let chosen = first.into_iter().chain(dice.some::<_, Vec<_>>(percent, members));
        let send = async |member: Member| {
            self.env.timeout_at(self.env.now() + PATIENCE, self.client.ask(&member.name, request)).await
        };
        join_all(chosen.map(send)).await;
    }

    pub(super) async fn commit_at_some(&self, percent: u64, signed: &Signed) {
        let request = Request::Commit { ledger: signed.action.ledger().into(), bundle: bundle([signed]) };
        self.send_to_some(percent, &request).await;
    }

    async fn order_by_hand(&self, body: CallBody) {
        let call = body.sign(&self.world.id, &self.identity.credential().secret);
        self.submit(&simulation::prepared(&self.client, call)).await;
    }

    pub async fn send_forgery(&self, action: &Action) -> Option<()> {
        let (_, signed) = self.prepare(action, self.tick()).await?;
        let forgery = forge(&self.world, &self.identity.credential().secret, signed);
        self.commit_at_some(25, &forgery).await;
        Some(())
    }

    pub async fn send_to_one(&self, action: &Action) -> Option<()> {
        let (_, signed) = self.prepare(action, self.tick()).await?;
        self.world.note("client: sends to one organisation", format_args!("{:?}", signed.transaction.id()));
        self.commit_at_some(0, &signed).await;
        Some(())
    }

    pub async fn hold_back(&self, action: &Action) -> Option<()> {
        let world = &self.world;
        let (prepared, _) = self.prepare(action, self.tick()).await?;
        world.note("client: holds a transaction back", format_args!("{:?}", prepared.id()));
        world.clock.sleep(world.dice.millis(500..=9000)).await;
        self.submit(&prepared).await;
        Some(())
    }

    /// With equal actions this is one transaction twice, perhaps with other endorsers.
    pub async fn reuse_clock(&self, first: &Action, second: &Action) -> Option<()> {
        let clock = self.tick();
        let (first, _) = self.prepare(first, clock).await?;
        let (second, _) = self.prepare(second, clock).await?;
        self.world.note("client: uses a clock again", format_args!("{:?}", first.id()));
        join(self.submit(&first), self.submit(&second)).await;
        Some(())
    }

    /// Waits until some organisation has closed the scope, and only then attaches the transaction to a call.
    pub async fn smuggle(&self, action: &Action) -> Option<()> {
        let world = &self.world;
        let ledger = action.ledger();
        let (_, signed) = self.prepare(action, self.tick()).await?;
        while !world.history.borrow().closed_at.contains_key(ledger) {
            world.clock.sleep(Duration::from_millis(100)).await;
        }
        let id = signed.transaction.id();
        world.note("client: attaches a transaction after the close", format_args!("{id:?}"));
        let mut body =
            CallBody::new(self.identity.credential(), self.tick(), ledger, "close", json!({}).into());
        body.attachments = bundle([&signed]);
        world.history.borrow_mut().smuggled.insert(id);
        world.history.borrow_mut().transactions.insert(id, signed);
        self.order_by_hand(body).await;
        Some(())
    }

    async fn prepare_spending(&self, function: &str, arguments: Value) -> Option<Arc<OrderedCall>> {
        let prepared = self.client.prepare(&self.identity, BANK, function, arguments.into()).await.ok()?;
        simulation::ordered_call(&prepared).cloned()
    }

    pub async fn spend_at_one(&self, function: &str, arguments: Value) -> Option<()> {
        let call = self.prepare_spending(function, arguments).await?;
        self.world.count("client: sends a call to one organisation", 1);
        self.send_to_some(0, &Request::Order { ledger: BANK.into(), calls: vec![call] }).await;
        Some(())
    }

    /// Attaches a forged deposit besides those that the client has found.
    pub async fn spend_forgery(&self, function: &str, arguments: Value, forgery: Signed) -> Option<()> {
        let world = &self.world;
        let mut body = self.prepare_spending(function, arguments).await?.body.clone();
        let mut attached = world.history.borrow().valid_in(&world.id, &body.attachments);
        attached.push(forgery);
        body.attachments = bundle(&attached);
        world.count("client: attaches a forgery", 1);
        self.order_by_hand(body).await;
        Some(())
    }
}
