//! `orderless import` against a network. How files are read is tested beside that code.

use std::{collections::BTreeSet, process::Stdio};

use serde_json::{Value, json};

use crate::harness::{Running, Site, wait_until};

const BIDS: &str = "import auction bid bids.csv --as-column bidder --enroll auction=lot";

pub fn counts(report: &Value) -> [u64; 3] {
    ["committed", "failed", "earlier"].map(|field| report[field].as_u64().unwrap())
}

/// The sum of all bids, in whole units, at the first organisation.
fn total(site: &Site) -> u64 {
    let bids = site.ok("query auction bids auction=lot --org org1");
    let whole =
        |bid: &Value| bid["amount"].as_str().unwrap().split('.').next().unwrap().parse::<u64>().unwrap();
    bids["items"].as_array().unwrap().iter().map(whole).sum()
}

#[test]
fn a_spreadsheets_file_goes_in_less_its_bad_rows_and_can_be_corrected() {
    let site = Site::running("--orgs 2");
    site.ok("call auction create --as admin auction=lot");
    let save = |text: &str| {
        site.write("bids.csv", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
    };
    let text = "\u{feff}Bids of May\r\n\r\nBidder; Increase\r\nZoë; 12,50\r\nZoë; 12,50\r\n;\r\nbob;ten\r\nbob;0\r\nbob;20\r\n";
    save(text);
    site.fails(&BIDS.replace("--enroll", ""), &["line 4", "--enroll"]);
    assert_eq!(counts(&site.fails(BIDS, &["line 7: ", "line 8: "])), [3, 2, 0]);
    assert_eq!(site.everywhere("auction highest auction=lot")["amount"], "25.00");

    save(&text.replace("ten", "10").replace("bob;0", "bob;1"));
    assert_eq!(counts(&site.ok(BIDS)), [5, 0, 3]);
    assert_eq!(counts(&site.ok(BIDS)), [5, 0, 5]);
    assert_eq!(site.everywhere("auction highest auction=lot")["amount"], "31.00");
    assert_eq!(counts(&site.ok(&format!("{BIDS} --again"))), [5, 0, 0]);
    assert_eq!(site.everywhere("auction highest auction=lot")["amount"], "62.00");
}

#[test]
fn two_spellings_of_one_name_are_one_voter_or_get_a_warning() {
    let site = Site::running("--orgs 1");
    site.open_election();
    site.write("votes.csv", "voter,choice\nZo\u{eb},a\nZoe\u{308},b\nbob,a\nBob,a\n");
    let output = site.run("import voting vote votes.csv --as-column voter --enroll election=city");
    let said = String::from_utf8_lossy(&output.stderr);
    let warning = "warning: line 5: \"Bob\" is enrolled as another client than \"bob\"";
    let note = "note: line 3 replaced the ballot that Zo\u{eb}@org1 cast on line 2";
    assert_eq!(said, format!("{warning}\n{note}\n"));
    assert_eq!(site.everywhere("voting tally election=city")["counts"], json!({"a": 2, "b": 1}));
}

#[test]
fn one_clients_rows_keep_their_order_on_both_lanes() {
    let site = Site::running("--orgs 2");
    site.open_election();
    let votes = "import voting vote votes.csv --as-column voter --enroll election=city";
    let text = format!("voter,choice\n{}ann,b\nbob,c\nbob,b\n", "ann,b\nann,a\n".repeat(50));
    site.write("votes.csv", &text);
    site.fails(votes, &["line 103", "\"a\", \"b\""]);
    // Corrected and sent last, the row still comes before the one that follows it in the file.
    site.write("votes.csv", text.replace("bob,c", "bob,a"));
    site.ok(votes);
    assert_eq!(site.everywhere("voting tally election=city")["counts"], json!({"a": 0, "b": 2}));

    site.ok("call bank deposit --as admin account=ann@org1 amount=100");
    site.write("withdrawals.csv", "who,amount\nann,60\nann,50\nann,30\nann,30\n");
    let report = site.fails("import bank withdraw withdrawals.csv --as-column who", &["line 3", "line 5"]);
    assert_eq!(counts(&report), [2, 2, 0]);
    assert_eq!(site.everywhere("bank balance account=ann@org1")["amount"], "10.00");
}

#[test]
fn an_import_that_is_cut_off_and_run_again_counts_every_row_once() {
    const ROWS: u64 = 4000;
    let mut site = Site::running("--orgs 2");
    site.ok("call auction create --as admin auction=lot");
    let rows = (0..ROWS).map(|number| format!("bidder{},1\n", number % 7));
    site.write("bids.csv", format!("bidder,increase\n{}", rows.collect::<String>()));
    let under_way = |site: &Site, flags: &str| {
        let (before, mut command) = (total(site), site.command(&format!("{BIDS} {flags}")));
        let mut import = Running(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
        wait_until("more rows are in", || total(site) > before || import.0.try_wait().unwrap().is_some());
        import
    };
    drop(under_way(&site, ""));

    let mut import = under_way(&site, "--timeout 3");
    site.kill("org2");
    import.0.wait().unwrap();
    site.start("org2");
    site.converge();
    // Under another certificate and epoch, a row signed anew would be another transaction.
    site.ok("identity renew bidder0");
    site.ok("admin apply create-ledger other --contract bank");

    assert_eq!(counts(&site.ok(&format!("{BIDS} --timeout 120")))[..2], [ROWS, 0]);
    site.converge();
    assert_eq!(total(&site), ROWS);
}

#[test]
fn one_client_sends_all_rows_from_mapped_columns() {
    let site = Site::running("--orgs 2");
    site.ok("identity new ann");
    site.ok("identity new bob");
    let text = "Deposits of May\n\nHolder;Paid\nann@org1;50,00\nann@org1;50,00\nbob@org1;7\n";
    site.write("may.csv", text);
    let bare = "import bank deposit may.csv";
    for flags in ["", "--as admin --as-column Holder", "--as admin --column amount"] {
        assert_eq!(site.run(&format!("{bare} {flags}")).status.code(), Some(2), "{flags}");
    }
    let deposits = format!("{bare} --as admin --column account=holder --column amount=2");
    for (line, words) in [
        (format!("{bare} --as admin --column account=holder"), &["line 3", "--column ARGUMENT=\"Paid\""][..]),
        (format!("{bare} --as admin --column account=holder --ignore-column 2"), &["--column amount=COLUMN"]),
        (format!("{bare} --as admin --column Paid=amount"), &["ARGUMENT=COLUMN", "takes account, amount"]),
        (format!("{deposits} amount=1"), &["both a value and a --column"]),
        (format!("{deposits} --column amount=1"), &["twice"]),
        (deposits.replace("admin", "amdin"), &["no amdin@org1"]),
    ] {
        site.fails(&line, words);
    }
    assert_eq!(counts(&site.ok(&deposits)), [3, 0, 0]);
    // Neither another client's import of the file nor another way to name its columns makes its rows new.
    assert_eq!(counts(&site.fails(&deposits.replace("admin", "bob"), &["line 4"])), [0, 3, 0]);
    site.write("may.csv", format!("{text}bob@org1;1\n"));
    assert_eq!(counts(&site.ok(&deposits.replace("amount=2", "amount=Paid"))), [4, 0, 3]);
    assert_eq!(site.everywhere("bank balance account=bob@org1")["amount"], "8.00");

    site.write("out.csv", "amount\n60\n50\n30\n30\n");
    let report = site.fails("import bank withdraw out.csv --as ann", &["line 3", "line 5"]);
    assert_eq!(counts(&report), [2, 2, 0]);
    assert_eq!(site.everywhere("bank balance account=ann@org1")["amount"], "10.00");
}

#[test]
fn one_clients_import_that_is_cut_off_counts_every_row_once() {
    const ROWS: u64 = 2500;
    let site = Site::running("--orgs 1");
    site.ok("call auction create --as admin auction=lot");
    site.write("bids.csv", format!("increase\n{}", "1\n".repeat(ROWS as usize)));
    let bids = "import auction bid bids.csv --as ann --enroll auction=lot --timeout 120";
    let mut import = Running(site.command(bids).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    wait_until("some rows are in", || total(&site) > 0 || import.0.try_wait().unwrap().is_some());
    drop(import);
    assert_eq!(counts(&site.ok(bids))[..2], [ROWS, 0]);
    assert_eq!(total(&site), ROWS);
}

#[test]
fn one_clients_ordered_rows_share_rounds_of_the_lane_and_keep_their_order() {
    const PAIRS: u64 = 150;
    let site = Site::running("--orgs 2");
    site.ok("identity new ann");
    site.ok(&format!("call bank deposit --as admin account=ann@org1 amount={PAIRS}"));
    // The second of each pair would take all that is left, if it came before the first.
    let rows: String = (1..=PAIRS).rev().map(|left| format!("1\n{left}\n")).collect();
    site.write("out.csv", format!("amount\n{rows}"));
    let report = site.fails("import bank withdraw out.csv --as ann --timeout 120", &["line 3"]);
    assert_eq!(counts(&report), [PAIRS, PAIRS, 0]);
    let errors = report["errors"].as_array().unwrap();
    assert!(errors.iter().all(|error| error["code"] == "insufficient_funds"), "{errors:?}");
    assert!(errors.iter().all(|error| error["line"].as_u64().unwrap() % 2 == 1), "{errors:?}");

    // Lines of one block have one time.
    let statement = site.ok("query bank statement account=ann@org1 limit=100");
    let times: BTreeSet<_> =
        statement["items"].as_array().unwrap().iter().map(|line| line["time"].as_str().unwrap()).collect();
    assert!(times.len() < 10, "{times:?}");
}

#[test]
fn ordered_rows_are_signed_anew_if_the_row_that_they_follow_never_runs() {
    let mut site = Site::running("--orgs 2");
    site.kill("org2");
    site.write("lots.csv", "auction\na\nb\nc\n");
    let import = "import auction create lots.csv --as admin";
    site.fails(&format!("{import} --timeout 3"), &["run the same command again"]);
    // With the node go the calls that it had received.
    site.kill("org1");
    site.start("org1");
    site.start("org2");
    site.write("lots.csv", "auction\nb\nc\nd\ne\n");
    assert_eq!(counts(&site.ok(&format!("{import} --resume --timeout 120"))), [4, 0, 0]);
    site.fails("call auction create --as admin auction=c", &["c"]);
}
