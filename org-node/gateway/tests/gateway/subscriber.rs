//! A reader of an event stream, by default the auction ledger's.

use http_body_util::BodyExt;
use hyper::body::Incoming;
use serde_json::Value;
use tokio::{net::TcpSocket, time::timeout};

use crate::harness::{DEADLINE, World, text};

pub const EVENTS: &str = "/v1/ledgers/auction/events";

pub struct Subscriber {
    pub body: Incoming,
    unread: Vec<u8>,
    pub last_id: String,
}

impl Subscriber {
    pub async fn new(world: &World, token: &str, last_id: &str) -> Self {
        Self::to(EVENTS, world, token, last_id).await
    }

    pub async fn to(path: &str, world: &World, token: &str, last_id: &str) -> Self {
        // A small window, so that one who does not read soon stalls its connection.
        let socket = TcpSocket::new_v4().unwrap();
        socket.set_recv_buffer_size(16 << 10).unwrap();
        let request = world.request("GET", path, token).header("last-event-id", last_id);
        let response = request.open_over(socket.connect(world.address()).await.unwrap()).await;
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        Self { body: response.into_body(), unread: Vec::new(), last_id: last_id.into() }
    }

    /// The next event's data, or `None` at the stream's end.
    pub async fn next(&mut self) -> Option<Value> {
        loop {
            let Some(end) = self.unread.windows(2).position(|pair| pair == b"\n\n") else {
                self.unread.extend(self.body.frame().await?.ok()?.into_data().unwrap());
                continue;
            };
            let frame = String::from_utf8(self.unread.drain(..end + 2).collect()).unwrap();
            let field = |name| frame.lines().find_map(|line| line.strip_prefix(name));
            self.last_id = field("id: ").unwrap_or(&self.last_id).into();
            if let Some(data) = field("data: ") {
                return Some(serde_json::from_str(data).unwrap());
            }
        }
    }

    pub async fn transactions(&mut self, count: usize) -> Vec<String> {
        let mut ids = Vec::new();
        while ids.len() < count {
            ids.push(text(&timeout(DEADLINE, self.next()).await.unwrap().unwrap()["tx"]).into());
        }
        ids
    }

    pub async fn ends(&mut self) {
        assert_eq!(timeout(DEADLINE, self.next()).await.unwrap(), None);
    }
}
