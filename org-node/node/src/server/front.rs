//! What the server keeps while the store is closed and opened again.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex},
};

use orderless_ledger::{PublicKey, SecretKey};
use orderless_link::{server::disk, server_tls};
use orderless_service::Metrics;
use rustls::ServerConfig;

use crate::{config::NodeConfig, lock, opened::Opened};

pub(crate) struct Front {
    /// The open store and its service, or why there is none.
    opened: Mutex<Result<Arc<Opened>, String>>,
    tls: Mutex<(PublicKey, Arc<ServerConfig>)>,
    data: PathBuf,
    pub cors_origins: Vec<String>,
    pub metrics: Arc<Metrics>,
}

fn certified(key: &SecretKey) -> (PublicKey, Arc<ServerConfig>) {
    (key.public(), server_tls(key))
}

impl Front {
    pub fn new(
        config: &NodeConfig,
        key: &SecretKey,
        metrics: Arc<Metrics>,
        opened: Result<Arc<Opened>, String>,
    ) -> Self {
        Self {
            opened: Mutex::new(opened),
            tls: Mutex::new(certified(key)),
            data: config.data.clone(),
            cors_origins: config.cors_origins.clone(),
            metrics,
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

    /// Why the node is not ready. If it is, whatever keeps it from voting in the lane.
    pub fn readiness(&self) -> Result<Option<String>, String> {
        let service = &self.opened()?.service;
        service.check_ready()?;
        if disk::is_full(&self.data) {
            return Err("the disk is full; make room on it".into());
        }
        Ok(service.engine_failure())
    }
}
