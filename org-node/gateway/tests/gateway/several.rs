//! Sign-in and webhooks, with two gateways on one database.

use std::fs;

use axum::http::StatusCode;
use futures::future::join_all;
use orderless_gateway::Gateway;
use orderless_office::link::{Code, Link};
use orderless_sql::{Database, testing::Server};
use serde_json::{Value, json};

use crate::{
    harness::{Reply, World, eventually, open_gateway, text},
    sign_in::Provider,
    webhooks::Endpoint,
};

const PUBLIC_URL: &str = "https://vote.example.org";

/// In a folder of its own, which has no wallet.
async fn start(world: &World, name: &str, database: &Server, tables: &str) -> Gateway {
    let dir = world.dir.path().join(name);
    fs::create_dir_all(dir.join("org1")).unwrap();
    for file in ["network.json", "org1/issuer.key"] {
        fs::copy(world.dir.path().join(file), dir.join(file)).unwrap();
    }
    fs::write(dir.join("key"), "5a".repeat(32)).unwrap();
    let database = format!("[database]\nurl = '{}'\nkey_file = 'key'", database.url());
    fs::write(dir.join("gateway.toml"), format!("public_url = '{PUBLIC_URL}'\n{database}\n{tables}"))
        .unwrap();
    open_gateway(&dir).await.unwrap()
}

async fn post(world: &World, gateway: &Gateway, token: &str, path: &str, body: Value) -> Reply {
    world.request("POST", &format!("/v1/{path}"), token).to(gateway).body(body.to_string()).send().await
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_sign_in_finishes_at_any_gateway_and_one_at_a_time_sends_a_webhook() {
    let world = World::start(1, "").await;
    let database = Server::start();
    let provider = Provider::start().await;
    let table = format!(
        "[sign_in]\nissuer = '{}'\nclient_id = 'gateway'\nallow = [{{role = 'user'}}]",
        provider.issuer
    );
    let first = start(&world, "first", &database, &table).await;
    let second = start(&world, "second", &database, &table).await;
    let begin = async |gateway: &Gateway, page: &str, claims: Value| {
        let page = json!({"return_to": format!("{PUBLIC_URL}/{page}")});
        provider.answer(&post(&world, gateway, "", "public/sign-in/start", page).await.ok(), claims)
    };
    let mut officer = Vec::new();
    for (here, there, name) in [(&first, &second, "ada"), (&second, &first, "renamed")] {
        let mut returned = begin(here, "", json!({"preferred_username": name})).await;
        returned["return_to"] = format!("{PUBLIC_URL}/").into();
        officer.push(post(&world, there, "", "public/sign-in/finish", returned).await.ok());
    }
    assert_eq!(officer[0]["id"], officer[1]["id"]);
    let token = text(&officer[0]["token"]);

    let draft = json!({"election": "club", "secret": false, "early_close": true, "questions": [{"id": "q", "method": "motion"}]});
    post(&world, &first, token, "elections", draft).await.ok();
    post(&world, &first, token, "elections/club/roll/sign-in", json!({"by": "id"}))
        .await
        .problem(409, "no_sign_in");
    assert_eq!(
        post(&world, &first, token, "elections/club/roll/sign-in", json!({"by": "email"})).await.status,
        204
    );
    let added = post(&world, &second, token, "elections/club/roll/add", json!({"email": "ann@example.org"}))
        .await
        .ok();
    let link: Link = text(&added["link"]).parse().unwrap();
    let release = format!("public/elections/club/links/{}/sign-in", link.key().public());
    let ann = json!({"sub": "2", "email": "ann@example.org", "email_verified": true});
    // What was begun for another page is of no use to a voter.
    let for_console = begin(&second, "", ann.clone()).await;
    post(&world, &first, "", &release, for_console).await.problem(400, "sign_in_failed");
    let released = post(&world, &first, "", &release, begin(&second, "vote", ann).await).await.ok();
    let half: Code = text(&released["second_half"]).parse().unwrap();
    let roll = world.request("GET", "/v1/elections/club/roll", token).to(&first).send().await;
    assert_eq!(roll.ok()["items"][0]["key"], json!(link.code.joined(&half).key("club").public()));
    assert!(!roll.text.contains(half.as_str()));

    first.stop().await;
    second.stop().await;
    let mut endpoint = Endpoint::start().await;
    let table =
        endpoint.table(&world, &format!("as = {}\nevents = ['bid']\nhistory = true", officer[0]["id"]));
    let admin = world.with_auction().await;
    world.bid(&admin, "1").send().await.ok();
    let sender = start(&world, "first", &database, &table).await;
    let taken = endpoint.next().await;
    let other = start(&world, "second", &database, &table).await;
    world.bid(&admin, "2").send().await.ok();
    assert_eq!(taken.answer(StatusCode::OK)["data"]["data"]["increase"], "1.00");
    let unanswered = endpoint.next().await;
    assert_eq!(unanswered.body["data"]["data"]["increase"], "2.00");
    sender.stop().await;
    world.bid(&admin, "3").send().await.ok();
    let repeated = endpoint.next().await;
    assert_eq!((&repeated.id, &repeated.body), (&unanswered.id, &unanswered.body));
    repeated.answer(StatusCode::OK);
    assert_eq!(endpoint.next().await.answer(StatusCode::OK)["data"]["data"]["increase"], "3.00");
    let state = async || world.request("GET", "/v1/webhooks", token).to(&other).send().await.ok();
    eventually(async || (state().await["items"][0]["delivered"] == 3).then_some(())).await;
    other.stop().await;
    world.stop().await;
}

/// A gateway at which everyone can sign in, and its tables.
async fn open_to_all(world: &World, server: &Server, provider: &Provider) -> (Gateway, Database) {
    let issuer = &provider.issuer;
    let table = format!("[sign_in]\nissuer = '{issuer}'\nclient_id = 'gateway'\nallow = [{{role = 'user'}}]");
    let gateway = start(world, "only", server, &table).await;
    (gateway, Database::new(&server.url(), "orderless_gateway", 1).unwrap())
}

async fn sign_in(world: &World, gateway: &Gateway, provider: &Provider, name: &str) -> Reply {
    let page = format!("{PUBLIC_URL}/");
    let started = post(world, gateway, "", "public/sign-in/start", json!({"return_to": page})).await.ok();
    let mut returned = provider.answer(&started, json!({"sub": name, "preferred_username": name}));
    returned["return_to"] = page.into();
    post(world, gateway, "", "public/sign-in/finish", returned).await
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_edited_row_lets_nobody_sign_in_as_another() {
    let world = World::without_nodes(1, "").await;
    let server = Server::start();
    let provider = Provider::start().await;
    let (gateway, tables) = open_to_all(&world, &server, &provider).await;
    let ann = sign_in(&world, &gateway, &provider, "ann").await.ok();
    sign_in(&world, &gateway, &provider, "eve").await.ok();
    let connection = tables.connection().await.unwrap();
    connection.execute("DELETE FROM users WHERE client = $1", &[&text(&ann["id"])]).await.unwrap();
    connection.execute("UPDATE users SET client = $1", &[&text(&ann["id"])]).await.unwrap();
    sign_in(&world, &gateway, &provider, "eve").await.problem(409, "name_taken");
    gateway.stop().await;
    world.stop().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn probes_leave_the_connections_to_the_database_to_other_requests() {
    let world = World::without_nodes(1, "").await;
    let server = Server::start();
    let provider = Provider::start().await;
    let (gateway, tables) = open_to_all(&world, &server, &provider).await;
    let ann = sign_in(&world, &gateway, &provider, "ann").await.ok();
    // Each statement of a probe now keeps its connection, so a few do what a flood would.
    let connection = tables.connection().await.unwrap();
    connection.batch_execute("BEGIN; LOCK setup IN SHARE MODE").await.unwrap();
    for probe in join_all((0..20).map(|_| world.request("GET", "/readyz", "").to(&gateway).send())).await {
        probe.problem(503, "database_unavailable");
    }
    world.request("GET", "/v1/me", text(&ann["token"])).to(&gateway).send().await.ok();
    connection.batch_execute("ROLLBACK").await.unwrap();
    gateway.stop().await;
    world.stop().await;
}
