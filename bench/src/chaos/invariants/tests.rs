//! Each check must be able to fail: a sound outcome passes, and each planted fault is named.

use orderless_ledger::{BlockId, FinalSet, Hash, OrgId};
use serde_json::json;

use super::*;

const CERTAIN: usize = 2;
const BID: Hash = Hash([0; 32]);
const DEPOSIT: Hash = Hash([1; 32]);
const VOTE: Hash = Hash([3; 32]);

fn ann() -> ClientId {
    ClientId::new("ann", "org1").unwrap()
}

fn money(text: &str) -> Money {
    text.parse().unwrap()
}

fn sound() -> (Vec<Record>, Holdings) {
    let election = || CLOSING_ELECTION.to_string();
    let actions = [
        Action::Bid { auction: "lot".into(), increase: money("5") },
        Action::Deposit { account: ann(), amount: money("100") },
        Action::Withdraw { amount: money("60") },
        Action::Vote { election: election(), choice: "a".into() },
        Action::Close { election: election() },
    ];
    let mut history = Vec::new();
    let mut org = Holdings::new(OrgId(1), "org1");
    let result = json!({"counts": {"a": 1}, "final": true});
    for (action, number) in actions.into_iter().zip(0..) {
        let id = Hash([number; 32]);
        let receipts = [1, 2].map(|org| (OrgId(org), BlockId::default())).into();
        org.state.effects.insert(id, Effect { client: ann(), action: action.clone(), clock: Timestamp(1) });
        let seen = Seen::Acknowledged { id, receipts, result: result.clone() };
        history.push(Record { start_ms: 0, end_ms: 0, client: ann(), action, seen });
    }
    org.blocks.insert(BlockId::default());
    org.state.order = [(0, Hash([2; 32])), (1, Hash([4; 32]))].into();
    org.state.final_sets = vec![FinalSet { ledger: "voting".into(), scope: election(), size: 1, root: VOTE }];
    org.state.tallies.insert(election(), serde_json::from_value(result).unwrap());
    org.state.bids.insert(ann(), money("5"));
    org.state.balances.insert(ann(), money("40"));
    (history, org)
}

fn problems(plant: impl FnOnce(&mut Vec<Record>, &mut Holdings)) -> String {
    let (mut history, mut org) = sound();
    plant(&mut history, &mut org);
    judge(&history, &[org], CERTAIN).problems.join("; ")
}

#[test]
fn a_sound_outcome_passes_whatever_became_of_unknown_calls() {
    assert_eq!(problems(|_, _| {}), "");
    let unknown = |history: &mut Vec<Record>, _: &mut Holdings| {
        history[0].seen = Seen::Unknown { code: String::new(), message: String::new() };
        history.push(history[0].clone());
    };
    assert_eq!(problems(unknown), "");
}

#[test]
fn each_planted_fault_is_named() {
    type Plant = fn(&mut Vec<Record>, &mut Holdings);
    let planted: [(Plant, &str); 11] = [
        (|_, org| drop(org.state.effects.remove(&BID)), "acknowledged calls that are lost: 1"),
        (|_, org| drop(org.state.effects.remove(&VOTE)), "acknowledged calls that are lost: 1"),
        (|_, org| org.blocks.clear(), "receipts of org1 for blocks that are not on its chains: 5"),
        (|_, org| org.state.bids.extend([(ann(), money("10"))]), "stands at 10.00, and has bid 5.00"),
        (
            |_, org| drop(org.state.effects.insert(Hash([9; 32]), org.state.effects[&BID].clone())),
            "applied twice",
        ),
        (
            |history, _| history[2].seen = Seen::Refused { code: String::new(), message: String::new() },
            "after a refusal",
        ),
        (|_, org| drop(org.state.effects.remove(&DEPOSIT)), "ann@org1 overdrew"),
        (|_, org| org.state.balances.extend([(ann(), money("100"))]), "its calls add up to 40.00"),
        (|_, org| org.state.final_sets[0].size = 2, "the final sets have [2]"),
        (|_, org| org.state.tallies.values_mut().for_each(|it| it.r#final = false), "its ballots give"),
        (|_, org| org.state.tallies.clear(), "closes that returned another result"),
    ];
    for (plant, expected) in planted {
        let problems = problems(plant);
        assert!(problems.contains(expected), "{expected:?} is not in {problems:?}");
    }
}

#[test]
fn organisations_must_agree() {
    let (history, first) = sound();
    let mut second = Holdings { name: "org2".into(), ..first.clone() };
    second.state.final_sets[0].root = BID;
    second.state.order.insert(0, BID);
    let expected = ["org1 and org2 differ on the lane's order", "org1 and org2 differ on the final set"];
    assert_eq!(judge(&history, &[first, second], CERTAIN).problems, expected);
}

#[test]
fn a_seal_may_leave_out_a_vote_with_too_few_receipts() {
    let (history, mut org) = sound();
    org.state.effects.remove(&VOTE);
    let judgement = judge(&history, &[org], CERTAIN + 1);
    assert_eq!((judgement.lost, judgement.left_out), (0, 1));
}
