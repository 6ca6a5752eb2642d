//! A wide-area link as a TCP relay, which needs no privileges: delay, jitter and a rate in each direction.
//!
//! Bytes keep their order and none is lost. TCP's own handshake and congestion control see only the real link.

use std::{
    net::TcpListener,
    sync::{Arc, Mutex},
    time::Duration,
};

use anyhow::Result;
use bytes::BytesMut;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{
        TcpStream,
        tcp::{OwnedReadHalf, OwnedWriteHalf},
    },
    sync::mpsc,
    time::{Instant, sleep_until},
};

use crate::{http::accept, settings::Settings};

/// At 100 Mbit/s this much takes about one tick of the timer.
const PIECE_BYTES: usize = 16 << 10;
/// Pieces under way on one connection. When it is full the sender is held up, as by a TCP window.
const PIECES_UNDER_WAY: usize = 1024;

#[derive(Clone, Copy)]
pub struct Shape {
    one_way_seconds: f64,
    jitter_seconds: f64,
    bytes_per_second: f64,
}

impl Shape {
    pub fn of(settings: &Settings) -> Self {
        Self {
            one_way_seconds: settings.round_trip_ms / 2e3,
            jitter_seconds: settings.jitter_ms / 2e3,
            bytes_per_second: settings.megabits * 1e6 / 8.0,
        }
    }
}

/// One direction, which all of an organisation's connections share.
struct Wire {
    shape: Shape,
    free_at: Mutex<Instant>,
}

impl Wire {
    fn arrival(&self, now: Instant, bytes: usize) -> Instant {
        let Shape { one_way_seconds, jitter_seconds, bytes_per_second } = self.shape;
        let mut free_at = self.free_at.lock().expect("no holder panics");
        *free_at = now.max(*free_at) + Duration::from_secs_f64(bytes as f64 / bytes_per_second);
        *free_at + Duration::from_secs_f64(one_way_seconds + jitter_seconds * (2.0 * fastrand::f64() - 1.0))
    }

    async fn carry(&self, mut from: OwnedReadHalf, mut to: OwnedWriteHalf) {
        let (sender, mut under_way) = mpsc::channel(PIECES_UNDER_WAY);
        let reading = async move {
            let mut buffer = BytesMut::zeroed(PIECE_BYTES);
            while let Ok(length @ 1..) = from.read(&mut buffer).await {
                let piece = (self.arrival(Instant::now(), length), buffer[..length].to_vec());
                if sender.send(piece).await.is_err() {
                    break;
                }
            }
        };
        let writing = async move {
            while let Some((arrival, piece)) = under_way.recv().await {
                sleep_until(arrival).await;
                if to.write_all(&piece).await.is_err() {
                    break;
                }
            }
        };
        tokio::join!(reading, writing);
    }
}

pub fn start(listener: TcpListener, shape: Shape, upstream: String) -> Result<()> {
    let wire = || Wire { shape, free_at: Instant::now().into() };
    let link = Arc::new((wire(), wire(), upstream));
    accept(listener, move |outside| {
        let link = link.clone();
        async move {
            let (inward, outward, upstream) = &*link;
            let Ok(inside) = TcpStream::connect(upstream).await else { return };
            let _ = inside.set_nodelay(true);
            let outside = outside.into_split();
            let inside = inside.into_split();
            tokio::join!(inward.carry(outside.0, inside.1), outward.carry(inside.0, outside.1));
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_queue_at_the_rate_and_then_travel_for_half_a_round_trip() {
        let now = Instant::now();
        let wire = Wire { shape: Shape::of(&Settings::default()), free_at: now.into() };
        for queued_ms in (10..=1000).step_by(10) {
            let travelled = wire.arrival(now, 125_000) - now - Duration::from_millis(queued_ms);
            assert!((47_999..=52_000).contains(&travelled.as_micros()), "{travelled:?}");
        }
    }
}
