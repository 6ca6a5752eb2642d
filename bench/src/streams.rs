//! Subscribers to a gateway's events, each over an HTTP/1.1 connection of its own, as a proxy would pass them on.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use futures::{StreamExt, TryStreamExt, future::try_join_all, stream};
use http::{
    Request,
    header::{AUTHORIZATION, HOST},
};
use http_body_util::BodyExt;
use hyper::{body::Incoming, client::conn::http1};
use hyper_util::rt::TokioIo;
use orderless_link::server::open_file_limit;
use tokio::{net::TcpStream, time::timeout};

/// Streams that are being opened at a time.
const OPENING: usize = 64;
/// Descriptors for everything else.
const OTHER_FILES: u64 = 512;
const PATIENCE: Duration = Duration::from_secs(300);
const BID_LINE: &[u8] = b"event: bid\n";

pub struct Streams(Vec<Incoming>);

impl Streams {
    /// One for each token, from the present on.
    pub async fn open(address: &str, tokens: &[String]) -> Result<Self> {
        let needed = tokens.len() as u64 + OTHER_FILES;
        ensure!(
            open_file_limit(needed) >= needed,
            "it needs {needed} open files; raise the limit with `ulimit -Hn`"
        );
        let opening = stream::iter(tokens).map(|token| subscribe(address, token)).buffer_unordered(OPENING);
        Ok(Self(timeout(PATIENCE, opening.try_collect()).await.context("the streams did not open in time")??))
    }

    /// Returns once each has been sent so many bids.
    pub async fn read_bids(self, count: u64) -> Result<()> {
        let readers = self.0.into_iter().map(|body| tokio::spawn(read_bids(body, count)));
        let read = timeout(PATIENCE, try_join_all(readers)).await.context("some streams lack events")??;
        read.into_iter().try_for_each(|stream| stream.map(drop))
    }
}

async fn subscribe(address: &str, token: &str) -> Result<Incoming> {
    let stream = TcpStream::connect(address).await.with_context(|| format!("cannot reach {address}"))?;
    let (mut sender, connection) = http1::handshake(TokioIo::new(stream)).await?;
    tokio::spawn(connection);
    let request = Request::get("/v1/ledgers/auction/events").header(HOST, address);
    let response =
        sender.send_request(request.header(AUTHORIZATION, format!("Bearer {token}")).body(String::new())?);
    let response = response.await?;
    ensure!(response.status().is_success(), "a stream was refused with {}", response.status());
    Ok(response.into_body())
}

/// The stream is handed back, so that all stay open until the last has its events.
async fn read_bids(mut body: Incoming, count: u64) -> Result<Incoming> {
    let mut unread = Vec::new();
    let mut seen = 0;
    while seen < count {
        let frame = body.frame().await.context("a stream ended early")??;
        unread.extend(frame.into_data().unwrap_or_default());
        let whole = unread.iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
        seen +=
            unread[..whole].split_inclusive(|byte| *byte == b'\n').filter(|line| *line == BID_LINE).count()
                as u64;
        unread.drain(..whole);
    }
    ensure!(seen == count, "a stream was sent {seen} of {count} bids");
    Ok(body)
}
