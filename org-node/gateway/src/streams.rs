//! Who gets the gateway's streams of events.
//!
//! When all are taken, whoever holds the most gives one up to an identity that holds fewer. So holding streams, read
//! or not, keeps nobody else from a fair share.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, Mutex},
};

use orderless_ledger::ClientId;
use prometheus::IntGauge;
use tokio::sync::oneshot;

use crate::{lock, problem::Problem};

#[derive(Clone, Default)]
pub(crate) struct Streams(Arc<Mutex<Table>>);

#[derive(Default)]
struct Table {
    holders: HashMap<ClientId, Holder>,
    /// Streams that have not been given up.
    open: usize,
    /// Streams so far.
    count: u64,
}

#[derive(Default)]
struct Holder {
    /// By number. Dropping one tells its stream to end.
    open: BTreeMap<u64, oneshot::Sender<()>>,
    /// With those that were given up and have yet to end, which takes their reader to read or to hang up.
    held: usize,
}

/// One stream's place, until it is dropped.
pub(crate) struct Place {
    streams: Streams,
    client: ClientId,
    number: u64,
    kept: oneshot::Receiver<()>,
    gauge: IntGauge,
}

impl Streams {
    pub fn take(&self, limit: usize, client: &ClientId, gauge: &IntGauge) -> Result<Place, Problem> {
        let mut table = lock(&self.0);
        let held = table.holders.get(client).map_or(0, |holder| holder.held);
        if held >= limit / 2 || (table.open >= limit && !table.make_way(held)) {
            return Err(Problem::busy(format!(
                "the gateway keeps {limit} streams open, and this identity has its share of them"
            )));
        }
        table.open += 1;
        table.count += 1;
        let number = table.count;
        let (keep, kept) = oneshot::channel();
        let holder = table.holders.entry(client.clone()).or_default();
        holder.open.insert(number, keep);
        holder.held += 1;
        gauge.inc();
        Ok(Place { streams: self.clone(), client: client.clone(), number, kept, gauge: gauge.clone() })
    }
}

impl Table {
    /// Ends the oldest stream of whoever has the most, unless the newcomer would then have more.
    fn make_way(&mut self, newcomer_holds: usize) -> bool {
        let greediest = self.holders.values_mut().max_by_key(|holder| holder.open.len());
        let Some(holder) = greediest.filter(|holder| holder.open.len() > newcomer_holds + 1) else {
            return false;
        };
        holder.open.pop_first();
        self.open -= 1;
        true
    }
}

impl Place {
    /// Returns once it has been given to another.
    pub async fn lost(&mut self) {
        (&mut self.kept).await.ok();
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        let Table { holders, open, .. } = &mut *lock(&self.streams.0);
        let holder = holders.get_mut(&self.client).expect("a holder outlives its places");
        *open -= usize::from(holder.open.remove(&self.number).is_some());
        holder.held -= 1;
        if holder.held == 0 {
            holders.remove(&self.client);
        }
        self.gauge.dec();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_even_out_and_a_stream_that_has_yet_to_end_counts_against_its_holder() {
        let streams = Streams::default();
        let gauge = IntGauge::new("streams", "Streams.").unwrap();
        let take_all = |name: &str| {
            let client = ClientId::new(name, "org1").unwrap();
            std::iter::from_fn(|| streams.take(12, &client, &gauge).ok()).collect::<Vec<_>>()
        };
        let places = ["ann", "bob", "cat", "dan", "ann"].map(take_all);
        assert_eq!(places.each_ref().map(Vec::len), [6, 6, 4, 3, 0]);
        assert_eq!(lock(&streams.0).open, 12);
        drop(places);
        let table = lock(&streams.0);
        assert_eq!((table.open, table.holders.len(), gauge.get()), (0, 0, 0));
    }
}
