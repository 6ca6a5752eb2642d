//! Clocks that are wrong.

use std::{
    fs,
    time::{Duration, SystemTime},
};

use orderless_client::{Client, Committed, Error, Home, Identity, Options};
use orderless_ledger::{
    Bundle, Claim, Json, Timestamp,
    wire::{Request, Response},
};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::world::*;

/// Longer than any test, and within what endorsers accept.
const FAST: Duration = Duration::from_secs(240);

async fn election(orgs: usize) -> World {
    let world = World::new(orgs, 2).await;
    let terms = json!({"election": "city", "choices": ["a", "b"]});
    world.client().call(&world.who("admin"), "voting", "create", terms.into()).await.unwrap();
    world
}

fn ballot(choice: &str) -> Json {
    json!({"election": "city", "choice": choice}).into()
}

fn vote(
    client: &Client,
    who: &Identity,
    choice: &str,
) -> impl Future<Output = Result<Committed, Error>> + use<> {
    client.call(who, "voting", "vote", ballot(choice))
}

/// A ballot for `a` from a machine whose clock is ahead.
async fn vote_ahead(client: &Client, who: &Identity, lead: Duration) -> Result<Committed, Error> {
    let clock = Timestamp::from(SystemTime::now() + lead);
    client.submit(&client.prepare_at(who, clock, "voting", "vote", ballot("a")).await?).await
}

fn is_on_time(committed: &Committed) -> bool {
    let Claim::Committed { proposal, .. } = committed.proof().claim else { panic!("it is no transaction") };
    proposal.clock <= Timestamp::from(SystemTime::now() + FAST / 100)
}

fn votes_for_b(world: &World) -> Value {
    let net = &mut world.state().net;
    net.settle();
    let tally = net.query(0, &net.client("admin"), ("voting", "tally"), json!({"election": "city"}));
    tally.unwrap().parse::<Value>().unwrap()["counts"]["b"].clone()
}

/// A client as a new process would open it.
fn client_in(dir: &TempDir, world: &World) -> Client {
    let network = world.state().net.network().clone();
    let options = Options { timeout: PATIENCE, ..Options::default() };
    Home::create(dir, &network).unwrap().client(&world.who("admin"), options).unwrap()
}

#[tokio::test]
async fn a_later_call_from_one_folder_supersedes_one_with_a_fast_clock() {
    let world = election(4).await;
    let dir = tempfile::tempdir().unwrap();
    let running = client_in(&dir, &world);
    let [ann, bob] = ["ann", "bob"].map(|name| world.who(name));
    vote_ahead(&client_in(&dir, &world), &ann, FAST).await.unwrap();
    vote(&client_in(&dir, &world), &ann, "b").await.unwrap();
    assert_eq!(votes_for_b(&world), 1);

    vote_ahead(&client_in(&dir, &world), &bob, FAST).await.unwrap();
    let calls = ["a", "b"].map(|choice| vote(&running, &bob, choice));
    for call in calls.into_iter().rev() {
        call.await.unwrap();
    }
    assert_eq!(votes_for_b(&world), 2);
    let next = client_in(&dir, &world).next_clock("voting", &[bob.client()]).await.unwrap();
    running
        .submit(&running.prepare_at(&bob, next, "voting", "vote", ballot("a")).await.unwrap())
        .await
        .unwrap();
    assert_eq!(votes_for_b(&world), 1);
}

#[tokio::test]
async fn a_folder_keeps_no_clock_that_was_refused_and_notices_damage_to_its_own() {
    let world = election(4).await;
    let dir = tempfile::tempdir().unwrap();
    let client = client_in(&dir, &world);
    let ann = world.who("ann");
    assert_eq!(vote_ahead(&client, &ann, 1000 * FAST).await.unwrap_err().code(), "bad_clock");
    assert!(is_on_time(&vote(&client, &ann, "a").await.unwrap()));

    let file = dir.path().join("wallet/clock");
    fs::write(&file, fs::read_to_string(&file).unwrap().replace(":1", ":9")).unwrap();
    let error = vote(&client, &ann, "b").await.unwrap_err().to_string();
    assert!(error.contains("wallet/clock is damaged"), "{error}");
    assert_eq!(votes_for_b(&world), 0);
    fs::remove_file(file).unwrap();
    vote(&client, &ann, "b").await.unwrap();
}

#[tokio::test]
async fn a_certain_call_supersedes_a_certain_one_from_another_device_although_a_holder_denies_it() {
    for orgs in [4, 5] {
        let world = election(orgs).await;
        world.state().settles = false;
        let ann = world.who("ann");
        // The last three hold it, and the first of them says that it has nothing.
        let liar = orgs - 3;
        (0..liar).for_each(|index| world.set(index, |_, _| Reaction::Status(503)));
        vote_ahead(&world.client().with_certain(true), &ann, FAST).await.unwrap();
        (0..liar).for_each(|index| world.set(index, |_, _| Reaction::Honest));
        world.alter(liar, |response| {
            if let Response::Latest { bundle, .. } = response {
                *bundle = Bundle::default();
            }
        });
        vote(&world.client().with_certain(true), &ann, "b").await.unwrap();
        assert_eq!(votes_for_b(&world), 1, "of {orgs}");
    }
}

#[tokio::test]
async fn certain_calls_keep_their_order_and_one_users_fast_device_moves_no_other_clock() {
    let world = election(4).await;
    let dir = tempfile::tempdir().unwrap();
    let [ann, bob] = ["ann", "bob"].map(|name| world.who(name));
    vote_ahead(&world.client().with_certain(true), &ann, FAST).await.unwrap();
    let gateway = client_in(&dir, &world);
    let first = vote(&gateway.with_certain(true), &ann, "a");
    vote(&gateway, &ann, "b").await.unwrap();
    assert!(!is_on_time(&first.await.unwrap()));
    assert_eq!(votes_for_b(&world), 1);

    let restarted = client_in(&dir, &world);
    assert!(is_on_time(&vote(&restarted, &bob, "a").await.unwrap()));
    vote(&restarted, &ann, "a").await.unwrap();
    assert_eq!(votes_for_b(&world), 0);
}

#[tokio::test]
async fn a_liar_cannot_push_a_clock_ahead() {
    let world = election(4).await;
    let forged = {
        let net = &mut world.state().net;
        let ann = net.client("ann");
        let mut proposal = net.propose(&ann, "voting", "vote", json!({"election": "city", "choice": "a"}));
        proposal.clock = net.now + FAST;
        net.endorse(&ann, &proposal, &[0]).unwrap().bundle()
    };
    world.set(0, move |_, request| match request {
        Request::Latest { .. } => Reaction::Answer(Response::Latest { epoch: 0, bundle: forged.clone() }),
        _ => Reaction::Honest,
    });
    assert!(is_on_time(&vote(&world.client().with_certain(true), &world.who("ann"), "b").await.unwrap()));
    assert!(world.asked(|request| matches!(request, Request::Latest { .. })).contains(&0));
}

#[tokio::test]
async fn a_certain_call_needs_only_two_of_three_organisations() {
    let world = election(3).await;
    let ann = world.who("ann");
    vote_ahead(&world.client().with_certain(true), &ann, FAST).await.unwrap();
    world.set(0, |_, _| Reaction::Status(503));
    vote(&world.client().with_certain(true), &ann, "b").await.unwrap();
    assert_eq!(votes_for_b(&world), 1);
}

#[tokio::test]
async fn the_clock_of_an_organisation_is_known_even_if_it_denies_access() {
    let world = World::new(4, 2).await;
    let client = world.client();
    assert_eq!(client.clock_lead("org2"), None);
    let ahead = world.state().net.now + Duration::from_secs(10 * 60 * 60);
    world.state().net.now = ahead;
    world.set(1, |_, _| Reaction::Status(401));
    assert!(client.status(false).await[1].status.is_err());
    assert_eq!(client.clock_lead("org2").map(|seconds| (seconds / 3600.0).round()), Some(10.0));
}
