//! Theorem 8.1 of OrderlessChain at its edge: with a policy of 4 of 4, one honest organisation keeps a poll safe.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{chains::Holdings, probe::query};
use crate::{
    cluster::Cluster,
    history::CHOICES,
    plan::VOTING,
    violation::{Checked, ensure},
};

const CHECK: &str = "safe with q - 1 liars";

/// It holds no forgery, has the terms as they were opened, and counts exactly the latest ballot of each on the roll.
pub fn check(cluster: &Cluster) -> Checked {
    let world = &cluster.world;
    ensure("progress", world.finished.get(), || "a client is still waiting".into())?;
    let node = &cluster.honest_nodes()[0];
    let held = Holdings::read(node)?;
    held.keeps_its_word(node)?;
    let history = world.history.borrow();
    let Some((poll, roll)) = &history.opened else { return Ok(()) };
    let lost = history
        .acknowledged
        .iter()
        .find(|id| history.transactions.contains_key(id) && !held.accepted.contains(id));
    ensure(CHECK, lost.is_none(), || format!("{lost:?} was acknowledged, and is not held"))?;

    let mut latest = BTreeMap::new();
    for signed in held.accepted.iter().map(|id| &history.transactions[id]) {
        let (proposal, write_set) = signed.transaction.body.open().expect("it was endorsed");
        if write_set.scope == *poll {
            let voter = &signed.certificate.client;
            ensure(CHECK, roll.contains(voter), || format!("{voter} has voted from off the roll"))?;
            let arguments: Value = proposal.arguments.parse().expect("it was endorsed");
            latest
                .entry(voter)
                .or_insert_with(BTreeMap::new)
                .insert(signed.clock, arguments["choice"].clone());
        }
    }
    let votes_for = |choice: &str| {
        latest
            .values()
            .filter(|ballots| ballots.last_key_value().is_some_and(|(_, last)| last == choice))
            .count()
    };
    let counts: BTreeMap<_, _> = CHOICES.into_iter().map(|choice| (choice, votes_for(choice))).collect();
    let tally = query(node, VOTING, "tally", json!({ "election": poll }));
    ensure(CHECK, tally["counts"] == json!(counts), || format!("the tally is {tally}, not {counts:?}"))?;
    let shown = query(node, VOTING, "election", json!({ "election": poll }));
    let terms = json!([shown["creator"], shown["choices"], shown["roll_size"], shown["status"]]);
    ensure(CHECK, terms == json!(["admin@org1", CHOICES, roll.len(), "open"]), || {
        format!("the poll is {shown}")
    })?;
    world.count("collusion: voters counted", latest.len());
    Ok(())
}
