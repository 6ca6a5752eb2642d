//! What a trustee needs of its node.

use std::sync::{Arc, Mutex, PoisonError};

use futures::{FutureExt, future::BoxFuture};
use orderless_client::{Client, Error, Identity};
use orderless_ledger::{
    Checking, ClientId, ContractSource, Credential, Json, Network, Refusal,
    wire::{Query, Request, Response},
};
use orderless_service::Service;
use serde_json::Value;

/// The built-in contracts whose ledgers need the nodes to make calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Elections,
    Market,
}

/// A ledger of one of those.
#[derive(Clone, Debug)]
pub struct Ledger {
    pub name: String,
    pub sort: Sort,
    /// Of the node's own chain.
    pub height: u64,
}

impl Sort {
    fn of(contract: &ContractSource) -> Option<Self> {
        match contract {
            ContractSource::Builtin(name) if name == "elections" => Some(Self::Elections),
            ContractSource::Builtin(name) if name == orderless_market::LEDGER => Some(Self::Market),
            _ => None,
        }
    }
}

/// A node, as its trustee uses it. The simulator puts a liar in between.
pub trait Node: Send + Sync + 'static {
    /// Its organisation's name.
    fn org(&self) -> String;
    fn ledgers(&self) -> Vec<Ledger>;
    /// Returns once its chain of a ledger is above this height.
    fn grown<'a>(&'a self, ledger: &'a str, height: u64) -> BoxFuture<'a, ()>;
    /// Asks its own state, and so trusts no other organisation.
    fn query<'a>(
        &'a self,
        ledger: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<Json, Error>>;
    /// Calls in the node's own name. A coordination-free call waits until 2f+1 organisations hold it.
    fn call<'a>(
        &'a self,
        ledger: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<(), Error>>;
}

type Connect = dyn Fn(Arc<Network>, &Identity) -> Client + Send + Sync;

/// A node whose service runs in this process.
pub struct RunningNode {
    service: Arc<Service>,
    org: String,
    connect: Box<Connect>,
    /// Made when it is first needed, and again when the node's key has changed.
    connected: Mutex<Option<(Client, Identity)>>,
}

impl RunningNode {
    /// `connect` makes the client through which it calls.
    pub fn new(
        service: Arc<Service>,
        org: String,
        connect: impl Fn(Arc<Network>, &Identity) -> Client + Send + Sync + 'static,
    ) -> Self {
        Self { service, org, connect: Box::new(connect), connected: Mutex::default() }
    }

    fn client(&self) -> Result<(Client, Identity), Error> {
        let key = self.service.node_key();
        let mut connected = self.connected.lock().unwrap_or_else(PoisonError::into_inner);
        let is_current =
            |(_, identity): &(Client, Identity)| identity.credential().certificate.key == key.public();
        if let Some(current) = connected.clone().filter(is_current) {
            return Ok(current);
        }
        let network = self.service.org.membership().network();
        let member = network.current().member_named(&self.org);
        let member = member.ok_or_else(|| Error::Denied(format!("{} is no member any more", self.org)))?;
        let identity = Identity::new(
            network.id(),
            Credential::of_node(network.id(), member, key).map_err(Refusal::from)?,
        );
        Ok(connected.insert(((self.connect)(network, &identity), identity)).clone())
    }

    async fn ask(&self, ledger: &str, function: &str, arguments: Value) -> Result<Json, Error> {
        let client = ClientId::of_node(&self.org).expect("a member has a valid name");
        let request = Request::query(
            ledger,
            vec![Query { client, function: function.into(), arguments: arguments.into() }],
        );
        let now = self.service.env().timestamp();
        let answer = move |service: &Service| service.org.answer(request, now, Checking::Singly);
        match self.service.work(&self.service.own, answer).await {
            Ok(Response::Answers { mut results, .. }) if results.len() == 1 => Ok(results.remove(0)?),
            Ok(Response::Refused(refusal)) => Err(refusal.into()),
            _ => Err(Error::Unavailable(self.service.why_unavailable())),
        }
    }
}

impl Node for RunningNode {
    fn org(&self) -> String {
        self.org.clone()
    }

    fn ledgers(&self) -> Vec<Ledger> {
        let config = self.service.org.membership().config();
        let ledgers = config.ledgers.iter().filter_map(|ledger| {
            let sort = Sort::of(&ledger.contract)?;
            Some(Ledger { name: ledger.name.clone(), sort, height: self.service.height(&ledger.name) })
        });
        ledgers.collect()
    }

    fn grown<'a>(&'a self, ledger: &'a str, height: u64) -> BoxFuture<'a, ()> {
        self.service.grown(ledger, height).boxed()
    }

    fn query<'a>(
        &'a self,
        ledger: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<Json, Error>> {
        self.ask(ledger, function, arguments).boxed()
    }

    fn call<'a>(
        &'a self,
        ledger: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(async move {
            let (client, identity) = self.client()?;
            let prepared = client.prepare(&identity, ledger, function, arguments.into()).await?;
            client.with_certain(true).submit(&prepared).await.map(drop)
        })
    }
}
