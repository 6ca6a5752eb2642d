//! What `/metrics` shows. Labels come from this code and the network's configuration, never from a request.

use prometheus::{
    HistogramOpts, HistogramVec, IntCounter, IntCounterVec, IntGauge, Opts, Registry, TextEncoder,
    core::Collector, exponential_buckets,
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
        Self {
            requests: counters("requests_total", &["route", "status"][..], "Requests answered."),
            seconds: register(&registry, HistogramVec::new(seconds, &["route"])),
            replays: register(&registry, IntCounter::with_opts(replays)),
            events: counters("events_total", &["ledger"][..], "Events added to the log."),
            connections: gauge("connections", "Open inbound connections."),
            open_requests: gauge("open_requests", "Authenticated requests that are being answered."),
            streams: gauge("streams", "Open streams of events."),
            registry,
        }
    }

    /// Prometheus's text format.
    pub fn text(&self) -> String {
        TextEncoder::new().encode_to_string(&self.registry.gather()).expect("every metric is well formed")
    }
}
