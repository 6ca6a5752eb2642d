//! Measures an engine's latency and idle cost, with all members in this process.

use std::{
    fs,
    time::{Duration, Instant},
};

use bytes::Bytes;
use tokio::time;

use super::Cluster;
use crate::Start;

const SAMPLES: usize = 200;
/// Lets the previous block's last writes finish, so that each blob meets an idle network.
const PAUSE: Duration = Duration::from_millis(30);
const IDLE_PERIOD: Duration = Duration::from_secs(30);

/// Prints how long a blob of 1 KiB takes to come back to its sender, and what the idle members cost.
pub async fn measure(start: Start, members: usize) {
    let mut cluster = Cluster::running(start, members);
    cluster.traffic(&super::first(members), "warm", 2).await;
    latency(&cluster, "all up", members).await;

    let before = processor_time();
    time::sleep(IDLE_PERIOD).await;
    if let Some((before, after)) = before.zip(processor_time()) {
        println!("idle: {:.1}% of a core", 100.0 * (after - before).div_duration_f64(IDLE_PERIOD));
    }

    cluster.stop(members - 1).await;
    latency(&cluster, "one dead", members - 1).await;
}

async fn latency(cluster: &Cluster, label: &str, senders: usize) {
    let mut times = Vec::new();
    for sample in 0..SAMPLES {
        let (blob, began) = (Bytes::from(format!("{label} {sample:1015}")), Instant::now());
        cluster.order(sample % senders, &blob).await;
        times.push(began.elapsed());
        time::sleep(PAUSE).await;
    }
    times.sort();
    let [median, high, worst] = [SAMPLES / 2, SAMPLES * 95 / 100, SAMPLES - 1].map(|rank| times[rank]);
    println!("{label}: median {median:.1?}, 95th percentile {high:.1?}, worst {worst:.1?}");
}

/// User and system time of this process, where Linux reports them in hundredths of a second.
fn processor_time() -> Option<Duration> {
    let status = fs::read_to_string("/proc/self/stat").ok()?;
    let fields = status.rsplit_once(") ")?.1.split(' ').skip(11).take(2);
    let ticks: Option<u64> = fields.map(|field| field.parse::<u64>().ok()).sum();
    Some(Duration::from_millis(ticks? * 10))
}
