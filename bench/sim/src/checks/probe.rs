//! Looking into the honest nodes, past the network.

use orderless_ledger::{
    ClientId, Json,
    wire::{Query, Request, Response, Status},
};
use serde_json::{Value, json};

use crate::{
    cluster::Cluster,
    node::Node,
    plan::{ELECTIONS, MARKET},
    violation::Violation,
};

fn status(node: &Node) -> Status {
    let Some(Response::Status(status)) = node.answer(Request::Status { digests: true }) else {
        panic!("{} gives no status", node.host.name())
    };
    status
}

/// An account is asked for as its holder, and an election as its officer, since their ledgers may be private.
pub fn query(node: &Node, ledger: &str, function: &str, arguments: Value) -> Value {
    let usual = if ledger == ELECTIONS { "admin@org1" } else { "checker@org1" };
    let client: ClientId = arguments["account"].as_str().unwrap_or(usual).parse().expect("it is a client");
    let queries = vec![Query { client, function: function.into(), arguments: Json::from(arguments) }];
    match node.answer(Request::query(ledger, queries)) {
        Some(Response::Answers { mut results, .. }) => {
            results.remove(0).ok().and_then(|result| result.parse().ok()).unwrap_or_default()
        }
        _ => Value::Null,
    }
}

/// What keeps the honest members from being at rest: running, agreed on everything, and with nothing left to do.
pub fn unrest(cluster: &Cluster) -> Option<Violation> {
    let stalled = |detail| Some(Violation { check: "progress", detail });
    let hosts = cluster.hosts();
    let history = cluster.world.history.borrow();
    if let Some(host) = hosts.iter().find(|host| !host.switched_off.get() && cluster.node(host).is_none()) {
        return stalled(format!("{} is not running", host.name()));
    }
    let statuses: Vec<_> = cluster.honest_nodes().iter().map(|node| status(node)).collect();
    let is_idle = |status: &Status| {
        (status.lane.pending, status.lane.open_seals, status.lane.position)
            == (0, 0, statuses[0].lane.position)
    };
    if !statuses.iter().all(is_idle) || history.sealed_at.len() < history.contests.len() {
        let lanes: Vec<_> =
            statuses.iter().map(|status| format!("{}: {:?}", status.org, status.lane)).collect();
        return stalled(format!("the lane has work left:\n{}", lanes.join("\n")));
    }
    if cluster.world.plan.sale.is_some() {
        let node = &cluster.honest_nodes()[0];
        for list in ["open_lots", "waiting_lots"] {
            let lots = query(node, MARKET, list, json!({}));
            if lots["items"] != json!([]) {
                return stalled(format!("the market has {list}: {lots}"));
            }
        }
    }
    let digests = |status: &Status| status.ledgers.iter().map(|ledger| ledger.digest).collect::<Vec<_>>();
    let differing = statuses.iter().find(|status| digests(status) != digests(&statuses[0]))?;
    let detail = format!("the digests differ:\n{:?}\n{differing:?}", statuses[0]);
    Some(Violation { check: "convergence", detail })
}
