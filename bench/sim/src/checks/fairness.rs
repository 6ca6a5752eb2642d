//! A fair order: honest votes are counted as they were received, and Ranked Pairs meets Definition 3.2 of Ramseyer
//! and Goel. That is checked on the votes as counted, with no allowance, and on the true receive orders, with
//! liars, organisations that were filled in and those that crashed counted as faulty.

use std::collections::BTreeSet;

use orderless_ledger::{CallBody, Execution, OrgId, Place, TxId, order::Rule};

use super::chains::Holdings;
use crate::{
    cluster::Cluster,
    host::Host,
    plan::Engine,
    violation::{Checked, ensure},
};

const CHECK: &str = "fair order";

type Call = (TxId, Execution);

pub fn check(cluster: &Cluster, agreed: &Holdings) -> Checked {
    let world = &cluster.world;
    let calls: Vec<&Call> = agreed.executions.iter().filter(|(_, call)| !call.places.is_empty()).collect();
    let filled = calls.iter().flat_map(|(_, call)| &call.places).filter(|place| place.filled).count();
    world.count("places filled in for the silent", filled);
    // Just after its start Simplex can lose a turn, which outlasts the grace period. Only `create` comes that early.
    let on_simplex = !matches!(world.plan.engine, Engine::Model | Engine::Sabr);
    let is_exempt = |call: &Execution| on_simplex && call.function == "create";
    let unexplained =
        calls.iter().any(|(_, call)| call.places.iter().any(|place| place.filled) && !is_exempt(call));
    ensure(CHECK, !(unexplained && world.plan.calm), || "a vote was filled in though nothing failed".into())?;
    let hosts = cluster.hosts();
    hosts.iter().filter(|host| host.is_honest()).try_for_each(|host| votes_as_received(host, &calls))?;
    if world.config().rule != Rule::RankedPairs {
        return Ok(());
    }
    // The rule starts afresh when the voters change.
    let voters = |call: &Call| call.1.places.iter().map(|place| place.org).collect::<BTreeSet<_>>();
    for stretch in calls.chunk_by(|first, second| voters(first) == voters(second)) {
        let mut counted = Vec::new();
        let mut received = Vec::new();
        let mut faulty = 0;
        for org in voters(stretch[0]) {
            let host = hosts.iter().find(|host| host.org == org).expect("every voter has a host");
            let mut vote = stretch.to_vec();
            vote.sort_by_key(|call| place(call, org).map(|place| place.rank));
            counted.push(vote.iter().map(|(id, _)| *id).collect());
            received.push(host.received.borrow().clone());
            faulty += usize::from(!host.is_honest() || !stretch.iter().all(|call| is_own_vote(host, call)));
        }
        for (votes, faulty) in [(counted, 0), (received, faulty)] {
            let unfair = unfair_pair(stretch, &calls, &votes, faulty);
            ensure(CHECK, unfair.is_none(), || format!("{unfair:?} with {faulty} faulty among {votes:?}"))?;
        }
        world.count("pairs of calls checked for fairness", stretch.len() * (stretch.len() - 1) / 2);
    }
    Ok(())
}

fn place((_, call): &Call, org: OrgId) -> Option<&Place> {
    call.places.iter().find(|place| place.org == org)
}

/// Whether the host reported the call itself, and knew when it had come.
fn is_own_vote(host: &Host, call: &Call) -> bool {
    place(call, host.org).is_some_and(|place| !place.filled) && !host.forgotten.borrow().contains(&call.0)
}

fn votes_as_received(host: &Host, calls: &[&Call]) -> Checked {
    let mut vote: Vec<_> = calls.iter().filter(|call| is_own_vote(host, call)).collect();
    vote.sort_by_key(|call| place(call, host.org).map(|place| place.rank));
    let vote: Vec<TxId> = vote.iter().map(|(id, _)| *id).collect();
    let received = host.received.borrow();
    let same = received.iter().filter(|id| vote.contains(id)).eq(&vote);
    ensure(CHECK, same, || format!("{} received {received:?}, but its vote is {vote:?}", host.name()))
}

/// If k organisations received `later` first, a chain of calls must lead forward through the order from `earlier` to
/// `later`, each link of which k - 2 * faulty organisations received that way round.
///
/// An amendment may have run after its turn, to wait for a seal. So it may be a link anywhere, and is not an end.
fn unfair_pair(stretch: &[&Call], all: &[&Call], votes: &[Vec<TxId>], faulty: usize) -> Option<(TxId, TxId)> {
    let is_amendment = |call: &Call| call.1.function == CallBody::AMEND;
    let ends: Vec<TxId> = stretch.iter().filter(|call| !is_amendment(call)).map(|(id, _)| *id).collect();
    let amendments = all.iter().filter(|call| is_amendment(call)).map(|(id, _)| *id);
    let ids: Vec<TxId> = ends.iter().copied().chain(amendments).collect();
    let support = supports(&ids, votes);
    for earlier in 0..ends.len() {
        // For each call, the weakest link of the strongest chain that has reached it so far.
        let mut strongest = vec![0; ids.len()];
        strongest[earlier] = votes.len();
        for later in earlier + 1..ends.len() {
            for link in (ends.len()..ids.len()).chain([later]) {
                let chains = (earlier..later).chain(ends.len()..ids.len());
                let chain = chains.map(|via| strongest[via].min(support[via][link])).max()?;
                strongest[link] = strongest[link].max(chain);
            }
            if strongest[later] + 2 * faulty < support[later][earlier] {
                return Some((ids[earlier], ids[later]));
            }
        }
    }
    None
}

/// For each two calls, how many votes have the first before the second.
fn supports(ids: &[TxId], votes: &[Vec<TxId>]) -> Vec<Vec<usize>> {
    let places_of = |id: &TxId| -> Vec<usize> {
        votes.iter().map(|vote| vote.iter().position(|other| other == id).unwrap_or(usize::MAX)).collect()
    };
    let places: Vec<_> = ids.iter().map(places_of).collect();
    let support = |first: &[usize], second: &[usize]| {
        first.iter().zip(second).filter(|(one, other)| one < other).count()
    };
    places.iter().map(|first| places.iter().map(|second| support(first, second)).collect()).collect()
}
