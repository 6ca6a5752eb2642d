//! Each lot ends, at every honest node, as a plain model of its final set says. The money has its own check.

mod model;

use std::{
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use orderless_ledger::{ClientId, Outcome, Timestamp, Verdict, seal_id};
use orderless_market::Kind;
use orderless_sdk::Time;
use serde_json::{Value, json};

pub use self::model::to_lock;
use self::model::{Bid, Decision, Model};
use super::{chains::Holdings, probe::query, seals::may_be_left_out};
use crate::{
    cluster::Cluster,
    history::{History, money, read_client},
    node::Node,
    plan::MARKET,
    violation::{Checked, ensure},
    world::World,
};

const CHECK: &str = "lots' outcomes";
const TIES: &str = "the earlier bid wins";

/// What the winner of a lot owes its seller.
pub struct Payment {
    pub winner: ClientId,
    pub seller: ClientId,
    pub price: u64,
    /// Whether the market says that it could not pay the seller.
    pub is_unpaid: bool,
}

/// By lot.
pub type Payments = BTreeMap<&'static str, Payment>;

pub fn check(cluster: &Cluster, nodes: &[Rc<Node>], holdings: &[Holdings]) -> Checked<Payments> {
    let world = &cluster.world;
    let history = world.history.borrow();
    let agreed = &holdings[0];
    for (id, signed) in &history.transactions {
        if signed.action.ledger() == MARKET && agreed.verdicts.get(id) != Some(&Verdict::Accepted) {
            may_be_left_out(cluster, MARKET, *id, &BTreeSet::new())?;
        }
    }
    let is_correct = |node: &Node| !world.plan.faulty_trustees.contains(&node.host.org);
    let correct = nodes.iter().zip(holdings).filter(|(node, _)| is_correct(node));
    let witnesses: Vec<&Holdings> = correct.map(|(_, held)| held).collect();
    let mut payments = Payments::new();
    for lot in world.plan.sale.iter().flat_map(|sale| &sale.lots) {
        let Some(model) = Model::of(lot, &history, agreed) else { continue };
        let decision = model.decide(&history);
        let winners = winners(world, &decision, &witnesses);
        let found = ending_at(&nodes[0], lot.name);
        let other = nodes.iter().find(|node| ending_at(node, lot.name) != found).map(|node| node.host.name());
        ensure(CHECK, other.is_none(), || format!("{other:?} has another outcome than {found}"))?;
        let outcome = &found["outcome"];
        let winner = read_client(&outcome["winner"]);
        let wrong = || format!("{lot:?} came to {outcome}, not {decision:?}");
        let is_right = outcome["ending"] == decision.ending
            && outcome["price"] == json!(decision.price.map(money))
            && decision.best.iter().any(|bid| Some(&bid.bidder) == winner.as_ref())
                == decision.price.is_some();
        ensure(CHECK, is_right, wrong)?;
        ensure(TIES, winner.as_ref().is_none_or(|winner| winners.contains(winner)), wrong)?;
        check_seals(world, &model, agreed, outcome)?;
        count(world, &history, &model, &decision);
        let is_unpaid = found["settlement"] == "unpaid";
        ensure(CHECK, is_unpaid || found["settlement"] == "done", || format!("{found} is not settled"))?;
        if let Some((winner, price)) = winner.zip(decision.price) {
            payments.insert(lot.name, Payment { winner, seller: model.seller, price, is_unpaid });
        }
    }
    let retries =
        agreed.executions.iter().filter(|(_, call)| call.function == "settle" && call.client.is_node());
    world.count(
        "settlement retried by a node",
        retries.filter(|(_, call)| call.outcome.result.is_ok()).count(),
    );
    Ok(payments)
}

fn ending_at(node: &Node, lot: &str) -> Value {
    let found = query(node, MARKET, "lot", json!({ "lot": lot }));
    json!({ "outcome": found["outcome"], "settlement": found["settlement"] })
}

/// Any of the highest bidders may win, unless the chains of all correct organisations have the same one first.
fn winners(world: &World, decision: &Decision, witnesses: &[&Holdings]) -> BTreeSet<ClientId> {
    let tied: BTreeSet<_> = decision.best.iter().map(|bid| bid.bidder.clone()).collect();
    if tied.len() < 2 {
        return tied;
    }
    let first_at = |held: &&Holdings| {
        let height = |bid: &&Bid| held.accepted.iter().rposition(|id| Some(*id) == bid.id);
        decision.best.iter().min_by_key(height).map(|bid| bid.bidder.clone())
    };
    let firsts: BTreeSet<_> = witnesses.iter().filter_map(first_at).collect();
    if firsts.len() > 1 {
        world.count("lot: tie that organisations saw differently", 1);
        return tied;
    }
    world.count("lot: tie with one bid first everywhere", 1);
    firsts
}

/// The final set has the accepted bids, the lot stayed open as long as it had to, and a seal certifies its outcome.
fn check_seals(world: &World, model: &Model, agreed: &Holdings, outcome: &Value) -> Checked {
    let name = model.lot.name;
    let seal = |scope: &str| -> Option<&Outcome> {
        let id = seal_id(&world.id, MARKET, scope);
        agreed.executions.iter().find(|(other, _)| *other == id).map(|(_, seal)| &seal.outcome)
    };
    let size = seal(name).and_then(|seal| seal.final_set.as_ref()).map(|set| set.size as usize);
    let accepted = model.accepted.len();
    ensure("one final set", size == Some(accepted), || {
        format!("{accepted} bids on {name} are accepted, but {size:?} are counted")
    })?;
    let decided_at = serde_json::from_value::<Time>(outcome["time"].clone()).ok().map(Timestamp::from);
    ensure(CHECK, decided_at >= model.open_until, || {
        format!("{name} had to stay open until {:?}, and came to {outcome}", model.open_until.map(Time::from))
    })?;
    let certifying = seal(outcome["certificate"].as_str().unwrap_or_default());
    let verdict: Value =
        certifying.and_then(|seal| seal.result.as_ref().ok()?.parse().ok()).unwrap_or_default();
    ensure(CHECK, verdict["outcome"] == *outcome, || {
        format!("{name} came to {outcome}, and its seal to {verdict}")
    })
}

fn count(world: &World, history: &History, model: &Model, decision: &Decision) {
    let ending = match (decision.ending, model.lot.kind) {
        ("sold", Kind::English) => "lot: sold by proxy",
        ("sold", Kind::SealedFirst) => "lot: sold sealed, at the first price",
        ("sold", Kind::SealedSecond) => "lot: sold sealed, at the second price",
        ("bought", _) => "lot: bought",
        ("cancelled", _) => "lot: cancelled",
        ("reserve_not_met", _) => "lot: reserve not met",
        _ => "lot: no bid that counts",
    };
    world.count(ending, 1);
    world.count("bid: late", model.late_bids.len());
    for (_, signed) in &model.accepted {
        let fate = if model.is_struck(signed) {
            "bid: struck"
        } else if model.is_replaced(signed) {
            "bid: replaced"
        } else if model.is_covered(&signed.certificate.client, history.maximum_of(signed)) {
            "bid: stands"
        } else {
            "bid: above its lock"
        };
        world.count(fate, 1);
    }
}
