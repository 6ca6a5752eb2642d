//! Checks the real [`Replica`] with stateright, and shows that one liar defeats it.
//!
//! A message that has been sent can arrive at any later time, any number of times or never. Members propose whenever
//! they like, on clocks that disagree, and a crash leaves a member only what its effects made durable.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
    sync::{Arc, Mutex},
};

use orderless_engine::conformance::scramble;
use stateright::{Checker, HasDiscoveries, Model, Property};

use crate::{
    group::Group,
    message::{Body, Message, Slot, Value},
    replica::{Durable, Effects, Recipient, Replica},
};

const AGREEMENT: &str = "no two members decide differently";
const VALUES: [&str; 5] = ["x", "y", "z", "v", "w"];

#[derive(Default)]
struct Paxos {
    /// How many ballots each member may open.
    ballots: Vec<u8>,
    slots: Slot,
    crashes: u8,
    /// This member's crashes also wipe its votes, so that it denies them.
    liar: Option<usize>,
    /// Whether members answer with decided values. It multiplies the states.
    catch_up: bool,
    /// By the hashes of member and step. The replica is pure, so it need not take the same step twice.
    outcomes: Mutex<HashMap<(u64, u64), Arc<Outcome>>>,
}

/// A member after a step, and what it has sent.
type Outcome = (Shared<Member>, Vec<Envelope>);

/// Shared between states and hashed once, which keeps an unoptimised build quick.
#[derive(Debug)]
struct Shared<T>(u64, Arc<T>);

impl<T: Hash> Shared<T> {
    fn new(item: T) -> Self {
        let mut hasher = DefaultHasher::new();
        item.hash(&mut hasher);
        Self(hasher.finish(), Arc::new(item))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0, self.1.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0);
    }
}

#[derive(Clone, Debug, Hash)]
struct Member {
    replica: Replica,
    disk: Durable,
    log: Vec<Value>,
    ballots: u8,
}

/// Sender, recipient and message.
type Envelope = Shared<(usize, usize, Message)>;

#[derive(Clone, Debug, PartialEq, Hash)]
struct World {
    members: Vec<Shared<Member>>,
    /// Sorted by hash.
    sent: Vec<Envelope>,
    crashes: u8,
}

#[derive(Clone, Debug, PartialEq)]
enum Step {
    Propose(usize),
    Deliver(Envelope),
    Crash(usize),
}

impl Paxos {
    /// Member 0 leads the first slot.
    fn group(&self, me: usize) -> Group {
        let groups = (0..).map(|seed| Group { members: self.ballots.len(), me, seed });
        groups.into_iter().find(|group| group.leader(1) == 0).unwrap()
    }

    fn outcome(&self, me: usize, mut member: Member, step: &Step) -> Outcome {
        let mut effects = Effects::default();
        match step {
            Step::Propose(_) => {
                // A member's next proposal differs from its last, as it may after a restart.
                let value = VALUES[(me + usize::from(self.ballots[me] - member.ballots) * 3) % VALUES.len()];
                member.ballots -= 1;
                // Member 0's clock is stuck at 1970, and the others are stuck at one and the same time.
                member.replica.propose(value.into(), me.min(1) as u64 * 1000, &mut effects);
            }
            Step::Deliver(Shared(_, sent)) => member.replica.receive(sent.0, sent.2.clone(), &mut effects),
            Step::Crash(_) => {
                if self.liar == Some(me) {
                    (member.disk, member.log) = Default::default();
                }
                member.replica = Replica::new(self.group(me), member.disk.clone());
            }
        }
        member.disk.acceptors.append(&mut effects.acceptors);
        for (slot, value) in effects.decided.drain(..) {
            member.disk.acceptors.remove(&slot);
            member.disk.decided = slot;
            member.log.push(value);
        }
        if member.disk.decided == self.slots {
            member.ballots = 0;
        }
        while let Some((to, slot)) = effects.lagging.pop_first().filter(|_| self.catch_up) {
            effects.send(Recipient::One(to), slot, Body::Decided(member.log[slot as usize - 1..].to_vec()));
        }

        let mut sent = Vec::new();
        for (recipient, message) in effects.messages {
            let others = (0..self.ballots.len()).filter(|to| *to != me);
            let recipients =
                others.filter(|to| [Recipient::Others, Recipient::One(*to)].contains(&recipient));
            sent.extend(recipients.map(|to| Shared::new((me, to, message.clone()))));
        }
        (Shared::new(member), sent)
    }

    /// Forgetting messages that can have no effect any more merges states that differ only in their past.
    fn matters(&self, members: &[Shared<Member>], (_, to, message): &(usize, usize, Message)) -> bool {
        let disk = &members[*to].1.disk;
        match &message.body {
            _ if self.liar == Some(*to) => true,
            Body::Decided(values) => message.slot + values.len() as Slot > disk.decided + 1,
            Body::Prepare(_) | Body::Accept(_) if self.catch_up => true,
            _ if message.slot <= disk.decided => false,
            Body::Refuse(ballot) => {
                disk.acceptors.get(&message.slot).and_then(|it| it.promised) < Some(*ballot)
            }
            _ => true,
        }
    }

    fn honest_logs<'a>(&self, world: &'a World) -> Vec<&'a [Value]> {
        let honest = world.members.iter().enumerate().filter(|(member, _)| self.liar != Some(*member));
        honest.map(|(_, member)| &member.1.log[..]).collect()
    }

    fn agreed(&self, world: &World) -> bool {
        let logs = self.honest_logs(world);
        let longest = logs.iter().max_by_key(|log| log.len()).unwrap();
        logs.iter().all(|log| longest.starts_with(log))
    }

    fn all_decide(&self, world: &World, first: fn(&Value) -> bool) -> bool {
        self.honest_logs(world).iter().all(|log| log.len() as Slot == self.slots && first(&log[0]))
    }
}

impl Model for Paxos {
    type State = World;
    type Action = Step;

    fn init_states(&self) -> Vec<World> {
        let member = |(me, &ballots): (usize, &u8)| {
            let replica = Replica::new(self.group(me), Durable::default());
            Shared::new(Member { replica, disk: Durable::default(), log: Vec::new(), ballots })
        };
        let members = self.ballots.iter().enumerate().map(member).collect();
        vec![World { members, sent: Vec::new(), crashes: self.crashes }]
    }

    fn actions(&self, world: &World, steps: &mut Vec<Step>) {
        for (me, Shared(_, member)) in world.members.iter().enumerate() {
            if member.ballots > 0 {
                steps.push(Step::Propose(me));
            }
            if world.crashes > 0 {
                steps.push(Step::Crash(me));
            }
        }
        steps.extend(world.sent.iter().cloned().map(Step::Deliver));
    }

    fn next_state(&self, world: &World, step: Step) -> Option<World> {
        let (me, name) = match &step {
            Step::Propose(me) => (*me, 0),
            Step::Crash(me) => (*me, 1),
            Step::Deliver(Shared(hash, sent)) => (sent.1, *hash),
        };
        let before = &world.members[me];
        let mut outcomes = self.outcomes.lock().unwrap();
        let outcome = outcomes.entry((before.0, name));
        let (after, sent) =
            &**outcome.or_insert_with(|| self.outcome(me, Member::clone(&before.1), &step).into());

        let is_old = |new: &Envelope| world.sent.contains(new) || !self.matters(&world.members, &new.1);
        if after == before && sent.iter().all(is_old) {
            return None;
        }
        let mut next = world.clone();
        next.members[me] = after.clone();
        next.crashes -= u8::from(matches!(step, Step::Crash(_)));
        for envelope in sent {
            if let Err(place) = next.sent.binary_search_by_key(&envelope.0, |sent| sent.0) {
                next.sent.insert(place, envelope.clone());
            }
        }
        next.sent.retain(|envelope| self.matters(&next.members, &envelope.1));
        Some(next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always(AGREEMENT, Self::agreed),
            Property::sometimes("y is decided", |model, world| model.all_decide(world, |first| first == "y")),
            Property::sometimes("a rival of y is decided", |model, world| {
                model.all_decide(world, |first| first != "y")
            }),
        ]
    }
}

fn check_exhaustively(model: Paxos) {
    let checker = model.checker().spawn_dfs().join();
    println!("{} states", checker.unique_state_count());
    checker.assert_properties();
}

#[test]
fn three_members_agree_when_all_compete() {
    check_exhaustively(Paxos { ballots: vec![1, 1, 1], slots: 1, ..Paxos::default() });
}

#[test]
fn three_members_agree_through_a_crash_and_a_retry() {
    check_exhaustively(Paxos { ballots: vec![2, 1, 0], slots: 1, crashes: 1, ..Paxos::default() });
}

#[test]
fn three_members_agree_when_promises_arrive_a_ballot_late() {
    check_exhaustively(Paxos { ballots: vec![0, 2, 1], slots: 1, ..Paxos::default() });
}

#[test]
fn three_members_agree_on_two_slots_with_catching_up() {
    check_exhaustively(Paxos {
        ballots: vec![1, 1, 0],
        slots: 2,
        crashes: 1,
        catch_up: true,
        ..Paxos::default()
    });
}

/// Too many states to visit, so these are seeded walks through them.
#[test]
fn longer_logs_and_five_members_agree_on_random_walks() {
    for members in [3, 4, 5] {
        let model =
            Paxos { ballots: vec![4; members], slots: 3, crashes: 3, catch_up: true, ..Paxos::default() };
        let mut complete = 0;
        for seed in 0..100 {
            let mut world = model.init_states().remove(0);
            for turn in 0..300 {
                let mut steps = Vec::new();
                model.actions(&world, &mut steps);
                let step = steps.swap_remove(scramble(seed << 32 | turn) as usize % steps.len());
                world = model.next_state(&world, step).unwrap_or(world);
                assert!(model.agreed(&world), "{members} members, seed {seed}");
            }
            complete += usize::from(model.honest_logs(&world).iter().any(|log| log.len() >= 2));
        }
        assert!(complete > 0, "no walk of {members} members got past the first slot");
    }
}

fn with_a_liar() -> Paxos {
    Paxos { ballots: vec![1, 1, 0], slots: 1, crashes: 1, liar: Some(2), ..Paxos::default() }
}

/// The paper claims agreement with up to (n - 1) / 2 hostile members, which is one of three.
#[test]
fn the_checker_refutes_the_papers_byzantine_claim() {
    let checker = with_a_liar().checker().finish_when(HasDiscoveries::AnyFailures).spawn_bfs().join();
    assert!(checker.assert_any_discovery(AGREEMENT).into_actions().contains(&Step::Crash(2)));
}

#[test]
fn one_liar_among_three_splits_the_log() {
    let a = 0;
    let b = 1;
    let z = 2;
    let model = with_a_liar();
    let step = |world: World, step| model.next_state(&world, step).unwrap();
    let deliver = |world: World, from: usize, to: usize, kind: fn(&Body) -> bool| {
        let mut sent = world.sent.iter();
        let envelope = sent.find(|Shared(_, sent)| (sent.0, sent.1) == (from, to) && kind(&sent.2.body));
        let delivery = Step::Deliver(envelope.unwrap().clone());
        step(world, delivery)
    };

    // A and Z choose x.
    let world = step(model.init_states().remove(0), Step::Propose(a));
    let world = deliver(world, a, z, |body| matches!(body, Body::Accept(_)));
    let world = deliver(world, z, a, |body| matches!(body, Body::Accepted(_)));
    // Z tells B that it never voted.
    let world = step(step(world, Step::Crash(z)), Step::Propose(b));
    let world = deliver(world, b, z, |body| matches!(body, Body::Prepare(_)));
    let world = deliver(world, z, b, |body| matches!(body, Body::Promise(_, None)));
    // B and Z choose y.
    let world = deliver(world, b, z, |body| matches!(body, Body::Accept(_)));
    let world = deliver(world, z, b, |body| matches!(body, Body::Accepted(ballot) if ballot.member == 1));

    assert_eq!(model.honest_logs(&world), [["x"], ["y"]]);
}
