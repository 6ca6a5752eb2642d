//! Calls that carry another ledger's transactions, or call another ledger.

use std::sync::Arc;

use orderless_client::{Client, Identity};
use orderless_ledger::{
    Access, CallBody, Change, Checking, ReadPolicy, Refusal, Sender,
    abi::{Contract, Host, HostCall, Invocation, Schema, WriteSet},
    wire::{Request, Response},
};
use serde_json::json;

use crate::world::{World, lot};

/// An auction whose `close` names queries for attachments.
struct Attaching(Schema, Arc<dyn Contract>);

impl Contract for Attaching {
    fn schema(&self) -> &Schema {
        &self.0
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        self.1.invoke(invocation, host)
    }
}

async fn world_attaching(queries: &str) -> World {
    let auction = orderless_auction::contract();
    let mut schema = auction.schema().clone();
    let close = schema.functions.iter_mut().find(|function| function.name == "close").unwrap();
    close.attach = Some(queries.into());
    World::with_auction(4, 2, Arc::new(Attaching(schema, auction))).await
}

async fn deposit(client: &Client, admin: &Identity) {
    let arguments = json!({"account": admin.client(), "amount": "5"}).into();
    client.call(admin, "bank", "deposit", arguments).await.unwrap();
}

/// The ordered calls that were sent, each with how many transactions it carried.
fn ordered(world: &World) -> Vec<(String, usize)> {
    let mut sent = Vec::new();
    for (_, request) in &world.state().requests {
        let Request::Order { calls, .. } = request else { continue };
        for CallBody { ledger, function, attachments, .. } in calls.iter().map(|call| &call.body) {
            let call = (format!("{ledger}.{function}"), attachments.len());
            if !sent.contains(&call) {
                sent.push(call);
            }
        }
    }
    sent
}

#[tokio::test]
async fn the_last_bundle_that_is_not_empty_rides_in_the_call_and_earlier_ones_go_ahead() {
    // `highest` lists no ids.
    for (queries, expected) in [
        ("bank.unagreed_deposits,highest", vec![("auction.close".to_owned(), 1)]),
        (
            "bank.unagreed_deposits,bank.unagreed_deposits",
            vec![("bank.@attach".into(), 1), ("auction.close".into(), 1)],
        ),
    ] {
        let world = world_attaching(queries).await;
        world.amend(Change::SetAccess(Access { read: ReadPolicy::Private, ..Access::open("bank") }), &[]);
        let client = world.client();
        let admin = world.who("admin");
        deposit(&client, &admin).await;
        client.call(&admin, "auction", "close", lot().into()).await.unwrap();
        assert_eq!(ordered(&world), expected);
        let unagreed =
            client.query(admin.client(), "bank", "unagreed_deposits", json!({}).into()).await.unwrap();
        assert_eq!(unagreed.as_str(), "[]");
    }
}

#[tokio::test]
async fn an_ordered_call_is_proven_later_past_a_liar_and_only_to_those_who_may_read_what_it_carries() {
    let world = world_attaching("bank.unagreed_deposits").await;
    let admin = world.who("admin");
    deposit(&world.client(), &admin).await;
    let id = world.client().call(&admin, "auction", "close", lot().into()).await.unwrap().id();
    world.alter(0, |response| {
        if let Response::Call(Some(call)) = response {
            call.function = "create".into();
        }
    });
    let client = world.client();
    let proven = client.proof("auction", id).await.unwrap().verify(&client.network()).unwrap();
    assert_eq!((proven.id, proven.client.as_ref()), (id, Some(admin.client())));

    world.amend(Change::SetAccess(Access { read: ReadPolicy::Private, ..Access::open("bank") }), &[]);
    let net = &world.state().net;
    for (name, is_given) in [("admin", true), ("bob", false)] {
        let sender = Sender::Client(net.client(name).certificate);
        let request = Request::Call { ledger: "auction".into(), id };
        match net.org(1).answer_to(&sender, request, net.now, Checking::Singly).unwrap() {
            Response::Call(call) => assert!(is_given && call.is_some()),
            Response::Refused(refusal) => assert!(!is_given && refusal.code == Refusal::PRIVATE_LEDGER),
            other => panic!("{other:?}"),
        }
    }
}

#[tokio::test]
async fn a_ledger_or_query_that_is_not_there_is_named_with_the_function_that_wants_it() {
    for (query, code, cause) in [
        ("till.deposits", Refusal::UNKNOWN_LEDGER, "there is no ledger"),
        ("bank.deposits", Refusal::UNKNOWN_FUNCTION, "bank has no function"),
        ("bank.withdraw", Refusal::UNKNOWN_FUNCTION, "withdraw is not a query"),
    ] {
        let world = world_attaching(query).await;
        let error =
            world.client().call(&world.who("admin"), "auction", "close", lot().into()).await.unwrap_err();
        assert_eq!(error.code(), code);
        let expected = format!("auction.close attaches what {query} lists, but {cause}");
        assert!(error.to_string().starts_with(&expected), "{error}");
        assert_eq!(ordered(&world), []);
    }
}

/// An auction whose ordered and seal functions each create an election.
struct Calling(Arc<dyn Contract>);

impl Contract for Calling {
    fn schema(&self) -> &Schema {
        self.0.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let arguments = json!({"election": invocation.function, "choices": ["a", "b"]}).into();
        host.call(HostCall::Invoke { ledger: "voting".into(), function: "create".into(), arguments })?;
        self.0.invoke(invocation, host)
    }
}

#[tokio::test]
async fn a_query_waits_for_what_a_close_and_its_seal_did_on_another_ledger() {
    let world = World::with_auction(4, 2, Arc::new(Calling(orderless_auction::contract()))).await;
    let client = world.client();
    let admin = world.who("admin");
    client.call(&admin, "auction", "close", lot().into()).await.unwrap();
    client.query(admin.client(), "voting", "elections", json!({}).into()).await.unwrap();
    // One election each from the auction's creation, its close and its seal.
    let waits = |request: &Request| matches!(request, Request::Query { ledger, version: 3, .. } if ledger == "voting");
    assert!(!world.asked(waits).is_empty());
}

#[tokio::test]
async fn a_call_by_a_ledger_has_events_and_no_receipt_file() {
    let world = World::with_auction(4, 2, Arc::new(Calling(orderless_auction::contract()))).await;
    let client = world.client();
    let blocks = client.explore_events("org1", "voting", 0, 9, false).await.unwrap();
    assert_eq!(client.proof("voting", blocks[0].entries[0].id).await.unwrap_err().code(), "no_proof");
}
