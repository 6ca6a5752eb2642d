//! Each election ends, at every honest node, in the result that a plain count of its confirmed ballots gives.

use std::{collections::BTreeMap, rc::Rc};

use orderless_elections::{Answers, Ballot, Terms};
use orderless_ledger::{Hash, Verdict};
use serde_json::{Value, json};

use super::{chains::Holdings, probe::query, seals::may_be_left_out, trustees};
use crate::{
    cluster::Cluster,
    history::{Action, History},
    node::Node,
    plan::ELECTIONS,
    polls::{APPROVAL, CANDIDATES, Poll, RANKING},
    violation::{Checked, ensure},
};

const CHECK: &str = "elections' results";

/// The last confirmed ballot of each voter who is on the roll, with the voter's weight.
type Standing = Vec<(Answers, u64)>;

pub fn check(cluster: &Cluster, nodes: &[Rc<Node>], agreed: &Holdings) -> Checked {
    let world = &cluster.world;
    let history = world.history.borrow();
    for (id, signed) in &history.transactions {
        let is_ballot = matches!(signed.action, Action::Election { function: "cast", .. });
        if is_ballot && agreed.verdicts.get(id) != Some(&Verdict::Accepted) {
            may_be_left_out(cluster, ELECTIONS, *id, &Default::default())?;
        }
    }
    for poll in &world.plan.polls {
        let ask = |node: &Node, function| query(node, ELECTIONS, function, json!({ "election": poll.name }));
        let result = ask(&nodes[0], "result");
        let other = nodes.iter().find(|node| ask(node, "result") != result).map(|node| node.host.name());
        ensure(CHECK, other.is_none(), || format!("{other:?} has another result than {result}"))?;
        let terms = ask(&nodes[0], "notice")["terms"].take();
        let fingerprint = Terms::fingerprint(terms.as_str().unwrap_or_default());
        let (standing, replaced) = standing(&history, agreed, poll, fingerprint);
        let is_withheld = poll.is_secret && standing.len() < poll.least_turnout;
        for (pointer, expected) in model(poll, &standing, replaced, is_withheld) {
            ensure(CHECK, result.pointer(&pointer) == Some(&expected), || {
                format!("{pointer} is not {expected} in {result}")
            })?;
        }
        check_pairs(&result, &standing)?;
        if poll.is_secret {
            trustees::check(&nodes[world.dice.below(nodes.len())], poll, &result)?;
        }
        world.count("election: vote changed", replaced);
        let kind = match (poll.is_secret, poll.is_ranked) {
            _ if is_withheld => "election: withheld below its least turnout",
            (false, _) => "election: counted in the open",
            (true, false) => "election: counted in secret, by sums",
            (true, true) => "election: counted in secret, with shuffles",
        };
        world.count(kind, 1);
    }
    let keeper = nodes.iter().find(|node| !node.host.shares.borrow().is_empty()).map(|node| node.host.name());
    ensure("secrets are erased", keeper.is_none(), || format!("{keeper:?} still holds some"))
}

/// Also returns how many confirmed ballots were replaced.
fn standing(history: &History, agreed: &Holdings, poll: &Poll, fingerprint: Hash) -> (Standing, usize) {
    let is_confirmed = |ballot: &Ballot| {
        history.transactions.iter().any(|(id, signed)| {
            let is_same = signed.action.call().1["signature"] == json!(ballot.signature);
            is_same && agreed.verdicts.get(id) == Some(&Verdict::Accepted)
        })
    };
    let polled = &history.polls[poll.name];
    let mut confirmed: Vec<_> = polled.ballots.iter().filter(|(ballot, _)| is_confirmed(ballot)).collect();
    confirmed.sort_by_key(|(ballot, _)| (ballot.clock, ballot.tracker(fingerprint)));
    let last: BTreeMap<_, _> = confirmed.iter().map(|(ballot, answers)| (ballot.voter, answers)).collect();
    let standing =
        last.iter().filter_map(|(voter, &answers)| Some((answers.clone(), *polled.roll.get(voter)?)));
    (standing.collect(), confirmed.len() - last.len())
}

fn weight_of(standing: &Standing, holds: impl Fn(&Answers) -> bool) -> u64 {
    standing.iter().filter(|(answers, _)| holds(answers)).map(|(_, weight)| weight).sum()
}

/// Places in the result, and what must stand there.
fn model(poll: &Poll, standing: &Standing, replaced: usize, is_withheld: bool) -> Vec<(String, Value)> {
    let mut expected = vec![
        ("/final".into(), json!(true)),
        ("/withheld".into(), json!(is_withheld)),
        ("/figures/counted".into(), json!(standing.len())),
        ("/figures/replaced".into(), json!(replaced)),
        ("/figures/spoiled".into(), json!(0)),
    ];
    if is_withheld {
        expected.push(("/questions".into(), json!({})));
        return expected;
    }
    let questions = [(APPROVAL, CANDIDATES.len()), (RANKING, 1)];
    for (place, (id, marks)) in questions.into_iter().take(1 + usize::from(poll.is_ranked)).enumerate() {
        let valid = weight_of(standing, |answers| !answers[place].is_empty());
        let blank = weight_of(standing, |answers| answers[place].is_empty());
        expected.push((format!("/questions/{id}/ballots/valid"), json!(valid)));
        expected.push((format!("/questions/{id}/ballots/blank"), json!(blank)));
        for (choice, name) in (0..).zip(CANDIDATES).filter(|_| valid > 0) {
            let total =
                weight_of(standing, |answers| answers[place].iter().take(marks).any(|mark| *mark == choice));
            expected.push((format!("/questions/{id}/rounds/0/totals/{name}"), json!(total.to_string())));
        }
    }
    expected
}

/// The pairs depend on the whole of each ranking.
fn check_pairs(result: &Value, standing: &Standing) -> Checked {
    let rank = |answers: &Answers, name: &Value| {
        answers[1].iter().position(|mark| name == CANDIDATES[usize::from(*mark)]).unwrap_or(usize::MAX)
    };
    let prefer = |first, second| weight_of(standing, |answers| rank(answers, first) < rank(answers, second));
    result["questions"][RANKING]["pairs"].as_array().into_iter().flatten().try_for_each(|pair| {
        let expected = [prefer(&pair["winner"], &pair["loser"]), prefer(&pair["loser"], &pair["winner"])];
        ensure(CHECK, [&pair["for"], &pair["against"]] == expected, || format!("{pair} is not {expected:?}"))
    })
}

/// How far each election has come, for the report of a run that did not end.
pub fn progress(node: &Node) -> String {
    let line = |poll: &Poll| {
        let progress = query(node, ELECTIONS, "progress", json!({ "election": poll.name }));
        format!("\n{poll:?}: {progress}")
    };
    node.world.plan.polls.iter().map(line).collect()
}
