//! The machine and the build that the coordinator runs on, without which a figure means little.

use std::{fmt, fs, path::Path};

use serde::{Deserialize, Serialize};

use crate::agent::protocol::VERSION;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Machine {
    version: String,
    optimised: bool,
    processor: String,
    cores: usize,
    /// Whether the processor has what the AVX-512 backend for signatures needs.
    avx512: bool,
    memory_gib: u64,
    /// Under the stores. On `tmpfs` a sync costs nothing.
    file_system: String,
}

impl Machine {
    pub fn this(scratch: &Path) -> Self {
        let read = |file| fs::read_to_string(file).unwrap_or_default();
        let processors = read("/proc/cpuinfo");
        let memory = read("/proc/meminfo");
        let mounts = read("/proc/mounts");
        let scratch = scratch.canonicalize().unwrap_or_else(|_| scratch.into());
        let mounts = mounts.lines().filter_map(|line| {
            let mut words = line.split(' ').skip(1);
            words.next().zip(words.next()).filter(|(place, _)| scratch.starts_with(place))
        });
        let kibibytes = field(&memory, "MemTotal").trim_end_matches(" kB").parse::<u64>().unwrap_or(0);
        Self {
            version: VERSION.into(),
            optimised: !cfg!(debug_assertions),
            processor: field(&processors, "model name").into(),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            avx512: field(&processors, "flags").contains("avx512ifma"),
            memory_gib: kibibytes.div_ceil(1 << 20),
            file_system: mounts
                .max_by_key(|(place, _)| place.len())
                .map_or("unknown", |mount| mount.1)
                .into(),
        }
    }

    /// Why figures from here would mislead, if they would.
    pub fn warning(&self) -> Option<&'static str> {
        match (self.optimised, self.file_system.as_str()) {
            (false, _) => Some("This is a debug build, many times slower than one made with --release."),
            (_, "tmpfs") => {
                Some("The stores are in memory, where a sync is free; choose a disk with --scratch.")
            }
            _ => None,
        }
    }
}

fn field<'a>(text: &'a str, name: &str) -> &'a str {
    let line = text.lines().find(|line| line.starts_with(name));
    line.and_then(|line| line.split_once(':')).map_or("unknown", |(_, value)| value.trim())
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { version, processor, cores, memory_gib, file_system, .. } = self;
        let build = if self.optimised { "optimised" } else { "debug" };
        let with = if self.avx512 { "with" } else { "without" };
        write!(
            out,
            "Orderless {version}, {build} build; {cores} cores of {processor} {with} AVX-512 IFMA, "
        )?;
        write!(out, "{memory_gib} GiB, stores on {file_system}")
    }
}
