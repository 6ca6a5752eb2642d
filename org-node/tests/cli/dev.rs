//! `orderless dev` and `orderless demo`.

use std::{
    env,
    fs::{self, File},
    io::{BufRead, BufReader},
    net::TcpStream,
    path::Path,
    process::{Command, Stdio},
};

use serde_json::{Value, json};

use crate::{
    harness::{BINARY, Running, Site, wait_until},
    modules::Handmade,
};

/// Returns when the network is ready.
fn start(site: &Site, flags: &str) -> Running {
    let mut command = site.command(&format!("dev --port {} {flags}", site.port));
    let log = File::create(site.path("dev.log")).unwrap();
    let mut dev = Running(command.stdout(Stdio::piped()).stderr(log).spawn().unwrap());
    let mut line = String::new();
    BufReader::new(dev.0.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert!(serde_json::from_str::<Value>(&line).unwrap()["orgs"].is_array(), "{line}");
    dev
}

fn is_silent(site: &Site) -> bool {
    (site.port..site.port + 5).all(|port| TcpStream::connect(("127.0.0.1", port)).is_err())
}

#[test]
fn dev_keeps_its_network_and_leaves_no_process_however_it_ends() {
    let site = Site::empty();
    let dev = start(&site, "--orgs 2");
    site.open_election();
    site.fails("dev", &["another gateway is running"]);
    assert!(dev.signal("INT"));
    assert!(is_silent(&site));

    site.fails("dev --orgs 3", &["another --orgs"]);
    let dev = start(&site, "");
    assert_eq!(site.ok("query voting tally election=city")["final"], false);
    drop(dev);
    wait_until("the nodes have followed their parent", || is_silent(&site));
}

#[test]
fn the_demo_ends_in_four_equal_results_and_valid_proofs() {
    let site = Site::empty();
    let demo = site.ok("demo --voters 200 --keep");
    assert_eq!(demo["secret"]["Fir"], "24");
    let orgs = demo["orgs"].as_array().unwrap();
    assert_eq!(orgs.len(), 4);
    assert!(orgs.iter().all(|org| org["tally"]["counts"] == demo["result"]["counts"]));
    assert!(orgs.iter().all(|org| org["highest"] == orgs[0]["highest"]));
    assert_eq!(site.ok("receipt verify .orderless/result.json")["transactions"], 200);
    site.fails("status", &["no organisation answers"]);
}

#[test]
fn the_readmes_examples_work_as_printed() {
    let readme =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(env!("CARGO_PKG_README"))).unwrap();
    let blocks = readme.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let script: String = blocks.filter(|block| !block.contains("scripts/")).collect();
    assert!(script.contains("curl"));

    let site = Site::empty();
    let _dev = start(&site, "");
    let script =
        script.replace(":7100", &format!(":{}", site.port)).replace("curl ", "curl --fail-with-body ");
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-ec", &script]).current_dir(site.path("")).env("PATH", path).env_remove("ORDERLESS_DIR");
    let output = shell.env("no_proxy", "127.0.0.1").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains(r#"{"counts":{"pizza":0,"soup":1},"spoiled":0,"final":false}"#), "{said}");
    assert_eq!(site.ok("receipt verify result.json")["result"]["counts"], json!({"pizza": 1, "soup": 2}));
}

#[test]
fn dev_shows_each_line_of_a_contracts_log_once_and_as_text() {
    let site = Site::empty();
    let dev = start(&site, "");
    site.write("diary.wasm", Handmade::new("Diary", 1).logging("one\n\u{1b}[2Jtwo").bytes());
    site.ok("contract deploy diary.wasm");
    site.ok("call diary note --as admin");
    site.ok("call diary note --as admin");
    // Each node relays in order, so its query comes after whatever it has to say of the calls.
    site.everywhere("diary answer");
    let count = |function: &str| {
        let expected = format!("[diary.{function} by admin@org1] one\\n\\u001b[2Jtwo");
        fs::read_to_string(site.path("dev.log")).unwrap().lines().filter(|line| *line == expected).count()
    };
    wait_until("every node's query has been shown", || count("answer") == 4);
    assert_eq!(count("note"), 2);
    assert!(dev.signal("INT"));
    assert!(!fs::read_to_string(site.path(".orderless/org1/node.log")).unwrap().contains("2Jtwo"));
}

#[test]
fn a_node_logs_what_contracts_log_only_if_that_is_asked_for_by_name() {
    let mut site = Site::empty();
    site.ok(&format!("init --orgs 2 --port {}", site.port));
    site.start("org1 --log debug");
    site.start("org2 --log warn,contract_log=debug");
    site.converge();
    site.write("diary.wasm", Handmade::new("Diary", 1).logging("a\nsecret").bytes());
    site.ok("contract deploy diary.wasm");
    site.everywhere("diary answer");
    let log = |org: &str| fs::read_to_string(site.path(&format!("{org}.log"))).unwrap();
    assert!(!log("org1").contains("secret"));
    assert!(log("org2").contains(r#"text="a\nsecret""#), "{}", log("org2"));
}
