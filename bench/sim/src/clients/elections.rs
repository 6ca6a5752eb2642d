//! An election from its draft to its result: what its officer and its voters do.

use std::time::Duration;

use futures::future::{join, join_all};
use orderless_elections::{Answers, Notice, Stage, Terms, VoterKey, secret::Keys};
use orderless_ledger::Hash;
use orderless_secrecy::Prepared;
use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};
use serde_json::{Value, json};

use super::workload::{Cast, after};
use crate::{
    checks::query,
    cluster::Cluster,
    history::Polled,
    plan::ELECTIONS,
    polls::{APPROVAL, CANDIDATES, Poll, RANKING, VOTERS},
};

const LOOK_AGAIN: Duration = Duration::from_millis(200);
/// A voter tries again if the organisations that are asked have not opened the election yet.
const TRIES: usize = 3;

struct Station<'a> {
    cluster: &'a Cluster,
    cast: &'a Cast,
    poll: &'a Poll,
}

/// Ends once an honest node has the result. The last voter never votes.
pub async fn hold_election(cluster: &Cluster, cast: &Cast, poll: &Poll) {
    let world = &cluster.world;
    let dice = &world.dice;
    let station = &Station { cluster, cast, poll };
    let voters: Vec<_> = (0..VOTERS).map(|voter| VoterKey::derive(poll.name, &voter.to_string())).collect();
    let keys: Vec<Hash> = voters.iter().map(VoterKey::public).collect();
    let weights: Vec<u64> =
        keys.iter().map(|_| if poll.is_ranked { 1 } else { dice.within(1..=9) }).collect();
    station.record(|polled| polled.roll = keys.iter().copied().zip(weights.clone()).collect());
    station.order("create", json!({ "draft": station.draft() })).await;
    station.order("enrol", json!({ "voters": keys, "weights": weights })).await;
    station.order("open", json!({})).await;
    let terms = &station.reached(Stage::Open).await.terms.expect("it is open");

    let voting = &voters[..VOTERS - 1];
    join_all(voting[1..].iter().map(|voter| station.vote(terms, voter))).await;
    // A first ballot, changed votes and a strike race the close.
    let late = voting.iter().take(dice.within(1..=3) as usize);
    let late = late.map(|voter| after(world, dice.millis(0..=1000), station.vote(terms, voter)));
    let officer = async {
        if dice.percent(50) {
            let struck = dice.pick(&keys);
            station.order("strike", json!({ "voters": [struck] })).await;
            station.record(|polled| polled.roll.retain(|voter, _| *voter != struck));
            world.note("election: voter struck", poll.name);
        }
        world.clock.sleep(dice.millis(0..=1000)).await;
        station.order("close", json!({})).await;
    };
    join(join_all(late), officer).await;
    station.reached(Stage::Final).await;
}

impl Station<'_> {
    fn record(&self, change: impl FnOnce(&mut Polled)) {
        change(self.cluster.world.history.borrow_mut().polls.entry(self.poll.name).or_default());
    }

    fn draft(&self) -> Value {
        let choices = CANDIDATES.map(|name| json!({ "name": name }));
        let question =
            |id, method| json!({ "id": id, "title": id, "method": method, "seats": 1, "choices": choices });
        let mut questions = vec![question(APPROVAL, "approval")];
        questions.extend(self.poll.is_ranked.then(|| question(RANKING, "ranked-pairs")));
        let lowest = self.cluster.world.config().members.len().div_ceil(3).max(2);
        let threshold = self.poll.has_low_threshold.then_some(lowest);
        let secrecy = json!({ "least_turnout": self.poll.least_turnout, "threshold": threshold });
        json!({
            "title": self.poll.name,
            "early_close": true,
            "secret": self.poll.is_secret,
            "secrecy": self.poll.is_secret.then_some(secrecy),
            "ties": "lot",
            "questions": questions,
        })
    }

    async fn order(&self, function: &str, mut arguments: Value) {
        arguments["election"] = json!(self.poll.name);
        let admin = &self.cast.admin;
        admin
            .insist(function, async || admin.call(ELECTIONS, function, arguments.clone(), false).await)
            .await;
    }

    async fn reached(&self, stage: Stage) -> Notice {
        loop {
            for node in self.cluster.honest_nodes() {
                let notice = query(&node, ELECTIONS, "notice", json!({ "election": self.poll.name }));
                if let Some(notice) =
                    serde_json::from_value(notice).ok().filter(|notice: &Notice| notice.stage == stage)
                {
                    self.cluster.world.trace(format_args!("the election {} is {stage:?}", self.poll.name));
                    return notice;
                }
            }
            self.cluster.world.clock.sleep(LOOK_AGAIN).await;
        }
    }

    async fn vote(&self, terms: &str, voter: &VoterKey) {
        let world = &self.cluster.world;
        let dice = &world.dice;
        let marks = || dice.some::<u8, Vec<_>>(60, 0..CANDIDATES.len() as u8);
        let mut answers: Answers = vec![marks()];
        answers.extend(self.poll.is_ranked.then(|| dice.shuffled(marks())));
        let fingerprint = Terms::fingerprint(terms);
        let clock = world.time().0 / 1000;
        let ballot = if self.poll.is_secret {
            let keys = Keys::of(terms).expect("the contract has written them");
            let mut rng = ChaCha8Rng::seed_from_u64(dice.any());
            let prepared = Prepared::new(&keys.election, &voter.credential(), &answers, &mut rng);
            voter.sign_content(fingerprint, clock, prepared.expect("the answers fit").cast())
        } else {
            voter.sign(fingerprint, clock, std::array::from_fn(|_| dice.any() as u8), &answers)
        };
        let mut arguments = json!(ballot);
        arguments["election"] = json!(self.poll.name);
        self.record(|polled| polled.ballots.push((ballot, answers)));
        for _ in 0..TRIES {
            let cast = self.cast.user().call(ELECTIONS, "cast", arguments.clone(), dice.percent(70)).await;
            if !cast.is_err_and(|error| error.code() == "not_open") {
                return;
            }
            world.clock.sleep(LOOK_AGAIN).await;
        }
    }
}
