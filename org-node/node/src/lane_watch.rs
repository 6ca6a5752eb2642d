//! Keeps the metrics of the lane's progress. The lane's own thread could not say that it is stuck.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use orderless_ledger::wire::{Request, Response};
use orderless_link::server::Stall;
use orderless_service::Service;

const INTERVAL: Duration = Duration::from_secs(1);

/// Runs until the service has stopped.
pub(crate) async fn run(service: Arc<Service>) {
    let mut stall = Stall::default();
    let status = |service: &Service| {
        let env = service.env();
        service.org.answer(Request::Status { digests: false }, env.timestamp(), env.batched())
    };
    while let Ok(Response::Status(status)) = service.work(&service.own, status).await {
        let metrics = &service.metrics;
        metrics.lane_stalled.set(stall.observe(&status.lane, Instant::now()).as_secs() as i64);
        metrics.lane_pending.set(status.lane.pending as i64);
        metrics.lane_open_seals.set(status.lane.open_seals as i64);
        metrics.lane_peers_needed.set(service.org.membership().config().most() as i64 - 1);
        metrics.peers_reachable.set(service.reachable_peers() as i64);
        tokio::time::sleep(INTERVAL).await;
    }
}
