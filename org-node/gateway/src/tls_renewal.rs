//! Takes up a renewed TLS certificate while the gateway runs. Open connections keep the one that they began with.

use std::{os::unix::fs::MetadataExt, sync::Arc};

use tokio::{
    sync::{Notify, watch},
    task::spawn_blocking,
    time::timeout,
};
use tokio_rustls::TlsAcceptor;

use crate::{
    GatewayConfig, Shared,
    limits::REFRESH_INTERVAL,
    lock,
    metrics::unix_seconds,
    tls::{self, Loaded},
};

/// For the certificate and its key: what changes when the file, its owner or its permissions do.
type Stamps = Vec<Option<(u64, i64, i64)>>;

/// The certificate in use, and what replaces it.
pub(crate) struct Renewal {
    shared: Arc<Shared>,
    acceptors: watch::Sender<TlsAcceptor>,
    in_use: Loaded,
}

impl Renewal {
    pub fn new(shared: &Arc<Shared>, first: Loaded) -> Self {
        if let Err(cause) = first.check_dates() {
            tracing::error!(cause, "clients will refuse the TLS certificate");
        }
        let acceptors = watch::Sender::new(first.acceptor.clone());
        let renewal = Self { shared: shared.clone(), acceptors, in_use: first };
        renewal.publish();
        renewal
    }

    /// Always holds the acceptor for new connections.
    pub fn acceptors(&self) -> watch::Receiver<TlsAcceptor> {
        self.acceptors.subscribe()
    }

    fn publish(&self) {
        self.acceptors.send_replace(self.in_use.acceptor.clone());
        *lock(&self.shared.tls_expires) = Some(self.in_use.expires);
        self.shared.metrics.tls_expiry.with_label_values::<&str>(&[]).set(unix_seconds(self.in_use.expires));
    }

    /// Reads the operator's files again and again. A refusal is reported when it was `asked` for, and otherwise once
    /// the files have stopped changing, since the two are not replaced at one moment.
    pub async fn run(mut self, asked: &Notify) -> ! {
        let mut seen = Stamps::new();
        let mut reported = Stamps::new();
        loop {
            let was_asked = timeout(REFRESH_INTERVAL, asked.notified()).await.is_ok();
            let config = self.shared.config.clone();
            let Ok((stamps, Some(read))) =
                spawn_blocking(move || (stamps(&config), tls::reload(&config))).await
            else {
                continue;
            };
            let has_settled = std::mem::replace(&mut seen, stamps) == seen;
            match self.take_up(read.map_err(|cause| cause.to_string())) {
                Err(cause) if was_asked || (has_settled && reported != seen) => {
                    reported = seen.clone();
                    self.shared.metrics.tls_reload_failures.inc();
                    tracing::error!(
                        cause,
                        "the new TLS certificate is refused, and the former one stays in use"
                    );
                }
                _ => {}
            }
        }
    }

    fn take_up(&mut self, read: Result<Loaded, String>) -> Result<(), String> {
        let read = read?;
        if read.chain == self.in_use.chain {
            return Ok(());
        }
        read.check_dates()?;
        self.in_use = read;
        self.publish();
        tracing::info!(expires = tls::date(self.in_use.expires), "serving a new TLS certificate");
        Ok(())
    }
}

fn stamps(config: &GatewayConfig) -> Stamps {
    let paths = config.tls.iter().flat_map(|tls| [&tls.certificate, &tls.key]).flatten();
    let files = paths.map(|path| config.resolve(path).metadata().ok());
    files.map(|file| file.map(|file| (file.ino(), file.ctime(), file.ctime_nsec()))).collect()
}
