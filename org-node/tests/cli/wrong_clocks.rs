//! The command and the gateway on machines whose clocks are hours off those of the nodes. It needs `faketime`.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    time::{Duration, SystemTime},
};

use orderless_ledger::Timestamp;
use orderless_sdk::Time;
use serde_json::{Value, json};

use crate::{
    gateway::{send, token},
    harness::{Running, Site, json_of},
};

const FAST: &str = "+30h";
const SLOW: &str = "-5h";
/// Far more than the test takes between a call and its check, and far less than the clocks are off.
const MARGIN_MICROS: u64 = 200_000_000;

/// It loads the library itself, since `faketime` would leave the command running when it is killed.
fn shifted(site: &Site, shift: &str, line: &str) -> Command {
    let found = Command::new("faketime").args(["-m", "-f", "+0", "printenv", "LD_PRELOAD"]).output();
    let library = String::from_utf8(found.expect("the test needs faketime").stdout).unwrap();
    let mut command = site.command(line);
    command.env("LD_PRELOAD", library.trim()).env("FAKETIME", shift).env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    command
}

#[track_caller]
fn ok(site: &Site, shift: &str, line: &str) -> Value {
    let output = shifted(site, shift, line).output().unwrap();
    assert!(output.status.success(), "`{line}` at {shift}: {}", String::from_utf8_lossy(&output.stderr));
    json_of(&output)
}

#[track_caller]
fn assert_on_time(micros: u64) {
    let now = Timestamp::from(SystemTime::now());
    assert!(now.0.abs_diff(micros) < MARGIN_MICROS, "{micros} is not near {now:?}");
}

#[test]
fn clocks_that_are_hours_off_stop_no_call_and_change_no_order() {
    let mut site = Site::running("");
    assert!(ok(&site, FAST, "status").to_string().contains("\"seconds_ahead\":108000"));
    ok(&site, SLOW, r#"call voting create --as admin election=city choices=["a","b"]"#);
    ok(&site, FAST, "identity new ann");
    vote_from_many_devices(&site);
    import(&site);
    revoke_and_renew(&site);
    hold_election(&site);
    serve(&site);

    site.kill("org3");
    site.kill("org4");
    for shift in [FAST, SLOW] {
        vote(&site, shift, "a");
    }
}

/// From a device that has kept no clock.
fn vote(site: &Site, shift: &str, choice: &str) {
    fs::remove_file(site.path(".orderless/wallet/clock")).ok();
    ok(site, shift, &format!("call voting vote --as ann election=city choice={choice}"));
    assert_eq!(ok(site, shift, "query voting tally election=city")["counts"][choice], 1, "at {shift}");
    assert_on_time(site.ok("query voting ballot_clock election=city --as ann").as_u64().unwrap());
}

fn vote_from_many_devices(site: &Site) {
    for (shift, choice) in [(FAST, "a"), (SLOW, "b"), ("+4m", "a"), ("+0", "b"), ("+6m", "a")] {
        vote(site, shift, choice);
    }
    site.ok("call voting vote --as ann election=city choice=b");
}

fn import(site: &Site) {
    site.ok(r#"call voting create --as admin election=town choices=["a","b"]"#);
    for (shift, choice) in [(FAST, "a"), (SLOW, "b")] {
        site.write(&format!("{choice}.csv"), format!("voter,choice\nann,{choice}\n"));
        ok(site, shift, &format!("import voting vote {choice}.csv --as-column voter election=town"));
        assert_on_time(site.ok("query voting ballot_clock election=town --as ann").as_u64().unwrap());
    }
}

fn revoke_and_renew(site: &Site) {
    ok(site, FAST, "identity new bob");
    for (revoker, renewer) in [(SLOW, FAST), (FAST, SLOW), (SLOW, SLOW)] {
        ok(site, revoker, "admin revoke bob");
        site.converge();
        site.fails("query voting tally election=city --as bob", &["revoked"]);
        ok(site, renewer, "admin renew bob");
        site.converge();
        site.ok("query voting tally election=city --as bob");
    }
}

/// By the fast clock its deadline would have passed.
fn hold_election(site: &Site) {
    let closes_at = Time::from(Timestamp::from(SystemTime::now() + Duration::from_secs(2 * 60 * 60)));
    let question = json!({"id": "chair", "method": "plurality", "choices": ["Ann", "Bob"]});
    let file = json!({"election": "union", "secret": false, "closes_at": closes_at, "questions": [question]});
    site.write("union.json", file.to_string());
    site.write("roll.csv", "email\na@example.org\n");
    ok(site, FAST, "election create union.json --as admin");
    site.ok("election roll union roll.csv --as admin --links links.csv");
    site.ok("election open union --as admin");
    site.converge();
    let links = fs::read_to_string(site.path("links.csv")).unwrap();
    let link = links.split([',', '\r', '\n', '"']).find(|cell| cell.contains("#e=")).unwrap();
    for shift in [FAST, SLOW] {
        let cast = ok(site, shift, &format!(r#"election vote --link {link} --answers {{"chair":["Ann"]}}"#));
        assert_eq!(site.ok(&format!("election check --link {link}"))["tracker"], cast["tracker"]);
    }
}

fn serve(site: &Site) {
    let token = token(site, "ann");
    for (shift, choice) in [(FAST, "a"), (SLOW, "b")] {
        let mut gateway = Running(shifted(site, shift, "gateway").stdout(Stdio::piped()).spawn().unwrap());
        BufReader::new(gateway.0.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let ask = |target, body: &str| send(site.port, target, (&token, choice), body).unwrap();
        assert_on_time(1000 * ask("GET /v1/public/elections/union", "")["now"].as_u64().unwrap());
        let ballot = json!({"election": "city", "choice": choice}).to_string();
        let called = ask("POST /v1/ledgers/voting/calls/vote", &ballot);
        assert!(called["tx"].is_string(), "{called}");
        assert_eq!(site.everywhere("voting tally election=city")["counts"][choice], 1);
    }
}
