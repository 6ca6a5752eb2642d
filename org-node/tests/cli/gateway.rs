//! `orderless gateway` as a process, and the commands for its tokens.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    path::Path,
    process::{Command, Stdio},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    thread,
};

use serde_json::{Value, json};

use crate::harness::{BINARY, Running, Site, files_in, wait_until};

/// Returns when it listens.
pub fn start(site: &Site) -> Running {
    let log = File::options().create(true).append(true).open(site.path("gateway.log")).unwrap();
    let mut command = site.command("gateway --log orderless=trace --log-format json");
    let mut gateway = Running(command.stdout(Stdio::piped()).stderr(log).spawn().unwrap());
    let mut line = String::new();
    BufReader::new(gateway.0.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line.trim(), json!({"url": format!("http://127.0.0.1:{}", site.port)}).to_string());
    gateway
}

pub fn token(site: &Site, arguments: &str) -> String {
    site.ok(&format!("identity token {arguments}"))["token"].as_str().unwrap().into()
}

/// The answer's body, unless the connection fails first.
pub fn send(port: u16, target: &str, (token, key): (&str, &str), body: &str) -> Option<Value> {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).ok()?;
    let headers = format!("authorization: Bearer {token}\r\nidempotency-key: {key}\r\nconnection: close");
    let request = format!("{target} HTTP/1.1\r\n{headers}\r\ncontent-length: {}\r\n\r\n{body}", body.len());
    let mut answer = String::new();
    stream.write_all(request.as_bytes()).and_then(|()| stream.read_to_string(&mut answer)).ok()?;
    serde_json::from_str(answer.split_once("\r\n\r\n")?.1).ok()
}

#[test]
fn bids_that_are_sent_again_after_the_gateway_was_killed_count_once() {
    const BIDDERS: usize = 16;
    const EACH: usize = 12;
    let site = Site::running("--orgs 2");
    site.ok("call auction create --as admin auction=lot");
    let (token, port, answered) = (token(&site, "admin"), site.port, AtomicUsize::new(0));
    let bid = |number| {
        let (target, body) = ("POST /v1/ledgers/auction/calls/bid", r#"{"auction": "lot", "increase": "1"}"#);
        let answer = send(port, target, (&token, &format!("secret-key-{number}")), body);
        answered.fetch_add(1, Relaxed);
        answer.map(|answer| answer.get("tx").unwrap_or_else(|| panic!("{answer}")).clone())
    };
    let bid_all = |meanwhile: Box<dyn FnOnce() + '_>| {
        thread::scope(|scope| {
            let bidder = |at| scope.spawn(move || (at * EACH..(at + 1) * EACH).map(bid).collect::<Vec<_>>());
            let bidders: Vec<_> = (0..BIDDERS).map(bidder).collect();
            meanwhile();
            bidders.into_iter().flat_map(|bidder| bidder.join().unwrap()).collect::<Vec<_>>()
        })
    };
    let gateway = start(&site);
    let before = bid_all(Box::new(|| {
        wait_until("some bids are answered", || answered.load(Relaxed) >= 2 * BIDDERS);
        drop(gateway);
    }));
    let gateway = start(&site);
    let after = bid_all(Box::new(|| ()));
    assert!(
        before
            .iter()
            .zip(&after)
            .all(|(before, after)| after.is_some() && (before.is_none() || before == after))
    );
    assert_eq!(site.everywhere("auction highest auction=lot")["amount"], format!("{}.00", BIDDERS * EACH));

    assert!(gateway.signal("TERM"));
    let log = fs::read_to_string(site.path("gateway.log")).unwrap();
    assert!(log.lines().all(|line| serde_json::from_str::<Value>(line).is_ok()) && log.contains("/calls/"));
    for path in files_in(&site.path(".orderless/gateway")).into_iter().chain([site.path("gateway.log")]) {
        let contents = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        assert!(!contents.contains(&token) && !contents.contains("secret-key"), "{path:?}");
    }
}

#[test]
fn tokens_are_made_and_revoked_whether_the_gateway_runs_or_not() {
    let site = Site::empty();
    site.ok(&format!("init --orgs 1 --port {}", site.port));
    site.fails("identity token bob", &["no identity", "identity new"]);
    site.fails("identity token admin --expires 0s", &["one second to ten years"]);
    let early = token(&site, "admin --application --expires 2h");
    let _gateway = start(&site);
    site.fails("gateway", &["another gateway is running"]);
    site.ok("identity new bob");
    let [first, second] = [(); 2].map(|()| token(&site, "bob"));
    let me = |token: &str| send(site.port, "GET /v1/me", (token, "none"), "").unwrap();
    assert_eq!((&me(&early)["role"], &me(&first)["id"]), (&json!("application"), &json!("bob@org1")));

    site.ok(&format!("token revoke {first}"));
    assert_eq!((&me(&first)["status"], &me(&second)["role"]), (&json!(401), &json!("user")));
    assert_eq!(site.ok("token revoke --of bob")["revoked"], 1);
    let revoke = format!("token revoke {}", site.ok("token list")["tokens"][0]["id"].as_str().unwrap());
    site.ok(&revoke);
    site.fails(&revoke, &["no such token"]);
    assert!([early, second].iter().all(|token| me(token)["code"] == "unauthorized"));
}

#[test]
fn the_manuals_examples_run() {
    let site = Site::running("--orgs 1");
    let _gateway = start(&site);
    let manual =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/gateway.md")).unwrap();
    let blocks = manual.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let changes_the_machine = |block: &str| block.contains("sudo") || block.contains("pip install");
    let script: String = blocks.filter(|block| !changes_the_machine(block)).collect();
    let script =
        format!("orderless() {{ '{BINARY}' \"$@\"; }}\n{}", script.replace("7100", &site.port.to_string()));
    let mut shell = Command::new("bash");
    shell.args(["-ec", &script]).current_dir(site.path("")).env_remove("ORDERLESS_DIR").env("no_proxy", "*");
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let printed = String::from_utf8_lossy(&output.stdout);
    let highest = r#"{"amount":"12.50","bidders":["admin@org1"],"final":false}"#;
    assert!(manual.contains(highest) && printed.contains(highest), "{output:?}");
    assert!(printed.contains(r#"{"id":"ann@org1","token":"#), "{output:?}");
}
