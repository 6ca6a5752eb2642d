//! The SQL mirror, with a real PostgreSQL server.

use std::{fs::File, process::Stdio, sync::Arc, thread, time::SystemTime};

use orderless_client::{Client, Home, Identity, Options};
use orderless_ledger::{CallBody, Json, wire::Request};
use orderless_sql::{Database, testing::Server};
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::harness::{Running, Site, wait_until};

struct Reports {
    server: Server,
    runtime: Runtime,
}

impl Reports {
    fn start() -> Self {
        Self { server: Server::start(), runtime: Runtime::new().unwrap() }
    }

    fn line(&self, flags: &str) -> String {
        format!("mirror --database {} {flags}", self.server.url())
    }

    /// A mirror that keeps up, and logs to `NAME.log`.
    fn mirror(&self, site: &Site, name: &str) -> Running {
        let log = File::create(site.path(&format!("{name}.log"))).unwrap();
        Running(site.command(&self.line("")).stdout(Stdio::null()).stderr(log).spawn().unwrap())
    }

    /// Each row as an object.
    fn rows(&self, query: &str) -> Value {
        let query = format!("SELECT coalesce(json_agg(found), '[]')::text FROM ({query}) AS found");
        self.runtime.block_on(async {
            let database = Database::new(&self.server.url(), "orderless_mirror", 1).unwrap();
            let row = database.connection().await.unwrap().query_one(&query, &[]).await.unwrap();
            serde_json::from_str(row.get(0)).unwrap()
        })
    }

    fn count(&self, rows: &str) -> u64 {
        self.rows(&format!("SELECT count(*) FROM {rows}"))[0]["count"].as_u64().unwrap()
    }

    fn ballots(&self) -> u64 {
        self.count("transactions WHERE function = 'vote' AND status = 'committed'")
    }

    fn client(&self, site: &Site) -> (Client, Identity) {
        let _entered = self.runtime.enter();
        let home = Home::open(site.path(".orderless")).unwrap();
        let admin = home.session().unwrap();
        (home.client(&admin, Options::default()).unwrap(), admin)
    }

    /// Has the lane record a call that no client of ours would send, and returns its id.
    fn order(&self, site: &Site, function: &str, arguments: &str) -> String {
        let (client, admin) = self.client(site);
        let network = *client.network().id();
        let body = CallBody::new(
            admin.credential(),
            SystemTime::now().into(),
            "bank",
            function,
            Json(arguments.into()),
        );
        let id = body.id(&network);
        let calls = vec![Arc::new(body.sign(&network, &admin.credential().secret))];
        let request = Request::Order { ledger: "bank".into(), calls };
        let orgs = ["org1", "org2", "org3", "org4"].map(|org| client.ask(org, &request));
        self.runtime.block_on(futures::future::try_join_all(orgs)).unwrap();
        id.to_string()
    }
}

fn check_odd_values(site: &Site, reports: &Reports) {
    let deep = "[".repeat(50_000) + &"]".repeat(50_000);
    let large = r#"{"n": 123456789012345678901234567891, "m": [9007199254740993, -1.50, true]}"#;
    // Each with its jsonb as PostgreSQL prints it.
    let cases = [
        (
            r#"{"a\u0000": "'); DROP TABLE events; --\u0000␀\\u0000\"é"}"#,
            r#"{"a␀": "'); DROP TABLE events; --␀␛␀\\u0000\"é"}"#.into(),
        ),
        (large, r#"{"m": [9007199254740993, -1.50, true], "n": 123456789012345678901234567891}"#.into()),
        ("not\0json", r#""not␀json""#.into()),
        (r#"["\ud800"]"#, r#""[\"\\ud800\"]""#.into()),
        ("[1e999999]", r#""[1e999999]""#.into()),
        (deep.as_str(), format!("\"{deep}\"")),
    ];
    let ids = cases.each_ref().map(|(arguments, _)| reports.order(site, "odd\0name", arguments));
    site.converge();
    site.ok(&reports.line("--once"));
    for (id, (_, stored)) in ids.iter().zip(cases) {
        let found = reports
            .rows(&format!("SELECT function, status, arguments::text FROM transactions WHERE id = '{id}'"));
        assert_eq!(found, json!([{"function": "odd␀name", "status": "refused", "arguments": stored}]));
    }
}

fn check_reports_of_the_manual(reports: &Reports) {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/mirror.md")).unwrap();
    let queries = manual.split("```sql").skip(1).map(|block| block.split_once(";\n```").unwrap().0);
    let answers: Vec<Value> = queries.map(|query| reports.rows(query)).collect();
    let [turnout, counts, deposits, failures] = answers.as_slice() else { panic!("{answers:?}") };
    let hours = turnout.as_array().unwrap().iter();
    assert_eq!(hours.map(|hour| hour["voters"].as_u64().unwrap()).sum::<u64>(), 600);
    assert_eq!(*counts, json!([{"choice": "a", "votes": 400}, {"choice": "b", "votes": 200}]));
    assert_eq!(*deposits, json!([{"account": "admin@org1", "total": 12.5}]));
    assert_eq!(failures[1], json!({"ledger": "voting", "function": "vote", "why": "late", "calls": 1}));
}

#[test]
fn no_row_is_lost_or_doubled_while_mirrors_the_database_and_an_organisation_are_killed() {
    let mut site = Site::running("");
    let mut reports = Reports::start();
    site.open_election();
    site.ok("call bank deposit --as admin account=admin@org1 amount=12.5");
    site.vote(0..30);
    site.converge();
    let first = site.ok(&reports.line("--once"));
    assert_eq!((&first["added"], reports.ballots()), (&json!(32), 30));
    assert!(!first["ledgers"].as_array().unwrap().contains(&json!("market")));
    assert_eq!(site.ok(&reports.line("--once"))["added"], 0);
    check_odd_values(&site, &reports);

    let mut steady = reports.mirror(&site, "steady");
    let mut doomed = reports.mirror(&site, "doomed");
    for (round, start) in [30, 220, 410].into_iter().enumerate() {
        if round == 2 {
            site.kill("org1");
        }
        thread::scope(|scope| {
            scope.spawn(|| site.vote(start..start + 190));
            wait_until("the mirror has begun on these ballots", || reports.ballots() > start as u64);
            doomed = reports.mirror(&site, "doomed");
            if round == 1 {
                reports.server.restart();
            }
        });
    }
    let (client, admin) = reports.client(&site);
    let ballot = json!({"election": "city", "choice": "a"});
    let held_back =
        reports.runtime.block_on(client.prepare(&admin, "voting", "vote", ballot.into())).unwrap();
    site.ok("call voting close --as admin election=city --timeout 120");
    assert_eq!(reports.runtime.block_on(client.submit(&held_back)).unwrap_err().code(), "late");
    wait_until("the late ballot is mirrored", || reports.count("transactions WHERE status = 'late'") == 1);
    wait_until("the result is mirrored", || reports.count("results WHERE transactions = 600") == 1);
    assert_eq!((reports.ballots(), reports.count("events WHERE name = 'voted' AND NOT late")), (600, 600));
    check_reports_of_the_manual(&reports);
    assert!(doomed.signal("TERM"));

    site.fails(&reports.line("--ledger market"), &["market is private", "admin@org1", "--add-auditor"]);
    site.fails(&reports.line("--ledger votng"), &["no ledger \"votng\""]);
    site.ok("identity new auditor");
    site.ok("admin apply set-access voting --read private --add-auditor auditor --timeout 120");
    wait_until("the mirror has stopped", || steady.0.try_wait().unwrap().is_some_and(|end| !end.success()));
    assert!(std::fs::read_to_string(site.path("steady.log")).unwrap().contains("voting is private"));
    site.fails(&reports.line("--once"), &["voting is private"]);
    assert_eq!(site.ok(&reports.line("--once --as auditor"))["added"], 0);

    let other = Site::running("--orgs 1");
    other.fails(&reports.line("--once"), &["mirrors the network", "another schema"]);
    other.ok(&reports.line("--once --schema other"));
    reports.server.kill();
    let said = other.fails(&reports.line(""), &["database is unavailable"]).to_string();
    assert!(!said.contains(orderless_sql::testing::PASSWORD));
}

/// With a quorum of one, a single organisation's receipt is enough for a row.
#[test]
fn a_ballot_that_a_seal_leaves_out_turns_late_although_its_only_holder_is_gone() {
    let mut site = Site::running("--quorum 1 --allow-weak-quorum");
    let reports = Reports::start();
    site.open_election();
    site.vote(0..3);
    site.converge();
    site.ok(&reports.line("--once"));
    let _mirror = reports.mirror(&site, "mirror");
    let others = ["org1", "org2", "org3"];
    others.iter().for_each(|org| site.kill(org));
    let lost = site.ok("call voting vote --as admin election=city choice=b")["tx"].clone();
    wait_until("the ballot is mirrored", || reports.ballots() == 4);

    site.kill("org4");
    others.iter().for_each(|org| site.start(org));
    site.ok("call voting close --as admin election=city --timeout 120");
    wait_until("the result is mirrored", || reports.count("results WHERE transactions = 3") == 1);
    assert_eq!(reports.rows("SELECT id FROM transactions WHERE status = 'late'"), json!([{"id": lost}]));
    assert_eq!(reports.rows("SELECT tx FROM events WHERE late"), json!([{"tx": lost}]));
}
