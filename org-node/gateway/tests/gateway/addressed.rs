//! Events that are addressed to one client, through the gateway and the Rust client.

use std::sync::Arc;

use orderless_client::Options;
use orderless_gateway::Role;
use orderless_ledger::{
    Access, Change, Format, ReadPolicy, Refusal, Runtime,
    abi::{Contract, FunctionKind, Host, Invocation, Schema, WriteSet},
};
use orderless_node::Contracts;
use serde_json::{Value, json};
use tokio::time::timeout;

use crate::{
    harness::{DEADLINE, World, eventually, text},
    subscriber::Subscriber,
};

/// The standard contracts, but each event of a coordination-free call comes first for its caller, and then for all.
pub struct Addressing;

impl Runtime for Addressing {
    fn builtin(&self, format: Format, name: &str) -> Option<Arc<dyn Contract>> {
        Some(Arc::new(Twice(Contracts::standard().builtin(format, name)?)))
    }

    fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String> {
        Contracts::standard().compile(module)
    }
}

struct Twice(Arc<dyn Contract>);

impl Contract for Twice {
    fn schema(&self) -> &Schema {
        self.0.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let mut write_set = self.0.invoke(invocation, host)?;
        if let (FunctionKind::Call, Some(event)) = (invocation.kind, write_set.events.first()) {
            write_set.events.insert(0, event.clone().addressed_to(&invocation.client));
        }
        Ok(write_set)
    }
}

/// With the auction `lot`, and tokens of ann, bob and the auditor.
async fn world() -> (World, [String; 3]) {
    let world = World::running(Arc::new(Addressing)).await;
    world.with_auction().await;
    let tokens = ["ann", "bob", "auditor"].map(|name| world.token(name, Role::User));
    (world, tokens)
}

pub async fn set_access(world: &World, token: &str, read: ReadPolicy, auditor: &str) {
    let auditors = vec![auditor.parse().unwrap()];
    world.enact(Change::SetAccess(Access { read, auditors, ..Access::open("auction") })).await;
    let is_private = read == ReadPolicy::Private;
    eventually(async || {
        (world.get(token, "/v1/ledgers/auction").await.ok()["private"] == is_private).then_some(())
    })
    .await;
}

async fn next(subscriber: &mut Subscriber) -> Value {
    timeout(DEADLINE, subscriber.next()).await.unwrap().unwrap()
}

/// The next bids, each as its increase and its addressee. They are sorted, since an addressed one may come later.
async fn bids(subscriber: &mut Subscriber, count: usize) -> Vec<String> {
    let mut bids = Vec::new();
    while bids.len() < count {
        let event = next(subscriber).await;
        if event["name"] == "bid" {
            bids.push(format!(
                "{} {}",
                text(&event["data"]["increase"]),
                event["to"].as_str().unwrap_or("all")
            ));
        }
    }
    bids.sort();
    bids
}

#[tokio::test]
async fn on_an_open_ledger_all_read_an_addressed_event_with_its_addressee_and_time() {
    let (world, [ann, bob, _]) = world().await;
    let bid = world.bid(&ann, "1").send().await.ok();
    let mut subscriber = Subscriber::new(&world, &bob, "0").await;
    assert!(text(&next(&mut subscriber).await["time"]).ends_with('Z'));
    let event = next(&mut subscriber).await;
    let data = json!({"auction": "lot", "increase": "1.00"});
    assert_eq!((&event["to"], &event["data"]), (&json!("ann@org1"), &data));

    let found = world.get(&bob, &format!("/v1/ledgers/auction/transactions/{}", text(&bid["tx"]))).await.ok();
    assert_eq!(found["entry"]["events"][0], json!({"name": "bid", "data": data, "to": "ann@org1"}));
    let time: jiff::Timestamp = text(&event["time"]).parse().unwrap();
    assert_eq!(found["entry"]["time"], time.as_microsecond());
    world.stop().await;
}

#[tokio::test]
async fn a_gateway_that_is_no_auditor_gives_each_user_its_own_events_live_replayed_and_resumed() {
    let (mut world, [ann, bob, auditor]) = world().await;
    set_access(&world, &ann, ReadPolicy::Private, "auditor@org1").await;
    let mut live = Subscriber::new(&world, &ann, "").await;
    world.bid(&ann, "1").send().await.ok();
    world.bid(&bob, "2").send().await.ok();
    assert_eq!(bids(&mut live, 3).await, ["1.00 all", "1.00 ann@org1", "2.00 all"]);

    // Bob's stream starts at the present, although nobody has fetched his earlier event yet.
    let mut present = Subscriber::new(&world, &bob, "").await;
    world.bid(&bob, "3").send().await.ok();
    assert_eq!(bids(&mut present, 2).await, ["3.00 all", "3.00 bob@org1"]);

    world.restart_gateway("timeout_seconds = 100").await;
    world.bid(&ann, "4").send().await.ok();
    let mut resumed = Subscriber::new(&world, &ann, &live.last_id).await;
    assert_eq!(bids(&mut resumed, 3).await, ["3.00 all", "4.00 all", "4.00 ann@org1"]);

    world.bid(&world.token("cat", Role::User), "5").send().await.ok();
    let all = bids(&mut Subscriber::new(&world, &auditor, "0").await, 10).await;
    assert_eq!(all[8..], ["5.00 all", "5.00 cat@org1"]);
    let replayed = bids(&mut Subscriber::new(&world, &bob, "0").await, 7).await;
    assert_eq!(
        replayed.iter().filter(|bid| !bid.ends_with("all")).collect::<Vec<_>>(),
        ["2.00 bob@org1", "3.00 bob@org1"]
    );
    world.stop().await;
}

#[tokio::test]
async fn a_gateway_that_is_an_auditor_keeps_an_addressed_event_from_other_users() {
    let (world, [ann, bob, _]) = world().await;
    set_access(&world, &ann, ReadPolicy::Private, "orderless-gateway@org1").await;
    world.bid(&ann, "1").send().await.ok();
    let mut subscriber = Subscriber::new(&world, &bob, "0").await;
    next(&mut subscriber).await;
    let event = next(&mut subscriber).await;
    assert_eq!((event.get("to"), event.get("client")), (None, None));
    assert_eq!(text(&event["time"]).len(), "2030-01-31T17:00:00Z".len());
    assert_eq!(bids(&mut Subscriber::new(&world, &ann, "0").await, 2).await, ["1.00 all", "1.00 ann@org1"]);
    world.stop().await;
}

#[tokio::test]
async fn what_was_hidden_follows_when_the_ledger_is_opened_and_cursors_keep_their_places() {
    let (world, [ann, bob, _]) = world().await;
    set_access(&world, &ann, ReadPolicy::Private, "auditor@org1").await;
    world.bid(&ann, "1").send().await.ok();
    let mut subscriber = Subscriber::new(&world, &bob, "0").await;
    assert_eq!(bids(&mut subscriber, 1).await, ["1.00 all"]);

    let identity = world.home().enrol("org1", ["bob"]).unwrap().remove(0);
    let client = world.home().client(&identity, Options { timeout: DEADLINE, ..Options::default() }).unwrap();
    let start = client.earliest("auction").await.unwrap();
    let emitted = async |count| {
        eventually(async || {
            Some(client.emitted("auction", start).await.unwrap().0).filter(|all| all.len() == count)
        })
        .await
    };
    let private = emitted(2).await;
    assert_eq!((&private[1].to, private[1].time.0 % 1_000_000), (&None, 0));

    set_access(&world, &ann, ReadPolicy::Open, "auditor@org1").await;
    assert_eq!(bids(&mut subscriber, 1).await, ["1.00 ann@org1"]);
    let open = emitted(3).await;
    assert_eq!(open[1].to, Some("ann@org1".parse().unwrap()));
    assert_eq!(open[1].event, open[2].event);
    assert_eq!(open[2].cursor, private[1].cursor);
    world.stop().await;
}
