//! The real trustee of secret elections and sealed lots, with the simulator between it and its node.

mod elections;
mod market;
mod shelf;
mod tampering;

use std::{rc::Rc, sync::Arc};

use futures::future::BoxFuture;
use orderless_client::{Error, Options, simulation};
use orderless_elections::secret::Duties;
use orderless_ledger::{
    Blob, Json, seal_id,
    wire::{Recording, Request, Response},
};
use orderless_service::Service;
use orderless_trustee::{Ledger, Node, RunningNode, Vault};
use send_wrapper::SendWrapper;
use serde_json::{Value, json};

use self::{elections::Deviant, shelf::DiskShelf};
use crate::{
    history::Publication,
    host::Host,
    plan::{ELECTIONS, MARKET},
    world::CHECKING,
};

pub async fn run(host: Rc<Host>, service: Arc<Service>) {
    let env = service.env().clone();
    let client_env = env.clone();
    let node = RunningNode::new(service.clone(), host.name(), move |network, identity| {
        simulation::client(client_env.clone(), network, identity, Options::default())
    });
    let node = Arc::new(node);
    let is_faulty = host.machine.world.plan.faulty_trustees.contains(&host.org);
    let deviant = SendWrapper::new(is_faulty.then(|| Deviant::new(host.clone(), node.clone())));
    let vault = Vault::new(DiskShelf::new(host.clone()));
    orderless_trustee::run(env, Watched { host: SendWrapper::new(host), service, node, deviant }, vault)
        .await;
}

/// Enters what a correct trustee publishes in the history, and leaves a faulty one's calls to its deviant.
struct Watched {
    host: SendWrapper<Rc<Host>>,
    service: Arc<Service>,
    node: Arc<RunningNode>,
    deviant: SendWrapper<Option<Deviant>>,
}

impl Watched {
    async fn note_piece(&self, arguments: &Value) -> Result<(), Error> {
        let election = arguments["election"].as_str().expect("a piece names its election");
        let duties = self.node.query(ELECTIONS, "duties", json!({ "election": election })).await?;
        let duties: Duties = duties.parse().expect("the contract keeps to its schema");
        let piece: Blob = serde_json::from_value(arguments["piece"].clone()).expect("a piece is bytes");
        let publication =
            Publication { election: election.into(), org: self.host.name(), piece, seen: duties.counting };
        self.host.machine.world.history.borrow_mut().publications.push(publication);
        Ok(())
    }

    /// A part of an opening must not leave before its own node has sealed the lot.
    fn check_part(&self, arguments: &Value) {
        let world = &self.host.machine.world;
        let lot = arguments["lot"].as_str().expect("a part names its lot");
        let ids = vec![seal_id(&world.id, MARKET, lot)];
        let request = Request::Lookup { ledger: MARKET.into(), ids, wait: false };
        if let Ok(Response::Recorded(seal)) =
            self.service.org.answer(request, self.host.machine.time(), CHECKING)
            && !matches!(seal.results[0], Recording::Executed(_))
        {
            world.violate(
                "no early opening",
                format!("{} helps to open {lot} before its seal", self.host.name()),
            );
        }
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
            let world = &self.host.machine.world;
            if let Some(deviant) = &*self.deviant {
                return match &world.plan.sale {
                    Some(sale) => {
                        market::call(&self.host, &self.node, sale.conduct, function, arguments).await
                    }
                    None => deviant.call(function, arguments).await,
                };
            }
            match function {
                "put_piece" => self.note_piece(&arguments).await?,
                "open_bids" => self.check_part(&arguments),
                _ => {}
            }
            let result = self.node.call(ledger, function, arguments).await;
            world.trace(format_args!("the trustee of {} calls {function}: {result:?}", self.host.name()));
            result
        }))
    }
}
