//! Who gets in: tokens, applications and their users, origins, and limits.

use std::time::Duration;

use orderless_gateway::{Role, Tokens};
use serde_json::{Value, json};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time::timeout,
};

use crate::harness::{DEADLINE, Reply, World, eventually, text};

async fn enrol(world: &World, token: &str, body: Value) -> Reply {
    world.request("POST", "/v1/identities", token).body(body.to_string()).send().await
}

#[tokio::test]
async fn every_route_that_is_not_described_as_public_needs_a_token() {
    let world = World::start(1, "").await;
    let (document, mut public) = (world.get("", "/openapi.json").await.ok(), Vec::new());
    for (path, methods) in document["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            for token in ["", "orderless_wrong"] {
                let reply =
                    world.request(&method.to_uppercase(), &path.replace(['{', '}'], ""), token).send().await;
                if path.starts_with("/v1/public/") {
                    // The path names no election that exists.
                    assert_eq!(operation["security"], json!([]));
                    assert_ne!(reply.status, 401);
                } else if operation["security"] == json!([]) {
                    assert_eq!(reply.status, 200);
                    public.push(path.as_str());
                } else {
                    reply.problem(401, "unauthorized");
                    assert_eq!(reply.headers["www-authenticate"], "Bearer");
                }
            }
        }
    }
    public.dedup();
    assert_eq!(public, ["/v1/network", "/healthz", "/readyz", "/metrics"]);
    world.stop().await;
}

#[tokio::test]
async fn a_token_ends_by_revocation_or_expiry() {
    let world = World::without_nodes(1, "").await;
    let tokens = Tokens::open(&world.dir).unwrap();
    let [first, second] = [(); 2].map(|()| world.token("bob", Role::User));
    assert_eq!(world.get(&first, "/v1/me").await.ok()["id"], "bob@org1");
    tokens.revoke(|grant| grant.is_for(&first)).unwrap();
    world.get(&first, "/v1/me").await.problem(401, "unauthorized");
    assert_eq!(world.request("DELETE", "/v1/me/token", &second).send().await.status, 204);
    world.get(&second, "/v1/me").await.problem(401, "unauthorized");

    let brief = tokens.issue(&["bob@org1".parse().unwrap()], Role::User, Duration::from_secs(1)).unwrap();
    eventually(async || (world.get(&brief[0].token, "/v1/me").await.status == 401).then_some(())).await;
    world.stop().await;
}

#[tokio::test]
async fn every_spelling_of_a_name_is_one_user_also_on_a_roll() {
    let world = World::start(1, "").await;
    let shop = world.token("shop", Role::Application);
    let first = enrol(&world, &shop, json!({"name": "Zoe\u{308}"})).await.ok();
    assert_eq!((text(&first["id"]), first.get("warnings")), ("Zo\u{eb}@org1", None));
    let again = enrol(&world, &shop, json!({"name": "Zo\u{eb}\u{200b}"})).await;
    assert_eq!((again.status, &again.ok()["id"]), (200, &first["id"]));
    enrol(&world, &shop, json!({"name": "ad\u{ad}min"})).await.problem(409, "name_taken");
    let other = enrol(&world, &shop, json!({"name": "zo\u{eb}"})).await.ok();
    assert!(text(&other["warnings"][0]).contains("another client than Zo\u{eb}@org1"));

    let terms = json!({"election": "city", "choices": ["a"], "roll": ["Zoe\u{308}@org1"]});
    world.commit(&shop, "voting/create", terms).await;
    world.commit(text(&first["token"]), "voting/vote", json!({"election": "city", "choice": "a"})).await;
    let ballot = world.query(&shop, "voting/ballot?election=city&voter=Zoe%CC%88@org1").await;
    assert_eq!(ballot["choice"], "a");
    world.stop().await;
}

#[tokio::test]
async fn an_application_has_power_over_its_own_users_only() {
    let mut world = World::start(1, "").await;
    world.with_auction().await;
    let [shop, rival] = ["shop", "rival"].map(|name| world.token(name, Role::Application));
    let name = "<img src=x onerror=alert(1)>/../é";
    let created = enrol(&world, &shop, json!({"name": name})).await;
    assert_eq!(created.status, 201);
    let user = text(&created.ok()["token"]).to_string();
    world.bid(&user, "3").send().await.ok();
    assert_eq!(
        world.query(&user, "auction/highest?auction=lot").await["bidders"],
        json!([format!("{name}@org1")])
    );

    world.restart_gateway("").await;
    assert_eq!(enrol(&world, &shop, json!({"name": name})).await.status, 200);
    for taken in [name, "admin", "shop", "rival"] {
        enrol(&world, &rival, json!({"name": taken})).await.problem(409, "name_taken");
    }
    enrol(&world, &user, json!({"name": "eve"})).await.problem(403, "forbidden");
    for bad in [
        json!({"name": " x"}),
        json!({"name": "x", "expires_in": 0}),
        json!({"name": "x", "role": "application"}),
    ] {
        enrol(&world, &shop, bad).await.problem(400, "bad_request");
    }

    let made =
        futures::future::join_all(["c", "a", "b"].map(|name| enrol(&world, &rival, json!({"name": name}))))
            .await;
    let page = world.get(&rival, "/v1/identities?limit=2").await.ok();
    assert_eq!(page, json!({"items": ["a@org1", "b@org1"], "next": "b@org1"}));
    let page = world.get(&rival, "/v1/identities?limit=2&after=b@org1").await.ok();
    assert_eq!(page, json!({"items": ["c@org1"], "next": null}));
    let revoke = |token| world.request("DELETE", "/v1/identities/c@org1/tokens", token).send();
    revoke(&shop).await.problem(404, "not_found");
    assert_eq!(world.get(text(&made[0].ok()["token"]), "/v1/me").await.ok()["id"], "c@org1");
    assert_eq!(revoke(&rival).await.ok()["revoked"], 1);
    world.get(text(&made[0].ok()["token"]), "/v1/me").await.problem(401, "unauthorized");

    std::fs::remove_file(world.dir.path().join("org1/issuer.key")).unwrap();
    enrol(&world, &rival, json!({"name": "d"})).await.problem(403, "forbidden");
    assert_eq!(world.get(&rival, "/v1/identities?after=c@org1").await.ok()["items"], json!([]));
    world.stop().await;
}

#[tokio::test]
async fn other_origins_get_in_only_once_they_are_configured() {
    let mut world = World::without_nodes(1, "").await;
    let allowed = async |world: &World, method, origin| {
        let reply = world.request(method, "/v1/me", "").header("origin", origin).send().await;
        (reply.status, reply.headers.get("access-control-allow-origin").is_some_and(|value| value == origin))
    };
    assert_eq!(allowed(&world, "OPTIONS", "https://app.example").await, (405, false));
    world.restart_gateway(r#"cors_origins = ["https://app.example"]"#).await;
    assert_eq!(allowed(&world, "OPTIONS", "https://app.example").await, (204, true));
    assert_eq!(allowed(&world, "GET", "https://app.example").await, (401, true));
    assert_eq!(allowed(&world, "GET", "https://app.example.org").await, (401, false));
    world.stop().await;
}

#[tokio::test]
async fn one_identity_at_its_limits_leaves_room_for_the_others() {
    let world = World::without_nodes(1, "limits = { requests_per_second = 1, streams = 2 }").await;
    let [bob, eve, ann] = ["bob", "eve", "ann"].map(|name| world.token(name, Role::User));
    let limited =
        eventually(async || Some(world.get(&eve, "/v1/me").await).filter(|reply| reply.status != 200)).await;
    limited.problem(429, "rate_limited");
    assert_eq!(limited.headers["retry-after"], "1");

    let subscribe = |token| world.request("GET", "/v1/ledgers/voting/events?after=0", token);
    let held = subscribe(&bob).open().await;
    subscribe(&bob).send().await.problem(429, "busy");
    assert_eq!(
        (held.status(), subscribe(&ann).open().await.status()),
        (200.try_into().unwrap(), held.status())
    );
    drop(held);
    eventually(async || subscribe(&bob).open().await.status().is_success().then_some(())).await;
    world.stop().await;
}

#[tokio::test]
async fn silent_connections_make_way() {
    let world = World::without_nodes(1, "limits.connections = 4").await;
    let mut silent = Vec::new();
    for _ in 0..4 {
        silent.push(TcpStream::connect(world.address()).await.unwrap());
    }
    assert_eq!(world.get("", "/healthz").await.status, 200);
    assert_eq!(timeout(DEADLINE, silent[0].read(&mut [0])).await.unwrap().unwrap(), 0);
    world.stop().await;
}

#[tokio::test]
async fn idle_connections_with_a_token_make_way_before_a_stream() {
    let world = World::without_nodes(1, "limits.connections = 4").await;
    let bob = world.token("bob", Role::User);
    let _stream = world.request("GET", "/v1/ledgers/voting/events?after=0", &bob).open().await;
    let request = format!("GET /v1/me HTTP/1.1\r\nhost: localhost\r\nauthorization: Bearer {bob}\r\n\r\n");
    let mut idle = Vec::new();
    for _ in 0..3 {
        let mut connection = TcpStream::connect(world.address()).await.unwrap();
        connection.write_all(request.as_bytes()).await.unwrap();
        timeout(DEADLINE, connection.read_u8()).await.unwrap().unwrap();
        idle.push(connection);
    }
    assert_eq!(world.get("", "/healthz").await.status, 200);
    timeout(DEADLINE, idle[0].read_to_end(&mut Vec::new())).await.unwrap().unwrap();
    assert!(world.get("", "/metrics").await.text.contains("orderless_gateway_streams 1\n"));
    world.stop().await;
}
