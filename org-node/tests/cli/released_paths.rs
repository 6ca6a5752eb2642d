//! The paths in a checkout that the released manual told users to point at.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::Value;

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn read(path: &str) -> String {
    fs::read_to_string(in_checkout(path)).unwrap_or_else(|cause| panic!("cannot read {path}: {cause}"))
}

#[test]
fn the_javascript_client_is_in_org_node_js() {
    let package: Value = serde_json::from_str(&read("org-node/js/package.json")).unwrap();
    assert_eq!(package["name"], "@orderless/client");
    assert!(in_checkout("org-node/js/package-lock.json").is_file());
    assert!(in_checkout("org-node/js/examples/vote.js").is_file());
}

#[test]
fn the_service_files_are_in_org_node() {
    for command in ["node", "gateway"] {
        let unit = read(&format!("org-node/orderless-{command}.service"));
        let start = unit.lines().find(|line| line.starts_with("ExecStart=/usr/local/bin/orderless "));
        assert!(start.is_some_and(|line| line.split(' ').any(|word| word == command)), "{unit}");
    }
}

#[test]
fn the_sdk_is_in_contracts_sdk_with_the_feature_that_scaffolds_name() {
    let manifest: toml::Table = read("contracts/sdk/Cargo.toml").parse().unwrap();
    assert_eq!(manifest["package"]["name"].as_str(), Some("orderless-sdk"));
    assert!(manifest["features"].get("testing").is_some());
}
