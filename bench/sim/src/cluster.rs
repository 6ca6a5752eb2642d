//! The organisations' hosts, and the nodes that run on them: starting, stopping and crashing.

use std::{cell::RefCell, collections::BTreeMap, pin::pin, rc::Rc, time::Duration};

use futures::future::select;
use orderless_service::Stage;

use crate::{
    disk::Cut, host::Host, links::Address, machine::Machine, network::Router, node::Node, plan::Lie,
    world::World,
};

pub struct Cluster {
    pub world: Rc<World>,
    pub router: Rc<Router>,
    hosts: RefCell<Vec<Rc<Host>>>,
    nodes: RefCell<BTreeMap<Address, Rc<Node>>>,
}

impl Cluster {
    /// Starts the first members.
    pub fn new(world: &Rc<World>) -> Rc<Self> {
        let cluster = Rc::new(Self {
            world: world.clone(),
            router: Rc::new(Router::new(world.clone())),
            hosts: RefCell::default(),
            nodes: RefCell::default(),
        });
        for victim in world.plan.victims.iter().filter(|victim| victim.lies.contains(&Lie::Twins)) {
            world.note("lie: twins with one key", format_args!("org{}", victim.index + 1));
            cluster.add_host(victim.index);
        }
        for index in 0..world.config().members.len() {
            cluster.add_host(index);
        }
        cluster
    }

    /// Starts a node with an empty disk for the member with this index.
    pub fn add_host(self: &Rc<Self>, index: usize) {
        let address = self.hosts.borrow().len();
        let host = Rc::new(Host::new(Machine::new(&self.world, &self.router, address), index));
        self.router.assign(host.org, address);
        self.hosts.borrow_mut().push(host.clone());
        self.start(&host);
    }

    pub fn hosts(&self) -> Vec<Rc<Host>> {
        self.hosts.borrow().clone()
    }

    pub fn node(&self, host: &Host) -> Option<Rc<Node>> {
        self.nodes.borrow().get(&host.machine.address).cloned()
    }

    /// The running nodes of the honest members.
    pub fn honest_nodes(&self) -> Vec<Rc<Node>> {
        let config = self.world.config();
        let nodes = self.nodes.borrow();
        let honest =
            nodes.values().filter(|node| node.host.is_honest() && config.member(node.host.org).is_some());
        honest.cloned().collect()
    }

    /// Starts a node on what the disk has synced, unless one runs or the host is switched off.
    pub fn start(self: &Rc<Self>, host: &Rc<Host>) {
        if host.switched_off.get() || self.node(host).is_some() {
            return;
        }
        match Node::start(host) {
            Ok(node) => {
                self.nodes.borrow_mut().insert(host.machine.address, node.clone());
                self.router.listen(host.machine.address, node.clone());
                self.world.executor.spawn(self.clone().watch(node));
            }
            Err(cause) => self.world.violate("no fault", format!("{} cannot start: {cause}", host.name())),
        }
    }

    /// Ends a host's node at once.
    pub fn stop(&self, host: &Host) {
        let Some(node) = self.nodes.borrow_mut().remove(&host.machine.address) else { return };
        self.router.close(host.machine.address);
        node.kill();
    }

    /// Ends a host's node, and starts it again after a while.
    pub fn crash(self: &Rc<Self>, host: &Rc<Host>, cause: &'static str) {
        let world = &self.world;
        world.note(cause, host.name());
        self.stop(host);
        let longest = world.dice.pick(&[200, 2000, 8000]);
        let downtime = world.clock.sleep(world.dice.millis(20..=longest));
        let cluster = self.clone();
        let host = host.clone();
        world.executor.spawn(async move {
            downtime.await;
            cluster.start(&host);
        });
    }

    /// Crashes a node whose power has failed. No other cause may stop an honest one.
    async fn watch(self: Rc<Self>, node: Rc<Node>) {
        let host = &node.host;
        let disk = host.disk.borrow().clone();
        select(pin!(node.service.reached(Stage::Stopped)), pin!(disk.power_failed())).await;
        // An answer that it gives in spite of the failed write still gets out.
        self.world.clock.sleep(Duration::ZERO).await;
        if !self.node(host).is_some_and(|running| Rc::ptr_eq(&running, &node)) {
            return;
        }
        match disk.struck() {
            Some(Cut::BeforeSync) => self.crash(host, "fault: crash that drops a write"),
            Some(Cut::AfterSync) => self.crash(host, "fault: crash that keeps a failed write"),
            None if host.is_honest() => {
                let cause = node.service.why_unavailable();
                self.world.violate("no fault", format!("{} has stopped: {cause}", host.name()));
            }
            None => {}
        }
    }
}
