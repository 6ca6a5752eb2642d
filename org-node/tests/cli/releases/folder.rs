//! A release's archive, unpacked, and what the release answered about it.

use std::{
    fs,
    net::{SocketAddr, TcpListener},
    path::Path,
    process::Command,
    thread,
    time::{Duration, SystemTime},
};

use orderless_ledger::Timestamp;
use serde_json::Value;

use crate::harness::{Site, wait_until};

pub const ORGS: [&str; 4] = ["org1", "org2", "org3", "org4"];
/// What expires sooner than this counts as expired, so that nothing does in the middle of a test.
const MARGIN: Duration = Duration::from_hours(24);

pub struct Folder {
    pub site: Site,
    /// After `site`, so that the nodes have ended when the next test gets their addresses.
    _turn: TcpListener,
}

impl Folder {
    pub fn unpack(version: &str) -> Self {
        let site = Site::empty();
        let archive = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/releases/{version}.tar.xz"));
        let mut tar = Command::new("tar");
        tar.args(["--no-same-owner", "-xJf"]).arg(archive).arg("-C").arg(site.path(""));
        assert!(tar.status().unwrap().success(), "cannot unpack the archive, which needs tar and xz");
        let turn = take_turn(&site);
        Self { site, _turn: turn }
    }

    /// A file in `expected`.
    pub fn expected_text(&self, file: &str) -> String {
        fs::read_to_string(self.site.path("expected").join(file)).unwrap()
    }

    pub fn expected(&self, name: &str) -> Value {
        serde_json::from_str(&self.expected_text(&format!("{name}.json"))).unwrap()
    }

    pub fn expected_list(&self, name: &str) -> Vec<Value> {
        let text = self.expected_text(&format!("{name}.jsonl"));
        let list: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert!(!list.is_empty(), "{name} is empty");
        list
    }

    /// Runs a list of commands that the release ran, with `flags` added, and compares the answers.
    #[track_caller]
    pub fn answers_as_recorded(&self, list: &str, flags: &str) {
        for record in self.expected_list(list) {
            let line = format!("{} {flags}", text(&record["command"]));
            assert_covers(&self.site.ok(&line), &record["answer"], &line);
        }
    }

    pub fn has_expired_certificates(&self) -> bool {
        has_expired(&self.expected("certificates"))
    }

    /// Starts nodes. The wallet's certificates are used as they are for as long as they last.
    pub fn start(&mut self, orgs: &[&str]) {
        if self.has_expired_certificates() {
            self.renew_certificates();
        }
        for org in orgs {
            self.site.start(org);
        }
    }

    fn renew_certificates(&self) {
        let wallet = self.site.ok("identity list");
        for client in wallet["identities"].as_array().unwrap().iter().map(text) {
            // One is revoked, and the other's organisation has been removed.
            if !["eve@org1", "guest@org5"].contains(&client) {
                self.site.ok(&format!("identity renew {client}"));
            }
        }
    }
}

/// Waits until no other test runs this network. Listening on the port before the first node's claims them all.
fn take_turn(site: &Site) -> TcpListener {
    let description = fs::read_to_string(site.path(".orderless/org1/org.json")).unwrap();
    let description: Value = serde_json::from_str(&description).unwrap();
    let first: SocketAddr = text(&description["organisation"]["address"]).parse().unwrap();
    assert!(first.ip().is_loopback());
    let listen = |port: u16| TcpListener::bind((first.ip(), port));

    // Any number of tests may be ahead, so this wait has no limit. Each of theirs has.
    let turn = loop {
        match listen(first.port() - 1) {
            Ok(turn) => break turn,
            Err(cause) if cause.kind() == std::io::ErrorKind::AddrInUse => {
                thread::sleep(Duration::from_millis(100));
            }
            Err(cause) => panic!("cannot listen on {}: {cause}", first.ip()),
        }
    };
    let ports = first.port()..first.port() + ORGS.len() as u16;
    wait_until("the nodes' ports are free", || ports.clone().all(|port| listen(port).is_ok()));
    turn
}

/// Of a certificate or a token.
pub fn has_expired(thing: &Value) -> bool {
    let expires: Timestamp = serde_json::from_value(thing["expires"].clone()).unwrap();
    expires < Timestamp::from(SystemTime::now() + MARGIN)
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

/// A later release may add fields to an answer, and may change nothing else.
#[track_caller]
pub fn assert_covers(found: &Value, recorded: &Value, question: &str) {
    assert!(covers(found, recorded), "`{question}` gave\n{found}\nbut the release gave\n{recorded}");
}

fn covers(found: &Value, recorded: &Value) -> bool {
    match (found, recorded) {
        (Value::Object(found), Value::Object(recorded)) => {
            recorded.iter().all(|(key, recorded)| found.get(key).is_some_and(|found| covers(found, recorded)))
        }
        (Value::Array(found), Value::Array(recorded)) => {
            let mut pairs = found.iter().zip(recorded);
            found.len() == recorded.len() && pairs.all(|(found, recorded)| covers(found, recorded))
        }
        _ => found == recorded,
    }
}
