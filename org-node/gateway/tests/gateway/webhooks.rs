//! Webhooks, to an endpoint that answers as each test tells it. The console's tests check their signatures.

use std::{fs, sync::Arc};

use axum::{
    Router,
    http::{HeaderMap, StatusCode, Uri},
    response::{IntoResponse, Response},
};
use orderless_gateway::Role;
use orderless_ledger::ReadPolicy;
use rustls::{ServerConfig, pki_types::PrivateKeyDer};
use serde_json::{Value, json};
use tokio::{
    io::AsyncReadExt,
    net::TcpListener,
    sync::{mpsc, oneshot},
    time::timeout,
};
use tokio_rustls::TlsAcceptor;

use crate::{
    addressed::{Addressing, set_access},
    harness::{DEADLINE, World, eventually, text},
};

pub struct Endpoint {
    url: String,
    requests: mpsc::UnboundedReceiver<Delivery>,
}

pub struct Delivery {
    pub id: String,
    pub body: Value,
    path: String,
    reply: oneshot::Sender<Response>,
}

impl Endpoint {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (sender, requests) = mpsc::unbounded_channel();
        let take = async move |uri: Uri, headers: HeaderMap, body: String| {
            let (reply, replied) = oneshot::channel();
            let id = headers["webhook-id"].to_str().unwrap().into();
            let body = serde_json::from_str(&body).unwrap();
            sender.send(Delivery { id, body, path: uri.path().into(), reply }).ok();
            replied.await.unwrap_or_else(|_| StatusCode::BAD_GATEWAY.into_response())
        };
        tokio::spawn(async { axum::serve(listener, Router::new().fallback(take)).await });
        Self { url, requests }
    }

    /// Its table for `gateway.toml`, which ends with `more`.
    pub fn table(&self, world: &World, more: &str) -> String {
        let secret = world.dir.path().join("secret");
        fs::write(&secret, format!("\u{feff}whsec_{}\r\n", "A".repeat(32))).unwrap();
        let url = format!("{}/hidden", self.url);
        format!(
            "[[webhooks]]\nname = 'shop'\nledger = 'auction'\nurl = '{url}'\nsecret_file = {secret:?}\n{more}\n"
        )
    }

    pub async fn next(&mut self) -> Delivery {
        let delivery = timeout(DEADLINE, self.requests.recv()).await.unwrap().unwrap();
        assert_eq!(delivery.path, "/hidden");
        delivery
    }
}

impl Delivery {
    pub fn answer(self, response: impl IntoResponse) -> Value {
        self.reply.send(response.into_response()).ok();
        self.body
    }
}

async fn state_when(world: &World, token: &str, field: &str, value: Value) -> Value {
    eventually(async || {
        Some(world.get(token, "/v1/webhooks").await.ok()["items"][0].clone()).filter(|it| it[field] == value)
    })
    .await
}

#[tokio::test]
async fn events_come_in_order_through_failures_and_restarts() {
    let mut world = World::start(1, "").await;
    let admin = world.with_auction().await;
    world.bid(&admin, "9").send().await.ok();
    let mut endpoint = Endpoint::start().await;
    let config = endpoint.table(&world, "as = 'admin'\nevents = ['bid']");
    world.restart_gateway(&config).await;
    state_when(&world, &admin, "status", json!("active")).await;
    let stranger = world.token("bob", Role::Application);
    assert_eq!(world.get(&stranger, "/v1/webhooks").await.ok()["items"], json!([]));

    let tx = world.bid(&admin, "1").send().await.ok()["tx"].clone();
    let first = endpoint.next().await;
    let id = first.id.clone();
    let body = first.answer((StatusCode::TEMPORARY_REDIRECT, [("location", "/elsewhere")]));
    assert_eq!((&body["type"], &body["data"]["tx"]), (&json!("auction.bid"), &tx));
    world.commit(&admin, "auction/create", json!({"auction": "unwanted"})).await;
    world.bid(&admin, "2").send().await.ok();
    let second = endpoint.next().await;
    let retrying = state_when(&world, &admin, "status", json!("retrying")).await;
    assert!(text(&retrying["error"]).contains("307") && !retrying.to_string().contains("hidden"));
    let metrics = world.get("", "/metrics").await.text;
    assert!(metrics.contains("orderless_gateway_webhook_failing{webhook=\"shop\"} 1"), "{metrics}");
    assert_eq!((&second.id, &second.body), (&id, &body));
    second.answer(StatusCode::GONE);
    state_when(&world, &admin, "status", json!("gone")).await;

    world.restart_gateway(&config).await;
    let unanswered = endpoint.next().await;
    world.restart_gateway(&config).await;
    let last = endpoint.next().await;
    assert_eq!((&unanswered.id, &last.id, &last.body), (&id, &id, &body));
    let endless = futures::stream::repeat(Ok::<_, std::convert::Infallible>("x".repeat(65_536)));
    last.answer(axum::body::Body::from_stream(endless));
    assert_eq!(endpoint.next().await.answer(StatusCode::NO_CONTENT)["data"]["data"]["increase"], "2.00");
    let caught_up = state_when(&world, &admin, "delivered", json!(2)).await;
    assert_eq!((&caught_up["failures"], &caught_up["backlog"]), (&json!(0), &json!(0)));

    world.restart_gateway("").await;
    world.bid(&admin, "3").send().await.ok();
    world.restart_gateway(&config).await;
    assert_eq!(endpoint.next().await.answer(StatusCode::OK)["data"]["data"]["increase"], "3.00");
    world.stop().await;
}

#[tokio::test]
async fn a_misspelt_event_blocks_its_webhook_and_loses_nothing() {
    let mut world = World::start(1, "").await;
    let admin = world.with_auction().await;
    let mut endpoint = Endpoint::start().await;
    world.restart_gateway(&endpoint.table(&world, "as = 'admin'\nevents = ['bids']")).await;
    let blocked = state_when(&world, &admin, "status", json!("blocked")).await;
    assert!(text(&blocked["error"]).contains("\"bids\", and the events of auction are"), "{blocked}");
    let tx = world.bid(&admin, "1").send().await.ok()["tx"].clone();

    world.restart_gateway(&endpoint.table(&world, "as = 'admin'\nevents = ['bid']")).await;
    assert_eq!(endpoint.next().await.answer(StatusCode::OK)["data"]["tx"], tx);
    world.stop().await;
}

#[tokio::test]
async fn an_endpoint_gets_only_what_its_identity_may_read() {
    let mut world = World::running(Arc::new(Addressing)).await;
    world.with_auction().await;
    let [ann, bob] = ["ann", "bob"].map(|name| world.token(name, Role::User));
    set_access(&world, &ann, ReadPolicy::Private, "auditor@org1").await;
    world.bid(&bob, "1").send().await.ok();
    world.bid(&ann, "2").send().await.ok();
    let mut endpoint = Endpoint::start().await;
    world.restart_gateway(&endpoint.table(&world, "as = 'ann'\nevents = ['bid']\nhistory = true")).await;
    let mut seen = Vec::new();
    for _ in 0..3 {
        let event = &endpoint.next().await.answer(StatusCode::OK)["data"];
        assert_ne!(event["client"], "bob@org1");
        seen.push(format!(
            "{} to {}",
            text(&event["data"]["increase"]),
            event["to"].as_str().unwrap_or("all")
        ));
    }
    seen.sort();
    assert_eq!(seen, ["1.00 to all", "2.00 to all", "2.00 to ann@org1"]);

    world.revoke("ann").await;
    state_when(&world, &ann, "status", json!("blocked")).await;
    world.bid(&bob, "3").send().await.ok();
    assert_eq!(state_when(&world, &ann, "status", json!("blocked")).await["delivered"], 3);
    assert!(endpoint.requests.is_empty());
    world.stop().await;
}

#[tokio::test]
async fn nothing_is_sent_to_a_server_whose_certificate_is_not_trusted() {
    let mut world = World::start(1, "").await;
    world.with_auction().await;
    let own = rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap();
    fs::write(world.dir.path().join("ca.pem"), own.cert.pem()).unwrap();
    let key = PrivateKeyDer::try_from(own.signing_key.serialize_der()).unwrap();
    #[allow(deprecated, reason = "it is the provider that the gateway has")]
    let server = ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
    let server = server.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let acceptor =
        TlsAcceptor::from(Arc::new(server.with_single_cert(vec![own.cert.der().clone()], key).unwrap()));
    for (setting, is_trusted) in [("", false), ("ca_file = 'ca.pem'", true)] {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("https://{}", listener.local_addr().unwrap());
        let endpoint = Endpoint { url, requests: mpsc::unbounded_channel().1 };
        world
            .restart_gateway(&endpoint.table(&world, &format!("as = 'admin'\nhistory = true\n{setting}")))
            .await;
        let (stream, _) = timeout(DEADLINE, listener.accept()).await.unwrap().unwrap();
        let secured = acceptor.accept(stream).await;
        assert_eq!(secured.is_ok(), is_trusted);
        if let Ok(mut stream) = secured {
            let mut start = [0; 12];
            stream.read_exact(&mut start).await.unwrap();
            assert_eq!(&start, b"POST /hidden");
        }
    }
    world.stop().await;
}
