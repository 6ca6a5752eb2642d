use crate::{Bench, count};

/// Each fault and the calm before it last under half a second each, so that all five kinds fit.
fn survives(engine: &str) {
    let outcome = Bench::new()
        .json(&format!("chaos {engine} --seconds 6 --rate 30 --clients 4 --fault-ms 500 --seed 1"));
    assert_eq!((outcome["valid"].as_bool(), count(&outcome["lost"])), (Some(true), 0), "{outcome}");
    assert!(!outcome["faults"].as_object().unwrap().is_empty(), "{outcome}");
    for function in ["vote", "bid", "deposit", "close"] {
        assert!(count(&outcome["acknowledged"][function]) > 0, "{outcome}");
    }
}

#[test]
fn simplex_loses_nothing_under_kills_pauses_and_partitions() {
    survives("--engine simplex --orgs 4");
}

#[test]
fn sabr_loses_nothing_under_kills_pauses_and_partitions() {
    survives("--engine sabr --orgs 3");
}

#[test]
fn a_running_network_is_never_harmed() {
    assert!(Bench::new().error("chaos --running").contains("only a network of its own"));
    assert!(Bench::new().error("run --running --nuisance proposals").contains("driven as it is"));
}
