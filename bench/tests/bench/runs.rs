use std::{fs, net::TcpListener, sync::Arc};

use orderless_node::{CONFIG_FILE, Contracts, Node, NodeConfig, Plan, lay_out};

use crate::{Bench, count};

const TINY: &str = "--clients 6 --seconds 1 --warm-up 0";

#[test]
fn a_saturating_run_reports_the_promised_fields() {
    let run = Bench::new().json(&format!("run --workload auction --orgs 4 --quorum 2 --reads 0 {TINY}"));
    assert_eq!((run["converged"].as_bool(), count(&run["failed"])), (Some(true), 0), "{run}");
    for field in ["committed", "tps", "p50_ms", "p99_ms", "cpu_us_per_tx", "floor_us_per_tx"] {
        assert!(run[field].as_f64().is_some_and(|figure| figure > 0.0), "{field} of {run}");
    }
    let [all, node, thread] =
        ["cpu", "node_cpu", "busiest_thread"].map(|name| run[format!("{name}_us_per_tx")].as_f64().unwrap());
    assert!(0.0 < thread && thread < all && 0.0 < node && 4.0 * node < all, "{run}");
    assert!(run["busiest_thread"].is_string() && run["ledger_floor_us_per_tx"].is_number(), "{run}");
}

#[test]
fn a_tiny_scenario_accounts_for_every_call_on_every_design() {
    let bench = Bench::new();
    let scenario = r#"
        title = "<script>tiny</script>"
        repetitions = 1
        [settings]
        workload = "voting"
        orgs = 3
        workers = 2
        clients = 6
        reads = 25
        seconds = 1
        warm-up = 0
        wan = true
        round-trip-ms = 10
        [sweep]
        rate = [20]
        [series]
        system = ["orderless", "gateway", "execute-order-validate", "ordered-merge"]
    "#;
    fs::write(bench.path().join("tiny.toml"), scenario).unwrap();
    let results = bench.json("scenario tiny.toml --out out");
    let points = results["studies"][0]["points"].as_array().unwrap();
    assert_eq!(points.len(), 4);
    for run in points.iter().map(|point| &point["measurement"]) {
        assert_eq!(run["converged"], true, "{run}");
        assert_eq!(
            ["committed", "answered", "failed"].iter().map(|field| count(&run[field])).sum::<u64>(),
            20
        );
        assert!(
            run["failures"].as_object().unwrap().keys().all(|cause| cause == "version_conflict"),
            "{run}"
        );
        assert!(
            run["writes"]["p1_ms"].as_f64().unwrap() > 10.0,
            "the calls went past the emulated link: {run}"
        );
    }
    let page = fs::read_to_string(bench.path().join("out/report.html")).unwrap();
    assert!(page.contains("&lt;script&gt;tiny") && !page.contains("<script") && page.contains("<svg"));
}

#[test]
fn clients_get_past_a_byzantine_organisation() {
    let run = Bench::new().json(&format!("run --workload synthetic --byzantine 1 --spread --rate 30 {TINY}"));
    assert_eq!((run["converged"].as_bool(), count(&run["committed"])), (Some(true), 30), "{run}");
}

#[test]
fn without_retries_a_byzantine_organisation_costs_calls() {
    let flags = "--workload synthetic --byzantine 1 --fault wrong --quorum 4 --retry false --rate 30";
    let run = Bench::new().json(&format!("run {flags} {TINY}"));
    let lost = count(&run["failures"]["endorsers_disagree"]["count"]);
    assert_eq!((run["converged"].as_bool(), count(&run["committed"]) + lost), (Some(true), 30), "{run}");
    assert!(lost > 0, "{run}");
}

#[test]
fn a_rubbish_peer_gets_nothing_committed() {
    let run = Bench::new().json("run --nuisance rubbish-peer --rate 5 --clients 2 --seconds 2 --warm-up 0");
    assert_eq!((run["converged"].as_bool(), count(&run["committed"])), (Some(true), 10), "{run}");
}

#[test]
fn a_running_network_can_be_driven_again_and_again() {
    let (bench, runtime) = (Bench::new(), tokio::runtime::Runtime::new().unwrap());
    let (listener, dir) = (TcpListener::bind("127.0.0.1:0").unwrap(), bench.path().join("network"));
    lay_out(&dir, &Plan::at([listener.local_addr().unwrap().to_string()])).unwrap();
    let config = NodeConfig::load(dir.join("org1").join(CONFIG_FILE)).unwrap();
    let node = runtime.block_on(Node::start_on(listener, config, Arc::new(Contracts::standard()))).unwrap();
    for _ in 0..2 {
        let run = bench
            .json(&format!("run --running --dir network --workload mixed --ordered 50 --rate 10 {TINY}"));
        assert_eq!((run["converged"].as_bool(), count(&run["committed"])), (Some(true), 10), "{run}");
        assert!(run["cpu_us_per_tx"].is_null(), "the CPU of a running network is not known");
    }
    runtime.block_on(node.stop()).unwrap();
}

#[test]
fn a_bad_flag_or_file_is_named_before_anything_starts() {
    let bench = Bench::new();
    assert!(bench.error("run --quorum 5").contains("--quorum must be from 1 to 4, not 5"));
    fs::write(bench.path().join("bad.toml"), "title = \"Bad\"\n[settings]\norgs = \"many\"\n").unwrap();
    assert!(bench.error("scenario rate bad.toml").contains("bad.toml, line 3: invalid type"));
}
