//! Stands between two nodes, and lies, stalls or drops as a test says.

use std::sync::{Arc, Mutex};

use axum::{Router, body::Bytes, extract::DefaultBodyLimit, http::StatusCode, routing::post};
use orderless_ledger::{
    OrgId,
    wire::{Request, Response, from_message, to_message},
};
use orderless_link::{Caller, Connection, RPC_PATH};
use orderless_node::NODE_KEY_FILE;
use tokio::{net::TcpListener, task::JoinSet};

use crate::cluster::{Cluster, PATIENCE};

pub enum Conduct {
    Pass,
    /// Answers with an HTTP error.
    Drop,
    /// Never answers.
    Stall,
    Alter(Box<dyn FnOnce(Response) -> Response + Send>),
}

type Rule = Box<dyn Fn(&Request) -> Conduct + Send>;

pub struct Proxy {
    rule: Arc<Mutex<Rule>>,
    _server: JoinSet<()>,
}

impl Proxy {
    /// Takes what `from` sends to `to`, from the next start of `from` on.
    pub async fn between(cluster: &mut Cluster, from: usize, to: usize) -> Self {
        let network = cluster.network();
        let caller = Caller::peer(network.id(), OrgId(from as u16), cluster.key(from, NODE_KEY_FILE));
        let onward = Connection::new(network.current().member(OrgId(to as u16)).unwrap(), caller);
        let rule: Arc<Mutex<Rule>> = Arc::new(Mutex::new(Box::new(|_| Conduct::Pass)));
        let shared = rule.clone();
        let handle = async move |body: Bytes| {
            let request = from_message(&body).unwrap();
            let conduct = shared.lock().unwrap()(&request);
            let answer = async || onward.send(&request, PATIENCE).await.map_err(|_| StatusCode::BAD_GATEWAY);
            match conduct {
                Conduct::Pass => Ok(to_message(&answer().await?)),
                Conduct::Drop => Err(StatusCode::BAD_GATEWAY),
                Conduct::Stall => std::future::pending().await,
                Conduct::Alter(alter) => Ok(to_message(&alter(answer().await?))),
            }
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        cluster.config(from).peers.insert(format!("org{to}"), listener.local_addr().unwrap().to_string());
        let router = Router::new().route(RPC_PATH, post(handle)).layer(DefaultBodyLimit::disable());
        let mut server = JoinSet::new();
        server.spawn(async { axum::serve(listener, router).await.unwrap() });
        Self { rule, _server: server }
    }

    /// One for each of these pairs.
    pub async fn all(cluster: &mut Cluster, from: &[usize], to: &[usize]) -> Vec<Self> {
        let mut proxies = Vec::new();
        for (&from, &to) in from.iter().flat_map(|from| to.iter().map(move |to| (from, to))) {
            if from != to {
                proxies.push(Self::between(cluster, from, to).await);
            }
        }
        proxies
    }

    pub fn set(&self, rule: impl Fn(&Request) -> Conduct + Send + 'static) {
        *self.rule.lock().unwrap() = Box::new(rule);
    }

    pub fn drop_if(&self, test: fn(&Request) -> bool) {
        self.set(move |request| if test(request) { Conduct::Drop } else { Conduct::Pass });
    }
}
