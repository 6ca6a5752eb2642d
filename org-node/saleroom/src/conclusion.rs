//! What follows a call that has committed: waiting for what it began, and warning its caller.

use std::time::Duration;

use orderless_client::{Committed, Error};
use orderless_ledger::{Json, Proof};
use orderless_market::{BANK, Lot, Settlement, Stage, Verdict};
use serde_json::Value;
use tokio::time::{Instant, sleep};

use crate::saleroom::{POLL_PAUSE, Saleroom};

/// How long a bid waits for further organisations. It counts without them.
const CERTAINTY_PATIENCE: Duration = Duration::from_secs(1);

/// What to tell the caller.
pub struct Conclusion {
    /// The function's result; for a call that ended a lot, what its certificate says.
    pub result: Json,
    /// That certificate, to be given in place of the call's own proof.
    pub certificate: Option<Proof>,
    pub warnings: Vec<String>,
}

impl Saleroom<'_> {
    /// Fails only with [`Error::Unknown`], if a lot that was closed has no outcome in time.
    pub async fn conclude(
        &self,
        function: &str,
        arguments: &Json,
        committed: &Committed,
    ) -> Result<Conclusion, Error> {
        let arguments: Value = arguments.parse().unwrap_or_default();
        let mut conclusion =
            Conclusion { result: committed.result().clone(), certificate: None, warnings: Vec::new() };
        let lot = arguments["lot"].as_str().unwrap_or_default();
        match function {
            "list" => conclusion.warnings.extend(self.await_keys(std::slice::from_ref(&arguments)).await),
            "list_many" => {
                let lots = arguments["lots"].as_array().map(Vec::as_slice).unwrap_or_default();
                conclusion.warnings.extend(self.await_keys(lots).await);
            }
            "close" | "cancel" | "buy" => {
                let unknown = |cause| Error::Unknown {
                    id: committed.id(),
                    cause: format!(
                        "bidding on {lot:?} has closed, but its outcome is not final yet: {cause}"
                    ),
                };
                self.await_outcome(lot, &mut conclusion).await.map_err(unknown)?;
            }
            _ => {}
        }
        conclusion.warnings.extend(self.privacy_warnings(function));
        Ok(conclusion)
    }

    /// Gives a bid a moment to reach 2f+1 organisations. Then it is earlier than any that is made after it, and no
    /// close can leave it out.
    pub async fn let_spread(&self, committed: &Committed) {
        if committed.outcome().is_none() {
            let reader = self.reader();
            tokio::time::timeout(CERTAINTY_PATIENCE, reader.wait_certain(self.ledger, committed.id()))
                .await
                .ok();
        }
    }

    /// What a function gives away because a ledger is open.
    pub fn privacy_warnings(&self, function: &str) -> Vec<String> {
        let bank = self.open_bank_warning().filter(|_| function == "lock");
        bank.into_iter().chain(self.open_market_warning()).collect()
    }

    /// For whoever locks money.
    pub fn open_bank_warning(&self) -> Option<String> {
        (!self.client.network().current().is_private(BANK)).then(|| {
            format!(
                "ledger {BANK} is open, so every client can read what you have locked and guess your maximum from it; \
                 lock more than you bid, or ask the operators to make {BANK} private"
            )
        })
    }

    fn open_market_warning(&self) -> Option<String> {
        let ledger = self.ledger;
        (!self.client.network().current().is_private(ledger)).then(|| {
            format!("ledger {ledger} is open, so every client can read maxima and reserves; its operators should make it private")
        })
    }

    /// Lots that are listed in one call share their key, so one of them tells of all.
    async fn await_keys(&self, listings: &[Value]) -> Option<String> {
        let is_sealed = |listing: &&Value| listing["kind"].as_str().is_some_and(|kind| kind != "english");
        let lot = listings.iter().find(is_sealed)?["lot"].as_str()?;
        self.await_bidding(lot).await
    }

    /// Waits until a lot that is listed has the key that it needs, or gives a warning.
    pub async fn await_bidding(&self, lot: &str) -> Option<String> {
        let found = self.await_lot(lot, |lot| lot.stage != Stage::Keying).await;
        found.map_or(true, |lot| lot.stage == Stage::Keying).then(|| {
            format!("{lot:?} is listed, and takes bids once the organisations have made its key; they have not yet")
        })
    }

    async fn await_outcome(&self, lot: &str, conclusion: &mut Conclusion) -> Result<(), String> {
        let found: Lot = self.await_lot(lot, |lot| lot.r#final).await.map_err(|error| error.to_string())?;
        let outcome =
            found.outcome.ok_or("the organisations are still opening its bids or ordering a tie")?;
        let certificate = self.certificate(&outcome.certificate).await.map_err(|error| error.to_string())?;
        conclusion.result = certified_result(&certificate).ok_or("its certificate has no outcome")?;
        conclusion.certificate = Some(certificate);
        if found.settlement == Some(Settlement::Pending) {
            conclusion
                .warnings
                .push(format!("ledger {BANK} has not settled {lot:?} yet; the nodes keep trying"));
        }
        Ok(())
    }

    /// The seal that certifies an outcome may follow a moment after it.
    async fn certificate(&self, scope: &str) -> Result<Proof, Error> {
        let deadline = Instant::now() + self.patience;
        let reader = self.reader();
        loop {
            match reader.result_certificate(self.ledger, scope, &[]).await {
                Err(error) if error.code() == "not_sealed" && Instant::now() < deadline => {
                    sleep(POLL_PAUSE).await
                }
                result => return result,
            }
        }
    }
}

/// The word of f+1 organisations, where a query gives that of one.
fn certified_result(certificate: &Proof) -> Option<Json> {
    let orderless_ledger::Claim::Sealed { outcome, .. } = &certificate.claim else { return None };
    let result = outcome.result.clone().ok()?;
    result.parse::<Verdict>().is_ok_and(|verdict| verdict.r#final).then_some(result)
}
