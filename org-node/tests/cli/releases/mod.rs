//! What a release has written works with today's command. `tests/releases/README.md` describes the folders.

mod folder;
mod gateway;
mod life;

use self::{
    folder::{Folder, ORGS, text},
    life::run,
};

/// The release that wrote format 1.
const FIRST: &str = "0.1.0";

#[test]
fn the_first_releases_files_and_stores_are_whole_with_no_node_running() {
    let folder = Folder::unpack(FIRST);
    folder.answers_as_recorded("files", "");
    folder.answers_as_recorded("proposal", "");
    folder.answers_as_recorded("audits", "");
}

#[test]
fn the_first_releases_network_runs_as_it_is() {
    let mut folder = Folder::unpack(FIRST);
    folder.start(&ORGS);
    life::await_the_missed_deadline(&folder.site);
    life::check_the_recorded_state(&folder);

    folder.site.ok("admin approve proposal.json --org org2");
    run(&folder.site, "admin submit proposal.json");
    life::go_on(&folder);
    life::restore_two_members(&mut folder.site);
    life::audit_every_member(&folder.site);
}

#[test]
fn the_first_releases_network_upgrades_and_goes_on() {
    let mut folder = Folder::unpack(FIRST);
    folder.start(&ORGS);
    life::await_the_missed_deadline(&folder.site);
    assert_eq!(folder.site.converge()["format"], 1);

    folder.site.kill("org4");
    let refusal = folder.site.fails("admin apply upgrade --timeout 5", &[]);
    assert!(text(&refusal["error"]["message"]).contains("org4 does not answer"), "{refusal}");
    assert_eq!(refusal["error"]["code"], "nodes_not_ready");
    folder.site.start("org4");
    folder.site.converge();
    run(&folder.site, "admin apply upgrade");
    assert_eq!(folder.site.converge()["format"], 2);
    assert_eq!(folder.site.ok("query elections elections")["items"], serde_json::json!([]));
    assert_eq!(folder.site.ok("query market lots")["items"], serde_json::json!([]));
    folder.site.fails("admin apply upgrade", &["nothing to upgrade"]);

    life::check_the_recorded_state(&folder);
    life::go_on(&folder);
    life::restore_two_members(&mut folder.site);
    life::audit_every_member(&folder.site);
    folder.answers_as_recorded("files", "");
}
