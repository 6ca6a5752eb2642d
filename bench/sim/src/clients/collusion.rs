//! A poll that opened with no coordination, while all organisations but one collude against it.
//!
//! The colluders sign whatever they like with their three node keys, and can ask the honest one for endorsements too.

use futures::future::{join, join_all};
use orderless_ledger::{
    Blob, Body, Endorsement, OrgId, SecretKey, Transaction,
    abi::{self, Operation, WriteSet},
    encode,
    testing::{MemberKeys, key},
};
use serde_json::{Value, json};

use super::{
    forgery::endorse,
    user::User,
    workload::{Cast, ENDLESS, after, during_storm},
};
use crate::{
    cluster::Cluster,
    history::{Action, CHOICES, Signed},
    links::FIRST_CLIENT,
    plan::VOTING,
    world::World,
};

/// The liars may refuse to endorse, which stops a call and breaks no promise.
const ATTEMPTS: usize = 40;
const BALLOTS: usize = 6;
const FORGERIES: usize = 12;

/// The storm begins once the poll is open.
pub async fn hold_poll_among_colluders(cluster: &Cluster, cast: &Cast, storm: impl Future) {
    let world = &cluster.world;
    let roll: Vec<_> = cast.users.iter().map(User::id).collect();
    let pinned = json!({ roll[2].as_str(): cast.users[2].identity.credential().certificate.key.0 });
    let terms = json!({ "title": "Poll", "choices": CHOICES, "roll": roll, "keys": pinned });
    let Some((poll, opening)) = open(&cast.admin, terms).await else { return };
    world.history.borrow_mut().opened = Some((poll.clone(), roll));

    // The colluders' own client may open a poll of the same title, in which anyone may vote.
    let rogue = User::enrol(cluster, FIRST_CLIENT + Cast::SIZE, "rogue", 1, ENDLESS);
    let Some((rival, _)) = open(&rogue, json!({ "title": "Poll", "choices": CHOICES })).await else { return };
    let plot = Plot { world, rogue: &rogue, poll: &poll, rival: &rival, opening: &opening };

    let vote = async |voter: &User| {
        let ballot = json!({ "election": poll, "choice": world.dice.pick(&CHOICES) });
        voter.call(VOTING, "vote", ballot, false).await
    };
    let ballots = (0..BALLOTS).map(|_| after(world, during_storm(world), vote(cast.user())));
    let forgeries = (0..FORGERIES).map(|_| after(world, during_storm(world), plot.forge()));
    let pleas = after(world, during_storm(world), plot.ask_openly());
    join(storm, join_all(ballots.chain(forgeries).chain([pleas]))).await;
}

/// The poll's id, and the transaction that opened it.
async fn open(user: &User, terms: Value) -> Option<(String, Signed)> {
    for _ in 0..ATTEMPTS {
        let Ok(committed) = user.call(VOTING, "open", terms.clone(), false).await else { continue };
        let signed = user.world.history.borrow().transactions[&committed.id()].clone();
        let opened: Value = write_set_of(&signed).output.parse().expect("it is JSON");
        return Some((opened["election"].as_str()?.into(), signed));
    }
    None
}

fn write_set_of(signed: &Signed) -> WriteSet {
    signed.transaction.body.open().expect("it was endorsed").1
}

fn node_key(org: OrgId) -> SecretKey {
    MemberKeys::of(usize::from(org.0) - 1).node.remove(0)
}

struct Plot<'a> {
    world: &'a World,
    rogue: &'a User,
    poll: &'a str,
    rival: &'a str,
    opening: &'a Signed,
}

impl Plot<'_> {
    /// Calls that the honest organisation's contract must refuse, on either lane.
    async fn ask_openly(&self) {
        for (function, arguments) in [
            ("vote", json!({ "election": self.poll, "choice": CHOICES[0] })),
            ("create", json!({ "election": self.poll, "choices": ["theirs"] })),
            ("close", json!({ "election": self.poll })),
        ] {
            let call = self.rogue.call(VOTING, function, arguments, false);
            self.world.clock.timeout(self.world.plan.storm, call).await;
            self.world.count("collusion: asks openly", 1);
        }
    }

    /// Starts from a ballot in the rival poll, which all four have endorsed.
    async fn forge(&self) -> Option<()> {
        let world = self.world;
        let action = Action::Opened {
            function: "vote",
            arguments: json!({ "election": self.rival, "choice": CHOICES[0] }),
        };
        let (_, mut signed) = self.rogue.prepare(&action, self.rogue.tick()).await?;
        let (proposal, ballot) = signed.transaction.body.open().expect("it was endorsed");
        let body = Body::new(&world.id, &proposal, &encode(&self.false_write_set(ballot)));
        let mut endorsements: Vec<Endorsement> =
            (2..=4).map(OrgId).flat_map(|org| endorse(&world.id, org, &node_key(org), &body)).collect();
        let honest = OrgId(1);
        let fourth = match world.dice.below(4) {
            0 => Vec::new(),
            1 => endorsements[..1].to_vec(),
            2 => endorse(&world.id, honest, &key("stranger"), &body),
            _ => signed.transaction.endorsements.iter().filter(|one| one.org() == honest).cloned().collect(),
        };
        endorsements.extend(fourth);
        endorsements.sort_by_key(Endorsement::org);
        signed.transaction = Transaction::sign(body, endorsements, &self.rogue.identity.credential().secret);
        world.history.borrow_mut().forgeries.push(signed.clone());
        self.rogue.commit_at_some(100, &signed).await;
        Some(())
    }

    fn false_write_set(&self, ballot: WriteSet) -> WriteSet {
        let mut opening = write_set_of(self.opening);
        let path = opening.operations[0].path.clone();
        let supersedes = vec![self.opening.transaction.id()];
        let (what, action) = match self.world.dice.below(3) {
            0 => {
                self.world.count("collusion: a ballot from off the roll", 1);
                return WriteSet { scope: self.poll.into(), ..ballot };
            }
            1 => {
                ("collusion: terms replaced", abi::Action::Assign { value: Blob::from("theirs"), supersedes })
            }
            _ => ("collusion: terms removed", abi::Action::Remove { supersedes }),
        };
        self.world.count(what, 1);
        opening.operations = vec![Operation { path, action }];
        opening
    }
}
