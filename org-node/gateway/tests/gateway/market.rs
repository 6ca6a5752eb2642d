//! Calls to the market, which a new network has as a private ledger with no auditor.

use std::time::{Duration, SystemTime};

use orderless_client::{Options, Prepared};
use orderless_gateway::Role;
use orderless_ledger::{Proof, Timestamp};
use orderless_sdk::Time;
use redb::{ReadableTable, TableDefinition};
use serde_json::{Value, json};

use crate::harness::{DEADLINE, Reply, World, eventually, text};

const PATIENT: &str = "timeout_seconds = 100";

async fn settle(world: &World, token: &str, key: &str) -> Reply {
    world.request("POST", &format!("/v1/me/keys/{key}/settle?proof=true"), token).send().await
}

#[tokio::test]
async fn a_sealed_bid_is_encrypted_once_and_a_close_gives_the_outcome() {
    let mut world = World::start(4, PATIENT).await;
    let [seller, ann, bob] = ["seller", "ann", "bob"].map(|name| world.token(name, Role::User));
    let terms = json!({"lot": "vase", "start": "10", "kind": "sealed-second", "early_close": true});
    world.commit(&seller, "market/list", terms).await;
    assert_eq!(world.query(&ann, "market/lot?lot=vase").await["stage"], "open");

    let bid = json!({"lot": "vase", "max": "98765.43"});
    let first = world.call(&ann, "market/bid", bid.clone()).key("bid").send().await.ok();
    world.restart_gateway(PATIENT).await;
    assert_eq!(world.call(&ann, "market/bid", bid).key("bid").send().await.ok()["tx"], first["tx"]);
    assert_eq!(settle(&world, &ann, "bid").await.ok()["tx"], first["tx"]);
    let other = world.call(&ann, "market/bid", json!({"lot": "vase", "max": "11"})).key("bid");
    other.send().await.problem(422, "idempotency_key_reused");
    let misdirected = world.call(&ann, "market/late_bid", json!({"lot": "vase", "max": "98765.43"}));
    misdirected.key("late").send().await.problem(409, "not_last_call");
    let stored = std::fs::read(world.dir.path().join("gateway/calls.redb")).unwrap();
    let holds = |words: &str| stored.windows(words.len()).any(|window| window == words.as_bytes());
    assert!(holds(r#""sealed""#) && !holds("98765.43"));
    let low = world.call(&bob, "market/bid", json!({"lot": "vase", "max": "9"}));
    low.send().await.problem(409, "below_start");
    world.commit(&bob, "market/bid", json!({"lot": "vase", "max": "40"})).await;
    assert_eq!(world.query(&bob, "market/lot?lot=vase").await["bids"], 2);

    let close = || world.call(&seller, "market/close?proof=true", json!({"lot": "vase"})).key("close").send();
    for reply in [close().await, close().await, settle(&world, &seller, "close").await] {
        let closed = reply.ok();
        let result = &closed["result"];
        assert_eq!((&result["winner"], &result["price"]), (&json!("ann@org1"), &json!("40.00")));
        let proof = Proof::from_json(&closed["proof"].to_string()).unwrap();
        let orderless_ledger::Claim::Sealed { outcome, .. } = proof.claim else { panic!("{closed}") };
        assert_eq!(outcome.result.unwrap().parse::<Value>().unwrap(), *result);
    }
    world.stop().await;
}

/// Leaves a key as a gateway does that is killed after it has bound the key, and before it has sent the call.
fn rebind(world: &World, committed: &Value, held_back: &Prepared) {
    const CALLS: TableDefinition<[u8; 32], ([u8; 32], &[u8])> = TableDefinition::new("calls");
    let database = redb::Database::open(world.dir.path().join("gateway/calls.redb")).unwrap();
    let transaction = database.begin_write().unwrap();
    let mut calls = transaction.open_table(CALLS).unwrap();
    let network = *world.home().network().id();
    let found = calls.iter().unwrap().map(Result::unwrap).find_map(|(key, bound)| {
        let id = Prepared::from_bytes(&network, bound.value().1).unwrap().id();
        (id.to_string() == text(&committed["tx"])).then(|| (key.value(), bound.value().0))
    });
    let (key, request) = found.unwrap();
    calls.insert(key, (request, held_back.to_bytes().as_slice())).unwrap();
    drop(calls);
    transaction.commit().unwrap();
}

#[tokio::test]
async fn a_bid_that_a_last_call_overtakes_is_made_again_once() {
    let mut world = World::start(1, PATIENT).await;
    let [seller, ann, bob, cat] = ["seller", "ann", "bob", "cat"].map(|name| world.token(name, Role::User));
    let last_call = Time::from(Timestamp::from(SystemTime::now())) + Duration::from_secs(15);
    let closes_at = last_call + Duration::from_secs(3600);
    let terms = json!({"lot": "vase", "start": "10", "closes_at": closes_at, "soft_close_seconds": 3600});
    world.commit(&seller, "market/list", terms).await;
    let bid = |max: &str| json!({"lot": "vase", "max": max});
    let mut held_back = Vec::new();
    for (name, token, max) in [("ann", &ann, "50"), ("bob", &bob, "20")] {
        let committed = world.call(token, "market/bid", bid(max)).key("bid").send().await.ok();
        let identity = world.home().identity(name).unwrap();
        let client =
            world.home().client(&identity, Options { timeout: DEADLINE, ..Options::default() }).unwrap();
        held_back
            .push((committed, client.prepare(&identity, "market", "bid", bid(max).into()).await.unwrap()));
    }
    // Otherwise the contract would refuse the same maximum from its leader.
    world.commit(&seller, "market/strike", json!({"lot": "vase", "bidder": "ann@org1"})).await;
    world.stop_gateway().await;
    held_back.iter().for_each(|(committed, prepared)| rebind(&world, committed, prepared));
    world.restart_gateway(PATIENT).await;
    let sealed = "/v1/ledgers/market/certificate?scope=vase";
    eventually(async || (world.get(&ann, sealed).await.status == 200).then_some(())).await;

    let repeat = |token, max| world.call(token, "market/bid", bid(max)).key("bid").send();
    let (one, other) = tokio::join!(repeat(&ann, "50"), repeat(&ann, "50"));
    let again = one.ok()["tx"].clone();
    assert_ne!(again, held_back[0].1.id().to_string());
    assert_eq!(other.ok()["tx"], again);
    assert_eq!(settle(&world, &ann, "bid").await.ok()["tx"], again);

    // A key that has been settled makes no further call.
    assert!(text(&settle(&world, &bob, "bid").await.problem(409, "late")["detail"]).contains("bid again"));
    repeat(&bob, "20").await.problem(409, "late");

    world.commit(&cat, "market/bid", bid("60")).await;
    world.call(&bob, "market/bid", bid("70")).key("another").send().await.ok();
    let history = world.query(&seller, "market/history?lot=vase").await;
    let late = history["items"].as_array().unwrap().iter().filter(|line| line["kind"] == "late_bid");
    assert_eq!(
        late.map(|line| text(&line["bidder"])).collect::<Vec<_>>(),
        ["ann@org1", "cat@org1", "bob@org1"]
    );
    assert_eq!(world.query(&seller, "market/lot?lot=vase").await["bids"], 5);

    // The history leads a bidder, and nobody else, to the receipt of a bid in the last call.
    assert!(history["items"].as_array().unwrap().iter().all(|line| line["tx"].is_null()));
    let own = world.query(&ann, "market/history?lot=vase").await;
    let mut own = own["items"].as_array().unwrap().iter().filter(|line| line["kind"] == "late_bid");
    assert_eq!(own.next().unwrap()["tx"], again);
    let path = format!("/v1/ledgers/market/transactions/{}/receipt", text(&again));
    let proof = orderless_ledger::Proof::from_json(&world.get(&ann, &path).await.text).unwrap();
    assert_eq!(proof.verify(&world.home().network()).unwrap().client.unwrap().as_str(), "ann@org1");
    world.get(&bob, &path).await.problem(403, "private_ledger");
    world.stop().await;
}

#[tokio::test]
async fn every_route_works_and_none_gives_a_rival_a_maximum_or_a_reserve() {
    let world = World::start(1, PATIENT).await;
    let [seller, ann, eve] = ["seller", "ann", "eve"].map(|name| world.token(name, Role::User));
    let terms = json!({"lot": "vase", "start": "10", "reserve": "87654.32", "early_close": true});
    let listed = world.commit(&seller, "market/list", terms).await;
    let bid = world.commit(&ann, "market/bid", json!({"lot": "vase", "max": "76543.21"})).await;
    world.commit(&eve, "market/bid", json!({"lot": "vase", "max": "20"})).await;
    assert_eq!(world.query(&seller, "market/lot?lot=vase").await["reserve"], "87654.32");
    assert_eq!(world.query(&ann, "market/standing?lot=vase").await["max"], "76543.21");
    assert_eq!(world.get(&eve, "/v1/ledgers/market").await.ok()["private"], true);
    let paths = world.get("", "/openapi.json").await.ok()["paths"].clone();
    for path in
        ["/v1/ledgers/market/calls/bid", "/v1/markets/{ledger}/sales", "/v1/markets/{ledger}/accounts"]
    {
        assert!(paths[path].is_object(), "{path}");
    }

    let at = |path: &str| format!("/v1/ledgers/market/{path}");
    let queries = ["lot?lot=vase", "lots", "open_lots", "standing?lot=vase", "my_bids", "history?lot=vase"];
    let mut allowed = Vec::from(queries.map(|query| at(&format!("queries/{query}"))));
    allowed.push(at(&format!("queries/notices?lot=vase&bids=%5B%22{}%22%5D", text(&bid["tx"]))));
    allowed.extend(
        ["/readyz", "/v1/status", "/v1/ledgers", "/v1/forks", "/v1/markets/market/accounts"]
            .map(String::from),
    );
    let mut others = Vec::from(["blocks", "blocks/1", "blocks/2", "queries/duty?lot=vase"].map(at));
    for tx in [text(&listed["tx"]), text(&bid["tx"])] {
        others.extend(
            [format!("transactions/{tx}"), format!("transactions/{tx}/receipt")].map(|path| at(&path)),
        );
        others.push(at(&format!("certificate?scope=vase&counted={tx}")));
    }
    for is_closed in [false, true] {
        if is_closed {
            let closed = world.commit(&seller, "market/close", json!({"lot": "vase"})).await;
            assert_eq!(closed["result"]["outcome"]["ending"], "reserve_not_met");
            allowed.push(at("certificate?scope=vase"));
        }
        for path in allowed.iter().chain(&others) {
            let reply = world.get(&eve, path).await;
            assert!(
                reply.status == 200 || (others.contains(path) && reply.status < 500),
                "{path}: {reply:?}"
            );
            for secret in ["87654.32", "76543.21"] {
                let in_hex: String = secret.bytes().map(|byte| format!("{byte:02x}")).collect();
                assert!(!reply.text.contains(secret) && !reply.text.contains(&in_hex), "{path}: {reply:?}");
            }
        }
    }
    world.get(&eve, &at("blocks")).await.problem(403, "private_ledger");

    world.commit(&seller, "market/list", json!({"lot": "desk", "start": "10", "settle": true})).await;
    let admin = world.token("admin", Role::User);
    world.commit(&admin, "bank/deposit", json!({"account": "ann@org1", "amount": "50"})).await;
    let locked = world.commit(&ann, "market/lock", json!({"lot": "desk", "amount": "20"})).await;
    assert!(text(&locked["warnings"][0]).contains("bank is open"));
    world.stop().await;
}
