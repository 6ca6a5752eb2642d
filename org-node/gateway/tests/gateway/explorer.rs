//! Listings, blocks, status and the evidence of faults.

use orderless_client::Options;
use orderless_gateway::Role;
use orderless_ledger::{Body, Bundle, Json, Proposal, Transaction, abi::WriteSet, encode, wire::Request};
use serde_json::{Value, json};

use crate::harness::{World, eventually, text};

fn column(page: &Value, field: &str) -> Vec<Value> {
    page["items"].as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[tokio::test]
async fn pages_neither_repeat_nor_skip_while_writes_go_on() {
    let world = World::start(1, "").await;
    let admin = world.with_auction().await;
    let names: Vec<String> = (10..30).map(|number| format!("m{number}")).collect();
    for name in &names {
        world.bid(&world.token(name, Role::User), "1").send().await.ok();
    }
    let (mut heights, mut query) = (Vec::new(), String::new());
    let (mut bidders, mut after) = (Vec::new(), String::new());
    for round in 0..3 {
        let page = world.get(&admin, &format!("/v1/ledgers/auction/blocks?limit=7{query}")).await.ok();
        heights.extend(column(&page, "height"));
        query = format!("&before={}", page["next"]);
        let page = world.query(&admin, &format!("auction/bids?auction=lot&limit=7{after}")).await;
        bidders.extend(column(&page, "bidder"));
        after = format!("&after={}", page["next"].as_str().unwrap_or("none"));
        world.bid(&world.token(&format!("a{round}"), Role::User), "1").send().await.ok();
    }
    assert_eq!((query.as_str(), after.as_str()), ("&before=null", "&after=none"));
    assert_eq!(heights, (1..=21).rev().collect::<Vec<_>>());
    assert_eq!(bidders, names.iter().map(|name| format!("{name}@org1")).collect::<Vec<_>>());

    let page = world.get(&admin, "/v1/ledgers/auction/blocks?after=2&limit=20&org=org1").await.ok();
    assert_eq!((column(&page, "height"), &page["next"]), ((3..=22).map(Value::from).collect(), &json!(22)));
    assert_eq!(column(&page, "previous")[1..], column(&page, "hash")[..19]);
    for empty in [format!("after={}", u64::MAX), "before=0".into()] {
        assert_eq!(
            world.get(&admin, &format!("/v1/ledgers/auction/blocks?{empty}")).await.ok()["items"],
            json!([])
        );
    }
    let entry = &world.get(&admin, "/v1/ledgers/auction/blocks/2").await.ok()["entries"][0];
    assert_eq!((text(&entry["client"]), &entry["arguments"]["auction"]), ("m10@org1", &json!("lot")));
    for missing in ["blocks/0", "blocks/99", "blocks?org=org9"] {
        world.get(&admin, &format!("/v1/ledgers/auction/{missing}")).await.problem(404, "not_found");
    }
    world.stop().await;
}

#[tokio::test]
async fn a_search_says_how_far_it_looked_and_goes_on_from_there() {
    let world = World::start(1, "").await;
    let admin = world.with_auction().await;
    let ann = world.token("Ann", Role::User);
    // Sent at once, so that blocks hold several and pages end inside them.
    let bids = futures::future::join_all((0..12).map(|_| world.bid(&ann, "1").send())).await;
    let mut ids: Vec<String> = bids.iter().map(|bid| text(&bid.ok()["tx"]).to_owned()).collect();
    for _ in 0..17 {
        world.bid(&admin, "1").send().await.ok();
    }
    let search = async |query: &str| world.get(&admin, &format!("/v1/ledgers/auction/search?{query}")).await;
    let follow = async |query: &str| {
        let mut found = Vec::new();
        let mut from = String::new();
        loop {
            let page = search(&format!("{query}&limit=5{from}")).await.ok();
            found.extend(column(&page, "entry").iter().map(|entry| text(&entry["id"]).to_owned()));
            let Some(next) = page["next"].as_str() else { return found };
            from = format!("&from={next}");
        }
    };
    let mut newest_first = follow("q=ann").await;
    newest_first.reverse();
    assert_eq!(newest_first, follow("q=ANN@org1&forward=true").await);
    newest_first.sort();
    ids.sort();
    assert_eq!(newest_first, ids);
    assert_eq!(follow("q=auction.bid").await.len(), 29);
    assert_eq!(follow("kind=ordered").await.len(), 1);
    assert_eq!(follow(&format!("q={}", &ids[0][..10])).await, ids[..1]);

    let hash = world.get(&admin, "/v1/ledgers/auction/blocks/2").await.ok()["hash"].take();
    let page = search(&format!("q={}", &text(&hash)[..10])).await.ok();
    assert_eq!(page["items"], json!([{"height": 2, "hash": hash, "entry": null}]));
    assert_eq!(page["searched"], json!({"lowest": 1, "highest": page["height"]}));
    let page = search("q=bid&limit=2").await.ok();
    assert_eq!(page["searched"]["lowest"], page["items"][1]["height"]);
    for beyond in ["from=0".into(), format!("from={}&forward=true", u64::MAX)] {
        let page = search(&beyond).await.ok();
        assert!(page["searched"].is_null() && page["next"].is_null(), "{page}");
    }
    for wrong in ["from=x", "from=1.", "kind=vote"] {
        search(wrong).await.problem(400, "bad_request");
    }
    world.stop().await;
}

#[tokio::test]
async fn an_application_revokes_only_its_own_users_and_only_with_the_administrators_key() {
    let world = World::start(1, "").await;
    let shop = world.token("shop", Role::Application);
    let rival = world.token("rival", Role::Application);
    let enrol =
        async || world.request("POST", "/v1/identities", &shop).body(r#"{"name": "ann"}"#).send().await.ok();
    let first = enrol().await;
    let second = enrol().await;
    let ann = async || world.get(&shop, "/v1/identities?details=true").await.ok()["details"][0].take();
    let before = ann().await;
    assert_eq!([&before["token_count"], &before["revoked"]], [&json!(2), &json!(false)]);

    let oldest = format!("/v1/identities/ann@org1/tokens/{}", text(&before["tokens"][1]["id"]));
    world.request("DELETE", &oldest, &rival).send().await.problem(404, "not_found");
    assert_eq!(world.request("DELETE", &oldest, &shop).send().await.ok()["revoked"], 1);
    world.get(text(&first["token"]), "/v1/me").await.problem(401, "unauthorized");
    world.get(text(&second["token"]), "/v1/me").await.ok();

    let revoke =
        async |token: &str| world.request("POST", "/v1/identities/ann@org1/revocation", token).send().await;
    revoke(&rival).await.problem(404, "not_found");
    revoke(text(&second["token"])).await.problem(403, "forbidden");
    let key = world.home().dir().join("org1/admin.key");
    std::fs::rename(&key, key.with_extension("away")).unwrap();
    assert_eq!(ann().await["revocable"], false);
    revoke(&shop).await.problem(403, "forbidden");
    std::fs::rename(key.with_extension("away"), &key).unwrap();
    revoke(&shop).await.ok();
    assert_eq!(ann().await["revoked"], true);
    world.stop().await;
}

#[tokio::test]
async fn a_rejection_is_shown_with_its_reason() {
    let world = World::start(1, "").await;
    let (admin, home) = (world.token("admin", Role::User), world.home());
    let (network, session) = (home.network(), home.session().unwrap());
    let certificate = session.credential().certificate.clone();
    let proposal = Proposal {
        epoch: 0,
        ledger: "auction".into(),
        contract_version: 1,
        function: "bid".into(),
        arguments: Json::default(),
        certificate: certificate.id(network.id()),
        clock: certificate.issued,
    };
    let body = Body::new(network.id(), &proposal, &encode(&WriteSet::default()));
    let mut bundle = Bundle::pack([&Transaction::sign(body, Vec::new(), &session.credential().secret)]);
    bundle.certificates.push(certificate);
    let client = home.client(&session, Options::default()).unwrap();
    client.ask("org1", &Request::Commit { ledger: "auction".into(), bundle }).await.unwrap();

    let block = &world.get(&admin, "/v1/ledgers/auction/blocks").await.ok()["items"][0];
    assert_eq!(
        (&block["rejected"], text(&block["entries"][0]["refusal"]["code"])),
        (&json!(1), "under_endorsed")
    );
    assert_eq!(world.get(&admin, "/v1/forks").await.ok(), json!({"items": []}));
    world.stop().await;
}

#[tokio::test]
async fn status_and_readiness_follow_the_organisations() {
    let mut world = World::without_nodes(2, "").await;
    let admin = world.token("admin", Role::User);
    assert_eq!(world.get("", "/healthz").await.status, 200);
    world.get("", "/readyz").await.problem(503, "unavailable");
    world.start_node(2).await;
    let status = async |world: &World| world.get(&admin, "/v1/status").await.ok();
    let half =
        eventually(async || Some(status(&world).await).filter(|it| it["orgs"][1]["error"].is_null())).await;
    assert!(half["orgs"][0]["error"].is_string() && half["converged"] == false, "{half}");
    assert_eq!(world.get(&admin, "/v1/ledgers/governance/blocks").await.ok()["org"], "org2");
    world.start_node(1).await;
    eventually(async || (status(&world).await["converged"] == true).then_some(())).await;
    eventually(async || (world.get("", "/readyz").await.status == 200).then_some(())).await;
    world.stop().await;
}
