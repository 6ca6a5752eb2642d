//! Runs `belenios-tool` in a folder of its own. `scripts/test` puts it on the path.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub struct Tool(TempDir);

impl Tool {
    pub fn new() -> Self {
        let tool = Self(TempDir::new().unwrap());
        let version = tool.run("--version", "");
        assert!(version.starts_with("3.3.0"), "belenios-tool is {version}, and scripts/test gets 3.3.0");
        tool
    }

    pub fn with_archive(archive: &[u8]) -> Self {
        let tool = Self::new();
        tool.write("election.bel", archive);
        tool
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    /// The one file whose name ends so.
    pub fn path(&self, ending: &str) -> PathBuf {
        let mut paths = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        paths.find(|path| path.to_string_lossy().ends_with(ending)).unwrap()
    }

    pub fn read(&self, ending: &str) -> String {
        fs::read_to_string(self.path(ending)).unwrap().trim_end().to_owned()
    }

    /// What it prints. It must succeed.
    pub fn run(&self, arguments: &str, input: &str) -> String {
        let output = self.output(arguments, input);
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim_end().to_owned()
    }

    /// It can pass an archive in which a ballot's proof is wrong, so give each ballot to `verify_ballot` too.
    pub fn verify(&self) -> Result<(), String> {
        self.verdict("election verify")
    }

    pub fn verify_ballot(&self, json: &str) -> Result<(), String> {
        self.write("ballot.json", json);
        self.verdict("election verify-ballot --ballot ballot.json")
    }

    fn verdict(&self, arguments: &str) -> Result<(), String> {
        let output = self.output(arguments, "");
        if output.status.success() {
            Ok(())
        } else {
            Err(String::from_utf8_lossy(&output.stderr).into_owned())
        }
    }

    fn output(&self, arguments: &str, input: &str) -> Output {
        self.write("input", input);
        let mut command = Command::new("belenios-tool");
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command.stdin(File::open(self.0.path().join("input")).unwrap());
        command.output().expect("belenios-tool should be on the path, where scripts/test puts it")
    }
}

/// The name and text of each file in an archive.
pub fn files(mut archive: &[u8]) -> Vec<(String, String)> {
    let text = |bytes: &[u8]| str::from_utf8(bytes).unwrap().trim_end_matches('\0').to_owned();
    let mut files = Vec::new();
    while let Some(header) = archive.split_off(..512) {
        let size = usize::from_str_radix(&text(&header[124..136]), 8).unwrap();
        files.push((text(&header[..100]), text(archive.split_off(..size.next_multiple_of(512)).unwrap())));
    }
    files
}
