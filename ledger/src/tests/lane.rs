use std::time::Duration;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

use super::*;
use crate::{
    limits::LANE_QUOTA,
    types::lane::chunk::Chunk,
    wire::{Content, Recording},
};

const GRACE: Duration = Duration::from_millis(Config::GRACE_MS as u64);

impl TestNetwork {
    pub(super) fn note(&mut self, text: &str) -> Arc<OrderedCall> {
        self.signed("ann", "note", json!({ "text": text }))
    }

    /// A chunk that a member signs whatever it has received.
    pub(super) fn forge(&self, index: usize, number: u64, change: impl FnOnce(&mut Chunk)) -> Blob {
        let (org, time) = (OrgId(index as u16 + 1), self.now);
        let mut chunk =
            Chunk { org, incarnation: 0, era: 0, number, time, calls: vec![], bodies: vec![], notes: vec![] };
        change(&mut chunk);
        chunk.sign(self.network().id(), &self.keys(index).node[0])
    }

    pub(super) fn forge_calls(&self, index: usize, number: u64, calls: &[Arc<OrderedCall>]) -> Blob {
        self.forge(index, number, |chunk| {
            chunk.calls = calls.iter().map(|call| call.body.id(self.network().id())).collect();
            chunk.bodies = calls.to_vec();
        })
    }

    fn executions(&self, index: usize) -> Vec<Execution> {
        let request = Request::Explore { ledger: APP.into(), after: 0, limit: 4096, wait: false };
        let Response::Explored(blocks) = self.ask(index, request) else { panic!() };
        let contents = blocks.into_iter().flat_map(|block| block.contents);
        contents
            .filter_map(|content| if let Content::Execution(run) = content { Some(run) } else { None })
            .collect()
    }
}

#[test]
fn a_call_that_reaches_one_organisation_runs_once_at_all() {
    let mut test = network(4, 2);
    let call = test.note("once");
    assert_eq!(test.submit(2, &call), Recording::Pending);
    test.settle();
    assert!(matches!(test.submit(0, &call), Recording::Executed(_)));
    test.agree(vec![test.forge_calls(3, 1, &[call.clone(), call.clone()])]);
    test.settle();
    test.assert_all("journal", "", json!(["once"]));

    let id = call.body.id(test.network().id());
    let claim = Claim::Executed { call: call.body.clone(), outcome: test.outcome(0, APP, id).unwrap() };
    let proof = |from: &[usize]| {
        Proof::new(
            test.network(),
            claim.clone(),
            from.iter().map(|&index| test.receipt(index, APP, id)).collect(),
        )
    };
    assert!(proof(&[0, 3]).verify(test.network()).is_ok() && proof(&[0]).verify(test.network()).is_err());
}

#[test]
fn of_withdrawals_of_50_and_60_from_100_exactly_one_passes() {
    for (dead, restart_after) in [(false, 9), (true, 9), (false, 0), (false, 1), (true, 1)] {
        let mut test = network(4, 2);
        test.call(1, &test.client("bank"), (APP, "deposit"), json!({ "scope": "ann", "amount": 100 }))
            .unwrap();
        if dead {
            test.stop(3);
        }
        let calls = [50, 60]
            .map(|amount| test.signed("ann", "withdraw", json!({ "scope": "ann", "amount": amount })));
        for (index, first) in [(0, 0), (1, 1), (2, 1)] {
            test.submit(index, &calls[first]);
            test.submit(index, &calls[1 - first]);
        }
        for round in 0..3 {
            if round == restart_after {
                test.restart(1);
            }
            test.lane_round();
        }
        test.advance(GRACE);
        let passed: Vec<_> =
            test.executions(0).into_iter().filter_map(|run| run.outcome.result.ok()).collect();
        assert_eq!(passed.len(), 1);
        test.restart(3);
        test.settle();
        test.assert_all("balance", "ann", passed[0].parse().unwrap());
    }
}

#[test]
fn a_forged_attachment_does_not_count_and_a_real_one_counts_once() {
    let mut test = network(4, 2);
    let (ann, withdraw) = (test.client("ann"), json!({ "scope": "ann", "amount": 7 }));
    let proposal = test.propose(&ann, APP, "deposit", json!({ "scope": "ann", "amount": 10 }));
    for (endorsers, left) in [(&[3][..], None), (&[0, 1], Some(3)), (&[2, 3], None)] {
        let attachments = test.endorse(&ann, &proposal, endorsers).unwrap().bundle();
        let body = CallBody {
            attachments,
            ..CallBody::new(&ann, test.tick(), APP, "withdraw", withdraw.clone().into())
        };
        let outcome = test.run(0, &Arc::new(body.sign(test.network().id(), &ann.secret))).unwrap();
        assert_eq!(outcome.result.ok().map(|left| left.parse().unwrap()), left);
    }
    test.assert_all("balance", "ann", json!(3));
    assert_eq!(test.read(0, "unagreed", "ann"), json!([]));
}

#[test]
fn a_silent_organisation_costs_one_grace_period_and_is_waited_for_again_once_it_has_caught_up() {
    let mut test = network(4, 2);
    let offer = |test: &mut TestNetwork, text| {
        let call = test.note(text);
        test.submit(0, &call);
        test.settle();
        test.outcome(0, APP, call.body.id(test.network().id())).is_some()
    };
    test.stop(3);
    assert!(!offer(&mut test, "a"));
    assert_eq!(test.org(0).lane().wake_at(), Some(test.now + GRACE));
    test.advance(GRACE);
    assert!(offer(&mut test, "b"));
    assert_eq!(test.status(0).lane.silent, [OrgId(4)]);
    test.restart(3);
    test.settle();
    test.assert_all("journal", "", json!(["a", "b"]));
    assert_eq!((test.org(0).lane().wake_at(), test.chunk(0)), (None, None));
    test.stop(3);
    assert!(!offer(&mut test, "c"));
}

#[test]
fn votes_commit_while_the_lane_has_no_quorum_and_the_call_runs_when_it_has() {
    let mut test = network(4, 2);
    test.partition(&[&[0, 1]]);
    let call = test.note("later");
    assert!(test.run(0, &call).unwrap_err().message.contains("no quorum"));
    test.cast("ann", "a", &[0, 1]);
    test.heal();
    test.settle();
    test.assert_all("journal", "", json!(["later"]));
}

#[test]
fn one_liars_clock_does_not_move_lane_time() {
    let mut test = network(4, 2);
    test.agree(vec![test.forge(3, 0, |chunk| chunk.time = Timestamp(u64::MAX))]);
    let call = test.note("now");
    assert_eq!(test.run(0, &call).unwrap().time, test.now);
}

#[test]
fn chunks_that_are_forged_repeated_or_out_of_sequence_leave_no_trace() {
    let mut test = network(4, 2);
    let call = test.note("real");
    let mut unsigned = OrderedCall::clone(&call);
    unsigned.signature.0[9] ^= 1;
    let stolen = test.forge(3, 0, |chunk| chunk.org = OrgId(1));
    test.agree(vec![
        "junk".into(),
        stolen,
        test.forge(3, 1, |_| ()),
        test.forge(3, 0, |chunk| chunk.era = 1),
    ]);
    assert_eq!(test.org(0).lane().position().height, 0);
    test.agree(vec![
        test.forge_calls(3, 0, &[unsigned.into()]),
        test.forge_calls(3, 0, std::slice::from_ref(&call)),
    ]);
    assert_eq!(test.status(0).lane.pending, 0);
    test.run(0, &call).unwrap();
    test.assert_all("journal", "", json!(["real"]));
}

#[test]
fn the_quota_bounds_what_one_organisation_introduces() {
    assert_quota(network_in(Format::FIRST, 4), LANE_QUOTA);
    assert_quota(network(4, 2), 3 * LANE_QUOTA);
}

fn assert_quota(mut test: TestNetwork, quota: usize) {
    let calls: Vec<_> = (0..quota + 3).map(|_| test.signed("ann", "close", json!({}))).collect();
    let results = test.record(0, Request::Order { ledger: APP.into(), calls: calls.clone() }).results;
    assert_eq!(results.iter().filter(|result| **result == Recording::Pending).count(), quota / 4 * 3);
    let others = ["bob", "bob", "eve"].map(|client| test.signed(client, "close", json!({})));
    let results = others.map(|call| test.submit(0, &call));
    assert_eq!(
        results,
        [Recording::Pending, Recording::Again, Recording::Pending],
        "one client cannot take it all"
    );
    test.agree(vec![test.forge_calls(3, 0, &calls)]);
    assert_eq!(test.status(1).lane.pending, quota as u64);
}

#[test]
fn a_leader_cannot_put_its_call_ahead_of_one_that_every_honest_organisation_received_first() {
    for told in 0..4 {
        let mut test = network(4, 2);
        let (victim, own) = (test.note("victim"), test.note("own"));
        (0..3).for_each(|index| drop(test.submit(index, &victim)));
        test.agree(vec![test.forge_calls(3, 0, &[own])]);
        for index in 0..told {
            test.agree(test.chunk(index).into_iter().collect());
        }
        test.settle();
        test.assert_all("journal", "", json!(["victim", "own"]));
    }
}

/// Definition 3.2 of Ramseyer and Goel. `ranks[call][org]` lists the calls in the order run. If a share of the
/// organisations received b before a, and a ran first, then a path leads from a to b on which each call beats the
/// next by that share, less two for each faulty organisation.
fn assert_fair(ranks: &[Vec<usize>], faulty: usize) {
    let support =
        |first: usize, second: usize| ranks[first].iter().zip(&ranks[second]).filter(|(x, y)| x < y).count();
    for (a, b) in (0..ranks.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let needed = support(b, a).saturating_sub(2 * faulty);
        let mut reached = vec![a];
        while let Some(next) = (0..ranks.len()).find(|next| {
            !reached.contains(next) && reached.iter().any(|&from| support(from, *next) >= needed)
        }) {
            reached.push(next);
        }
        assert!(2 * support(b, a) <= ranks[a].len() || reached.contains(&b), "{a} ran before {b}");
    }
}

#[test]
fn the_order_is_fair_under_a_leader_that_delays_drops_and_equivocates() {
    for seed in 0..24 {
        let (mut test, mut random) = (network(7, 3), ChaCha8Rng::seed_from_u64(seed));
        let mut below = |limit: usize| random.next_u32() as usize % limit;
        let calls: Vec<_> = (0..8).map(|number| test.note(&number.to_string())).collect();
        let (lies, mut number) = (seed % 2 == 0, 0);
        for round in 0..40 {
            let call = &calls[(round / 5 + below(3)).min(7)];
            (0..3).for_each(|_| drop(test.submit(below(7), call)));
            let mut blobs: Vec<_> =
                (0..6).filter(|_| below(3) == 0).filter_map(|index| test.chunk(index)).collect();
            if lies {
                blobs.extend([0, 1].map(|_| test.forge_calls(6, number, &[calls[below(8)].clone()])));
                number += 1;
            } else {
                blobs.extend(test.chunk(6));
            }
            test.agree(blobs);
            test.now = test.now + GRACE / 20 * u32::from(seed % 3 == 0);
        }
        calls.iter().for_each(|call| drop(test.submit(0, call)));
        test.settle();
        let runs = test.executions(0);
        let rank = |run: &Execution| {
            let mut places = run.places.clone();
            places.sort_by_key(|place| place.org);
            places.iter().map(|place| place.rank as usize).collect()
        };
        assert_eq!(runs.len(), 8);
        // Against the votes as the log has them the bound holds with no slack; a faulty vote moves a pair by one.
        assert_fair(&runs.iter().map(rank).collect::<Vec<_>>(), 0);
        assert!(test.converged());
    }
}

#[test]
fn a_refusals_wording_is_neither_signed_nor_in_its_proof() {
    let mut test = network(4, 2);
    let call = test.signed("ann", "withdraw", json!({ "scope": "ann", "amount": 1 }));
    let (outcome, id) = (test.run(0, &call).unwrap(), *test.network().id());
    let refused = |code, message| Outcome { result: Err(Refusal::new(code, message)), ..outcome.clone() };
    assert_eq!(refused("overdraft", "reworded").hash(&id), outcome.hash(&id));
    assert_ne!(refused("other", "not enough").hash(&id), outcome.hash(&id));
    let receipts = [0, 1].map(|index| test.receipt(index, APP, call.body.id(&id))).to_vec();
    let claim = Claim::Executed { call: call.body.clone(), outcome };
    let mut proof = Proof::new(test.network(), claim.clone(), receipts);
    assert_eq!(proof.verify(test.network()).unwrap().result, Err(Refusal::new("overdraft", "")));
    proof.claim = claim;
    assert!(proof.verify(test.network()).is_err());
}

#[test]
fn large_calls_go_into_blocks_that_fit_an_answer() {
    let mut test = network(4, 2);
    let text = "x".repeat(limits::BLOCK_BYTES);
    let calls = [(); 2].map(|()| test.signed("ann", "close", json!({ "text": text })));
    test.agree(vec![test.forge_calls(0, 0, &calls[..1]), test.forge_calls(0, 1, &calls[1..])]);
    test.settle();
    let chain = &test.status(1).ledgers[1];
    assert_eq!((chain.version, chain.height), (2, 2));
}
