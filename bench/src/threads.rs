//! The CPU time of a process's threads. Those that are in no pool bound its speed on any number of cores.

use std::{collections::BTreeMap, fs};

use serde::{Deserialize, Serialize};

/// The name of the threads of an agent's runtime. The Simplex engine has another runtime, whose one worker counts.
pub const RUNTIME_POOL: &str = "pool";
/// How the names begin in the pools that grow with the cores.
const POOLS: [&str; 3] = [RUNTIME_POOL, "verifier", "applier"];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Thread {
    pub name: String,
    pub cpu_us: u64,
}

/// By their ids.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Threads(BTreeMap<String, Thread>);

impl Threads {
    pub fn of_this_process() -> Self {
        let tasks = fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
        let threads = tasks.filter_map(|task| {
            let id = task.file_name().into_string().ok()?;
            let read = |file| fs::read_to_string(task.path().join(file)).ok();
            let is_main = id == std::process::id().to_string();
            let name = if is_main { "main".into() } else { read("comm")?.trim().into() };
            let nanos: u64 = read("schedstat")?.split(' ').next()?.parse().ok()?;
            Some((id, Thread { name, cpu_us: nanos / 1000 }))
        });
        Self(threads.collect())
    }

    /// The thread outside the pools that has used the most since an earlier reading, with what it has used.
    pub fn busiest_since(&self, before: &Self) -> Option<Thread> {
        let serial =
            self.0.iter().filter(|(_, thread)| !POOLS.iter().any(|pool| thread.name.starts_with(pool)));
        let used = serial.map(|(id, thread)| {
            let earlier = before.0.get(id).map_or(0, |thread| thread.cpu_us);
            Thread { name: thread.name.clone(), cpu_us: thread.cpu_us.saturating_sub(earlier) }
        });
        used.max_by_key(|thread| thread.cpu_us)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn threads(list: &[(&str, u64)]) -> Threads {
        let numbered = list
            .iter()
            .enumerate()
            .map(|(id, (name, cpu_us))| (id.to_string(), Thread { name: name.to_string(), cpu_us: *cpu_us }));
        Threads(numbered.collect())
    }

    #[test]
    fn pools_and_earlier_work_do_not_make_a_thread_the_busiest() {
        let before = threads(&[("lane", 900), ("writer", 10)]);
        let now = threads(&[
            ("lane", 910),
            ("writer", 60),
            ("rocksdb:low", 20),
            ("verifier-1", 500),
            ("applier", 500),
            ("pool", 500),
        ]);
        assert_eq!(now.busiest_since(&before), Some(Thread { name: "writer".into(), cpu_us: 50 }));
    }
}
