use std::time::{Duration, SystemTime};

use orderless_ledger::{
    Change, EngineKind, Format, OrgId, Sender, Session, Timestamp,
    wire::{Recording, Request, Response, to_message},
};
use orderless_link::{Caller, Connection, LinkError};
use orderless_node::{Node, NodeError};

use crate::{
    cluster::{Cluster, PATIENCE, commit_request, ensure, eventually, http, runtime},
    releases::first_release,
};

fn token(cluster: &Cluster, audience: u16, expires: SystemTime) -> String {
    let credential = cluster.admin.credential();
    let sender = Sender::Client(credential.certificate.clone());
    Session::open(
        cluster.network().id(),
        sender,
        &credential.secret,
        OrgId(audience),
        Timestamp::from(expires),
    )
    .to_token()
}

async fn post(cluster: &Cluster, token: &str, length: usize, body: &[u8]) -> String {
    let head =
        format!("POST /v1/rpc HTTP/1.1\r\nauthorization: Orderless {token}\r\ncontent-length: {length}");
    http(cluster.address(1), &head, body).await
}

#[tokio::test]
async fn each_bad_request_gets_its_status_and_its_cause() {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    let (now, minute) = (SystemTime::now(), Duration::from_secs(60));
    let (good, forks) = (token(&cluster, 1, now + minute), to_message(&Request::Forks));
    let forged = format!("{}{}", &good[..good.len() - 8], "00000000");
    let cases = [
        (good.clone(), forks.clone(), "200", ""),
        ("zz".into(), forks.clone(), "401", "session proof"),
        (forged, forks.clone(), "401", "not signed"),
        (token(&cluster, 2, now + minute), forks.clone(), "401", "another organisation"),
        (token(&cluster, 1, now - minute), forks, "401", "expired"),
        (good.clone(), Vec::new(), "400", "empty"),
        (good.clone(), vec![200, 1], "400", "format 200"),
        (good.clone(), to_message(&Request::Announce { heights: Vec::new() }), "403", "member's node"),
        (good.clone(), to_message(&Request::Engine { era: 0, messages: Vec::new() }), "403", "member's node"),
    ];
    for (token, body, status, cause) in cases {
        let answer = post(&cluster, &token, body.len(), &body).await;
        assert!(answer.starts_with(&format!("HTTP/1.1 {status}")) && answer.contains(cause), "{answer}");
    }
    assert!(post(&cluster, &good, 9 << 20, b"").await.starts_with("HTTP/1.1 413"));
    assert!(http(cluster.address(1), "POST /v1/rpc HTTP/1.1", b"").await.contains("Authorization"));
    cluster.finish().await;
}

#[tokio::test]
async fn a_client_that_cannot_follow_an_upgrade_is_told_so() {
    let mut cluster = first_release();
    cluster.start(&[1, 2]).await;
    let amendments = to_message(&Request::Amendments { from: 0 });
    let token = token(&cluster, 1, SystemTime::now() + PATIENCE * 2);
    let ask_as_first_release = async || post(&cluster, &token, amendments.len(), &amendments).await;
    assert!(ask_as_first_release().await.starts_with("HTTP/1.1 200"));

    cluster.amend(Change::UpgradeFormat { format: Format(2) }, &[1, 2]).await;
    let answer = eventually(async || {
        let answer = ask_as_first_release().await;
        if answer.starts_with("HTTP/1.1 401") { Ok(answer) } else { Err(answer) }
    })
    .await;
    assert!(
        answer.contains("moved to format 2, and your release of Orderless speaks up to format 1"),
        "{answer}"
    );
    assert!(matches!(cluster.ask(1, &Request::Amendments { from: 0 }).await, Response::Amendments(_)));
    cluster.finish().await;
}

#[tokio::test]
async fn even_a_denial_tells_the_nodes_time() {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    let before = SystemTime::now();
    let answer = post(&cluster, &token(&cluster, 1, before + Duration::from_secs(7200)), 0, b"").await;
    let told = answer.lines().find_map(|line| line.strip_prefix("orderless-time: ")).unwrap();
    assert!(answer.starts_with("HTTP/1.1 401"), "{answer}");
    assert!((before.into()..=SystemTime::now().into()).contains(&Timestamp(told.parse().unwrap())));
    cluster.finish().await;
}

#[tokio::test]
async fn a_session_that_has_been_let_in_still_expires() {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    let forks = to_message(&Request::Forks);
    let status = async |token: &str, status| {
        let answer = post(&cluster, token, forks.len(), &forks).await;
        ensure(answer.starts_with(&format!("HTTP/1.1 {status}")), answer)
    };
    let brief = eventually(async || {
        let brief = token(&cluster, 1, SystemTime::now() + Duration::from_millis(500));
        status(&brief, 200).await.map(|()| brief)
    })
    .await;
    eventually(async || status(&brief, 401).await).await;
    cluster.finish().await;
}

#[tokio::test]
async fn health_and_metrics_are_open_and_only_local_and_listed_origins_may_call() {
    let mut cluster = Cluster::new(1, EngineKind::Simplex);
    cluster.config(1).cors_origins = vec!["https://vote.example".into()];
    cluster.start(&[1]).await;
    cluster.open_auction().await;
    cluster.bid(&cluster.admin, 3).await;
    let ask = async |head: &str| http(cluster.address(1), head, b"").await;
    assert!(ask("GET /healthz HTTP/1.1").await.starts_with("HTTP/1.1 200"));
    assert!(ask("GET /readyz HTTP/1.1").await.starts_with("HTTP/1.1 200"));
    assert_eq!(cluster.metric(1, "client_transactions_total").await, 3.0);
    let preflight = async |origin| ask(&format!("OPTIONS /v1/rpc HTTP/1.1\r\norigin: {origin}")).await;
    assert!(
        preflight("https://vote.example").await.contains("access-control-allow-origin: https://vote.example")
    );
    assert!(preflight("http://localhost:5173").await.contains("access-control-allow-headers"));
    for other in ["https://other.example", "http://localhost.other.example", "null"] {
        assert!(!preflight(other).await.contains("access-control"));
    }
    cluster.finish().await;
}

#[tokio::test]
async fn tls_is_served_under_the_node_key() {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    let network = cluster.network();
    let mut member = network.current().members[0].clone();
    // It is never dialled, but makes the connection use TLS.
    member.address = "node.invalid:1".into();
    let ask = async |member| {
        let caller = Caller::client(network.id(), cluster.admin.credential());
        Connection::via(&member, caller, &cluster.address(1).to_string())
            .send(&Request::Forks, PATIENCE)
            .await
    };
    assert_eq!(ask(member.clone()).await, Ok(Response::Forks(Vec::new())));
    member.key = member.admin_key;
    assert!(matches!(ask(member).await, Err(LinkError::WrongKey { .. })));
    cluster.finish().await;
}

#[tokio::test]
async fn a_waiting_request_is_answered_by_the_next_block_or_when_the_node_stops() {
    let mut cluster = Cluster::running(1, EngineKind::Simplex).await;
    cluster.open_auction().await;
    let explore = |after| Request::Explore { ledger: "auction".into(), after, limit: 9, wait: true };
    let (connection, request) = (cluster.connect(1, &cluster.admin), explore(1));
    let woken = eventually(async || match connection.send(&request, PATIENCE).await.unwrap() {
        Response::Explored(blocks) if !blocks.is_empty() => Ok(blocks),
        other => Err(other),
    });
    let (blocks, ()) = tokio::join!(woken, cluster.bid(&cluster.admin, 1));
    assert_eq!(blocks[0].block.signed.header.height, 2);

    let others = async || cluster.metric(1, "requests_total{kind=\"other\"}").await;
    let before = others().await;
    let waiting = tokio::spawn(async move { connection.send(&explore(2), PATIENCE).await });
    eventually(async || ensure(others().await > before, "not there yet")).await;
    cluster.stop(&[1]).await;
    assert_eq!(waiting.await.unwrap(), Ok(Response::Explored(Vec::new())));
}

#[tokio::test]
async fn a_second_node_gets_neither_the_data_nor_the_port_of_the_first() {
    let mut cluster = Cluster::running(1, EngineKind::Simplex).await;
    let mut config = cluster.config(1).clone();
    assert!(matches!(Node::start(config.clone(), runtime()).await, Err(NodeError::Running(_))));
    config.data.set_file_name("other");
    assert!(matches!(Node::start(config, runtime()).await, Err(NodeError::Listen { .. })));
    cluster.finish().await;
}

#[tokio::test]
async fn commits_that_a_stopping_node_has_taken_up_are_answered() {
    let mut cluster = Cluster::running(2, EngineKind::Sabr).await;
    cluster.open_auction().await;
    let request = commit_request(&cluster.admin, &cluster.endorsed(&cluster.admin, 100).await);
    let connection = cluster.connect(1, &cluster.admin);
    let sent = tokio::spawn(async move { connection.send(&request, PATIENCE).await });
    eventually(async || ensure(cluster.metric(1, "client_transactions_total").await > 0.0, "not there yet"))
        .await;
    cluster.stop(&[1]).await;
    let Ok(Response::Recorded(recorded)) = sent.await.unwrap() else { panic!("it was not answered") };
    assert_eq!(recorded.results, vec![Recording::Committed; 100]);
    cluster.finish().await;
}
