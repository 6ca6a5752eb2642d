//! However a run ends, no process and no store stays behind.

use std::{
    fs,
    process::{Child, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use rustix::process::{Pid, Signal, kill_process};

use crate::{Bench, said};

const LONG_RUN: &str = "run --orgs 1 --clients 2 --rate 5 --seconds 120";

fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(90), "still waiting until {what}");
        sleep(Duration::from_millis(20));
    }
}

/// The state and the parent of a process.
fn status(pid: i32) -> Option<(String, u32)> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.into(), fields.next()?.parse().ok()?))
}

/// Returns once the coordinator has so many children, with the one that has the fewest threads first.
fn start(bench: &Bench, arguments: &str, count: usize) -> (Child, Vec<i32>) {
    let coordinator = bench.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut children = Vec::new();
    wait_until("all have started", || {
        let pids =
            fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        children = pids.filter(|pid| status(*pid).is_some_and(|it| it.1 == coordinator.id())).collect();
        children.len() == count && children.iter().all(|pid| threads(*pid) > 1)
    });
    children.sort_by_cached_key(|pid| threads(*pid));
    (coordinator, children)
}

fn threads(pid: i32) -> usize {
    fs::read_dir(format!("/proc/{pid}/task")).map_or(0, Iterator::count)
}

fn have_ended(pids: &[i32]) -> bool {
    pids.iter().all(|pid| status(*pid).is_none_or(|it| it.0 == "Z"))
}

#[test]
fn ctrl_c_leaves_nothing_behind() {
    for arguments in [LONG_RUN, "chaos --orgs 2 --rate 5"] {
        let bench = Bench::new();
        let (coordinator, children) = start(&bench, arguments, 2);
        kill_process(Pid::from_child(&coordinator), Signal::INT).unwrap();
        assert_eq!(coordinator.wait_with_output().unwrap().status.code(), Some(130));
        assert!(have_ended(&children));
        bench.assert_clean();
    }
}

#[test]
fn agents_clean_up_after_a_killed_coordinator() {
    let bench = Bench::new();
    let (mut coordinator, children) = start(&bench, LONG_RUN, 2);
    coordinator.kill().unwrap();
    coordinator.wait().unwrap();
    wait_until("the agents have cleaned up and ended", || bench.is_clean() && have_ended(&children));
}

#[test]
fn a_lost_worker_fails_the_run_by_name() {
    let bench = Bench::new();
    let (coordinator, children) = start(&bench, LONG_RUN, 2);
    kill_process(Pid::from_raw(children[0]).unwrap(), Signal::KILL).unwrap();
    let output = coordinator.wait_with_output().unwrap();
    assert!(said(&output).contains("lost worker1, which ended with signal: 9"), "{}", said(&output));
    assert!(!output.status.success() && output.stdout.is_empty() && have_ended(&children));
    bench.assert_clean();
}
