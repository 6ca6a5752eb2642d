//! Commands that need no running node.

use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use crate::harness::{Site, files_in, json_of};

#[test]
fn init_keeps_every_key_private_and_overwrites_nothing() {
    let site = Site::empty();
    let network = site.ok("init");
    assert_eq!(network["orgs"][3]["address"], "127.0.0.1:7104");
    assert_eq!(network["ledgers"][0]["quorum"], 2);
    assert_eq!(site.ok("identity new bob --org org2")["id"], "bob@org2");
    assert_eq!(site.ok("identity new eve@example.org")["id"], "eve@example.org@org1");

    let is_secret = |path: &str| path.ends_with(".key") || path.contains("/wallet/");
    let mut secrets = files_in(&site.path(".orderless"));
    secrets.retain(|path| is_secret(path.to_str().unwrap()) && path.metadata().unwrap().len() > 0);
    assert!(secrets.len() > 4 * 3);
    for path in secrets {
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o077, 0, "{}", path.display());
    }
    site.fails("init", &["already holds a network"]);
    assert_eq!(site.ok("consortium show")["fingerprint"], network["fingerprint"]);
}

#[test]
fn init_says_what_a_network_tolerates_and_refuses_what_is_unsafe() {
    let site = Site::empty();
    site.fails("init --orgs 7 --quorum 2", &["use at least 3"]);
    site.fails("init --quorum 5", &["from 1 to 4"]);
    site.fails("init --port 65534", &["65534"]);
    site.fails("status", &["orderless init"]);
    site.ok("init --dir weak --orgs 7 --quorum 2 --allow-weak-quorum");

    let output = site.run("init --engine sabr --orgs 3");
    assert!(String::from_utf8_lossy(&output.stderr).contains("tolerates crashes only"), "{output:?}");
}

#[test]
fn init_over_hosts_gives_each_a_whole_folder() {
    let site = Site::empty();
    let network = site.ok("init --hosts a.example,b.example:9000");
    assert_eq!(network["orgs"][0]["address"], "a.example:7101");
    assert_eq!(network["orgs"][1]["address"], "b.example:9000");
    assert_eq!(site.ok("consortium show .orderless/org2/network.json"), network);
    assert!(site.path(".orderless/org2/node.toml").exists());
}

#[test]
fn order_reads_rankings_and_names_a_bad_line() {
    let site = Site::empty();
    site.write("votes.txt", "c a b\nc b a\na c b\n");
    for rule in ["ranked-pairs", "bubblerank", "crossmerge", "aequitas --gamma 2/3"] {
        assert_eq!(site.ok(&format!("order votes.txt --rule {rule}"))["order"], json!(["c", "a", "b"]));
    }
    site.write("short.soc", "# DATA TYPE: soc\n1: 3,1,2\n1: 3,2\n");
    site.fails("order short.soc", &["line 3"]);
}

#[test]
fn order_shows_batches_times_and_what_waits() {
    let site = Site::empty();
    site.write("cycle.txt", "a@1 b@2 c@3 z@4 d@5\nb@1 c@2 a@3 z@4 d@5\nc@1 a@2 b@9 d@10\n");
    let traced = site.ok("order cycle.txt --rule aequitas --times");
    assert_eq!(traced["batches"], json!([{"calls": ["a", "b", "c"], "at_ms": 9, "overdue": false}]));
    let waiting = traced["waiting"].as_array().unwrap();
    let causes: Vec<_> =
        waiting.iter().map(|wait| json!([wait["call"], wait["cause"], wait["other"]])).collect();
    assert_eq!(json!(causes), json!([["d", "behind", "z"], ["z", "unreported", null]]));
    assert_eq!(waiting[1]["message"], "the vote on line 3 lacks it");

    assert!(String::from_utf8_lossy(&site.run("order cycle.txt").stderr).contains("add --times"));
    site.fails("order cycle.txt --times --granularity-ms 5", &["--rule aequitas"]);
    site.write("tie.txt", "b@1 a@2\nb@3 a@4\n");
    let bucketed = site.ok("order tie.txt --rule aequitas --times --granularity-ms 5 --grace-ms 10");
    assert_eq!(bucketed["batches"][0], json!({"calls": ["b"], "at_ms": 13, "overdue": true}));
}

#[test]
fn a_mistake_in_the_flags_is_also_one_json_value() {
    let output = Site::empty().run("call voting vote");
    assert_eq!(output.status.code(), Some(2));
    let error = &json_of(&output)["error"];
    assert_eq!(error["code"], "usage");
    assert!(error["message"].as_str().unwrap().contains("--as"), "{error}");
    assert!(String::from_utf8_lossy(&output.stderr).contains("--as"), "{output:?}");
}

#[test]
fn completions_cover_the_commands() {
    let script = Site::empty().ok("completions bash");
    for word in ["--as-column", "bubblerank"] {
        assert!(script["script"].as_str().unwrap().contains(word), "{word}");
    }
}

#[test]
fn with_no_node_running_commands_say_so() {
    let site = Site::empty();
    site.ok(&format!("init --port {}", site.port));
    assert_eq!(site.fails("status", &["orderless dev"])["converged"], false);
    site.fails("query voting tally election=city --timeout 0.5", &["orderless dev"]);
    site.fails("node --org org9", &["org1, org2, org3, org4"]);
    site.write("receipt.json", "{}");
    assert_eq!(site.fails("receipt verify receipt.json", &["proves nothing"])["valid"], false);
    assert_eq!(site.fails("receipt verify absent.json", &["cannot read absent.json"]).get("valid"), None);
}
