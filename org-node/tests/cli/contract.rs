//! Deployment, with modules written by hand. `contracts/check` covers all that needs a WebAssembly toolchain.

use std::fs;

use orderless_ledger::{
    Json, Refusal,
    abi::{FunctionKind, FunctionSchema, Schema, VERSION, WriteSet},
    encode,
};

use crate::harness::Site;

/// A contract whose one query, `answer`, gives this number.
fn module(contract: &str, answer: u32) -> Vec<u8> {
    let function = FunctionSchema {
        name: "answer".into(),
        kind: FunctionKind::Query,
        description: String::new(),
        arguments: Json(r#"{"type":"object"}"#.into()),
        result: Json("{}".into()),
        attach: None,
    };
    let schema =
        encode(&(VERSION, Schema { name: contract.into(), functions: vec![function], ..Schema::default() }));
    let result =
        encode(&Ok::<_, Refusal>(WriteSet { output: Json(answer.to_string()), ..WriteSet::default() }));
    let data: String = schema.iter().chain(&result).map(|byte| format!("\\{byte:02x}")).collect();
    let (schema, result) = (schema.len(), result.len());
    let text = format!(
        r#"(module
            (import "orderless" "finish" (func $finish (param i32 i32)))
            (memory (export "memory") 1) (data (i32.const 0) "{data}")
            (func (export "orderless_describe") (call $finish (i32.const 0) (i32.const {schema})))
            (func (export "orderless_invoke") (param i32) (call $finish (i32.const {schema}) (i32.const {result}))))"#
    );
    wat::parse_str(text).unwrap()
}

#[test]
fn a_module_is_deployed_and_upgraded_but_takes_over_no_other_ledger() {
    let mut site = Site::running("");
    site.write("oracle.wasm", module("Oracle", 1));
    let created = site.ok("contract deploy oracle.wasm --quorum 3");
    assert_eq!(site.everywhere("oracle answer"), 1);
    assert_eq!(site.ok("contract deploy oracle.wasm --quorum 3"), created);

    site.write("oracle.wasm", module("Oracle", 2));
    site.fails("contract deploy oracle.wasm --quorum 2", &["keeps its quorum of 3"]);
    assert_eq!(site.ok("contract deploy oracle.wasm")["contract_version"], 2);
    assert_eq!(site.everywhere("oracle answer"), 2);

    site.write("Other.wasm", module("Other", 3));
    site.write("notes.wasm", "no module");
    site.fails("contract deploy notes.wasm", &["notes.wasm", "not WebAssembly"]);
    site.fails("contract deploy Other.wasm", &["--ledger", "lower-case"]);
    site.fails("contract deploy Other.wasm --ledger voting", &["built-in contract voting", "--replace"]);
    site.fails("contract deploy Other.wasm --ledger oracle", &["contract Oracle", "--replace"]);

    for org in ["org1", "org2"] {
        fs::rename(site.path(&format!(".orderless/{org}/admin.key")), site.path(org)).unwrap();
    }
    let replace = "contract deploy Other.wasm --ledger oracle --replace";
    site.fails(replace, &["needs 3 administrators", "--propose"]);
    site.ok(&format!("{replace} --propose other.json"));
    for approver in ["org1 --key org1", "org2 --key org2", "org3"] {
        site.ok(&format!("admin approve other.json --org {approver}"));
    }
    assert_eq!(site.everywhere("oracle answer"), 2);
    site.kill("org4");
    site.ok("admin submit other.json");
    site.start("org4");
    assert_eq!(site.everywhere("oracle answer"), 3);
}

#[test]
fn a_new_crate_names_the_sdk_and_needs_no_network() {
    let site = Site::empty();
    assert_eq!(site.ok("contract new apps/pub-quiz")["name"], "pub-quiz");
    let read = |file: &str| fs::read_to_string(site.path("apps/pub-quiz").join(file)).unwrap();
    let manifest: toml::Table = read("Cargo.toml").parse().unwrap();
    let sdk = manifest["dependencies"]["orderless-sdk"]["path"].as_str().unwrap();
    assert!(site.path(sdk).join("src/lib.rs").is_file());
    assert!(read("tests/network.rs").contains("pub_quiz::PubQuiz"));
    site.fails("contract new apps/pub-quiz", &["exists already"]);
    site.fails("contract build apps", &["no Cargo.toml"]);
}
