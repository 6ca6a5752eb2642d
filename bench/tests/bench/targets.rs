use std::fs;

use serde_json::Value;

use crate::{Bench, said};

/// Also returns whether the command succeeded.
fn targets(bench: &Bench, arguments: &str) -> (Value, bool) {
    let output = bench.command(&format!("targets --quick {arguments}")).output().unwrap();
    bench.assert_clean();
    let results = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", said(&output)));
    (results, output.status.success())
}

fn steps(results: &Value) -> &Vec<Value> {
    results["steps"].as_array().unwrap()
}

#[test]
fn every_goal_is_measured_at_tiny_sizes() {
    let bench = Bench::new();
    let others = "votes,rules,market,open-election,ranked-election,plurality-election";
    let (results, _) = targets(&bench, &format!("--skip {others} --markdown tables.md"));
    for step in steps(&results) {
        let findings = step["findings"].as_array().unwrap();
        // The tests need neither etcd nor a second core.
        let error = step["error"].as_str();
        let is_excused =
            |error: &str| error.contains("cannot run etcd") || error.contains("it needs 2 cores");
        assert!(error.map_or(!findings.is_empty(), is_excused), "{}: {error:?}", step["name"]);
        for finding in findings {
            assert!(finding["value"].is_number(), "{finding}");
            assert!(finding["target"].is_null(), "tiny sizes meet no target");
        }
    }
    assert!(steps(&results)[0]["findings"][0]["range"].is_array(), "bids are measured twice");

    let tables = fs::read_to_string(bench.path().join("tables.md")).unwrap();
    let main = tables.split("\n## ").find(|section| section.starts_with("The main targets")).unwrap();
    let rows = Vec::from_iter(main.lines().filter(|line| line.starts_with('|')).skip(2));
    assert_eq!(rows.len(), 13, "{main}");
    assert!(rows.iter().all(|row| row.contains("etcd") || row.contains("only a --quick trial")), "{main}");
}

#[test]
fn a_nuisance_that_the_nodes_have_slowed_comes_back_in_the_next_round() {
    let (results, succeeded) = targets(&Bench::new(), "nuisance --rounds 2");
    assert!(succeeded, "{results}");
    assert_eq!(steps(&results)[0]["findings"].as_array().unwrap().len(), 4);
}

#[test]
fn a_step_that_fails_says_why_and_lets_the_others_run() {
    let bench = Bench::new();
    let (results, succeeded) =
        targets(&bench, "open-election votes idle --program absent --module absent.wasm");
    let [election, votes, idle] = steps(&results).as_slice() else { panic!("{results}") };
    assert!(!succeeded);
    assert!(election["error"].as_str().unwrap().starts_with("there is no absent;"), "{election}");
    assert!(votes["error"].as_str().unwrap().starts_with("cannot read absent.wasm"), "{votes}");
    assert_eq!(votes["findings"][0]["what"], "Votes a second");
    assert!(idle["error"].is_null() && idle["findings"][0]["value"].is_number(), "{idle}");
}

#[test]
fn a_file_for_the_tables_that_cannot_be_written_is_named_at_once() {
    assert!(
        Bench::new().error("targets --markdown absent/tables.md").contains("cannot write absent/tables.md")
    );
}

#[test]
fn a_trial_replaces_no_real_figure_and_no_run_measures_nothing() {
    let bench = Bench::new();
    bench.json("targets idle --rounds 1 --seconds 1");
    assert!(bench.error("targets --quick idle").contains("name another folder"));
    assert!(bench.error("targets idle --skip idle").contains("no step"));
}
