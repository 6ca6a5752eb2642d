//! An election's roll: one link for each person, whatever is cut off or runs at the same time.

use std::{fs, os::unix::fs::PermissionsExt};

use orderless_office::link::Link;
use serde_json::{Value, json};

use crate::{
    harness::{Site, files_in, json_of},
    xlsx::workbook,
};

const DRAFT: &str = r#"{"title":"Board","early_close":true,"secret":false,"ties":"listed","questions":[
    {"id":"chair","title":"Chair","method":"plurality","seats":1,"choices":[{"name":"Ann"},{"name":"Bob"}]}]}"#;

fn links_in(site: &Site, file: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(site.path(file)).unwrap();
    assert!(text.starts_with("voter,link"), "{text}");
    let rows = text.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
    rows.map(|cells| (cells[0].into(), cells[1].into())).collect()
}

/// What the ledger says of a link.
fn standing(site: &Site, link: &str) -> (Value, Value) {
    let key = link.parse::<Link>().unwrap().key().public();
    let voter = site.ok(&format!("query elections voter election=board voter={key}"));
    (voter["status"].clone(), voter["weight"].clone())
}

/// Runs a command while the lane cannot decide, and again once it can.
fn cut_off_and_repeat(site: &mut Site, line: &str) -> Value {
    site.converge();
    ["org3", "org4"].iter().for_each(|org| site.kill(org));
    site.fails(&format!("{line} --timeout 2"), &[]);
    ["org3", "org4"].iter().for_each(|org| site.start(org));
    site.ok(&format!("{line} --timeout 100"))
}

#[test]
fn a_roll_is_loaded_changed_and_erased() {
    let mut site = Site::running("");
    site.write("draft.json", DRAFT);
    site.ok("identity new eve");
    site.ok("identity new otto --org org2");
    site.ok(r#"call elections create --as admin election=board officers=["otto@org2"] --from-file draft=draft.json"#);

    let rows =
        "Mitglieder\nMitgliedsnummer|E-Mail|Stimmen\nA1|ann@x.org|2\nB2|bob@x.org|1\na1|ANN@x.org|2\nC3|cy|1";
    site.write("members.xlsx", workbook(&[("Notes", "Nothing"), ("Roll", rows)]));
    site.fails("election roll board members.xlsx --as eve", &["not an officer"]);
    site.fails("election roll board members.xlsx --as admin --links members.xlsx", &["overwrite"]);
    let preview =
        site.fails("election roll board members.xlsx --as admin --preview", &["row 6", "not an email"]);
    assert_eq!(preview["layout"]["columns"][2]["fields"], json!(["weight"]));
    let racing =
        site.race([1, 2].map(|run| format!("election roll board members.xlsx --as admin --links {run}.csv")));
    let reports: Vec<Value> = racing.iter().map(json_of).collect();
    assert_eq!(reports.iter().map(|report| report["added"].as_u64().unwrap()).sum::<u64>(), 2);
    assert!(reports.iter().all(|report| report["failed"] == 1 && report["repeated"] == 1));
    let first = links_in(&site, "1.csv");
    assert_eq!((first.len(), &first), (2, &links_in(&site, "2.csv")));
    assert_eq!(standing(&site, &first[0].1), (json!("on_roll"), json!(2)));

    site.ok("call elections open --as admin election=board");
    site.write("late.csv", "Card\nB2\nD4\n");
    site.fails("election roll board late.csv --as admin", &["--column"]);
    cut_off_and_repeat(
        &mut site,
        "election roll board late.csv --as admin --column voter=Card --links late-links.csv",
    );
    let late = links_in(&site, "late-links.csv");
    assert_eq!((&late[0], standing(&site, &late[1].1).0), (&first[1], json!("on_roll")));
    let reissued = cut_off_and_repeat(&mut site, "election reissue board Ann@X.org --as admin");
    assert_eq!(standing(&site, &first[0].1).0, "reissued");
    site.ok("election reweigh board a1 5 --as admin");
    assert_eq!(standing(&site, reissued["link"].as_str().unwrap()), (json!("on_roll"), json!(5)));

    site.fails("election strike board B2 --as otto", &["not on org2's part"]);
    site.ok("election strike board B2 --as admin");
    assert_eq!(site.ok("election roll board late.csv --as admin --column voter=1")["struck"], 1);
    assert_eq!(site.ok("election voters board --struck --as admin")["items"][0]["email"], "bob@x.org");
    let figures =
        json!({"voters": 2, "weight": 6, "added_late": 1, "struck": 1, "reissued": 1, "reweighed": 1});
    assert_eq!(site.everywhere("elections election election=board")["roll"], figures);

    let mut private = files_in(&site.path(".orderless/elections"));
    private.push(site.path("1.csv"));
    assert!(private.iter().all(|file| fs::metadata(file).unwrap().permissions().mode() & 0o077 == 0));
    site.ok("election erase-links board --as admin");
    let added = site.run("election add board B2 --as admin");
    assert!(String::from_utf8_lossy(&added.stderr).contains("`orderless election invite` mails this link"));
    let back = json_of(&added);
    site.fails("election links board 1.csv --as admin", &["only copy"]);
    assert_eq!(site.ok("election links board all.csv --as admin"), json!({"links": 1, "erased": 2}));
    assert_eq!(back["link"], links_in(&site, "all.csv")[1].1);
    site.converge();
    site.ok("election cancel board --reason Flood --as admin");
    assert!(!files_in(&site.path(".orderless/elections")).iter().any(|file| file.ends_with("links.key")));
    site.fails("election links board after.csv --as admin", &["erased"]);
}
