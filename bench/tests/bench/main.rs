//! Runs the real program against real processes. These tests check what it reports, never how fast.

mod chaos;
mod ending;
mod market;
mod runs;
mod targets;

use std::{
    path::Path,
    process::{Command, Output},
    sync::{Mutex, MutexGuard, PoisonError},
};

use serde_json::Value;
use tempfile::TempDir;

/// A folder for one test, which also keeps other tests' networks from running at the same time.
struct Bench {
    folder: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Bench {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let bench = Self {
            _turn: TURN.lock().unwrap_or_else(PoisonError::into_inner),
            folder: TempDir::new().unwrap(),
        };
        std::fs::create_dir(bench.path().join("scratch")).unwrap();
        bench
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command =
            Command::new(std::env::var_os("CARGO_BIN_EXE_orderless-bench").expect("cargo sets it"));
        command.current_dir(self.path()).args(["--json", "--scratch", "scratch"]).args(arguments.split(' '));
        command
    }

    fn json(&self, arguments: &str) -> Value {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{}", said(&output));
        self.assert_clean();
        serde_json::from_slice(&output.stdout).unwrap()
    }

    fn error(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{}", said(&output));
        self.assert_clean();
        said(&output)
    }

    fn is_clean(&self) -> bool {
        std::fs::read_dir(self.path().join("scratch")).unwrap().next().is_none()
    }

    fn assert_clean(&self) {
        assert!(self.is_clean(), "a store was left behind");
    }
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into()
}

fn count(value: &Value) -> u64 {
    value.as_u64().unwrap_or_else(|| panic!("{value} is not a count"))
}
