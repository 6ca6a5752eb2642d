//! What the server keeps while the store is closed and opened again.

use std::sync::{Arc, Mutex};

use orderless_ledger::{PublicKey, SecretKey};
use orderless_link::server_tls;
use orderless_service::{Metrics, Stage};
use rustls::ServerConfig;

use crate::{lock, opened::Opened};

pub(crate) struct Front {
    /// The open store and its service, or why there is none.
    opened: Mutex<Result<Arc<Opened>, String>>,
    tls: Mutex<(PublicKey, Arc<ServerConfig>)>,
    pub cors_origins: Vec<String>,
    pub metrics: Arc<Metrics>,
}

fn certified(key: &SecretKey) -> (PublicKey, Arc<ServerConfig>) {
    (key.public(), server_tls(key))
}

impl Front {
    pub fn new(opened: &Arc<Opened>, cors_origins: Vec<String>) -> Self {
        let service = &opened.service;
        Self {
            opened: Mutex::new(Ok(opened.clone())),
            tls: Mutex::new(certified(&service.node_key())),
            cors_origins,
            metrics: service.metrics.clone(),
        }
    }

    pub fn set(&self, opened: Result<Arc<Opened>, String>) {
        *lock(&self.opened) = opened;
    }

    pub fn opened(&self) -> Result<Arc<Opened>, String> {
        lock(&self.opened).clone()
    }

    /// For the node's key as it is now.
    pub fn tls(&self) -> Arc<ServerConfig> {
        let key = self.opened().map(|opened| opened.service.node_key());
        let mut tls = lock(&self.tls);
        if let Some(key) = key.ok().filter(|key| key.public() != tls.0) {
            *tls = certified(&key);
        }
        tls.1.clone()
    }

    pub fn readiness(&self) -> Result<(), String> {
        let service = &self.opened()?.service;
        if service.stage() == Stage::Serving { Ok(()) } else { Err(service.why_unavailable()) }
    }
}
