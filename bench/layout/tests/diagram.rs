//! The diagram of the crates in `docs/architecture.md`, against what Cargo says.

use std::collections::BTreeSet;

use anyhow::Result;
use orderless_layout::{Package, packages};

const PAGE: &str = include_str!("../../../docs/architecture.md");

type Arrows = BTreeSet<(String, String)>;

/// From lines such as `a & b --> c & d`.
fn drawn() -> Arrows {
    let mut arrows = Arrows::new();
    for (sources, targets) in PAGE.lines().filter_map(|line| line.trim().split_once(" --> ")) {
        for source in sources.split(" & ") {
            arrows.extend(targets.split(" & ").map(|target| (source.into(), target.into())));
        }
    }
    arrows
}

/// Examples and the contracts of tests are left out.
fn declared(packages: &[Package]) -> Arrows {
    let short = |name: &str| name.trim_start_matches("orderless-").to_owned();
    let mut arrows = Arrows::new();
    for package in packages {
        if package.folder.iter().any(|part| part == "examples" || part == "tests") {
            continue;
        }
        let shipped = package.dependencies.iter().filter(|dependency| !dependency.is_for_tests);
        arrows.extend(shipped.map(|dependency| (short(&package.name), short(&dependency.name))));
    }
    arrows
}

fn leads(arrows: &Arrows, from: &str, to: &str) -> bool {
    arrows.iter().any(|(source, target)| source == from && (target == to || leads(arrows, target, to)))
}

#[test]
fn the_diagram_shows_every_dependency_and_no_other() -> Result<()> {
    let drawn = drawn();
    let declared = declared(&packages()?);
    let wrong: Vec<_> = drawn.difference(&declared).collect();
    assert!(wrong.is_empty(), "remove these arrows from docs/architecture.md: {wrong:?}");
    let missing: Vec<_> = declared.iter().filter(|(from, to)| !leads(&drawn, from, to)).collect();
    assert!(missing.is_empty(), "no arrows in docs/architecture.md lead this way: {missing:?}");
    Ok(())
}
