//! All that the work on one election, key or lot reaches for: the ledger, the vault, and a turn at the processor.

use std::sync::Arc;

use futures::{StreamExt, TryStreamExt, stream};
use orderless_elections::secret::{Offer, PIECE_BYTES, piece_name};
use orderless_ledger::{Blob, Hash, Refusal};
use orderless_link::environment::Environment;
use orderless_sdk::Page;
use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use crate::{
    error::{Error, Result},
    node::{Node, Sort},
    vault::{Name, Vault},
};

/// Pieces on their way at once.
const PIECES_IN_FLIGHT: usize = 8;
const PAGE_ROWS: u32 = 1000;

/// What a task works on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Election(String),
    /// A market's key, by its number.
    Key(u64),
    Lot(String),
}

impl Subject {
    pub fn of_share(sort: Sort, name: Name) -> Option<Self> {
        match sort {
            Sort::Elections => Some(Self::Election(name.election)),
            Sort::Market => name.market_key().map(Self::Key),
        }
    }

    fn added_to(&self, mut arguments: Value) -> Value {
        match self {
            Self::Election(election) => arguments["election"] = json!(election),
            Self::Key(key) => arguments["key"] = json!(key),
            Self::Lot(lot) => arguments["lot"] = json!(lot),
        }
        arguments
    }
}

#[derive(Clone)]
pub(crate) struct Desk {
    pub env: Environment,
    pub node: Arc<dyn Node>,
    pub vault: Vault,
    /// One for all tasks.
    pub processor: Arc<Semaphore>,
    pub ledger: String,
    pub subject: Subject,
}

impl Desk {
    pub async fn query<T: DeserializeOwned>(&self, function: &str, arguments: Value) -> Result<T> {
        let answer = self.node.query(&self.ledger, function, self.subject.added_to(arguments)).await?;
        Ok(answer.parse().map_err(|cause| Refusal::new(Refusal::CONTRACT_FAILED, cause.to_string()))?)
    }

    /// All pages of a listing by key.
    pub async fn list<T: DeserializeOwned>(&self, function: &str) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        let mut after = None;
        loop {
            let page: Page<Hash, T> =
                self.query(function, json!({"after": after, "limit": PAGE_ROWS})).await?;
            rows.extend(page.items);
            after = page.next;
            if after.is_none() {
                return Ok(rows);
            }
        }
    }

    pub async fn call(&self, function: &str, arguments: Value) -> Result<()> {
        Ok(self.node.call(&self.ledger, function, self.subject.added_to(arguments)).await?)
    }

    /// That of the node's own chain of the ledger.
    pub fn height(&self) -> u64 {
        self.node.ledgers().iter().find(|ledger| ledger.name == self.ledger).map_or(0, |ledger| ledger.height)
    }

    /// Logs a step that failed. An operator hears of one cause once: `reported` is the last.
    pub fn report(&self, error: &Error, reported: &mut String) {
        let cause = error.to_string();
        let subject = &self.subject;
        if !error.needs_operator() {
            tracing::debug!(?subject, cause, "a trustee's step will be tried again");
        } else if cause != *reported {
            tracing::warn!(?subject, cause, "this node cannot do its part as a trustee");
            *reported = cause;
        }
    }

    /// Does long work where it holds up no task, and after any other trustee's work of this node.
    pub async fn compute<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let _turn = self.processor.acquire().await.map_err(|_| Error::Stopping)?;
        self.env.spawn_blocking(work).await.map_err(|_| Error::Stopping)
    }

    pub async fn with_vault<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Vault, &Name) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let vault = self.vault.clone();
        let name = match &self.subject {
            Subject::Election(election) => Name { ledger: self.ledger.clone(), election: election.clone() },
            Subject::Key(key) => Name::of_market_key(&self.ledger, *key),
            Subject::Lot(_) => return Err(Error::NoShare),
        };
        self.env.spawn_blocking(move || work(&vault, &name)).await.map_err(|_| Error::Stopping)?
    }

    pub fn rng(&self) -> ChaCha20Rng {
        ChaCha20Rng::from_seed(self.env.seed())
    }

    /// Sends bytes beside the lane, and returns the names of their pieces once 2f+1 organisations hold them.
    pub async fn publish(&self, bytes: &[u8]) -> Result<Vec<Hash>> {
        let calls = bytes.chunks(PIECE_BYTES).map(|piece| async move {
            self.call("put_piece", json!({"piece": Blob::from(piece)})).await.map(|()| piece_name(piece))
        });
        stream::iter(calls.collect::<Vec<_>>()).buffered(PIECES_IN_FLIGHT).try_collect().await
    }

    /// An offer's bytes, unless some have not reached this node yet. One with more pieces than `length` takes
    /// reads as empty, which no check passes. To read only its start would approve what a scrutineer cannot use.
    pub async fn fetch(&self, offer: &Offer, length: usize) -> Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        if offer.pieces.len() > length.div_ceil(PIECE_BYTES) {
            return Ok(Some(bytes));
        }
        for name in &offer.pieces {
            let Some(piece) = self.query::<Option<Blob>>("piece", json!({"name": name})).await? else {
                return Ok(None);
            };
            bytes.extend_from_slice(&piece);
        }
        Ok(Some(bytes))
    }
}
