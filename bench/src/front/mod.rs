//! What stands between an organisation's address and its unchanged node: a slow link, a liar, or both.

mod liar;
mod link;

use std::net::TcpListener;

use anyhow::Result;
use orderless_ledger::{Network, SecretKey};
use tokio::sync::watch;

use crate::settings::{Fault, Settings};

pub struct Front {
    fault: watch::Sender<Option<Fault>>,
}

impl Front {
    /// `liar` has the name and the node key of an organisation that is to misbehave.
    pub fn start(
        listener: TcpListener,
        settings: &Settings,
        network: Network,
        upstream: String,
        liar: Option<(String, SecretKey)>,
    ) -> Result<Self> {
        let (fault, faults) = watch::channel(None);
        match liar {
            None => link::start(listener, link::Shape::of(settings), upstream)?,
            Some(liar) if settings.wan => {
                let inner = TcpListener::bind("127.0.0.1:0")?;
                link::start(listener, link::Shape::of(settings), inner.local_addr()?.to_string())?;
                liar::start(inner, &network, liar, upstream, faults)?
            }
            Some(liar) => liar::start(listener, &network, liar, upstream, faults)?,
        }
        Ok(Self { fault })
    }

    pub fn behave(&self, fault: Option<Fault>) {
        self.fault.send_replace(fault);
    }
}
