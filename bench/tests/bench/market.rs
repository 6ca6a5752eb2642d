use serde_json::Value;

use crate::{Bench, count};

#[test]
fn a_bidding_war_of_two_workers_ends_with_the_right_winners_and_prices() {
    let flags = "--workers 2 --clients 6 --objects 2 --reads 25 --rate 40 --seconds 1 --warm-up 0.2";
    let run = Bench::new().json(&format!("run --workload market {flags}"));
    assert_eq!(run["converged"], true, "{run}");
    assert_eq!(count(&run["committed"]) + count(&run["answered"]), 40, "{run}");
    assert!(count(&run["committed"]) > 0 && count(&run["answered"]) > 0, "{run}");
}

#[test]
fn every_step_passes_its_check_at_tiny_sizes() {
    let results = Bench::new().json("market --quick");
    let steps = results["steps"].as_array().unwrap();
    let names = Vec::from_iter(steps.iter().map(|step| step["name"].as_str().unwrap()));
    assert_eq!(names, ["bids", "price", "deadline", "listing", "closing"]);

    let findings = || steps.iter().flat_map(|step| step["findings"].as_array().unwrap());
    let values = |what: &str| -> Vec<&Value> {
        findings().filter(|finding| finding["what"] == what).map(|finding| &finding["value"]).collect()
    };
    assert_eq!(values("Accounts whose balance is right everywhere"), [5.0]);
    assert_eq!(values("failed"), [0.0, 0.0]);
    for what in [
        "as a share of the auction's",
        "with 30",
        "From the deadline until 10 lots are settled everywhere",
        "Listing 10 lots",
        "From close to outcome everywhere, 4 sealed bids",
        "The same for a tie, median",
    ] {
        let found = values(what);
        assert!(!found.is_empty() && found.iter().all(|value| value.is_number()), "{what} of {results}");
    }
    assert!(findings().all(|finding| finding["target"].is_null()), "tiny sizes meet no target");
}

#[test]
fn what_the_market_cannot_run_on_is_named() {
    let bench = Bench::new();
    assert!(bench.error("run --workload market --system gateway").contains("--system must be orderless"));
    assert!(bench.error("run --workload market --nuisance proposals").contains("--nuisance does not go"));
    assert!(bench.error("run --workload market --running").contains("leave out --running"));
    assert!(bench.error("market --running").contains("leave out --running"));
}
