//! What `/metrics` shows. Labels come from the configuration and from this code, never from a request.

use prometheus::{
    Histogram, HistogramOpts, IntCounter, IntCounterVec, IntGauge, IntGaugeVec, Opts, Registry, TextEncoder,
    core::Collector, exponential_buckets,
};

pub struct Metrics {
    registry: Registry,
    pub requests: IntCounterVec,
    pub refusals: IntCounterVec,
    pub connections: IntGauge,
    pub client_transactions: IntCounter,
    pub gossip_transactions: IntCounter,
    pub invalid_transactions: IntCounter,
    pub peer_failures: IntCounterVec,
    pub commit_seconds: Histogram,
    pub commit_transactions: Histogram,
    pub lane_blocks: IntCounter,
    pub lane_voting: IntGauge,
    pub lane_stalled: IntGauge,
    pub lane_pending: IntGauge,
    pub lane_open_seals: IntGauge,
    pub lane_peers_needed: IntGauge,
    pub peers_reachable: IntGauge,
    pub faults: IntCounter,
    pub ready: IntGauge,
    pub epoch: IntGauge,
    pub height: IntGaugeVec,
    pub queued: IntGauge,
    pub disk_bytes: IntGauge,
    pub memory_bytes: IntGauge,
    pub spare_bytes: IntGauge,
}

fn register<C: Collector + Clone + 'static>(registry: &Registry, metric: prometheus::Result<C>) -> C {
    let metric = metric.expect("its name is fixed and valid");
    registry.register(Box::new(metric.clone())).expect("its name is unique");
    metric
}

impl Default for Metrics {
    fn default() -> Self {
        let registry = Registry::new();
        let named = |name: &str, help: &str| Opts::new(name, help).namespace("orderless");
        let counter = |name, help| register(&registry, IntCounter::with_opts(named(name, help)));
        let counters =
            |name, label, help| register(&registry, IntCounterVec::new(named(name, help), &[label]));
        let gauge = |name, help| register(&registry, IntGauge::with_opts(named(name, help)));
        let histogram = |name, first, help| {
            let buckets = exponential_buckets(first, 2.0, 14).expect("the figures are positive");
            register(&registry, Histogram::with_opts(HistogramOpts::from(named(name, help)).buckets(buckets)))
        };
        let height = IntGaugeVec::new(named("chain_height", "Blocks on the node's own chain."), &["ledger"]);
        Self {
            requests: counters("requests_total", "kind", "Requests taken up."),
            refusals: counters("refusals_total", "status", "Requests answered with an HTTP error."),
            connections: gauge("connections", "Open inbound connections."),
            client_transactions: counter(
                "client_transactions_total",
                "Transactions that clients sent to commit.",
            ),
            gossip_transactions: counter(
                "gossip_transactions_total",
                "Transaction bodies that came from peers.",
            ),
            invalid_transactions: counter(
                "invalid_transactions_total",
                "Transactions that failed the check.",
            ),
            peer_failures: counters("peer_failures_total", "peer", "Rounds of gossip that a peer failed."),
            commit_seconds: histogram(
                "commit_duration_seconds",
                0.000_25,
                "Time of a group commit with its sync.",
            ),
            commit_transactions: histogram("commit_transactions", 1.0, "Transactions in a group commit."),
            lane_blocks: counter("lane_blocks_total", "Blocks of the lane's log executed."),
            lane_voting: gauge("lane_seated", "1 while the node runs the lane's engine."),
            lane_stalled: gauge(
                "lane_stalled_seconds",
                "How long calls or seals have waited, and none has run.",
            ),
            lane_pending: gauge("lane_pending_calls", "Ordered calls that have not run yet."),
            lane_open_seals: gauge("lane_open_seals", "Scopes that are closing."),
            lane_peers_needed: gauge("lane_peers_needed", "Peers that the lane needs besides this node."),
            peers_reachable: gauge("peers_reachable", "Peers that let the node in when it last asked."),
            faults: counter("faults_total", "Times that the disk failed and the node stopped acknowledging."),
            ready: gauge("ready", "1 while the node endorses and commits."),
            epoch: gauge("epoch", "The epoch that the lane has reached."),
            height: register(&registry, height),
            queued: gauge("queued_items", "Proposals, transactions, calls and queries in hand."),
            disk_bytes: gauge("store_disk_bytes", "The size of the store's table and blob files."),
            memory_bytes: gauge("store_memory_bytes", "The size of the store's memtables and cache."),
            spare_bytes: gauge("store_spare_bytes", "The free room that the store may need for a while."),
            registry,
        }
    }
}

impl Metrics {
    /// The content type of [`Self::text`].
    pub const TEXT_FORMAT: &str = prometheus::TEXT_FORMAT;

    /// Prometheus's text format.
    pub fn text(&self) -> String {
        TextEncoder::new().encode_to_string(&self.registry.gather()).expect("every metric is well formed")
    }
}
