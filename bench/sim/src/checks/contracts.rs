//! The contests' invariants. Plain models work out every result from the history, and the nodes must agree.

use std::collections::{BTreeMap, BTreeSet};

use orderless_ledger::{
    CallBody, ClientId, Format, Network, Refusal, Revocation, Timestamp, Verdict, seal_id,
};
use serde_json::{Value, json};

use super::{chains::Holdings, probe::query};
use crate::{
    history::{Action, CHOICES, CONTEST, Signed, money},
    node::Node,
    plan::VOTING,
    violation::{Checked, ensure},
};

const CHECK: &str = "contracts' invariants";

pub fn check(node: &Node, agreed: &Holdings) -> Checked {
    let history = node.world.history.borrow();
    let accepted =
        history.transactions.iter().filter(|(id, _)| agreed.verdicts.get(id) == Some(&Verdict::Accepted));
    let accepted: Vec<&Signed> = accepted.map(|(_, signed)| signed).collect();
    let compare = |what: &str, found: &Value, expected: &Value| {
        let same = expected.as_object().into_iter().flatten().all(|(field, value)| found[field] == *value);
        ensure(CHECK, same, || format!("{what} at {} is {found}, not {expected}", node.host.name()))
    };
    for &ledger in &history.contests {
        let (expected, found) = match ledger {
            VOTING => (tally(&accepted), query(node, ledger, "tally", json!({ "election": CONTEST }))),
            _ => (
                highest(&node.world.network(), &accepted),
                query(node, ledger, "highest", json!({ "auction": CONTEST })),
            ),
        };
        compare(ledger, &found, &expected)?;
        let seal = agreed.executions.iter().find(|(id, _)| *id == seal_id(&node.world.id, ledger, CONTEST));
        let sealed = seal.and_then(|(_, seal)| seal.outcome.result.as_ref().ok()?.parse().ok());
        compare("the seal's result", &sealed.unwrap_or_default(), &expected)?;
    }
    revocation_holds(agreed)
}

/// Each voter's latest ballots count once if they agree, and as one spoiled ballot if not.
fn tally(accepted: &[&Signed]) -> Value {
    let mut voters = BTreeMap::<&ClientId, BTreeMap<Timestamp, BTreeSet<&str>>>::new();
    for signed in accepted {
        if let Action::Vote { choice } = signed.action {
            voters
                .entry(&signed.certificate.client)
                .or_default()
                .entry(signed.clock)
                .or_default()
                .insert(choice);
        }
    }
    let latest: Vec<_> = voters.values().filter_map(|ballots| ballots.values().next_back()).collect();
    let count = |choice| latest.iter().filter(|choices| choices.iter().eq([&choice])).count();
    let counts = BTreeMap::from(CHOICES.map(|choice| (choice, count(choice))));
    json!({ "counts": counts, "spoiled": latest.iter().filter(|choices| choices.len() > 1).count(), "final": true })
}

/// Bids count from those of format 1 on, and then by clock, with increases before totals.
fn highest(network: &Network, accepted: &[&Signed]) -> Value {
    let mut in_order = accepted.to_vec();
    in_order.sort_by_cached_key(|signed| {
        let (proposal, _) = signed.transaction.body.open().expect("it was accepted");
        let format = network.config(proposal.epoch).expect("its epoch has come").format;
        (format != Format::FIRST, signed.clock, matches!(signed.action, Action::BidTotal { .. }))
    });
    let mut bids = BTreeMap::<&ClientId, u64>::new();
    for signed in in_order {
        let bidder = &signed.certificate.client;
        let held = bids.get(bidder).copied().unwrap_or(0);
        match signed.action {
            Action::Bid { increase } => bids.insert(bidder, held + increase),
            Action::BidTotal { total } => bids.insert(bidder, held.max(total)),
            _ => None,
        };
    }
    let most = bids.values().copied().max().unwrap_or(0);
    bids.retain(|_, amount| *amount == most);
    json!({ "amount": money(most), "bidders": bids.keys().collect::<Vec<_>>(), "final": true })
}

/// No call of a client runs after its revocation.
fn revocation_holds(agreed: &Holdings) -> Checked {
    let mut revoked = None;
    for (id, execution) in &agreed.executions {
        let denied =
            execution.outcome.result.as_ref().is_err_and(|refusal| refusal.code == Refusal::BAD_CERTIFICATE);
        let holds = denied || revoked.as_ref() != Some(&execution.client);
        ensure("nothing invalid", holds, || format!("{id:?} ran after its client was revoked"))?;
        if execution.function == CallBody::REVOKE {
            revoked = execution.arguments.parse::<Revocation>().ok().map(|revocation| revocation.client);
        }
    }
    Ok(())
}
