//! TCP relays between every two parties, which can be cut in either direction without privileges.
//!
//! A cut holds bytes back and tells nobody, as a partition does. They arrive late when it heals, unless their
//! sender has given the connection up.

use std::{collections::BTreeSet, net::TcpListener};

use anyhow::Result;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{
        TcpStream,
        tcp::{OwnedReadHalf, OwnedWriteHalf},
    },
    sync::watch,
};

use crate::http::accept;

const PIECE_BYTES: usize = 16 << 10;

/// The organisations are the parties from 0, and the groups of clients follow them.
pub type Party = usize;
/// From whom to whom nothing passes.
pub type Cuts = BTreeSet<(Party, Party)>;

#[derive(Default)]
pub struct Switchboard {
    cuts: watch::Sender<Cuts>,
}

impl Switchboard {
    /// Returns the address that `caller` dials to reach `server`, which listens at `upstream`.
    pub fn line(&self, caller: Party, server: Party, upstream: String) -> Result<String> {
        let listener = TcpListener::bind("127.0.0.1:0")?;
        let address = listener.local_addr()?.to_string();
        let cuts = self.cuts.subscribe();
        accept(listener, move |outside| {
            let cuts = cuts.clone();
            let upstream = upstream.clone();
            async move {
                let Ok(inside) = TcpStream::connect(upstream).await else { return };
                let _ = inside.set_nodelay(true);
                let outside = outside.into_split();
                let inside = inside.into_split();
                tokio::join!(
                    carry(outside.0, inside.1, (caller, server), cuts.clone()),
                    carry(inside.0, outside.1, (server, caller), cuts),
                );
            }
        })?;
        Ok(address)
    }

    /// Replaces all earlier cuts.
    pub fn cut(&self, cuts: Cuts) {
        self.cuts.send_replace(cuts);
    }
}

async fn carry(
    mut from: OwnedReadHalf,
    mut to: OwnedWriteHalf,
    way: (Party, Party),
    mut cuts: watch::Receiver<Cuts>,
) {
    let mut buffer = vec![0; PIECE_BYTES];
    loop {
        let length = from.read(&mut buffer).await.unwrap_or(0);
        let is_open = cuts.wait_for(|cuts| !cuts.contains(&way)).await.is_ok();
        if !is_open || length == 0 || to.write_all(&buffer[..length]).await.is_err() {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[tokio::test]
    async fn a_cut_holds_one_direction_back_until_it_heals() {
        let server = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let switchboard = Switchboard::default();
        let address = switchboard.line(0, 1, server.local_addr().unwrap().to_string()).unwrap();
        switchboard.cut([(0, 1)].into());
        let mut caller = TcpStream::connect(address).await.unwrap();
        let (mut served, _) = server.accept().await.unwrap();
        caller.write_u8(1).await.unwrap();
        served.write_u8(2).await.unwrap();
        assert_eq!(caller.read_u8().await.unwrap(), 2);
        assert!(tokio::time::timeout(Duration::from_millis(50), served.read_u8()).await.is_err());
        switchboard.cut(Cuts::new());
        assert_eq!(served.read_u8().await.unwrap(), 1);
    }
}
