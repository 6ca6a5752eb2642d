//! The targets for elections, which the script `bench/elections` times through an officer's commands.

use std::{collections::BTreeMap, net::TcpListener, path::PathBuf, process::Stdio};

use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, kill_process_group};

use super::notebook::Notebook;
use crate::{
    measurement::{figure, ratio},
    report::{
        Target::{AtLeast, AtMost},
        Topic,
    },
};

const SCRIPT: &str = include_str!("../../elections");
const QUICK_VOTERS: u32 = 12;
/// The script's nodes take this many ports in a row.
const NODES: u16 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Election {
    Open,
    Ranked,
    Plurality,
}

/// Ends the script and its nodes if the step is given up. The script then removes its files.
struct Leash(Option<Pid>);

impl Drop for Leash {
    fn drop(&mut self) {
        if let Some(group) = self.0 {
            let _ = kill_process_group(group, Signal::TERM);
        }
    }
}

impl Notebook<'_> {
    pub(super) async fn election(&mut self, election: Election, voters: u32) -> Result<()> {
        self.result.topic = Topic::Elections;
        let voters = if self.options.quick { QUICK_VOTERS } else { voters };
        let output = self.run_script(election, voters).await?;
        let figures = figures(&output);
        let get = |label: &str| figures.get(label).copied();

        let count = f64::from(voters);
        let is_open = election == Election::Open;
        let roll = format!("A roll of {} voters, with links", figure(count));
        self.find(&roll, get("roll with links"), "s", AtMost(60.0));
        self.find("Opening", get("opening"), "s", AtMost(3.0));
        self.find("Ballots a second", get("ballots cast"), "", is_open.then_some(AtLeast(4000.0)));
        if !is_open {
            let catching_up = get("trustees catching up");
            self.find("The trustees catching up with those", catching_up, "s", None);
            let seconds = ratio(count, get("ballots cast")).zip(catching_up).map(|(cast, more)| cast + more);
            self.find("Ballots a second, with that", ratio(count, seconds), "", AtLeast(200.0));
        }
        let bound = match election {
            Election::Open => None,
            Election::Ranked => Some(AtMost(120.0)),
            Election::Plurality => Some(AtMost(10.0)),
        };
        self.find("From close to result, after that", get("from close to result"), "s", bound);
        let bound = AtMost(if is_open { 512.0 } else { 1000.0 });
        self.find("Peak memory of a node", get("a node at its largest"), "MB", bound);
        self.find("election export", get("export"), "s", None);
        let tool = get("belenios-tool verify");
        self.find("election verify", get("verify"), "s", tool.map(AtMost));
        if tool.is_some() {
            self.find("the same by belenios-tool", tool, "s", None);
        }
        Ok(())
    }

    fn program(&self) -> Result<PathBuf> {
        let program = match &self.options.program {
            Some(program) => program.clone(),
            None => std::env::current_exe()?.with_file_name("orderless"),
        };
        ensure!(
            program.is_file(),
            "there is no {}; build it with `cargo build --release -p orderless`, or give --program",
            program.display()
        );
        Ok(program)
    }

    async fn run_script(&self, election: Election, voters: u32) -> Result<String> {
        let kind = match election {
            Election::Open => "open",
            Election::Ranked => "ranked",
            Election::Plurality => "plurality",
        };
        self.bench.progress.show(&format!("{} voters", figure(f64::from(voters))));
        let mut command = tokio::process::Command::new("bash");
        command.args(["-c", SCRIPT, "elections"]).arg(self.program()?).arg(format!("{kind}={voters}"));
        command.env("PORT", free_ports()?.to_string());
        if let Some(scratch) = &self.bench.launcher.scratch {
            command.env("TMPDIR", std::path::absolute(scratch)?);
        }
        command.process_group(0).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let script = command.spawn().context("cannot run bash")?;
        let mut leash = Leash(script.id().and_then(|id| Pid::from_raw(id as i32)));
        let output = script.wait_with_output().await?;
        leash.0 = None;
        let errors = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success(),
            "the election failed: {}",
            errors.trim().trim_start_matches("error: ")
        );
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }
}

/// The first of enough free ports in a row. They lie below those that the system hands out by itself.
fn free_ports() -> Result<u16> {
    let is_free = |port: u16| TcpListener::bind(("127.0.0.1", port)).is_ok();
    let mut firsts = (7600..8000).step_by(NODES.into());
    firsts.find(|first| (*first..first + NODES).all(is_free)).context("no ports are free from 7600 to 7999")
}

/// Each of the script's figures has a line: a label, two spaces or more, a number and its unit.
fn figures(output: &str) -> BTreeMap<&str, f64> {
    let figures = output.lines().filter_map(|line| {
        let (label, rest) = line.trim_start().split_once("  ")?;
        Some((label, rest.split_whitespace().next()?.parse().ok()?))
    });
    figures.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scripts_lines_are_read_by_their_labels() {
        let output = "open=12\n  roll with links      0.25 s\n  ballots cast     5675 a second\n";
        assert_eq!(figures(output), BTreeMap::from([("roll with links", 0.25), ("ballots cast", 5675.0)]));
    }
}
