//! The targets for gateways that share a database, and for many streams of events.

use anyhow::Result;

use super::notebook::{Notebook, share};
use crate::{
    estimate::Estimate,
    load::Load,
    measurement::{Group, peak_megabytes},
    report::Target::{AtLeast, AtMost},
    run::Run,
    settings::{Settings, System},
    streams::Streams,
};

/// The bids that every stream is sent, and how many are made in a second.
const STREAMED_BIDS: u64 = 200;
const STREAMED_RATE: f64 = 100.0;

impl Notebook<'_> {
    pub(super) async fn cluster(&mut self) -> Result<()> {
        for (keyed, kind) in [(false, "without keys"), (true, "with idempotency keys")] {
            let one = Settings { system: System::Gateway, keyed, ..self.usual() };
            let mut embedded = Run::start(self.bench, &one).await?;
            let mut shared =
                Run::start(self.bench, &Settings { system: System::Cluster, ..one.clone() }).await?;
            let mut rounds = Vec::new();
            for _ in 0..self.sizes.rounds {
                let alone = self.load(&mut embedded, &format!("one gateway, {kind}"), Load::of(&one)).await?;
                let two =
                    self.load(&mut shared, &format!("two on PostgreSQL, {kind}"), Load::of(&one)).await?;
                rounds.push((alone, two));
            }
            self.finish(embedded).await?;
            self.finish(shared).await?;
            let speed = Estimate::of(&rounds, |(_, two)| two.tps);
            self.find(&format!("Bids a second through two gateways on PostgreSQL, {kind}"), speed, "", None);
            let kept = Estimate::of(&rounds, |(alone, two)| share(two, alone));
            self.find(
                &format!("as a share of one gateway's on its own store, {kind}"),
                kept,
                "%",
                AtLeast(60.0),
            );
        }
        Ok(())
    }

    /// Each stream has a user and a connection of its own, and all are at one gateway.
    pub(super) async fn streams(&mut self) -> Result<()> {
        let count = self.sizes.streams;
        for (system, store) in [(System::Gateway, "its own store"), (System::Cluster, "PostgreSQL")] {
            let usual = self.usual();
            let settings = Settings { system, warm_up: 0.0, clients: usual.clients.min(10), ..usual };
            let mut run = Run::start(self.bench, &settings).await?;
            let (address, tokens) = run.gateway_users(count).await?;
            let streams = Streams::open(&address, &tokens).await?;
            let calls = STREAMED_BIDS.min(self.sizes.recorded);
            let load = Load { rate: Some(STREAMED_RATE), calls, seconds: 60.0, ..Load::of(&settings) };
            let (sample, ()) = tokio::try_join!(run.load(load), streams.read_bids(calls))?;
            self.keep(&format!("beside {count} streams, on {store}"), &sample)?;
            let memory = peak_megabytes(&run.snapshot().await?, Group::Service);
            self.finish(run).await?;
            let what =
                format!("Peak memory of a gateway on {store} that sends {calls} events to {count} streams");
            self.find(&what, memory, "MB", AtMost(512.0));
        }
        Ok(())
    }
}
