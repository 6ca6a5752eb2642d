//! Asking a client what time it is.

use orderless_ledger::{ClientId, Timestamp};

use crate::{Client, Error, clocks::after};

impl Client {
    /// The time that a call to this ledger would carry now: this machine's, unless the organisations agree on another.
    pub async fn time(&self, ledger: &str) -> Result<Timestamp, Error> {
        let context = self.shared.context(ledger).await?;
        // Any call needs the schema, and the answers that bring it tell the time.
        context.schema().await?;
        Ok(context.time().await.unwrap_or_else(|| context.env().timestamp()))
    }

    /// Like [`Self::time`], from the answers so far. It asks nobody.
    pub fn known_time(&self) -> Timestamp {
        self.shared.base().known_time()
    }

    /// The lowest clock with which [`Self::prepare_at`] is on time, and supersedes all that these clients have called
    /// from this client's folder.
    pub async fn next_clock(&self, ledger: &str, clients: &[&ClientId]) -> Result<Timestamp, Error> {
        let time = self.time(ledger).await?;
        let used = self.shared.clocks.used(&self.shared.env).await?;
        Ok(clients.iter().map(|client| after(used.by(client))).fold(time, Timestamp::max))
    }
}
