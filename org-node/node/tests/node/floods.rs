use futures::future::join_all;
use orderless_ledger::{
    EngineKind, Rejection,
    wire::{Recording, Request, Response},
};
use orderless_link::LinkError;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::cluster::{Cluster, PATIENCE, commit_request, ensure, eventually};

#[tokio::test]
async fn bad_signatures_fail_alone_and_honest_bids_beside_them_commit() {
    let cluster = Cluster::running(2, EngineKind::Sabr).await;
    cluster.open_auction().await;
    let eve = cluster.enrol("eve");
    let mut forged = cluster.endorsed(&eve, 200).await;
    forged.iter_mut().for_each(|transaction| transaction.signature.0[40] ^= 1);
    let (connection, request) = (cluster.connect(1, &eve), commit_request(&eve, &forged));
    let flood = async {
        for _ in 0..5 {
            match connection.send(&request, PATIENCE).await {
                Ok(Response::Recorded(recorded)) => {
                    assert_eq!(recorded.results, vec![Recording::Rejected(Rejection::BadSignature); 200]);
                }
                other => assert!(matches!(other, Err(LinkError::Busy { .. })), "{other:?}"),
            }
        }
    };
    tokio::join!(flood, cluster.bid(&cluster.admin, 100));
    cluster.converged().await;
    assert_eq!(cluster.bids_at(1).await, 100);
    cluster.finish().await;
}

#[tokio::test]
async fn a_sender_that_fills_the_node_gets_429_while_another_is_served() {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    cluster.open_auction().await;
    let eve = cluster.enrol("eve");
    // These wait for a version that never comes, and so stay in hand.
    let query = orderless_ledger::wire::Query {
        client: eve.client().clone(),
        function: "none".into(),
        arguments: orderless_ledger::Json("{}".into()),
    };
    let request = Request::Query {
        ledger: "auction".into(),
        epoch: 0,
        version: 99,
        after: vec![],
        queries: vec![query; 4096],
    };
    let connection = cluster.connect(1, &eve);
    let flood = eventually(async || {
        let answers = join_all((0..6).map(|_| connection.send(&request, PATIENCE))).await;
        let busy = answers.iter().filter(|answer| matches!(answer, Err(LinkError::Busy { .. }))).count();
        ensure(busy > 0 && busy + answers.iter().flatten().count() == 6, busy)
    });
    let honest = async {
        let (connection, (_, request)) =
            (cluster.connect(1, &cluster.admin), cluster.proposals(&cluster.admin, 5));
        for _ in 0..20 {
            assert!(matches!(connection.send(&request, PATIENCE).await, Ok(Response::Endorsed(_))));
        }
    };
    tokio::join!(flood, honest);
    assert_eq!(cluster.metric(1, "queued_items").await, 0.0);
    cluster.finish().await;
}

#[tokio::test]
async fn connections_that_never_finish_a_request_are_closed_and_hold_up_nobody() {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    let starts: [&[u8]; 4] =
        [b"", b"POST /v1/rpc HTTP/1.1\r\nhost", b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", b"\x16\x03"];
    let mut streams = Vec::new();
    for start in starts.iter().cycle().take(100) {
        let mut stream = TcpStream::connect(cluster.address(1)).await.unwrap();
        stream.write_all(start).await.unwrap();
        streams.push(stream);
    }
    cluster.open_auction().await;
    cluster.bid(&cluster.admin, 10).await;
    for mut stream in streams {
        let _ = tokio::time::timeout(PATIENCE, stream.read_to_end(&mut Vec::new())).await.unwrap();
    }
    cluster.bid(&cluster.admin, 10).await;
    assert_eq!(cluster.bids_at(1).await, 20);
    cluster.finish().await;
}

#[tokio::test]
async fn proposals_that_are_never_committed_leave_nothing_behind() {
    let cluster = Cluster::running(1, EngineKind::Simplex).await;
    cluster.open_auction().await;
    let eve = cluster.enrol("eve");
    let (connection, (_, request)) = (cluster.connect(1, &eve), cluster.proposals(&eve, 500));
    let before = cluster.status(1).await.unwrap().ledgers;
    let flood = async || {
        for answer in join_all((0..4).map(|_| connection.send(&request, PATIENCE))).await {
            assert!(matches!(answer, Ok(Response::Endorsed(_))), "{answer:?}");
        }
    };
    flood().await;
    assert_eq!(cluster.status(1).await.unwrap().ledgers, before);
    tokio::join!(flood(), cluster.bid(&cluster.admin, 20));
    assert_eq!((cluster.bids_at(1).await, cluster.metric(1, "queued_items").await), (20, 0.0));
    cluster.finish().await;
}
