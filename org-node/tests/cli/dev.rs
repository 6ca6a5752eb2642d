//! `orderless dev` and `orderless demo`.

use std::{
    io::{BufRead, BufReader},
    net::TcpStream,
    process::Stdio,
};

use serde_json::Value;

use crate::harness::{Running, Site, wait_until};

/// Returns when the network is ready.
fn start(site: &Site, flags: &str) -> Running {
    let mut command = site.command(&format!("dev --port {} {flags}", site.port));
    let mut dev = Running(command.stdout(Stdio::piped()).spawn().unwrap());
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
    site.fails("dev", &["port is in use"]);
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
    let orgs = demo["orgs"].as_array().unwrap();
    assert_eq!(orgs.len(), 4);
    assert!(orgs.iter().all(|org| org["tally"]["counts"] == demo["result"]["counts"]));
    assert!(orgs.iter().all(|org| org["highest"] == orgs[0]["highest"]));
    assert_eq!(site.ok("receipt verify .orderless/result.json")["transactions"], 200);
    site.fails("status", &["no organisation answers"]);
}
