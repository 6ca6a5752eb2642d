//! The port for probes and metrics, and the metrics that no request keeps up.

use std::{sync::Arc, time::Instant};

use axum::{Router, extract::State, routing::get};
use orderless_client::{Home, HomeError, Validity};
use orderless_ledger::Timestamp;
use orderless_link::{READY_PATH, server::Stall};
use tokio::time::sleep;

use crate::{Shared, api::status, limits::REFRESH_INTERVAL, metrics::unix_seconds, store::blocking};

/// A survey checks every certificate, so a large wallet rests for this many times as long as that took.
const SURVEY_REST: u32 = 100;

pub(crate) fn router(shared: &Arc<Shared>) -> Router {
    Router::new()
        .route("/healthz", get(status::health))
        .route(READY_PATH, get(status::readiness))
        .route("/metrics", get(status::metrics))
        .with_state(shared.clone())
}

pub(crate) async fn watch_network(shared: &Arc<Shared>) -> ! {
    let metrics = &shared.metrics;
    let mut stall = Stall::default();
    loop {
        sleep(REFRESH_INTERVAL).await;
        metrics.ready.set(status::readiness(State(shared.clone())).await.is_ok().into());
        let statuses = shared.statuses(false).await;
        let lanes = statuses.iter().flat_map(|org| &org.status).map(|status| &status.lane);
        metrics.orgs_answering.set(lanes.clone().count() as i64);
        // An organisation that lags does not stall the lane.
        if let Some(lane) = lanes.max_by_key(|lane| (lane.executed, lane.pending)) {
            metrics.lane_stalled.set(stall.observe(lane, Instant::now()).as_secs() as i64);
        }
    }
}

pub(crate) async fn watch_wallet(shared: &Shared) -> ! {
    let metrics = &shared.metrics;
    loop {
        let start = Instant::now();
        let home = shared.home.clone();
        if let Ok(Ok(survey)) = blocking(move || Ok(Survey::of(&home))).await {
            for (state, count) in
                [("valid", survey.valid), ("expired", survey.expired), ("void", survey.void)]
            {
                metrics.identities.with_label_values(&[state]).set(count);
            }
            match survey.next_expiry {
                Some(time) => metrics.identity_expiry.with_label_values(&["wallet"]).set(unix_seconds(time)),
                None => metrics.identity_expiry.remove_label_values(&["wallet"]).unwrap_or_default(),
            }
        }
        sleep(REFRESH_INTERVAL.max(start.elapsed() * SURVEY_REST)).await;
    }
}

/// The certificates in a wallet.
#[derive(Default)]
struct Survey {
    valid: i64,
    expired: i64,
    void: i64,
    next_expiry: Option<Timestamp>,
}

impl Survey {
    fn of(home: &Home) -> Result<Self, HomeError> {
        let network = home.network();
        let mut survey = Self::default();
        for client in home.clients()? {
            let Some(identity) = home.find(&client)? else { continue };
            match Validity::of(&identity, &network) {
                Validity::Valid => {
                    let expires = identity.credential().certificate.expires;
                    survey.valid += 1;
                    survey.next_expiry = Some(survey.next_expiry.map_or(expires, |next| next.min(expires)));
                }
                Validity::Expired => survey.expired += 1,
                _ => survey.void += 1,
            }
        }
        Ok(survey)
    }
}
