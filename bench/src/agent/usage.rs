//! What a process has used so far, as Linux accounts for it.

use std::{fs, path::Path};

use cpu_time::ProcessTime;
use serde::{Deserialize, Serialize};

use crate::threads::Threads;

/// Linux reports other processes' CPU time in hundredths of a second.
const MICROS_PER_TICK: u64 = 10_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub cpu_us: u64,
    /// None are given for a child.
    pub threads: Threads,
    pub peak_memory_bytes: u64,
    pub disk_written_bytes: u64,
    /// The size of the agent's folder.
    pub disk_stored_bytes: u64,
    /// Names the machine and network namespace, which agents may share.
    pub network: String,
    /// All that was sent on that namespace's interfaces.
    pub network_sent_bytes: u64,
}

impl Usage {
    /// Of this process, or of its child.
    pub fn of(child: Option<u32>, folder: &Path) -> Self {
        let process = child.map_or("self".into(), |id| id.to_string());
        let read = |name: &str| fs::read_to_string(format!("/proc/{process}/{name}")).unwrap_or_default();
        let machine = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
        let namespace = fs::read_link("/proc/self/ns/net").unwrap_or_default();
        Self {
            cpu_us: match child {
                Some(_) => ticks(&read("stat")) * MICROS_PER_TICK,
                None => ProcessTime::now().as_duration().as_micros() as u64,
            },
            threads: if child.is_some() { Threads::default() } else { Threads::of_this_process() },
            peak_memory_bytes: field(&read("status"), "VmHWM:") * 1024,
            disk_written_bytes: field(&read("io"), "write_bytes:"),
            disk_stored_bytes: size(folder),
            network: format!("{} {}", machine.trim(), namespace.display()),
            network_sent_bytes: sent(&read("net/dev")),
        }
    }
}

fn number(text: &str, place: usize) -> u64 {
    text.split_whitespace().nth(place).and_then(|word| word.parse().ok()).unwrap_or(0)
}

fn field(text: &str, name: &str) -> u64 {
    text.lines().find_map(|line| line.strip_prefix(name)).map_or(0, |rest| number(rest, 0))
}

/// User and system time, which are the 12th and 13th fields after the program's name.
fn ticks(stat: &str) -> u64 {
    stat.rsplit_once(')').map_or(0, |(_, rest)| number(rest, 11) + number(rest, 12))
}

/// Each interface has eight figures for receiving, and then the bytes sent.
fn sent(devices: &str) -> u64 {
    devices.lines().filter_map(|line| line.split_once(':')).map(|(_, rest)| number(rest, 8)).sum()
}

fn size(folder: &Path) -> u64 {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let sizes = entries.map(|entry| match entry.metadata() {
        Ok(metadata) if metadata.is_dir() => size(&entry.path()),
        Ok(metadata) => metadata.len(),
        Err(_) => 0,
    });
    sizes.sum()
}
