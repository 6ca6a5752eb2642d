//! What `/metrics` shows. Labels come from this code and the network's configuration, never from a request.

use orderless_ledger::Timestamp;
use prometheus::{
    HistogramOpts, HistogramVec, IntCounter, IntCounterVec, IntGauge, IntGaugeVec, Opts, Registry,
    TextEncoder, core::Collector, exponential_buckets,
};

pub(crate) struct Metrics {
    registry: Registry,
    pub requests: IntCounterVec,
    pub seconds: HistogramVec,
    pub replays: IntCounter,
    pub events: IntCounterVec,
    pub connections: IntGauge,
    pub open_requests: IntGauge,
    pub streams: IntGauge,
    pub webhook_attempts: IntCounterVec,
    pub webhook_backlog: IntGaugeVec,
    pub webhook_failing: IntGaugeVec,
    pub ready: IntGauge,
    pub orgs_answering: IntGauge,
    pub lane_stalled: IntGauge,
    /// With no labels, so that it is absent without TLS.
    pub tls_expiry: IntGaugeVec,
    pub tls_reload_failures: IntCounter,
    pub identity_expiry: IntGaugeVec,
    pub identities: IntGaugeVec,
}

/// A time as Prometheus has it.
pub(crate) fn unix_seconds(time: Timestamp) -> i64 {
    time.since(Timestamp(0)).as_secs() as i64
}

fn register<C: Collector + Clone + 'static>(registry: &Registry, metric: prometheus::Result<C>) -> C {
    let metric = metric.expect("its name is fixed and valid");
    registry.register(Box::new(metric.clone())).expect("its name is unique");
    metric
}

impl Metrics {
    pub fn new() -> Self {
        let registry = Registry::new();
        let named = |name: &str, help: &str| Opts::new(name, help).namespace("orderless_gateway");
        let gauge = |name, help| register(&registry, IntGauge::with_opts(named(name, help)));
        let counters =
            |name, labels, help| register(&registry, IntCounterVec::new(named(name, help), labels));
        let seconds =
            HistogramOpts::from(named("request_duration_seconds", "Time until the answer's headers."))
                .buckets(exponential_buckets(0.001, 2.0, 16).expect("the figures are positive"));
        let replays = named("idempotent_replays_total", "Calls whose Idempotency-Key was known.");
        let gauges = |name, labels, help| register(&registry, IntGaugeVec::new(named(name, help), labels));
        let refused = named("tls_reload_failures_total", "New TLS certificates that were refused.");
        Self {
            requests: counters("requests_total", &["route", "status"][..], "Requests answered."),
            seconds: register(&registry, HistogramVec::new(seconds, &["route"])),
            replays: register(&registry, IntCounter::with_opts(replays)),
            events: counters("events_total", &["ledger"][..], "Events added to the log."),
            connections: gauge("connections", "Open inbound connections."),
            open_requests: gauge("open_requests", "Authenticated requests that are being answered."),
            streams: gauge("streams", "Open streams of events."),
            ready: gauge("ready", "1 while /readyz answers 200."),
            orgs_answering: gauge("orgs_answering", "Organisations that give their status."),
            lane_stalled: gauge(
                "lane_stalled_seconds",
                "How long calls or seals have waited, and none has run.",
            ),
            tls_expiry: gauges("tls_expiry_timestamp_seconds", &[][..], "When the TLS certificate expires."),
            tls_reload_failures: register(&registry, IntCounter::with_opts(refused)),
            identity_expiry: gauges(
                "identity_expiry_timestamp_seconds",
                &["holder"][..],
                "When the gateway's own certificate expires, and the next in its wallet.",
            ),
            identities: gauges("identities", &["state"][..], "Identities in the wallet."),
            webhook_attempts: counters(
                "webhook_attempts_total",
                &["webhook", "outcome"][..],
                "Requests to webhooks.",
            ),
            webhook_backlog: gauges(
                "webhook_backlog",
                &["webhook"][..],
                "Events of the ledger that a webhook has yet to pass.",
            ),
            webhook_failing: gauges(
                "webhook_failing",
                &["webhook"][..],
                "1 while a webhook is retrying, gone or blocked.",
            ),
            registry,
        }
    }

    /// Prometheus's text format.
    pub fn text(&self) -> String {
        TextEncoder::new().encode_to_string(&self.registry.gather()).expect("every metric is well formed")
    }
}
