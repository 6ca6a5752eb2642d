//! The promises, each checked against the history with as little of the product's own logic as can be.

mod bank;
mod chains;
mod checkpoints;
mod client;
mod collusion;
mod contracts;
mod elections;
mod fairness;
mod market;
mod privacy;
mod probe;
mod proofs;
mod seals;
mod shares;
mod tickets;
mod trustees;

use std::sync::Arc;

use orderless_ledger::{Network, audit, store::MemoryStore};

use self::chains::Holdings;
pub use self::{
    bank::conserves_money,
    client::ask_client,
    probe::{query, unrest},
};
use crate::{
    cluster::Cluster,
    violation::{Checked, Violation, ensure},
};

/// Runs every check, at the end of a run.
pub fn all(cluster: &Cluster) -> Checked {
    let world = &cluster.world;
    if world.plan.collusion {
        return collusion::check(cluster);
    }
    let nodes = cluster.honest_nodes();
    let holdings: Vec<_> = nodes.iter().map(|node| Holdings::read(node)).collect::<Result<_, _>>()?;
    for (node, held) in nodes.iter().zip(&holdings) {
        held.keeps_its_word(node)?;
        held.lists_what_it_accepted(node)?;
        held.runs_the_order_of(node, &holdings[0])?;
    }
    unrest(cluster).map_or(Ok(()), Err)?;
    ensure("progress", world.finished.get(), || {
        format!("a client is still waiting{}", elections::progress(&nodes[0]))
    })?;
    let agreed = &holdings[0];
    agreed.loses_nothing(cluster)?;
    seals::check(cluster, &nodes, agreed)?;
    nodes.iter().try_for_each(|node| contracts::check(node, agreed))?;
    tickets::check(&nodes[0], agreed)?;
    let payments = market::check(cluster, &nodes, &holdings)?;
    for node in &nodes {
        bank::check(node, agreed, &payments)?;
        if world.plan.sale.is_some() {
            bank::conserves_money(node)?;
        }
    }
    elections::check(cluster, &nodes, agreed)?;
    privacy::check(&nodes[0], agreed)?;
    shares::check(world)?;
    client::check(world, agreed)?;
    proofs::check_forgeries(world, agreed)?;
    fairness::check(cluster, agreed)?;
    checkpoints::check(cluster, &nodes)?;

    // The replay takes the transactions in another order, and compares the state byte for byte.
    let host = &world.dice.pick(&nodes).host;
    let scratch = Arc::new(MemoryStore::default());
    let network = Network::clone(&host.network_file.borrow());
    let disk = Arc::new(host.disk.borrow().durable());
    let audited = audit(network, disk, scratch, world.contracts.clone(), [7; 32]);
    audited
        .map(drop)
        .map_err(|cause| Violation { check: "audit", detail: format!("{}: {cause}", host.name()) })
}
