//! What deployers and approvers are told of a contract before it runs.

use std::process::Command;

use orderless_ledger::abi::layout::Shape;
use serde_json::json;

use crate::{
    harness::{BINARY, Site},
    modules::Handmade,
};

/// Writes versions of one contract: `first`, `retyped`, `noted` with an optional field, and `bare` with no layout.
fn write_modules(site: &Site) {
    let number = Shape::plain("u32", Some(4));
    let optional = Shape::Option(Box::new(number.clone()));
    let show = || Handmade::new("Show", 1);
    site.write("first.wasm", show().storing(&[("seats", &number), ("sold", &number)]).bytes());
    site.write(
        "retyped.wasm",
        show().storing(&[("seats", &optional), ("sold", &Shape::plain("bool", Some(1)))]).bytes(),
    );
    let noted = show().storing(&[("seats", &number), ("sold", &number), ("note", &optional)]);
    site.write("noted.wasm", noted.logging("hello").bytes());
    site.write("bare.wasm", show().bytes());
}

#[test]
fn deploy_warns_of_attachments_by_a_query_that_does_not_exist() {
    let site = Site::running("--orgs 2");
    for (attach, warning) in [
        ("bank.unagreed_deposits", None),
        ("bank.unagred_deposits", Some("bank has no function \"unagred_deposits\"")),
        ("bank.withdraw", Some("withdraw of ledger bank is not a query")),
        ("bnak.unagreed_deposits", Some("there is no ledger \"bnak\"")),
    ] {
        let mut module = Handmade::new("Show", 1).logging("hello");
        module.schema.functions[1].attach = Some(attach.into());
        site.write("attaching.wasm", module.bytes());
        let text = text_of(&site, &format!("{} --dry-run", deploy("attaching")));
        assert_eq!(text.contains("warning"), warning.is_some(), "{text}");
        assert!(text.contains(warning.unwrap_or_default()), "{text}");
    }
}

fn deploy(module: &str) -> String {
    format!("contract deploy {module}.wasm --ledger show")
}

/// What a command that succeeds prints for people.
fn text_of(site: &Site, line: &str) -> String {
    let mut command = Command::new(BINARY);
    command.args(line.split_whitespace()).current_dir(site.path("")).env_remove("ORDERLESS_DIR");
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn deploy_says_what_changes_and_refuses_what_would_misread_before_anyone_is_asked() {
    let site = Site::running("--orgs 2");
    write_modules(&site);
    let dry = site.ok(&format!("{} --dry-run", deploy("first")));
    assert_eq!(dry["review"]["functions"], json!(["adds the query answer() -> JSON"]));
    assert_eq!(site.ok(&deploy("first"))["epoch"], 1);
    assert!(site.ok(&format!("{} --dry-run", deploy("first")))["change"].is_null());

    for flags in ["", "--dry-run", "--propose bad.json"] {
        let refused = site.fails(&format!("{} {flags}", deploy("retyped")), &["nothing has changed", "sold"]);
        assert_eq!(refused["error"]["code"], "bad_contract");
        assert_ne!(refused["review"]["faults"], json!([]));
    }
    assert!(!site.path("bad.json").exists());
    assert_eq!(site.ok(&format!("{} --dry-run", deploy("noted")))["review"]["converts"], true);
    let said = text_of(&site, &deploy("noted"));
    for words in ["adds the ordered function note()", "Show", "Kept the state", "version 2"] {
        assert!(said.contains(words), "{said}");
    }
    // Only the version before the running one shows that the values are not all alike.
    site.fails(&format!("{} --dry-run", deploy("bare")), &["several layouts"]);
}

#[test]
fn without_a_layout_on_either_side_deploy_says_that_nothing_was_checked() {
    let site = Site::running("--orgs 2");
    write_modules(&site);
    site.ok(&deploy("bare"));
    for module in ["first", "bare"] {
        let said = text_of(&site, &deploy(module));
        assert!(said.contains("Nothing could be checked") && !said.contains("Kept the state"), "{said}");
    }
}

#[test]
fn approvers_see_the_same_changes_and_are_told_when_no_node_gives_the_running_module() {
    let mut site = Site::running("--orgs 2");
    write_modules(&site);
    site.ok(&deploy("first"));
    let review = site.ok(&format!("{} --propose noted.json", deploy("noted")))["review"].clone();
    assert_eq!(review["functions"], json!(["adds the ordered function note() -> JSON"]));
    assert!(review["state"].to_string().contains("note"), "{review}");
    assert_eq!(site.ok("admin inspect noted.json")["review"], review);
    assert_eq!(site.ok("admin approve noted.json --org org1")["review"], review);
    let builtin = site.ok("admin propose create-ledger poll --contract voting");
    assert!(builtin["review"]["functions"].to_string().contains("adds the call vote("), "{builtin}");

    site.kill_all();
    let said = text_of(&site, "admin inspect noted.json");
    assert!(said.contains("functions, events and state could not be compared"), "{said}");
    assert!(said.contains("needs 1 more") && !said.contains("no change"), "{said}");
    assert_eq!(site.ok("admin inspect proposal.json")["review"], builtin["review"]);
}

#[test]
fn on_a_network_of_format_1_the_command_refuses_what_no_organisation_would() {
    let mut site = Site::empty();
    site.ok(&format!("consortium describe org1 --address 127.0.0.1:{}", site.port + 1));
    site.ok("consortium combine .orderless/org1/org.json");
    site.start_in_format_1();

    write_modules(&site);
    site.ok(&deploy("first"));
    site.fails(&deploy("retyped"), &["sold", "admin apply upgrade"]);
    site.fails(&deploy("noted"), &["converted", "admin apply upgrade"]);
    site.fails("admin apply pause show", &["format 1; upgrade it first"]);
    site.ok("admin apply upgrade");
    assert_eq!(site.ok(&deploy("noted"))["contract_version"], 2);
}
