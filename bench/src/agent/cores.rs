//! Confines this process to some of the machine's cores.

use std::{fs, process::Command};

use anyhow::{Context, Result, ensure};

/// Holds for all threads, present and future. A node that starts afterwards sees only that many cores.
pub fn confine(cores: usize) -> Result<()> {
    let status = fs::read_to_string("/proc/self/status")?;
    let list = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
    let allowed = list.and_then(numbers).context("cannot tell which cores this process may use")?;
    let chosen = allowed.get(..cores);
    let chosen = chosen.with_context(|| format!("it needs {cores} cores, and may use {}", allowed.len()))?;
    let chosen = Vec::from_iter(chosen.iter().map(usize::to_string)).join(",");
    let mut taskset = Command::new("taskset");
    taskset.args(["--all-tasks", "--cpu-list", "--pid", &chosen, &std::process::id().to_string()]);
    let output = taskset.output().context("cannot run taskset; on Debian, install the package util-linux")?;
    ensure!(output.status.success(), "taskset failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(())
}

/// Reads a list such as `0-2,8`.
fn numbers(list: &str) -> Option<Vec<usize>> {
    let mut numbers = Vec::new();
    for part in list.trim().split(',') {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        numbers.extend(first.parse::<usize>().ok()?..=last.parse().ok()?);
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_list_of_cores_may_have_ranges_and_gaps() {
        assert_eq!(super::numbers("\t2-4,8"), Some(vec![2, 3, 4, 8]));
    }
}
