//! From what was counted, a [`Sample`], to the figures that are reported, a [`Measurement`].

use std::{collections::BTreeMap, fmt, time::Duration};

use serde::{Deserialize, Serialize};

use crate::{
    floor::Floor,
    load::{Failures, Latencies, Load, Tally},
    threads::Thread,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Group {
    /// A node, or what stands for one in another system.
    Server,
    /// The gateway, or a model's ordering service.
    Service,
    Worker,
}

/// What one process used during a load. The peak and the size of its folder are since it started.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Process {
    pub name: String,
    pub group: Group,
    pub cpu_us: u64,
    /// Of those outside the pools that grow with the cores.
    pub busiest_thread: Option<Thread>,
    pub peak_memory_bytes: u64,
    pub disk_written_bytes: u64,
    pub disk_stored_bytes: u64,
}

/// The highest peak among a group's processes, in millions of bytes.
pub fn peak_megabytes(processes: &[Process], group: Group) -> f64 {
    let peaks = processes.iter().filter(|process| process.group == group).map(|it| it.peak_memory_bytes);
    peaks.max().unwrap_or(0) as f64 / 1e6
}

/// Sums over one load, or over its repetitions.
#[derive(Clone, Debug)]
pub struct Sample {
    pub tally: Tally,
    pub load: Load,
    pub repetitions: u32,
    pub seconds: f64,
    /// From the last answer until all servers held the same.
    pub convergence: Duration,
    pub processes: Vec<Process>,
    pub network_bytes: u64,
    pub servers: usize,
    /// Timed just before the load and just after.
    pub floor: Floor,
    pub problems: Vec<String>,
}

impl Sample {
    pub fn add(&mut self, other: Self) {
        self.tally.add(other.tally);
        self.repetitions += other.repetitions;
        self.floor =
            self.floor.blend(other.floor, f64::from(other.repetitions) / f64::from(self.repetitions));
        self.seconds += other.seconds;
        self.convergence += other.convergence;
        for (ours, theirs) in self.processes.iter_mut().zip(other.processes) {
            ours.cpu_us += theirs.cpu_us;
            if let Some((ours, theirs)) = ours.busiest_thread.as_mut().zip(theirs.busiest_thread) {
                ours.cpu_us += theirs.cpu_us;
            }
            ours.disk_written_bytes += theirs.disk_written_bytes;
            ours.peak_memory_bytes = ours.peak_memory_bytes.max(theirs.peak_memory_bytes);
            ours.disk_stored_bytes = ours.disk_stored_bytes.max(theirs.disk_stored_bytes);
        }
        self.network_bytes += other.network_bytes;
        self.problems.extend(other.problems);
    }

    pub fn measurement(&self) -> Measurement {
        let Tally { failures, unknown, busy, reads, .. } = &self.tally;
        Measurement {
            converged: self.problems.is_empty(),
            problems: self.problems.clone(),
            committed: self.tally.committed(),
            answered: reads.0.len(),
            failed: failures.values().map(|failures| failures.count).sum(),
            failures: failures.clone(),
            unknown: unknown.count,
            unknown_example: unknown.example.clone(),
            busy: *busy,
            speed: self.problems.is_empty().then(|| self.speed()),
        }
    }

    fn speed(&self) -> Speed {
        let Tally { writes, ordered, reads, .. } = &self.tally;
        let committed = self.tally.committed();
        let mut main = if committed > 0 { writes.clone() } else { reads.clone() };
        main.add(ordered);
        let summary = |latencies| Summary::of(latencies, self.seconds);
        let overall = summary(&main);
        let each = |total: u64| (!main.0.is_empty()).then(|| total as f64 / main.0.len() as f64);
        let sum = |counts: &dyn Fn(&Process) -> bool, figure: fn(&Process) -> u64| {
            each(self.processes.iter().filter(|process| counts(process)).map(figure).sum())
        };
        // The nodes of a running network are not ours to look into.
        let seen = self.processes.iter().any(|process| process.group == Group::Server);
        let is_server = |process: &Process| process.group == Group::Server;
        let server_cpu_us_per_tx = sum(&is_server, |process| process.cpu_us).filter(|_| seen);
        let servers = self.processes.iter().filter(|process| is_server(process));
        let busiest = servers.filter_map(|it| it.busiest_thread.as_ref()).max_by_key(|thread| thread.cpu_us);
        Speed {
            seconds: self.seconds,
            tps: committed as f64 / self.seconds,
            tps_until_convergence: committed as f64 / (self.seconds + self.convergence.as_secs_f64()),
            p50_ms: overall.map(|summary| summary.p50_ms),
            p99_ms: overall.map(|summary| summary.p99_ms),
            cpu_us_per_tx: sum(&|_| true, |process| process.cpu_us).filter(|_| seen),
            server_cpu_us_per_tx,
            node_cpu_us_per_tx: ratio(server_cpu_us_per_tx, self.servers as f64),
            busiest_thread_us_per_tx: busiest.and_then(|thread| each(thread.cpu_us)),
            busiest_thread: busiest.map(|thread| thread.name.clone()),
            client_cpu_us_per_tx: sum(&|process| process.group == Group::Worker, |process| process.cpu_us),
            floor_us_per_tx: self.floor.per_transaction_us(self.servers),
            ledger_floor_us_per_tx: Some(self.floor.by_ledger_us(self.servers)),
            floor: self.floor,
            network_bytes_per_tx: each(self.network_bytes).filter(|_| seen),
            disk_bytes_per_tx: sum(&is_server, |process| process.disk_written_bytes).filter(|_| seen),
            convergence_ms: self.convergence.as_secs_f64() * 1e3 / f64::from(self.repetitions),
            writes: summary(writes),
            ordered: summary(ordered),
            reads: summary(reads),
            processes: self.processes.clone(),
            timeline: self.timeline(),
        }
    }

    fn timeline(&self) -> Vec<Moment> {
        let tick = self.load.tick().as_secs_f64();
        let whole_ticks = (self.load.seconds / tick).round() as usize;
        let per_second = |count: u64| count as f64 / tick / f64::from(self.repetitions);
        let moments = self.tally.timeline.iter().take(whole_ticks).zip(0..).map(|(counts, index)| Moment {
            second: (f64::from(index) + 0.5) * tick,
            per_second: per_second(counts.done),
            failed_per_second: per_second(counts.failed),
            mean_ms: (counts.done > 0).then(|| counts.latency_sum_us as f64 / counts.done as f64 / 1e3),
        });
        moments.collect()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurement {
    /// Whether every server holds all that was acknowledged and nothing that was not submitted.
    pub converged: bool,
    pub problems: Vec<String>,
    /// Acknowledged writes of both lanes.
    pub committed: u64,
    /// Queries answered.
    pub answered: u64,
    /// Calls that certainly had no effect.
    pub failed: u64,
    pub failures: BTreeMap<String, Failures>,
    /// Calls that were given up, and may have taken effect.
    pub unknown: u64,
    pub unknown_example: String,
    /// Answers of 429.
    pub busy: u64,
    /// Absent unless it converged.
    #[serde(flatten)]
    pub speed: Option<Speed>,
}

/// Latencies and costs are those of commits, or of queries if nothing was committed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Speed {
    pub seconds: f64,
    pub tps: f64,
    pub tps_until_convergence: f64,
    pub p50_ms: Option<f64>,
    pub p99_ms: Option<f64>,
    pub cpu_us_per_tx: Option<f64>,
    pub server_cpu_us_per_tx: Option<f64>,
    /// The mean of one server.
    pub node_cpu_us_per_tx: Option<f64>,
    /// Of any server, outside the pools that grow with the cores.
    pub busiest_thread_us_per_tx: Option<f64>,
    pub busiest_thread: Option<String>,
    pub client_cpu_us_per_tx: Option<f64>,
    pub floor_us_per_tx: f64,
    /// The floor by the ledger's own check, on keys that it has seen before.
    pub ledger_floor_us_per_tx: Option<f64>,
    pub floor: Floor,
    pub network_bytes_per_tx: Option<f64>,
    /// Written by all servers together, with logs and compactions.
    pub disk_bytes_per_tx: Option<f64>,
    pub convergence_ms: f64,
    pub writes: Option<Summary>,
    pub ordered: Option<Summary>,
    pub reads: Option<Summary>,
    pub processes: Vec<Process>,
    pub timeline: Vec<Moment>,
}

impl Speed {
    pub fn kinds(&self) -> [(&'static str, Option<Summary>); 3] {
        [("writes", self.writes), ("ordered", self.ordered), ("reads", self.reads)]
    }

    /// Commits and queries a second, which is what the paper calls throughput.
    pub fn calls_per_second(&self) -> f64 {
        self.kinds().iter().filter_map(|kind| kind.1).map(|summary| summary.per_second).sum()
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Summary {
    pub per_second: f64,
    pub mean_ms: f64,
    pub p1_ms: f64,
    pub p50_ms: f64,
    pub p99_ms: f64,
}

impl Summary {
    fn of(Latencies(histogram): &Latencies, seconds: f64) -> Option<Self> {
        let at = |share| histogram.value_at_quantile(share) as f64 / 1e3;
        (!histogram.is_empty()).then(|| Self {
            per_second: histogram.len() as f64 / seconds,
            mean_ms: histogram.mean() / 1e3,
            p1_ms: at(0.01),
            p50_ms: at(0.5),
            p99_ms: at(0.99),
        })
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Moment {
    pub second: f64,
    pub per_second: f64,
    pub failed_per_second: f64,
    pub mean_ms: Option<f64>,
}

pub fn ratio(part: impl Into<Option<f64>>, whole: impl Into<Option<f64>>) -> Option<f64> {
    Some(part.into()? / whole.into()?).filter(|ratio| ratio.is_finite())
}

/// The least value that this share of them does not exceed.
pub fn percentile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    let rank = (share * values.len() as f64).ceil() as usize;
    values.get(rank.saturating_sub(1)).copied()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    percentile(values, 0.5)
}

/// About three significant digits, with thousands grouped.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    match value.into().filter(|value| value.is_finite()) {
        None => "n/a".into(),
        Some(value) if value.abs() >= 999.5 => {
            let whole = value.round() as i64;
            let thousands = figure((whole / 1000) as f64);
            format!("{thousands},{:03}", whole.abs() % 1000)
        }
        Some(value) if value.abs() >= 100.0 || value.fract() == 0.0 => format!("{value:.0}"),
        Some(value) if value.abs() >= 10.0 => format!("{value:.1}"),
        Some(value) => format!("{value:.2}"),
    }
}

impl Measurement {
    pub fn headline(&self) -> String {
        let Some(speed) = &self.speed else { return format!("not converged: {}", self.problems.join("; ")) };
        let [rate, median, cpu] =
            [Some(speed.calls_per_second()), speed.p50_ms, speed.cpu_us_per_tx].map(figure);
        format!(
            "{rate} calls/s, median {median} ms, {cpu} us of CPU each, {} failed",
            self.failed + self.unknown
        )
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { committed, answered, failed, unknown, busy, .. } = self;
        writeln!(
            out,
            "{committed} committed, {answered} read, {failed} failed, {unknown} unknown; {busy} answers of 429"
        )?;
        for (cause, Failures { count, example }) in &self.failures {
            writeln!(out, "  {count} {cause}, such as: {example}")?;
        }
        if *unknown > 0 {
            writeln!(out, "  {unknown} unknown, such as: {}", self.unknown_example)?;
        }
        let Some(speed) = &self.speed else {
            return writeln!(out, "The check failed, so there is no speed to report.");
        };
        writeln!(
            out,
            "Converged {} ms after the last answer, on all that was acknowledged.",
            figure(speed.convergence_ms)
        )?;

        writeln!(
            out,
            "\n{:10}{:>10}{:>10}{:>10}{:>10}{:>10}",
            "", "a second", "mean ms", "p1 ms", "p50 ms", "p99 ms"
        )?;
        for (kind, summary) in speed.kinds() {
            if let Some(Summary { per_second, mean_ms, p1_ms, p50_ms, p99_ms }) = summary {
                let cells =
                    [per_second, mean_ms, p1_ms, p50_ms, p99_ms].map(|cell| format!("{:>10}", figure(cell)));
                writeln!(out, "{kind:10}{}", cells.concat())?;
            }
        }
        let calls = if *committed > 0 { committed } else { answered };
        writeln!(out, "\n{:10}{:>10}{:>10}{:>10}", "", "CPU us/tx", "peak MB", "disk MB")?;
        for Process { name, cpu_us, peak_memory_bytes, disk_stored_bytes, .. } in &speed.processes {
            let cells = [
                *cpu_us as f64 / *calls as f64,
                *peak_memory_bytes as f64 / 1e6,
                *disk_stored_bytes as f64 / 1e6,
            ];
            writeln!(out, "{name:10}{}", cells.map(|cell| format!("{:>10}", figure(cell))).concat())?;
        }
        let cpu = speed.cpu_us_per_tx;
        let floor = speed.floor_us_per_tx;
        let [ratio, cpu, floor] = [cpu.map(|cpu| cpu / floor), cpu, Some(floor)].map(figure);
        writeln!(
            out,
            "\nEach transaction took {cpu} us of CPU, {ratio} times the signature floor of {floor} us."
        )?;
        let own = speed.ledger_floor_us_per_tx;
        let [over_own, own] = [self::ratio(speed.cpu_us_per_tx, own), own].map(figure);
        writeln!(
            out,
            "That is {over_own} times the {own} us of the ledger's own check, on keys that it knows."
        )?;
        if let Some(name) = &speed.busiest_thread {
            let [node, thread] = [speed.node_cpu_us_per_tx, speed.busiest_thread_us_per_tx].map(figure);
            writeln!(
                out,
                "A node took {node} us, and the busiest thread outside the pools, {name}, took {thread} us."
            )?;
        }
        let [network, disk] = [speed.network_bytes_per_tx, speed.disk_bytes_per_tx].map(figure);
        writeln!(out, "Each sent {network} bytes over the network and wrote {disk} to disk.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{settings::Settings, workload::Kind};

    #[test]
    fn a_failed_check_leaves_no_speed_in_the_json() {
        let mut sample = Sample {
            tally: Tally::default(),
            load: Load::of(&Settings::default()),
            repetitions: 1,
            seconds: 2.0,
            convergence: Duration::ZERO,
            processes: Vec::new(),
            network_bytes: 0,
            servers: 4,
            floor: Floor { sign_us: 18.0, verify_us: 12.0, ..Floor::default() },
            problems: Vec::new(),
        };
        sample.tally.record(Kind::Write, 0, Duration::from_millis(1), Ok(None));
        let json = serde_json::to_value(sample.measurement()).unwrap();
        assert_eq!((json["tps"].as_f64(), json["floor_us_per_tx"].as_f64()), (Some(0.5), Some(66.0)));

        sample.problems.push("org2 lacks acknowledged calls: 1".into());
        let json = serde_json::to_value(sample.measurement()).unwrap();
        assert_eq!(
            (json["converged"].as_bool(), json.get("tps"), json.get("p50_ms")),
            (Some(false), None, None)
        );
    }

    #[test]
    fn figures_are_rounded_and_grouped() {
        let values = [0.0, 0.256, 12.34, 999.6, 10_004.4, 1_000_000.0, f64::NAN];
        assert_eq!(values.map(figure), ["0", "0.26", "12.3", "1,000", "10,004", "1,000,000", "n/a"]);
    }
}
