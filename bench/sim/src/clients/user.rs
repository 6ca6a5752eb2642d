//! One identity with the real client, on a machine of its own. What the client tells it goes into the history.

use std::{rc::Rc, sync::Arc, time::Duration};

use orderless_client::{Client, Committed, Error, Identity, Options, Prepared, simulation};
use orderless_ledger::{
    Certificate, ClientId, Credential, Refusal, Timestamp,
    testing::{MemberKeys, key},
};
use orderless_link::environment::Environment;
use serde_json::Value;

use crate::{
    cluster::Cluster,
    history::{Action, Signed},
    links::Address,
    machine::Machine,
    world::{START, World},
};

const CERTIFICATE_LIFE: Duration = Duration::from_secs(24 * 60 * 60);
const RETRY_PAUSE: Duration = Duration::from_millis(500);

pub struct User {
    pub world: Rc<World>,
    pub identity: Identity,
    pub client: Client,
    pub machine: Rc<Machine>,
    pub(super) env: Environment,
}

impl User {
    /// A client of the member with this index. It knows the first epoch, and must learn of the others.
    pub fn enrol(cluster: &Cluster, address: Address, name: &str, index: usize, timeout: Duration) -> Self {
        let world = &cluster.world;
        let id = ClientId::new(name, &format!("org{}", index + 1)).expect("the name is valid");
        let secret = key(name);
        let life = (START, START + CERTIFICATE_LIFE);
        let certificate =
            Certificate::issue(&world.id, &MemberKeys::of(index).issuer, id, secret.public(), life);
        let credential = Credential { certificate: Arc::new(certificate.expect("the key is sound")), secret };
        let identity = Identity::new(&world.id, credential);
        let options = Options {
            timeout,
            avoid: world.dice.percent(60),
            prefer: world.dice.shuffled(world.config().members.iter().map(|member| member.id).collect()),
            ..Options::default()
        };
        let machine = Machine::new(world, &cluster.router, address);
        let (_, env) = machine.launch();
        let client = simulation::client(env.clone(), world.network(), &identity, options);
        Self { world: world.clone(), identity, client, machine, env }
    }

    pub fn id(&self) -> ClientId {
        self.identity.client().clone()
    }

    /// A clock higher than any that it has used.
    pub fn tick(&self) -> Timestamp {
        self.env.tick()
    }

    /// Calls a function of either lane.
    pub async fn call(
        &self,
        ledger: &str,
        function: &str,
        arguments: Value,
        certain: bool,
    ) -> Result<Committed, Error> {
        let call = self.client.with_certain(certain).call(&self.identity, ledger, function, arguments.into());
        self.note(function, call.await)
    }

    /// Has an action endorsed and signs it, but sends it to nobody.
    pub async fn prepare(&self, action: &Action, clock: Timestamp) -> Option<(Prepared, Signed)> {
        let (function, arguments) = action.call();
        let prepared =
            self.client.prepare_at(&self.identity, clock, action.ledger(), function, arguments.into());
        let prepared = prepared.await.ok()?;
        let transaction = simulation::transaction(&prepared).expect("actions are coordination-free").clone();
        Some((prepared, Signed::new(transaction, self.identity.credential().certificate.clone())))
    }

    pub async fn submit(&self, prepared: &Prepared) {
        let result = self.client.with_certain(self.world.dice.percent(40)).submit(prepared).await;
        self.note("a prepared call", result).ok();
    }

    /// Makes a call until it has been signed and answered, since an application would not give up either.
    pub async fn persist(
        &self,
        call: impl AsyncFn() -> Result<Committed, Error>,
    ) -> Result<Committed, Error> {
        loop {
            match call().await {
                Err(Error::Unavailable(_)) => self.world.clock.sleep(RETRY_PAUSE).await,
                Err(error) if error.code() == Refusal::PAUSED => self.world.clock.sleep(RETRY_PAUSE).await,
                result => return result,
            }
        }
    }

    /// Makes a call that must succeed.
    pub async fn insist(&self, what: &str, call: impl AsyncFn() -> Result<Committed, Error>) {
        if let Err(error) = self.persist(call).await {
            self.world.violate("progress", format!("{what} by {} came to: {error}", self.id()));
        }
    }

    /// Enters what the client has reported in the history.
    pub fn note(&self, what: &str, result: Result<Committed, Error>) -> Result<Committed, Error> {
        let world = &self.world;
        match &result {
            Ok(committed) => {
                let kind = if committed.outcome().is_some() {
                    "calls acknowledged"
                } else {
                    "transactions acknowledged"
                };
                if world.history.borrow_mut().acknowledged.insert(committed.id()) {
                    world.note(kind, format_args!("{what} by {} as {:?}", self.id(), committed.id()));
                }
                if world.dice.percent(25) {
                    world.history.borrow_mut().proofs.push(committed.proof());
                }
            }
            Err(error) => {
                let kind = match error {
                    Error::Late { id } => {
                        world.history.borrow_mut().called_late.insert(*id);
                        "calls reported late"
                    }
                    Error::Unknown { .. } => "calls with an unknown outcome",
                    Error::Refused(_) | Error::Denied(_) => "calls refused",
                    _ => "calls that too few answered",
                };
                world.note(kind, format_args!("{what} by {}: {error}", self.id()));
            }
        }
        result
    }
}
