//! The target for the SQL mirror, on a PostgreSQL server of its own.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use orderless_mirror::Mirror;
use orderless_sql::{Database, testing::Server};
use tokio::{task::spawn_blocking, time::sleep};

use super::notebook::Notebook;
use crate::{estimate::Estimate, load::Load, report::Target::AtLeast, run::Run};

const CALLS_PER_SECOND: f64 = 5000.0;
/// The paced load lasts so many times as long as a saturating one, so that a mirror which falls behind shows.
const PACED_LENGTH: f64 = 5.0;
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A mirror that takes longer after the load fails the step.
const LONGEST_LAG: Duration = Duration::from_secs(120);

impl Notebook<'_> {
    pub(super) async fn mirror(&mut self) -> Result<()> {
        let server = spawn_blocking(Server::start).await.context("cannot run PostgreSQL")?;
        let url = server.url();
        let usual = self.usual();
        let mut run = Run::start(self.bench, &usual).await?;
        self.commit(&mut run, "backlog", self.sizes.recorded).await?;
        let mut speeds = Vec::new();
        for round in 0..self.sizes.rounds {
            let mirror = open(&run, &url, &format!("round{round}")).await?;
            let start = Instant::now();
            mirror.catch_up().await?;
            speeds.push(mirror.added() as f64 / start.elapsed().as_secs_f64());
            check_rows(&run, &url, &format!("round{round}")).await?;
        }

        let mirror = open(&run, &url, "round0").await?;
        let before = run.acknowledged();
        let rate = if self.options.quick { CALLS_PER_SECOND / 50.0 } else { CALLS_PER_SECOND };
        let load = Load { rate: Some(rate), seconds: PACED_LENGTH * self.sizes.seconds, ..Load::of(&usual) };
        let loading = async {
            let speed = self.load(&mut run, "beside the mirror", load).await?;
            let ended = Instant::now();
            while mirror.added() < run.acknowledged() - before {
                ensure!(ended.elapsed() < LONGEST_LAG, "the mirror has not caught up");
                sleep(POLL_INTERVAL).await;
            }
            anyhow::Ok((speed, ended.elapsed()))
        };
        let (speed, lag) = tokio::select! {
            Err(error) = mirror.keep_up() => return Err(error.into()),
            loaded = loading => loaded?,
        };
        check_rows(&run, &url, "round0").await?;
        self.finish(run).await?;

        let backlog = Estimate::of(&speeds, |speed| Some(*speed));
        self.find(
            "Calls a second that the mirror takes in from a backlog",
            backlog,
            "",
            AtLeast(CALLS_PER_SECOND),
        );
        self.find("Calls a second of a paced load beside it", speed.tps, "", None);
        self.find(
            "Time from that load's convergence until all is mirrored",
            lag.as_secs_f64() * 1e3,
            "ms",
            None,
        );
        Ok(())
    }
}

async fn open(run: &Run<'_>, url: &str, schema: &str) -> Result<Mirror> {
    let observer = run.observer()?;
    let reader = observer.owner.client().clone();
    Ok(Mirror::open(observer.client.clone(), reader, url, schema, Vec::new()).await?)
}

async fn check_rows(run: &Run<'_>, url: &str, schema: &str) -> Result<()> {
    let connection = Database::new(url, schema, 1)?.connection().await?;
    let rows: i64 = connection.query_one("SELECT count(*) FROM transactions", &[]).await?.get(0);
    let calls = run.acknowledged();
    ensure!(rows as u64 == calls, "the mirror has {rows} transactions, and {calls} calls were made");
    Ok(())
}
