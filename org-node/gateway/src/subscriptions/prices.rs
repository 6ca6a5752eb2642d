//! Asks the organisation that is followed what a market's bids did to their lots, with one query for each lot.

use std::{
    collections::{BTreeMap, HashMap},
    time::Instant,
};

use futures::{StreamExt, stream};
use orderless_client::Client;
use orderless_ledger::{BlockEvents, TxId};
use orderless_market::{Lot, Notice};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::time::timeout_at;

use crate::{
    events::{Bid, Log, Pause, Prices, Source, bid_in},
    limits::{NOTICES_BIDS, NOTICES_IN_FLIGHT, NOTICES_RETRY, NOTICES_TIMEOUT},
    problem::Problem,
};

pub(super) struct Pricing<'a> {
    /// In the session of the source's reader.
    pub client: &'a Client,
    pub log: &'a Log,
    pub org: &'a str,
    pub source: &'a Source,
}

impl Pricing<'_> {
    /// For the bids of these blocks, and for earlier ones that still lack theirs. A lot whose query fails is left out.
    pub async fn of(&self, blocks: &[BlockEvents], pause: &mut Pause) -> Result<Prices, Problem> {
        if pause.until.is_some_and(|until| until <= Instant::now()) {
            *pause = Pause::default();
        }
        let shown = blocks.iter().flat_map(|block| &block.entries).filter_map(bid_in).collect();
        let earlier = pause.until.is_none().then_some(self.source.org);
        let mut by_lot: BTreeMap<String, Vec<Bid>> = BTreeMap::new();
        for bid in self.log.unpriced(shown, earlier).await? {
            if !pause.lots.contains(&bid.lot) {
                by_lot.entry(bid.lot.clone()).or_default().push(bid);
            }
        }
        let deadline = Instant::now() + NOTICES_TIMEOUT;
        let queries: Vec<_> = by_lot.iter().map(|(lot, bids)| self.of_lot(lot, bids, deadline)).collect();
        let answers: Vec<_> = stream::iter(queries).buffered(NOTICES_IN_FLIGHT).collect().await;
        let mut prices = Prices::new();
        let mut first_cause = None;
        for (lot, answer) in by_lot.into_keys().zip(answers) {
            match answer {
                Ok(answer) => prices.extend(answer),
                Err(cause) => {
                    first_cause.get_or_insert(cause);
                    pause.lots.insert(lot);
                }
            }
        }
        if let Some(cause) = first_cause {
            let ledger = &*self.log.ledger;
            tracing::warn!(ledger, org = self.org, cause, "some price and outbid events will come later");
            pause.until.get_or_insert_with(|| Instant::now() + NOTICES_RETRY);
        }
        Ok(prices)
    }

    async fn of_lot(&self, lot: &str, bids: &[Bid], deadline: Instant) -> Result<Prices, String> {
        let mut notices = HashMap::new();
        for part in bids.chunks(NOTICES_BIDS) {
            let ids: Vec<TxId> = part.iter().map(|bid| bid.tx).collect();
            let answer: Vec<Notice> = self.ask("notices", json!({"lot": lot, "bids": ids}), deadline).await?;
            notices.extend(answer.into_iter().map(|notice| (notice.tx, notice)));
        }
        // The history cannot tell the price just after a strike, so this is the price now.
        if let Some(&Bid { tx, .. }) = bids.iter().rfind(|bid| bid.is_strike) {
            let Lot { price, leader, now, .. } = self.ask("lot", json!({"lot": lot}), deadline).await?;
            notices.extend(price.map(|price| (tx, Notice { tx, time: now, price, leader, outbid: None })));
        }
        Ok(bids.iter().map(|bid| (bid.clone(), notices.get(&bid.tx).cloned())).collect())
    }

    /// The error is a code, since a message may quote the arguments.
    async fn ask<T: DeserializeOwned>(
        &self,
        function: &str,
        arguments: Value,
        deadline: Instant,
    ) -> Result<T, String> {
        let query = self.client.query_org(
            self.org,
            &self.source.reader,
            &self.log.ledger,
            function,
            arguments.into(),
        );
        let answer = timeout_at(deadline.into(), query).await.map_err(|_| "timeout")?;
        let answer = answer.map_err(|error| error.code().to_string())?;
        Ok(answer.parse().map_err(|_| "bad_answer")?)
    }
}
