//! Making a call, and making a `bid` into the one that its lot takes now.

use orderless_client::{Committed, Error, Prepared};
use orderless_ledger::{Json, Refusal, Timestamp};
use orderless_market::{Sealing, Stage, Standing};
use orderless_sdk::Money;
use serde::Deserialize;
use serde_json::json;
use tokio::time::{Instant, sleep};

use crate::saleroom::{POLL_PAUSE, Saleroom};

/// The arguments of a bid that is not encrypted yet.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlainBid {
    lot: String,
    max: Money,
}

/// Those of one that its caller has encrypted.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SealedBid {
    #[serde(rename = "lot")]
    _lot: String,
    #[serde(rename = "sealed")]
    _sealed: String,
}

#[derive(Deserialize)]
struct NamedLot {
    lot: String,
}

impl Saleroom<'_> {
    /// Like [`orderless_client::Client::call`]. A bid that a last call has overtaken is made again, in order.
    pub async fn call(&self, function: &str, arguments: Json) -> Result<Committed, Error> {
        if function != "bid" {
            self.check(function, &arguments).await?;
            return self.client.call(self.identity, self.ledger, function, arguments).await;
        }
        self.submit_bid(&self.prepare_bid(None, &arguments).await?, &arguments).await
    }

    /// Submits the bid that was prepared from these arguments, and makes it again if a last call has overtaken it.
    pub async fn submit_bid(&self, prepared: &Prepared, arguments: &Json) -> Result<Committed, Error> {
        match self.client.submit_for(self.identity, prepared).await {
            Err(late @ Error::Late { .. }) => match self.prepare_late_bid(arguments).await? {
                Some(again) => self.client.submit_for(self.identity, &again).await,
                None => Err(late),
            },
            result => result,
        }
    }

    /// Like [`orderless_client::Client::prepare`]. A maximum leaves for a sealed lot only encrypted.
    pub async fn prepare(&self, function: &str, arguments: Json) -> Result<Prepared, Error> {
        if function != "bid" {
            self.check(function, &arguments).await?;
            return self.client.prepare(self.identity, self.ledger, function, arguments).await;
        }
        self.prepare_bid(None, &arguments).await
    }

    /// Like [`Self::prepare`] for a `bid`. One that needs no order gets this clock, if there is one.
    pub async fn prepare_bid(&self, clock: Option<Timestamp>, arguments: &Json) -> Result<Prepared, Error> {
        self.check("bid", arguments).await?;
        let deadline = Instant::now() + self.patience;
        loop {
            match self.prepare_unordered_bid(clock, arguments).await {
                // Some organisations have the key a moment before others.
                Err(error) if error.code() == "keying" && Instant::now() < deadline => {
                    sleep(POLL_PAUSE).await
                }
                Err(error) if matches!(error.code(), Refusal::CLOSED | "last_call") => {
                    return self.prepare_late_bid(arguments).await?.ok_or_else(|| closed(arguments));
                }
                result => return result,
            }
        }
    }

    async fn prepare_unordered_bid(
        &self,
        clock: Option<Timestamp>,
        arguments: &Json,
    ) -> Result<Prepared, Error> {
        let sent = self.bid_arguments(arguments).await?;
        match clock {
            Some(clock) => self.client.prepare_at(self.identity, clock, self.ledger, "bid", sent).await,
            None => self.client.prepare(self.identity, self.ledger, "bid", sent).await,
        }
    }

    /// The arguments to send for a `bid`: encrypted if its lot is sealed, and otherwise as they are.
    pub async fn bid_arguments(&self, arguments: &Json) -> Result<Json, Error> {
        if arguments.parse::<SealedBid>().is_ok() {
            return Ok(arguments.clone());
        }
        // Not even a flawed bid may reach the endorsers before its lot is known not to be sealed.
        let unfit = |cause| Refusal::new(Refusal::BAD_ARGUMENTS, format!("{cause}; bid takes lot and max"));
        let NamedLot { lot } = arguments.parse().map_err(unfit)?;
        let sealing = self.sealing(&lot).await?;
        if !sealing.kind.is_sealed() {
            return Ok(arguments.clone());
        }
        let PlainBid { lot, max } = arguments.parse().map_err(unfit)?;
        let sealing = if sealing.key.is_some() { sealing } else { self.await_key(&lot).await? };
        let sealed = sealing.seal(self.identity.client(), max, &mut rand::rng())?;
        if sealing.settle {
            self.check_lock(&lot, max).await?;
        }
        Ok(json!({"lot": lot, "sealed": sealed}).into())
    }

    /// The same bid as an ordered call, if its lot is in a last call.
    pub async fn prepare_late_bid(&self, arguments: &Json) -> Result<Option<Prepared>, Error> {
        let Ok(PlainBid { lot, max }) = arguments.parse() else { return Ok(None) };
        if self.sealing(&lot).await?.kind.is_sealed() {
            return Ok(None);
        }
        // The endorsers' clocks may have got there a moment before that of the organisation that answers.
        let found =
            self.await_lot(&lot, |lot| lot.stage != Stage::Open || lot.soft_close_seconds.is_none()).await?;
        if found.stage != Stage::LastCall {
            return Ok(None);
        }
        let arguments = json!({"lot": lot, "max": max}).into();
        self.client.prepare(self.identity, self.ledger, "late_bid", arguments).await.map(Some)
    }

    async fn await_key(&self, lot: &str) -> Result<Sealing, Error> {
        let found = self.await_lot(lot, |lot| lot.stage != Stage::Keying).await?;
        if matches!(found.stage, Stage::Closing | Stage::Final) {
            return Err(closed_lot(lot));
        }
        self.sealing(lot).await
    }

    /// The contract cannot read a sealed bid, and would make it void only after the close.
    async fn check_lock(&self, lot: &str, max: Money) -> Result<(), Error> {
        let Standing { locked, lot: found, .. } = self.query("standing", json!({"lot": lot})).await?;
        if matches!(found.stage, Stage::Closing | Stage::Final) {
            return Err(closed_lot(lot));
        }
        if max <= locked {
            return Ok(());
        }
        let message = format!(
            "a bid of {max} needs that much locked for this lot, and you have locked {locked}; lock more first"
        );
        Err(Refusal::new("not_covered", message).into())
    }
}

fn closed(arguments: &Json) -> Error {
    closed_lot(&arguments.parse::<NamedLot>().map(|named| named.lot).unwrap_or_default())
}

fn closed_lot(lot: &str) -> Error {
    Refusal::new(Refusal::CLOSED, format!("bidding on {lot:?} has closed")).into()
}
