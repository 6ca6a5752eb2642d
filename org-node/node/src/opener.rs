//! Opens a node's data, and after the disk has failed tries again until that works.

use std::{
    pin::pin,
    sync::{Arc, OnceLock},
};

use orderless_ledger::Runtime;
use orderless_link::files;
use orderless_service::Metrics;
use tokio::time::sleep;

use crate::{
    config::NodeConfig,
    data::{self, Lock},
    error::{NodeError, Result},
    limits::REOPEN_INTERVAL,
    opened::Opened,
    room,
    server::Front,
};

/// Holds the data folder from its first attempt until it is dropped.
pub(crate) struct Opener {
    pub config: NodeConfig,
    pub metrics: Arc<Metrics>,
    runtime: Arc<dyn Runtime>,
    lock: OnceLock<Lock>,
}

impl Opener {
    pub fn new(config: NodeConfig, runtime: Arc<dyn Runtime>) -> Arc<Self> {
        Arc::new(Self { config, metrics: Arc::default(), runtime, lock: OnceLock::new() })
    }

    pub async fn open(self: &Arc<Self>) -> Result<Arc<Opened>> {
        self.blocking(|opener| {
            let data = &opener.config.data;
            // A mistake in the configuration should leave no data folder behind.
            opener.config.membership()?;
            files::check_not_intruding(data)?;
            data::check_format(data)?;
            opener.take_folder()?;
            room::check(data, room::to_open(data))?;
            opener.open_store()
        })
        .await
    }

    /// The data once the disk works, or `None` if `stop` resolves first. Meanwhile `front` is told what is wrong.
    pub async fn reopen(self: &Arc<Self>, front: &Front, stop: impl Future) -> Result<Option<Arc<Opened>>> {
        let mut stop = pin!(stop);
        let needed = self.blocking(|opener| Ok(room::to_resume(&opener.config.data))).await?;
        if let Err(full) = room::check(&self.config.data, needed) {
            front.set(Err(full.to_string()));
        }
        loop {
            tokio::select! {
                () = sleep(REOPEN_INTERVAL) => {}
                _ = &mut stop => return Ok(None),
            }
            let attempt = self.blocking(move |opener| {
                opener.take_folder()?;
                room::check(&opener.config.data, needed)?;
                room::probe(&opener.config.data)?;
                opener.open_store()
            });
            match attempt.await {
                Err(failure) if failure.is_passing() => front.set(Err(failure.to_string())),
                opened => return opened.map(Some),
            }
        }
    }

    fn take_folder(&self) -> Result<()> {
        if self.lock.get().is_none() {
            let _ = self.lock.set(Lock::take(&self.config.data)?);
        }
        data::sweep_scratch(&self.config.data);
        Ok(())
    }

    fn open_store(&self) -> Result<Arc<Opened>> {
        Opened::new(self.config.clone(), self.runtime.clone(), self.metrics.clone())
    }

    async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let opener = self.clone();
        tokio::task::spawn_blocking(move || work(&opener)).await.unwrap_or(Err(NodeError::crashed("start")))
    }
}
