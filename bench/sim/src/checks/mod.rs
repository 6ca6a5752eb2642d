//! The promises, each checked against the history with as little of the product's own logic as can be.

mod chains;
mod contracts;
mod fairness;
mod seals;

use std::{rc::Rc, sync::Arc};

use orderless_ledger::{
    ClientId, Json, Network, audit,
    store::MemoryStore,
    wire::{Query, Request, Response, Status},
};
use serde_json::{Value, json};

use self::chains::Holdings;
use crate::{history::CONTEST, node::Node, plan::VOTING, world::World};

/// A broken promise.
#[derive(Debug)]
pub struct Violation {
    pub check: &'static str,
    pub detail: String,
}

pub type Checked<T = ()> = Result<T, Violation>;

fn ensure(check: &'static str, holds: bool, detail: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Violation { check, detail: detail() }) }
}

/// The running nodes of the honest members.
fn honest_nodes(world: &World) -> Vec<Rc<Node>> {
    let (config, hosts) = (world.config(), world.hosts());
    let members = hosts.iter().filter(|host| host.is_honest() && config.member(host.org).is_some());
    members.filter_map(|host| host.node()).collect()
}

fn status(node: &Node) -> Status {
    let Some(Response::Status(status)) = node.answer(Request::Status { digests: true }) else {
        panic!("{} gives no status", node.host.name())
    };
    status
}

fn query(node: &Node, ledger: &str, function: &str, arguments: Value) -> Value {
    let client = ClientId::new("checker", "org1").expect("the name is valid");
    let queries = vec![Query { client, function: function.into(), arguments: Json::from(arguments) }];
    match node.answer(Request::query(ledger, queries)) {
        Some(Response::Answers { mut results, .. }) => {
            results.remove(0).ok().and_then(|result| result.parse().ok()).unwrap_or_default()
        }
        _ => Value::Null,
    }
}

/// Whether an honest node has run the close of a ledger's contest.
pub fn has_closed(world: &World, ledger: &str) -> bool {
    let noun = if ledger == VOTING { "election" } else { "auction" };
    let status = |node: &Rc<Node>| query(node, ledger, noun, json!({ noun: CONTEST }))["status"].clone();
    honest_nodes(world).iter().map(status).any(|status| status == "closing" || status == "final")
}

/// What keeps the honest members from being at rest: running, agreed on everything, and with nothing left to do.
pub fn unrest(world: &World) -> Option<Violation> {
    let stalled = |detail| Some(Violation { check: "progress", detail });
    let (hosts, history) = (world.hosts(), world.history.borrow());
    if let Some(host) = hosts.iter().find(|host| !host.switched_off.get() && host.node().is_none()) {
        return stalled(format!("{} is not running", host.name()));
    }
    let statuses: Vec<_> = honest_nodes(world).iter().map(|node| status(node)).collect();
    let is_idle = |status: &Status| {
        (status.lane.pending, status.lane.open_seals, status.lane.position)
            == (0, 0, statuses[0].lane.position)
    };
    if !statuses.iter().all(is_idle) || history.sealed_at.len() < history.contests.len() {
        let lanes: Vec<_> =
            statuses.iter().map(|status| format!("{}: {:?}", status.org, status.lane)).collect();
        return stalled(format!("the lane has work left:\n{}", lanes.join("\n")));
    }
    let digests = |status: &Status| status.ledgers.iter().map(|ledger| ledger.digest).collect::<Vec<_>>();
    let differing = statuses.iter().find(|status| digests(status) != digests(&statuses[0]))?;
    let detail = format!("the digests differ:\n{:?}\n{differing:?}", statuses[0]);
    Some(Violation { check: "convergence", detail })
}

/// Runs every check, at the end of a run.
pub fn all(world: &World) -> Checked {
    let nodes = honest_nodes(world);
    let holdings: Vec<_> = nodes.iter().map(|node| Holdings::read(node)).collect::<Result<_, _>>()?;
    for (node, held) in nodes.iter().zip(&holdings) {
        held.keeps_its_word(node)?;
        held.runs_the_order_of(node, &holdings[0])?;
    }
    unrest(world).map_or(Ok(()), Err)?;
    ensure("progress", world.finished.get(), || "a client is still waiting".into())?;
    let agreed = &holdings[0];
    agreed.loses_nothing(world)?;
    seals::check(world, &nodes, agreed)?;
    nodes.iter().try_for_each(|node| contracts::check(node, agreed))?;
    fairness::check(world, agreed)?;

    // The replay takes the transactions in another order, and compares the state byte for byte.
    let (host, scratch) = (&world.dice.pick(&nodes).host, Arc::new(MemoryStore::default()));
    let (network, disk) =
        (Network::clone(&host.network_file.borrow()), Arc::new(host.disk.borrow().durable()));
    let audited = audit(network, disk, scratch, world.contracts.clone(), [7; 32]);
    audited
        .map(drop)
        .map_err(|cause| Violation { check: "audit", detail: format!("{}: {cause}", host.name()) })
}
