//! Calls, queries and `Idempotency-Key`.

use std::collections::BTreeSet;

use futures::future::join_all;
use orderless_client::Options;
use orderless_gateway::Role;
use orderless_ledger::{Amendment, Change, ContractSource, Network, OrgId, Proof, Receipt};
use orderless_link::files::read_key;
use serde_json::json;

use crate::harness::{DEADLINE, World, eventually, text};

#[tokio::test]
async fn an_election_runs_from_creation_to_a_certificate_that_verifies() {
    let world = World::start(4, "").await;
    let (admin, bob) = (world.token("admin", Role::User), world.token("bob", Role::User));
    let network = Network::from_json(&world.get("", "/v1/network").await.text).unwrap();
    let verified = |file: &str| Proof::from_json(file).unwrap().verify(&network).unwrap();
    let election = json!({"election": "a/b & c"});
    let created =
        world.commit(&admin, "voting/create", json!({"election": "a/b & c", "choices": ["x", "y"]})).await;

    let mut vote = json!(null);
    for (choice, counts) in [("x", json!({"x": 1, "y": 0})), ("y", json!({"x": 0, "y": 1}))] {
        vote = world
            .commit(&bob, "voting/vote?certain=true", json!({"election": "a/b & c", "choice": choice}))
            .await;
        assert_eq!(world.query(&bob, "voting/tally?election=a%2Fb+%26%20c").await["counts"], counts);
    }
    let receipts: Vec<Receipt> = serde_json::from_value(vote["receipts"].clone()).unwrap();
    assert!(receipts.len() >= 3 && receipts.iter().all(|receipt| receipt.verify(&network).is_ok()));
    let (tx, tally) = (text(&vote["tx"]), "/v1/ledgers/voting/queries/tally?election=a%2Fb+%26+c");
    let ask = async |name, value| world.request("GET", tally, &admin).header(name, value).send().await;
    assert_eq!(ask("orderless-after", tx).await.ok()["counts"]["y"], 1);
    // The vote may reach this one only by gossip.
    eventually(async || {
        let answer = ask("orderless-org", "org4").await;
        (answer.status == 200 && answer.ok()["counts"]["y"] == 1).then_some(())
    })
    .await;

    let found = world.get(&admin, &format!("/v1/ledgers/voting/transactions/{tx}")).await.ok();
    assert_eq!((text(&found["status"]), text(&found["entry"]["client"])), ("committed", "bob@org1"));
    let file = world.get(&admin, &format!("/v1/ledgers/voting/transactions/{tx}/receipt")).await;
    assert_eq!(verified(&file.text).client.unwrap().as_str(), "bob@org1");
    let path = format!("/v1/ledgers/voting/transactions/{}", text(&created["tx"]));
    let found = world.get(&admin, &path).await.ok();
    assert_eq!((text(&found["status"]), text(&found["entry"]["kind"])), ("executed", "ordered"));
    assert_eq!(found["entry"]["places"].as_array().unwrap().len(), 4);
    let file = world.get(&bob, &format!("{path}/receipt")).await;
    assert_eq!(verified(&file.text).id.to_string(), text(&created["tx"]));

    let certificate = format!("/v1/ledgers/voting/certificate?scope=a%2Fb+%26+c&counted={tx}");
    world.get(&bob, &certificate).await.problem(404, "not_sealed");
    world.call(&bob, "voting/close", election.clone()).send().await.problem(409, "not_creator");
    let closed = world.commit(&admin, "voting/close?proof=true", election).await;
    assert_eq!(closed["result"], json!({"counts": {"x": 0, "y": 1}, "spoiled": 0, "final": true}));
    for file in [closed["proof"].to_string(), world.get(&bob, &certificate).await.text] {
        assert_eq!(verified(&file).result.unwrap().parse::<serde_json::Value>().unwrap(), closed["result"]);
    }
    let late = world.call(&bob, "voting/vote", json!({"election": "a/b & c", "choice": "x"}));
    late.send().await.problem(409, "closed");
    world.stop().await;
}

#[tokio::test]
async fn bad_requests_get_problems_that_name_the_cause() {
    let world = World::start(1, "limits.body_bytes = 1000").await;
    let admin = world.with_auction().await;
    let (bid, highest) = ("/v1/ledgers/auction/calls/bid", "/v1/ledgers/auction/queries/highest");
    let large = format!("{{\"auction\": \"{}\"}}", "x".repeat(1 << 20));
    let unknown = format!("/v1/ledgers/auction/transactions/{}", "0".repeat(64));
    let cases = [
        ("POST", "/v1/ledgers/action/calls/bid", "{}", 404, "unknown_ledger", "voting, auction, bank"),
        ("POST", "/v1/ledgers/auction/calls/bit", "{}", 404, "unknown_function", "bid"),
        ("POST", "/v1/ledgers/auction/calls/highest", "{}", 404, "unknown_function", "use GET"),
        ("GET", "/v1/ledgers/auction/queries/bid", "", 404, "unknown_function", "use POST"),
        ("GET", bid, "", 405, "method_not_allowed", "POST"),
        ("POST", bid, "auction=lot", 400, "bad_request", "JSON object"),
        ("POST", bid, "{\"auction\": ", 400, "bad_request", "line 1"),
        ("POST", bid, "", 400, "bad_arguments", "auction is missing"),
        ("POST", bid, r#"{"auction": "lot", "increse": "1"}"#, 400, "bad_arguments", "increase"),
        ("POST", bid, r#"{"auction": "lost", "increase": "1"}"#, 409, "unknown_auction", "lot"),
        ("POST", bid, &large, 413, "too_large", "1000 bytes"),
        ("POST", &format!("{bid}?as=eve"), "{}", 400, "bad_request", "proof"),
        ("GET", &format!("{highest}?action=lot"), "", 400, "bad_arguments", "auction"),
        ("GET", "/v1/ledgers/auction/transactions/12", "", 400, "bad_request", "hexadecimal"),
        ("GET", &unknown, "", 404, "not_found", "auction"),
        ("GET", "/v1/ledgers/%ff", "", 400, "bad_request", "UTF-8"),
        ("GET", "/v2", "", 404, "not_found", "openapi.json"),
    ];
    for (method, path, body, status, code, hint) in cases {
        let problem =
            world.request(method, path, &admin).body(body.to_string()).send().await.problem(status, code);
        assert!(text(&problem["detail"]).contains(hint), "{path}: {problem}");
    }
    world.bid(&admin, "1").key(&"k".repeat(256)).send().await.problem(400, "bad_request");
    assert_eq!(world.query(&admin, "auction/highest?auction=lot").await["amount"], "0.00");
    world.stop().await;
}

#[tokio::test]
async fn a_key_makes_one_call_however_often_it_is_sent() {
    let mut world = World::start(1, "").await;
    let (admin, bob) = (world.with_auction().await, world.token("bob", Role::User));
    let replies = join_all((0..16).map(|_| world.bid(&bob, "5").key("one").send())).await;
    let ids: BTreeSet<String> = replies.iter().map(|reply| text(&reply.ok()["tx"]).into()).collect();
    let replayed = replies.iter().filter(|reply| reply.headers.contains_key("idempotency-replayed"));
    assert_eq!((ids.len(), replayed.count()), (1, 15));

    world.restart_gateway("").await;
    let respelt = world.bid(&bob, "5").key("one").body(r#"{ "increase": "5", "auction": "lot" }"#);
    assert!(ids.contains(text(&respelt.send().await.ok()["tx"])));
    world.bid(&bob, "6").key("one").send().await.problem(422, "idempotency_key_reused");
    assert!(!ids.contains(text(&world.bid(&admin, "5").key("one").send().await.ok()["tx"])));
    // A refused call binds no key.
    world.bid(&bob, "0").key("two").send().await.problem(409, "zero_increase");
    world.bid(&bob, "2").key("two").send().await.ok();

    world.commit(&admin, "auction/close", json!({"auction": "lot"})).await;
    assert!(ids.contains(text(&world.bid(&bob, "5").key("one").send().await.ok()["tx"])));
    assert_eq!(world.query(&bob, "auction/standing?auction=lot").await["amount"], "7.00");
    world.stop().await;
}

#[tokio::test]
async fn settling_a_key_completes_its_call_or_keeps_it_from_ever_being_made() {
    let mut world = World::start(1, "").await;
    let admin = world.with_auction().await;
    let bob = world.token("bob", Role::User);
    let settle = |world: &World, token: &str, key: &str| {
        world.request("POST", &format!("/v1/me/keys/{key}/settle?proof=true"), token).send()
    };
    let made = world.bid(&bob, "5").key("made").send().await.ok();
    let settled = settle(&world, &bob, "made").await.ok();
    assert_eq!(settled["tx"], made["tx"]);
    assert!(settled["proof"].is_object());
    settle(&world, &admin, "made").await.problem(409, "idempotency_key_withdrawn");
    settle(&world, &bob, &"k".repeat(256)).await.problem(400, "bad_request");

    settle(&world, &bob, "slow").await.problem(409, "idempotency_key_withdrawn");
    world.restart_gateway("").await;
    world.bid(&bob, "100").key("slow").send().await.problem(409, "idempotency_key_withdrawn");
    settle(&world, &bob, "slow").await.problem(409, "idempotency_key_withdrawn");

    let mut expected = 5;
    for key in ["a", "b", "c", "d", "e", "f"] {
        let (sent, settled) = tokio::join!(world.bid(&bob, "1").key(key).send(), settle(&world, &bob, key));
        assert_eq!(sent.status, settled.status);
        expected += u32::from(sent.status == 200);
    }
    assert_eq!(world.query(&bob, "auction/standing?auction=lot").await["amount"], format!("{expected}.00"));
    world.stop().await;
}

#[tokio::test]
async fn a_withdrawal_that_timed_out_and_is_sent_again_counts_once() {
    let mut world = World::start(4, "").await;
    let admin = world.token("admin", Role::User);
    world
        .commit(&admin, "bank/deposit?certain=true", json!({"account": "admin@org1", "amount": "100"}))
        .await;
    world.stop_node(3).await;
    world.stop_node(4).await;
    world.restart_gateway("timeout_seconds = 2").await;
    let withdraw =
        |world: &World| world.call(&admin, "bank/withdraw", json!({"amount": "30"})).key("w").send();
    let unknown = eventually(async || Some(withdraw(&world).await).filter(|reply| reply.status != 503)).await;
    let unknown = unknown.problem(504, "outcome_unknown");

    world.restart_gateway("timeout_seconds = 100").await;
    world.start_node(3).await;
    world.start_node(4).await;
    for _ in 0..2 {
        assert_eq!(withdraw(&world).await.ok()["tx"], unknown["tx"]);
    }
    assert_eq!(world.query(&admin, "bank/balance?account=admin@org1").await["amount"], "70.00");
    world.stop().await;
}

#[tokio::test]
async fn a_ledger_that_is_created_later_is_served_and_described() {
    let world = World::start(1, "").await;
    let (admin, home) = (world.token("admin", Role::User), world.home());
    world.get(&admin, "/v1/ledgers/art").await.problem(404, "unknown_ledger");
    let (network, session) = (home.network(), home.session().unwrap());
    let (contract, owner) = (ContractSource::Builtin("auction".into()), session.client().clone());
    let change =
        Change::CreateLedger { name: "art".into(), quorum: 1, allow_weak_quorum: false, contract, owner };
    let mut amendment = Amendment::propose(network.id(), network.current(), change);
    amendment.approve(network.id(), OrgId(1), &read_key(&home.dir().join("org1/admin.key")).unwrap());
    let client = home.client(&session, Options::default()).unwrap();
    client.amend(&session, &amendment, Default::default()).await.unwrap();

    world.commit(&admin, "art/create", json!({"auction": "vase"})).await;
    let document = world.get("", "/openapi.json").await.ok();
    let body = &document["paths"]["/v1/ledgers/art/calls/bid"]["post"]["requestBody"];
    assert_eq!(body["content"]["application/json"]["schema"]["required"], json!(["auction", "increase"]));
    assert_eq!(world.get(&admin, "/v1/ledgers/art").await.ok()["builtin"], "auction");

    world.stop().await;
}

#[tokio::test]
async fn a_transfer_checks_its_payee_and_spends_more_deposits_than_one_call_carries() {
    let world = World::start(1, "timeout_seconds = 110").await;
    let admin = world.token("admin", Role::User);
    let home = world.home();
    let issuer = home.session().unwrap();
    let client = home.client(&issuer, Options { timeout: DEADLINE, ..Options::default() }).unwrap();
    let deposit =
        |_| client.call(&issuer, "bank", "deposit", json!({"account": "admin@org1", "amount": 1}).into());
    futures::future::try_join_all((0..1100).map(deposit)).await.unwrap();

    let transfer = |to: &str| world.call(&admin, "bank/transfer", json!({"to": to, "amount": 1099}));
    transfer("bob@org9").send().await.problem(409, "unknown_org");
    let paid = transfer("bob@org1").key("rent").send().await.ok();
    assert!(paid["warnings"][0].as_str().unwrap().contains("bob@org1 has never been seen"));
    assert_eq!(transfer("bob@org1").key("rent").send().await.ok()["tx"], paid["tx"]);
    assert_eq!(world.query(&admin, "bank/balance").await["amount"], "1.00");
    world.stop().await;
}

#[tokio::test]
async fn a_call_is_answered_and_counted_alike_whether_or_not_its_path_has_escapes() {
    let world = World::start(2, r#"cors_origins = ["https://app.example"]"#).await;
    let admin = world.with_auction().await;
    let bid = json!({"auction": "lot", "increase": "1"});
    let cases = [
        (200, admin.as_str(), "", bid.clone()),
        (401, "wrong", "", bid.clone()),
        (400, admin.as_str(), "?nonsense=1", bid.clone()),
        (400, admin.as_str(), "", json!([])),
    ];
    for (status, token, query, arguments) in cases {
        let mut headers = Vec::new();
        for function in ["bid", "%62id"] {
            let call = world.call(token, &format!("auction/{function}{query}"), arguments.clone());
            let mut reply = call.header("origin", "https://app.example").send().await;
            assert_eq!(reply.status, status, "{reply:?}");
            reply.headers.remove("date");
            assert!(reply.headers.remove("orderless-time").is_some());
            assert_eq!(reply.headers.remove("content-length").unwrap(), reply.text.len().to_string());
            headers.push(reply.headers);
        }
        assert_eq!(headers[0], headers[1]);
        assert_eq!(headers[0]["access-control-allow-origin"], "https://app.example");
    }
    let counted = r#"requests_total{route="/v1/ledgers/{ledger}/calls/{function}",status="400"} 4"#;
    assert!(world.get("", "/metrics").await.text.contains(counted));
}
