//! The real trustee of secret elections, with the simulator between it and its node.

mod deviant;
mod shelf;

use std::{rc::Rc, sync::Arc};

use futures::future::BoxFuture;
use orderless_client::{Error, Options, simulation};
use orderless_elections::secret::Duties;
use orderless_ledger::{Blob, Json};
use orderless_service::Service;
use orderless_trustee::{Ledger, Node, RunningNode, Vault};
use send_wrapper::SendWrapper;
use serde_json::{Value, json};

use self::{deviant::Deviant, shelf::DiskShelf};
use crate::{history::Publication, host::Host, plan::ELECTIONS};

pub async fn run(host: Rc<Host>, service: Arc<Service>) {
    let env = service.env().clone();
    let client_env = env.clone();
    let node = RunningNode::new(service, host.name(), move |network, identity| {
        simulation::client(client_env.clone(), network, identity, Options::default())
    });
    let node = Arc::new(node);
    let is_faulty = host.machine.world.plan.faulty_trustees.contains(&host.org);
    let deviant = SendWrapper::new(is_faulty.then(|| Deviant::new(host.clone(), node.clone())));
    let vault = Vault::new(DiskShelf::new(host.clone()));
    orderless_trustee::run(env, Watched { host: SendWrapper::new(host), node, deviant }, vault).await;
}

/// Enters what a correct trustee publishes in the history, and leaves a faulty one's calls to its deviant.
struct Watched {
    host: SendWrapper<Rc<Host>>,
    node: Arc<RunningNode>,
    deviant: SendWrapper<Option<Deviant>>,
}

impl Watched {
    async fn note_piece(&self, arguments: &Value) -> Result<(), Error> {
        let election = arguments["election"].as_str().expect("every call names its election");
        let duties = self.node.query(ELECTIONS, "duties", json!({ "election": election })).await?;
        let duties: Duties = duties.parse().expect("the contract keeps to its schema");
        let piece: Blob = serde_json::from_value(arguments["piece"].clone()).expect("a piece is bytes");
        let publication =
            Publication { election: election.into(), org: self.host.name(), piece, seen: duties.counting };
        self.host.machine.world.history.borrow_mut().publications.push(publication);
        Ok(())
    }
}

impl Node for Watched {
    fn org(&self) -> String {
        self.node.org()
    }

    fn ledgers(&self) -> Vec<Ledger> {
        self.node.ledgers()
    }

    fn grown<'a>(&'a self, ledger: &'a str, height: u64) -> BoxFuture<'a, ()> {
        self.node.grown(ledger, height)
    }

    fn query<'a>(
        &'a self,
        ledger: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<Json, Error>> {
        match &*self.deviant {
            Some(deviant) if function == "duties" => Box::pin(SendWrapper::new(deviant.duties(arguments))),
            _ => self.node.query(ledger, function, arguments),
        }
    }

    fn call<'a>(
        &'a self,
        ledger: &'a str,
        function: &'a str,
        arguments: Value,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(SendWrapper::new(async move {
            if let Some(deviant) = &*self.deviant {
                return deviant.call(function, arguments).await;
            }
            if function == "put_piece" {
                self.note_piece(&arguments).await?;
            }
            let result = self.node.call(ledger, function, arguments).await;
            let world = &self.host.machine.world;
            world.trace(format_args!("the trustee of {} calls {function}: {result:?}", self.host.name()));
            result
        }))
    }
}
