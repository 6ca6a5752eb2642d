//! Events from an organisation that signs what it likes, and from an honest one that was alone with a transaction.

use futures::future::join_all;
use orderless_client::{Client, Error, Options};
use orderless_ledger::{
    Access, Block, Body, ChainEntry, Change, Hash, Header, Json, ReadPolicy, Verdict, encode, seal_id,
    testing::TestNetwork,
    wire::{Content, ExploredBlock, Request, Response},
};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::world::{PATIENCE, Reaction, World, bid, lot, one_more};

type Shown = (ChainEntry, Content);

fn shown(net: &TestNetwork, id: Hash) -> Shown {
    let request = Request::Explore { ledger: "auction".into(), after: 0, limit: 99, wait: false };
    let Response::Explored(blocks) = net.ask(0, request) else { panic!() };
    let mut all = blocks.into_iter().flat_map(|one| one.block.entries.into_iter().zip(one.contents));
    all.find(|(entry, _)| entry.id == id).unwrap()
}

/// A block of `org1` with this one entry, whose id or outcome is made to fit its content.
fn signed_block(net: &TestNetwork, height: u64, (mut entry, content): Shown) -> ExploredBlock {
    let network = net.network().id();
    match &content {
        Content::Transaction { proposal, write_set, .. } => {
            entry.id = Body::new(network, proposal, &encode(write_set)).id();
        }
        Content::Execution(execution) => entry.verdict = Verdict::Executed(execution.outcome.hash(network)),
        Content::Rejected => {}
    }
    let leaf = Sha256::digest([b"orderless\x01\x09".as_slice(), &network.0, &encode(&entry)].concat());
    let header = Header {
        org: net.org(0).id(),
        incarnation: 0,
        epoch: 0,
        ledger: "auction".into(),
        height,
        previous: Hash::default(),
        entries: 1,
        root: Hash(leaf.into()),
    };
    let block = Block { signed: header.sign(network, &net.node_key(0)), entries: vec![entry] };
    ExploredBlock { block, contents: vec![content] }
}

/// The answer of an organisation that holds a transaction no more, or says so.
fn without(net: &TestNetwork, org: usize, request: &Request, dropped: Hash) -> Reaction {
    let Request::Lookup { ledger, ids, .. } = request else { return Reaction::Honest };
    let ids = ids.iter().map(|id| if *id == dropped { Hash::default() } else { *id }).collect();
    Reaction::Answer(net.ask(org, Request::Lookup { ledger: ledger.clone(), ids, wait: false }))
}

fn altered((entry, content): &Shown, change: impl FnOnce(&mut Content)) -> Shown {
    let mut content = content.clone();
    change(&mut content);
    (*entry, content)
}

fn retracted(shown: &Shown) -> Shown {
    let (entry, content) = altered(shown, |content| {
        let Content::Transaction { was, .. } = content else { panic!() };
        *was = Some(Verdict::Accepted);
    });
    (ChainEntry { verdict: Verdict::Late, ..entry }, content)
}

fn invent_event(content: &mut Content) {
    let events = match content {
        Content::Transaction { write_set, .. } => &mut write_set.events,
        Content::Execution(execution) => &mut execution.outcome.events,
        Content::Rejected => panic!(),
    };
    events[0].data = Json(r#"{"winner":"mal@org1"}"#.into());
}

fn name_another_caller(content: &mut Content) {
    let client = match content {
        Content::Transaction { client, .. } => client,
        Content::Execution(execution) => &mut execution.client,
        Content::Rejected => panic!(),
    };
    *client = "mal@org1".parse().unwrap();
}

#[tokio::test]
async fn one_organisation_invents_no_event_caller_result_or_retraction() {
    let world = World::new(4, 2).await;
    let client = world.client();
    let ann = world.who("ann");
    let counted = bid(&client, &ann).await.unwrap().id();
    let late = client.prepare(&ann, "auction", "bid", one_more().into()).await.unwrap();
    let created =
        client.call(&ann, "auction", "create", json!({"auction": "other"}).into()).await.unwrap().id();
    client.call(&world.who("admin"), "auction", "close", lot().into()).await.unwrap();
    client.submit(&late).await.unwrap_err();
    let seal = seal_id(client.network().id(), "auction", "lot");
    let [counted, late, created, seal] =
        [counted, late.id(), created, seal].map(|id| shown(&world.state().net, id));

    let accepted_late = (ChainEntry { verdict: Verdict::Accepted, ..late.0 }, late.1);
    // Each with the number of entries whose events may be passed on, unless the block is to be refused.
    let cases = [
        ("a real bid", counted.clone(), Some(1)),
        ("a real ordered call", created.clone(), Some(1)),
        ("a real seal", seal.clone(), Some(1)),
        ("a bid after the close", accepted_late, Some(0)),
        ("an invented bid", altered(&counted, invent_event), None),
        ("an invented outcome", altered(&created, invent_event), None),
        ("an invented result", altered(&seal, invent_event), None),
        ("another bidder", altered(&counted, name_another_caller), None),
        ("another caller", altered(&created, name_another_caller), None),
        ("the retraction of a bid that counts", retracted(&counted), None),
        ("the retraction of an invented bid", retracted(&altered(&counted, invent_event)), None),
    ];
    let forged: Vec<Shown> = cases.iter().map(|(_, shown, _)| shown.clone()).collect();
    let dropped = counted.0.id;
    world.set(0, move |net, request| match request {
        Request::Explore { after, .. } => Reaction::Answer(Response::Explored(vec![signed_block(
            net,
            after + 1,
            forged[*after as usize].clone(),
        )])),
        other => without(net, 0, other, dropped),
    });
    world.set(3, move |net, request| without(net, 3, request, dropped));
    let check = async |(after, (name, _, expected)): (u64, &(&str, Shown, Option<usize>))| {
        // All that one organisation's signature can show is in order.
        client.explore("org1", "auction", after, 1, false).await.unwrap();
        match client.explore_events("org1", "auction", after, 1, false).await {
            Ok(blocks) => assert_eq!(Some(blocks[0].entries.len()), *expected, "{name}"),
            Err(error) => {
                assert_eq!(None, *expected, "{name}: {error}");
                assert!(
                    error.to_string().starts_with("what the chain of org1 shows is not confirmed"),
                    "{error}"
                );
            }
        }
    };
    join_all((0..).zip(&cases).map(check)).await;
}

#[tokio::test]
async fn nor_does_it_make_a_call_in_a_clients_name_where_the_quorum_is_one() {
    let world = World::new(4, 1).await;
    let client = world.client();
    let real = bid(&client, &world.who("ann")).await.unwrap().id();
    world.state().net.settle();
    let real = shown(&world.state().net, real);
    let forged = [real.clone(), altered(&real, invent_event)];
    world.set(0, move |net, request| match request {
        Request::Explore { after, .. } => {
            let block = signed_block(net, after + 1, forged[*after as usize].clone());
            Reaction::Answer(Response::Explored(vec![block]))
        }
        _ => Reaction::Honest,
    });
    let told = async |after| client.explore_events("org1", "auction", after, 1, false).await;
    assert_eq!(told(0).await.unwrap()[0].entries.len(), 1);
    let error = told(1).await.unwrap_err();
    assert!(error.to_string().contains("does not verify"), "{error}");
}

/// A world whose auctions are private, and a client that is no auditor.
async fn private_world() -> (World, Client) {
    let world = World::new(4, 2).await;
    world.amend(Change::SetAccess(Access { read: ReadPolicy::Private, ..Access::open("auction") }), &[]);
    let network = world.state().net.network().clone();
    let client = Client::new(network, &world.who("bob"), Options { timeout: PATIENCE, ..Options::default() });
    (world, client)
}

/// The names of the events on an organisation's chain, with a minus for one that is retracted.
async fn names(client: &Client, org: &str) -> Result<Vec<String>, Error> {
    let blocks = client.explore_events(org, "auction", 0, 99, false).await?;
    let entries = blocks.into_iter().flat_map(|block| block.entries);
    Ok(entries
        .map(|entry| format!("{}{}", if entry.retracted { "-" } else { "" }, entry.events[0].name))
        .collect())
}

#[tokio::test]
async fn nor_does_it_on_a_private_ledger() {
    let (world, client) = private_world().await;
    bid(&client, &world.who("ann")).await.unwrap();
    for org in [0, 1] {
        world.alter(org, move |response| {
            let Response::Events(blocks) = response else { return };
            let entry = &mut blocks.last_mut().unwrap().entries[0];
            match org {
                0 => entry.events[0].data = Json("{}".into()),
                _ => entry.retracted = true,
            }
        });
    }
    let told = join_all(["org1", "org2", "org3"].map(|org| names(&client, org))).await;
    assert!(matches!(&told[..2], [Err(Error::Unavailable(_)), Err(Error::Unavailable(_))]), "{told:?}");
    assert_eq!(told[2].as_ref().unwrap(), &["created", "bid"]);
}

#[tokio::test]
async fn nor_does_it_retract_an_event_that_the_others_hide_from_the_reader() {
    let (world, client) = private_world().await;
    bid(&client, &world.who("ann")).await.unwrap();
    world.alter(0, |response| {
        let Response::Events(blocks) = response else { return };
        let entry = &mut blocks.last_mut().unwrap().entries[0];
        entry.events[0] = entry.events[0].clone().addressed_to(&"ann@org1".parse().unwrap());
        entry.retracted = true;
    });
    // As they answer about a call whose only event is for another client.
    for org in 1..4 {
        world.alter(org, |response| {
            if let Response::Emitted(told) = response {
                told.retain(|entry| entry.events[0].name != "bid");
            }
        });
    }
    let told = names(&client, "org1").await;
    assert!(matches!(told, Err(Error::Unavailable(_))), "{told:?}");
}

#[tokio::test]
async fn a_bid_that_one_organisation_alone_accepted_and_a_seal_left_out_holds_up_no_stream() {
    let open = World::new(4, 2).await;
    let reader = open.client();
    for (world, client) in [(open, reader), private_world().await] {
        {
            let net = &mut world.state().net;
            let [ann, admin] = ["ann", "admin"].map(|name| net.client(name));
            let proposal = net.propose(&ann, "auction", "bid", one_more());
            let endorsed = net.endorse(&ann, &proposal, &[2, 3]).unwrap();
            assert_eq!(net.commit(3, &endorsed), Some(Verdict::Accepted));
            net.stop(3);
            net.order(0, &admin, ("auction", "close"), lot()).unwrap();
            for _ in 0..3 {
                net.advance(std::time::Duration::from_millis(200));
            }
            net.restart(3);
            net.settle();
        }
        let mut expected = names(&client, "org1").await.unwrap();
        expected.push("-bid".into());
        let mut told = names(&client, "org4").await.unwrap();
        expected.sort();
        told.sort();
        assert_eq!(told, expected);
    }
}
