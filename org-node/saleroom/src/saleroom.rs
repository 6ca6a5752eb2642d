//! One identity's dealings with one market.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use orderless_client::{Client, Error, Identity};
use orderless_ledger::{Config, ContractSource, Json, Refusal};
use orderless_market::{Lot, Sealing};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// A few megabytes.
const MOST_KNOWN_LOTS: usize = 16_384;
/// How often it asks while it waits for the organisations.
pub(crate) const POLL_PAUSE: Duration = Duration::from_millis(50);

/// Whether a ledger runs the built-in market.
pub fn is_market(config: &Config, ledger: &str) -> bool {
    let runs_market = |source: &ContractSource| matches!(source, ContractSource::Builtin(name) if name == orderless_market::LEDGER);
    config.ledger(ledger).is_ok_and(|ledger| runs_market(&ledger.contract))
}

/// How to bid on the lots met so far, by ledger and lot. That never changes, so share one within a network.
#[derive(Clone, Default)]
pub struct KnownLots(Arc<Mutex<HashMap<(String, String), Sealing>>>);

impl KnownLots {
    fn lock(&self) -> MutexGuard<'_, HashMap<(String, String), Sealing>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One identity's dealings with one market.
#[derive(Clone, Copy)]
pub struct Saleroom<'a> {
    pub client: &'a Client,
    pub identity: &'a Identity,
    pub ledger: &'a str,
    pub known: &'a KnownLots,
    /// How long it waits for a key, a last call or an outcome.
    pub patience: Duration,
}

impl Saleroom<'_> {
    /// The client that may read the market in the identity's name.
    pub(crate) fn reader(&self) -> Client {
        self.client.reader_for(self.identity, self.ledger)
    }

    /// One organisation's answer, in the identity's own session.
    pub async fn query<T: DeserializeOwned>(&self, function: &str, arguments: Value) -> Result<T, Error> {
        let reader = self.reader();
        parsed(&reader.query(self.identity.client(), self.ledger, function, arguments.into()).await?)
    }

    pub async fn lot(&self, lot: &str) -> Result<Lot, Error> {
        self.query("lot", json!({"lot": lot})).await
    }

    /// How to bid on a lot, on the word of f+1. One alone could call a sealed lot English, or give a key of its own.
    pub async fn sealing(&self, lot: &str) -> Result<Sealing, Error> {
        let name = (self.ledger.to_string(), lot.to_string());
        if let Some(known) = self.known.lock().get(&name) {
            return Ok(known.clone());
        }
        let reader = self.reader();
        let arguments = json!({"lot": lot}).into();
        let sealing: Sealing =
            parsed(&reader.query_agreed(self.identity.client(), self.ledger, "sealing", arguments).await?)?;
        if !sealing.kind.is_sealed() || sealing.key.is_some() {
            let mut known = self.known.lock();
            if known.len() >= MOST_KNOWN_LOTS {
                known.clear();
            }
            known.insert(name, sealing.clone());
        }
        Ok(sealing)
    }

    /// Asks until the lot is as wanted or patience runs out, and gives it as it then is.
    pub async fn await_lot(&self, lot: &str, is_ready: impl Fn(&Lot) -> bool) -> Result<Lot, Error> {
        let deadline = tokio::time::Instant::now() + self.patience;
        loop {
            let found = self.lot(lot).await?;
            if is_ready(&found) || tokio::time::Instant::now() >= deadline {
                return Ok(found);
            }
            tokio::time::sleep(POLL_PAUSE).await;
        }
    }
}

fn parsed<T: DeserializeOwned>(answer: &Json) -> Result<T, Error> {
    let unfit =
        |cause| Refusal::new(Refusal::CONTRACT_FAILED, format!("the market's answer does not fit: {cause}"));
    Ok(answer.parse().map_err(unfit)?)
}
