//! Coordination-free calls among honest organisations.

use futures::future::{join_all, try_join_all};
use orderless_client::{Error, Prepared};
use orderless_ledger::{Change, ContractSource, Hash, Json, Proof, limits::MAX_BODY_BYTES, testing::key};
use serde_json::{Value, json};

use crate::world::{World, bid, is_commit, is_endorse, one_more};

#[tokio::test]
async fn a_call_gives_a_proof_that_verifies_offline() {
    let world = World::new(4, 2).await;
    let (client, ann) = (world.client(), world.who("ann@org3"));
    let committed = bid(&client, &ann).await.unwrap();
    let proven = Proof::from_json(&committed.proof().to_json()).unwrap().verify(&client.network()).unwrap();
    assert_eq!((proven.id, proven.client.as_ref()), (committed.id(), Some(ann.client())));
    assert_eq!(committed.receipts().len(), 2);
    assert_eq!(bid(&client.with_certain(true), &ann).await.unwrap().receipts().len(), 3);
    assert_eq!(world.highest(), "2.00");
}

#[tokio::test]
async fn concurrent_calls_of_many_identities_travel_together_and_fail_apart() {
    let world = World::new(4, 2).await;
    let (client, bidders) = (world.client(), ["ann", "bob@org2", "eve@org4"].map(|name| world.who(name)));
    client.schema("auction").await.unwrap();
    let arguments =
        |number| if number == 77 { json!({"auction": "other", "increase": "1"}) } else { one_more() };
    let calls =
        (0..150).map(|number| client.call(&bidders[number % 3], "auction", "bid", arguments(number).into()));
    let results = join_all(calls).await;
    let failed: Vec<_> = (0..150).filter(|&number| results[number].is_err()).collect();
    assert_eq!((failed, world.highest()), (vec![77], json!("50.00")));
    assert!(world.asked(is_endorse).len() < 30 && world.asked(is_commit).len() < 30);
}

#[tokio::test]
async fn the_later_of_two_calls_wins_whichever_is_awaited_first() {
    let world = World::new(4, 2).await;
    let (client, ann) = (world.client(), world.who("ann"));
    let election = json!({"election": "city", "choices": ["a", "b"]});
    client.call(&ann, "voting", "create", election.into()).await.unwrap();
    let vote =
        |choice| client.call(&ann, "voting", "vote", json!({"election": "city", "choice": choice}).into());
    let (first, second) = (vote("a"), vote("b"));
    second.await.unwrap();
    first.await.unwrap();
    let tally = client.query(ann.client(), "voting", "tally", json!({"election": "city"}).into()).await;
    assert_eq!(tally.unwrap().parse::<Value>().unwrap()["counts"], json!({"a": 0, "b": 1}));
}

#[tokio::test]
async fn a_prepared_call_counts_once_from_any_client_and_in_a_later_epoch() {
    let world = World::new(4, 2).await;
    let prepared =
        world.client().prepare(&world.who("ann"), "auction", "bid", one_more().into()).await.unwrap();
    assert!(world.asked(is_commit).is_empty());
    world.amend(Change::SetPolicy { ledger: "auction".into(), quorum: 3, allow_weak_quorum: false }, &[]);
    let (client, bytes) = (world.client(), prepared.to_bytes());
    let stored = Prepared::from_bytes(client.network().id(), &bytes).unwrap();
    for committed in try_join_all([&stored, &stored, &prepared].map(|one| client.submit(one))).await.unwrap()
    {
        assert_eq!(committed.proof().verify(&client.network()).unwrap().id, prepared.id());
    }
    assert_eq!(world.highest(), "1.00");

    assert!(Prepared::from_bytes(&Hash::default(), &bytes).unwrap_err().to_string().contains("network"));
    assert!((0..bytes.len()).all(|end| Prepared::from_bytes(client.network().id(), &bytes[..end]).is_err()));
    let newer = Prepared::from_bytes(client.network().id(), &[&[9], &bytes[1..]].concat());
    assert!(newer.unwrap_err().to_string().contains("format 9"));
}

#[tokio::test]
async fn a_stored_call_that_was_altered_is_rejected() {
    let world = World::new(4, 2).await;
    let client = world.client();
    let mut bytes =
        client.prepare(&world.who("ann"), "auction", "bid", one_more().into()).await.unwrap().to_bytes();
    let in_the_signature = bytes.len() - 30;
    bytes[in_the_signature] ^= 1;
    let altered = Prepared::from_bytes(client.network().id(), &bytes).unwrap();
    assert_eq!(client.submit(&altered).await.unwrap_err().code(), "rejected");
}

#[tokio::test]
async fn a_client_follows_new_policies_keys_ledgers_and_contracts() {
    let world = World::new(4, 2).await;
    let (client, admin) = (world.client(), world.who("admin"));
    bid(&client, &admin).await.unwrap();
    world.amend(Change::SetPolicy { ledger: "auction".into(), quorum: 4, allow_weak_quorum: false }, &[]);
    world.state().net.add_key(0, key("next"));
    let next = Some(key("next").public());
    let rotate = Change::UpdateOrg {
        name: "org1".into(),
        address: None,
        key: next,
        admin_key: None,
        issuer_key: None,
    };
    world.amend(rotate, &[]);
    assert_eq!(bid(&client, &admin).await.unwrap().receipts().len(), 4);

    let contract = |name: &str| ContractSource::Builtin(name.into());
    let (name, owner) = ("more".to_owned(), admin.client().clone());
    world.amend(
        Change::CreateLedger {
            name,
            quorum: 2,
            allow_weak_quorum: false,
            contract: contract("auction"),
            owner,
        },
        &[],
    );
    client.call(&admin, "more", "create", json!({"auction": "lot"}).into()).await.unwrap();
    world.amend(Change::Upgrade { ledger: "more".into(), contract: contract("bank") }, &[]);
    client
        .call(&admin, "more", "deposit", json!({"account": "ann@org1", "amount": "1"}).into())
        .await
        .unwrap();
    assert_eq!(client.network().current().epoch, 4);
}

#[tokio::test]
async fn mistakes_are_refused_with_what_exists() {
    let world = World::new(4, 2).await;
    let (client, ann) = (world.client(), world.who("ann"));
    for (ledger, function, arguments, code, text) in [
        ("auctoin", "bid", one_more().into(), "unknown_ledger", "auction, bank, voting"),
        ("auction", "bdi", one_more().into(), "unknown_function", "bid"),
        ("auction", "highest", one_more().into(), "unknown_function", "is a query"),
        ("auction", "bid", Json("{".into()), "bad_arguments", "auction, increase"),
        ("auction", "bid", Json(" ".repeat(MAX_BODY_BYTES + 1)), "too_large", "limit"),
        ("governance", "amend", Json::default(), "unknown_ledger", "auction"),
    ] {
        let error = client.call(&ann, ledger, function, arguments).await.unwrap_err();
        assert!(matches!(error, Error::Refused(_)) && error.code() == code, "{error:?}");
        assert!(error.to_string().contains(text), "{error}");
    }
    let error =
        client.query_org("org9", ann.client(), "auction", "highest", Json::default()).await.unwrap_err();
    assert!(error.to_string().contains("org1, org2, org3, org4"), "{error}");
    assert!(world.asked(is_commit).is_empty());
}

#[tokio::test]
async fn a_call_finds_the_organisations_that_hold_a_published_value() {
    let world = World::new(4, 2).await;
    let id = {
        let state = &mut *world.state();
        state.settles = false;
        state.net.partition(&[&[2, 3]]);
        let seller = state.net.client("seller");
        let opened = state.net.call(2, &seller, ("auction", "open"), json!({"title": "lamp"})).unwrap();
        let (_, write_set) = opened.transaction.body.open().unwrap();
        write_set.output.parse::<serde_json::Value>().unwrap()["auction"].clone()
    };
    let prefer = [1, 2, 3, 4].map(orderless_ledger::OrgId).into();
    let client = world.client_with(orderless_client::Options {
        prefer,
        timeout: crate::world::PATIENCE,
        ..Default::default()
    });
    let bob = world.who("bob");
    let bid = || client.call(&bob, "auction", "bid", json!({"auction": id, "increase": "1"}).into());
    bid().await.unwrap();
    assert_eq!(
        world.asked(is_endorse)[..2].iter().sum::<usize>(),
        1,
        "the two that lack it were asked first"
    );

    world.state().net.stop(2);
    world.state().net.stop(3);
    assert_eq!(bid().await.unwrap_err().code(), "not_published");
}
