//! Organisations in memory behind real sockets, each of which a test can make misbehave.

use std::{
    convert::Infallible,
    sync::{Arc, Mutex, MutexGuard},
    time::{Duration, SystemTime},
};

use bytes::Bytes;
use http_body_util::{BodyExt, Full};
use hyper::{body::Incoming, server::conn::http2, service::service_fn};
use hyper_util::rt::{TokioExecutor, TokioIo};
use orderless_client::{Client, Committed, Error, Identity, Options};
use orderless_ledger::{
    Body, Change, Endorsement, Timestamp,
    abi::WriteSet,
    decode, encode,
    testing::{Contracts, TestNetwork},
    wire::{Endorsing, Request, Response, from_message, to_message},
};
use orderless_link::TIME_HEADER;
use serde_json::{Value, json};
use tokio::net::TcpListener;

/// Only a test that fails waits this long.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// What an organisation does with a request.
pub enum Reaction {
    Honest,
    Answer(Response),
    Status(u16),
    Silent,
}

type Conduct = Box<dyn FnMut(&TestNetwork, &Request) -> Reaction + Send>;

pub struct State {
    pub net: TestNetwork,
    /// Whether gossip and the lane run before each request is answered.
    pub settles: bool,
    /// Every request so far, with the index of its organisation.
    pub requests: Vec<(usize, Request)>,
    /// The time that each organisation tells in place of the network's, in microseconds ahead of this machine.
    pub told: Option<Vec<i64>>,
    conduct: Vec<Conduct>,
}

#[derive(Clone)]
pub struct World(Arc<Mutex<State>>);

impl World {
    /// A network in which `admin` has created the auction `lot`.
    pub async fn new(orgs: usize, quorum: u16) -> Self {
        Self::with_auction(orgs, quorum, orderless_auction::contract()).await
    }

    pub async fn with_auction(
        orgs: usize,
        quorum: u16,
        auction: Arc<dyn orderless_ledger::abi::Contract>,
    ) -> Self {
        let contracts = [
            ("auction", auction),
            ("bank", orderless_bank::contract()),
            ("voting", orderless_voting::contract()),
        ];
        let contracts = Contracts(contracts.into_iter().map(|(name, one)| (name.into(), one)).collect());
        let (mut genesis, mut listeners) =
            (TestNetwork::genesis(orgs, quorum, contracts.0.keys()), Vec::new());
        (genesis.grace_ms, genesis.seal_grace_ms) = (50, 100);
        for member in &mut genesis.members {
            listeners.push(TcpListener::bind("127.0.0.1:0").await.unwrap());
            member.address = listeners.last().unwrap().local_addr().unwrap().to_string();
        }
        let mut net = TestNetwork::with_config(genesis, Arc::new(contracts));
        net.now = SystemTime::now().into();
        let admin = net.client("admin");
        net.order(0, &admin, ("auction", "create"), json!({"auction": "lot"})).unwrap();
        let conduct = (0..orgs).map(|_| Box::new(|_: &TestNetwork, _: &Request| Reaction::Honest) as Conduct);
        let state =
            State { net, settles: true, requests: Vec::new(), told: None, conduct: conduct.collect() };
        let world = Self(Arc::new(Mutex::new(state)));
        for (index, listener) in listeners.into_iter().enumerate() {
            tokio::spawn(world.clone().serve(index, listener));
        }
        world
    }

    async fn serve(self, index: usize, listener: TcpListener) {
        while let Ok((stream, _)) = listener.accept().await {
            stream.set_nodelay(true).unwrap();
            let world = self.clone();
            let service = service_fn(move |request| world.clone().answer(index, request));
            tokio::spawn(
                http2::Builder::new(TokioExecutor::new()).serve_connection(TokioIo::new(stream), service),
            );
        }
    }

    async fn answer(
        self,
        index: usize,
        request: http::Request<Incoming>,
    ) -> Result<http::Response<Full<Bytes>>, Infallible> {
        let Ok(body) = request.into_body().collect().await else { return Ok(Default::default()) };
        let (status, body) = match self.react(index, from_message(&body.to_bytes()).unwrap()) {
            Reaction::Answer(response) => (200, to_message(&response)),
            Reaction::Status(status) => (status, b"on purpose".to_vec()),
            Reaction::Silent | Reaction::Honest => std::future::pending().await,
        };
        let head = http::Response::builder().status(status).header("retry-after", "1");
        let state = self.state();
        let machine = Timestamp::from(SystemTime::now()).0;
        let told =
            state.told.as_ref().map_or(state.net.now.0, |told| machine.saturating_add_signed(told[index]));
        Ok(head.header(TIME_HEADER, told).body(body.into()).unwrap())
    }

    fn react(&self, index: usize, request: Request) -> Reaction {
        let State { net, settles, requests, conduct, .. } = &mut *self.state();
        requests.push((index, request.clone()));
        net.now = net.now.max(SystemTime::now().into());
        if !net.running().contains(&index) {
            return Reaction::Status(503);
        }
        if *settles {
            net.settle();
        }
        match conduct[index](net, &request) {
            Reaction::Honest => Reaction::Answer(net.ask(index, request)),
            other => other,
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    pub fn set(
        &self,
        index: usize,
        conduct: impl FnMut(&TestNetwork, &Request) -> Reaction + Send + 'static,
    ) {
        self.state().conduct[index] = Box::new(conduct);
    }

    /// The organisation changes its honest answers.
    pub fn alter(&self, index: usize, change: impl Fn(&mut Response) + Send + 'static) {
        self.set(index, move |net, request| {
            let mut response = net.ask(index, request.clone());
            change(&mut response);
            Reaction::Answer(response)
        });
    }

    /// The organisation endorses, with a good signature, write-sets with this result.
    pub fn forge(&self, index: usize, output: u32) {
        self.set(index, move |net, request| {
            let (Request::Endorse { proposals, .. }, org) = (request, net.org(index)) else {
                return Reaction::Honest;
            };
            let Response::Endorsed(mut endorsed) = net.ask(index, request.clone()) else { panic!() };
            let mut ids = Vec::new();
            for (proposal, result) in proposals.iter().zip(&mut endorsed.results) {
                if let Endorsing::WriteSet(bytes) = result {
                    let honest: WriteSet = decode("write-set", bytes).unwrap();
                    *bytes = encode(&WriteSet { output: json!(output).into(), ..honest }).into();
                    ids.push(Body::new(net.network().id(), proposal, bytes).id());
                }
            }
            endorsed.signature =
                Some(Endorsement::sign(net.network().id(), org.id(), &net.node_key(index), &ids));
            Reaction::Answer(Response::Endorsed(endorsed))
        });
    }

    pub fn who(&self, name: &str) -> Identity {
        let net = &self.state().net;
        Identity::new(net.network().id(), net.client(name))
    }

    pub fn client(&self) -> Client {
        self.client_with(Options { timeout: PATIENCE, ..Options::default() })
    }

    pub fn client_with(&self, options: Options) -> Client {
        let admin = self.who("admin");
        Client::new(self.state().net.network().clone(), &admin, options)
    }

    /// For a call that cannot succeed. The schemas are fetched first, however long that takes.
    pub async fn impatient(&self) -> Client {
        let client = self.client_with(Options { timeout: Duration::from_secs(2), ..Options::default() });
        eventually(async || client.schema("auction").await.is_ok()).await;
        client
    }

    /// Changes the network without any client hearing of it.
    pub fn amend(&self, change: Change, module: &[u8]) {
        let net = &mut self.state().net;
        let amendment = net.amendment(change, &[0, 1, 2]);
        net.amend(0, &amendment, module).unwrap();
    }

    /// The organisations that got a request of this sort, once for each.
    pub fn asked(&self, sort: fn(&Request) -> bool) -> Vec<usize> {
        self.state().requests.iter().filter(|(_, request)| sort(request)).map(|(index, _)| *index).collect()
    }

    /// The highest bid on `lot`, once all have the same.
    pub fn highest(&self) -> Value {
        let net = &mut self.state().net;
        net.settle();
        assert!(net.converged());
        let answer = net.query(net.running()[0], &net.client("admin"), ("auction", "highest"), lot());
        answer.unwrap().parse::<Value>().unwrap()["amount"].clone()
    }
}

pub fn lot() -> Value {
    json!({"auction": "lot"})
}

pub fn one_more() -> Value {
    json!({"auction": "lot", "increase": "1"})
}

pub fn bid(client: &Client, who: &Identity) -> impl Future<Output = Result<Committed, Error>> + use<> {
    client.call(who, "auction", "bid", one_more().into())
}

pub fn is_endorse(request: &Request) -> bool {
    matches!(request, Request::Endorse { .. })
}

pub fn is_commit(request: &Request) -> bool {
    matches!(request, Request::Commit { .. })
}

pub async fn eventually(mut holds: impl AsyncFnMut() -> bool) {
    let start = std::time::Instant::now();
    while !holds().await {
        assert!(start.elapsed() < PATIENCE, "waited in vain");
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}
