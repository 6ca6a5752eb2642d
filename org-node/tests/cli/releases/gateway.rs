//! The tokens, users, idempotency keys and event ids that a release's gateway left.

use std::{
    fs::File,
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use serde_json::{Value, json};

use super::folder::{Folder, assert_covers, has_expired, text};
use crate::harness::{Running, json_of};

pub struct Gateway<'a> {
    folder: &'a Folder,
    _process: Running,
}

impl<'a> Gateway<'a> {
    /// Returns when it listens.
    pub fn start(folder: &'a Folder) -> Self {
        let site = &folder.site;
        let log = File::create(site.path("gateway.log")).unwrap();
        let mut command = site.command(&format!("gateway --listen 127.0.0.1:{}", site.port));
        let mut process = Running(command.stdout(Stdio::piped()).stderr(log).spawn().unwrap());
        let mut line = String::new();
        BufReader::new(process.0.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert!(line.contains("\"url\""), "the gateway did not start: {line}");
        Self { folder, _process: process }
    }

    fn curl(&self, token: &str, path: &str) -> Command {
        let mut curl = Command::new("curl");
        curl.args(["--noproxy", "*", "--silent", "--no-buffer", "--max-time", "120"]);
        curl.arg("--header").arg(format!("Authorization: Bearer {token}"));
        curl.arg(format!("http://127.0.0.1:{}{path}", self.folder.site.port));
        curl
    }

    fn get(&self, token: &str, path: &str) -> Value {
        json_of(&self.curl(token, path).output().unwrap())
    }

    fn post(&self, token: &str, path: &str, key: &str, body: &str) -> Value {
        let mut curl = self.curl(token, path);
        curl.arg("--header").arg(format!("Idempotency-Key: {key}"));
        curl.args(["--header", "Content-Type: application/json", "--data", body]);
        json_of(&curl.output().unwrap())
    }

    /// The release's token of the `application` or the `user`, for as long as it lasts.
    fn token(&self, holder: &str) -> String {
        let mut issued = self.folder.expected("tokens")[holder].take();
        if has_expired(&issued) {
            let arguments = if holder == "application" { "shop --application" } else { "pat" };
            issued = self.folder.site.ok(&format!("identity token {arguments}"));
        }
        text(&issued["token"]).into()
    }

    pub fn knows_its_tokens_and_users(&self) {
        let application = self.token("application");
        let me = self.get(&application, "/v1/me");
        assert_eq!(me["id"], "shop@org1");
        assert_eq!(me["role"], "application");
        assert_eq!(self.get(&self.token("user"), "/v1/me")["id"], "pat@org1");
        let tokens = self.folder.expected("tokens");
        assert_eq!(self.get(text(&tokens["revoked"]["token"]), "/v1/me")["code"], "unauthorized");

        // An application gets tokens for its own users only.
        let enrol =
            |name| self.post(&application, "/v1/identities", name, &json!({"name": name}).to_string());
        assert_eq!(enrol("pat")["id"], "pat@org1");
        assert_eq!(enrol("ann")["code"], "name_taken");
    }

    /// This must come before any call with a new key, which would make the gateway forget the old ones.
    pub fn counts_a_repeated_call_once(&self) {
        let token = self.token("user");
        for repeat in self.folder.expected_list("repeats") {
            let path = text(&repeat["path"]);
            let key = text(&repeat["key"]);
            let body = text(&repeat["body"]);
            assert_covers(&self.post(&token, path, key, body), &repeat["answer"], path);
            let other = body.replace("\"}", "0\"}");
            assert_eq!(self.post(&token, path, key, &other)["code"], "idempotency_key_reused");
        }
        let site = &self.folder.site;
        assert_eq!(site.everywhere("auction standing auction=lot bidder=pat@org1")["amount"], "7.00");
        assert_eq!(site.everywhere("bank balance account=pat@org1")["amount"], "30.00");
    }

    /// Makes a bid of 1 in `lamp`.
    pub fn keeps_its_event_ids(&self) {
        let token = self.token("user");
        let body = r#"{"auction": "lamp", "increase": "1"}"#;
        let bid = self.post(&token, "/v1/ledgers/auction/calls/bid", "new-bid", body);
        let recorded = self.folder.expected_text("events.txt");
        let recorded: Vec<&str> = recorded.lines().collect();

        let all = self.events_until(&token, "0", text(&bid["tx"]));
        assert_eq!(all[0], "id: 0");
        assert_eq!(all[1..=recorded.len()], recorded);
        let last = recorded.iter().rev().find_map(|line| line.strip_prefix("id: ")).unwrap();
        let resumed = self.events_until(&token, last, text(&bid["tx"]));
        let data: Vec<_> = resumed.iter().filter(|line| line.starts_with("data: ")).collect();
        assert_eq!(data, [all.last().unwrap()], "only the new bid follows the recorded events");
    }

    /// The lines of the auctions' events after an id, up to those of a transaction.
    fn events_until(&self, token: &str, after: &str, tx: &str) -> Vec<String> {
        let mut curl = self.curl(token, &format!("/v1/ledgers/auction/events?after={after}"));
        let mut stream = Running(curl.stdout(Stdio::piped()).spawn().unwrap());
        let mut lines = Vec::new();
        for line in BufReader::new(stream.0.stdout.take().unwrap()).lines().map(Result::unwrap) {
            let is_last = line.contains(tx);
            if ["id: ", "event: ", "data: "].iter().any(|field| line.starts_with(field)) {
                lines.push(line);
            }
            if is_last {
                return lines;
            }
        }
        panic!("the stream ended without {tx}: {lines:#?}");
    }
}
