//! docs/runbooks.md from top to bottom, with what goes wrong in between: four organisations that hold their own keys,
//! TLS everywhere, and root at work beside a service user.

use std::{
    fs,
    os::unix::{fs::MetadataExt, process::CommandExt},
    path::Path,
};

use serde_json::{Value, json};

use crate::{
    harness::{json_of, wait_until},
    machines::{Machine, Machines, ORGS, printed},
};

const DESK: Machine = Machine::Desk("acme");
const NODE: Machine = Machine::Node("acme");
const GATEWAY: Machine = Machine::Gateway;
const CONFIG: &str = "--config /etc/orderless/node.toml";
const ON_GATEWAY: &str = "orderless --dir /var/lib/orderless-gateway";

#[test]
fn an_organisation_lives_through_every_runbook() {
    let machines = &mut Machines::new();
    let joined = machines.follow("Form the network");
    assert!(
        joined.contains("admin@acme owns voting, auction, bank (and so alone issues its money)"),
        "{joined}"
    );
    machines.ok(DESK, "orderless call auction create --as admin auction=vase --timeout 120");
    machines.ok(DESK, "mkdir offline; cp network.json offline");

    let ann = serve_and_renew_tls(machines);
    assert!(bid(machines, &ann)["tx"].is_string());
    renew_certificates(machines);
    back_up_as_root(machines);
    lose_the_machine(machines);
    replace_and_lose_the_node_key(machines);
    replace_the_issuer_key(machines, &ann);
    machines.follow("A new binary");
    assert!(bid(machines, &ann)["tx"].is_string());
    check_logs(machines);
    stall_the_lane(machines);

    let highest = json(machines, DESK, "orderless --json query auction highest auction=vase --org acme");
    assert_eq!((&highest["amount"], &highest["bidders"]), (&json!("3.00"), &json!(["ann@acme"])));
    let status = json(machines, DESK, "orderless --json status --wait 120");
    assert!(status["orgs"].as_array().unwrap().iter().all(|org| org["forks"] == 0), "{status}");
    machines.ok(NODE, &format!("orderless audit {CONFIG}"));
    machines.site.write("lots.csv", "auction\nlamp\n");
    machines.ok(GATEWAY, &format!("{ON_GATEWAY} import auction create lots.csv --as shop --timeout 120"));
    check_owners(machines);
    let removal =
        machines.ok(Machine::Desk("bolt"), "orderless admin propose remove-org acme --out leave.json");
    let approval = machines.ok(Machine::Desk("cove"), "orderless admin approve leave.json --org cove");
    for said in [removal, approval] {
        assert!(said.contains("nobody can deposit money") && said.contains("set-owner bank"), "{said}");
    }
    let rotate = "orderless --dir /etc/orderless admin propose rotate-key bolt --out";
    let bolt = Machine::Node("bolt");
    machines.fails(bolt, &format!("{rotate} leave.json"), "exists already");
    assert!(!machines.path(bolt, "etc/orderless/node.2.key").exists());
    machines.ok(bolt, &format!("{rotate} bolt-key.json"));
    check_owner(&machines.path(bolt, "etc/orderless/node.2.key"), machines.service_user);
    assert_eq!(machines.blocks_left(), []);
}

#[track_caller]
fn json(machines: &Machines, machine: Machine, script: &str) -> Value {
    json_of(&machines.shell(machine, script).output().unwrap())
}

/// What a monitoring port answers, or nothing while it is closed.
fn probe(machines: &Machines, machine: Machine, route: &str) -> String {
    let script = format!("curl -s http://127.0.0.1:{}/{route}", machines.monitoring_port(machine));
    printed(&machines.shell(machine, &script).output().unwrap())
}

fn metric(machines: &Machines, machine: Machine, name: &str) -> Option<i64> {
    let metrics = probe(machines, machine, "metrics");
    metrics.lines().find_map(|line| line.strip_prefix("orderless_")?.strip_prefix(name)?.trim().parse().ok())
}

/// Trusts only `trusted.pem`, so an answer shows which certificate the gateway serves.
fn post(machines: &Machines, token: &str, route: &str, body: Value) -> Value {
    let url = format!("https://127.0.0.1:{}/v1/{route}", machines.site.port);
    let headers = format!("-H 'Authorization: Bearer {token}' -H 'Content-Type: application/json'");
    json(machines, GATEWAY, &format!("curl -sS --cacert trusted.pem {headers} -d '{body}' {url}"))
}

fn enrol(machines: &Machines, name: &str) -> Value {
    let shop = fs::read_to_string(machines.site.path("shop.token")).unwrap();
    post(machines, shop.trim(), "identities", json!({"name": name}))
}

fn bid(machines: &Machines, token: &str) -> Value {
    post(machines, token, "ledgers/auction/calls/bid", json!({"auction": "vase", "increase": "1"}))
}

/// Leaves a certificate that ends with a year, and returns when that is.
fn obtain_certificate(machines: &Machines, last_year: i32) -> i64 {
    let key = rcgen::KeyPair::generate().unwrap();
    let mut parameters = rcgen::CertificateParams::new(["127.0.0.1".into()]).unwrap();
    parameters.not_after = rcgen::date_time_ymd(last_year, 12, 31);
    machines.site.write("fullchain.pem", parameters.self_signed(&key).unwrap().pem());
    machines.site.write("privkey.pem", key.serialize_pem());
    parameters.not_after.unix_timestamp()
}

/// Returns the token of a user.
fn serve_and_renew_tls(machines: &mut Machines) -> String {
    let install = |machines: &Machines, files: &str| {
        machines
            .ok(GATEWAY, &format!("install -m 600 -o orderless-gateway {files} /var/lib/orderless-gateway"))
    };
    let expiry = |machines: &Machines| metric(machines, GATEWAY, "gateway_tls_expiry_timestamp_seconds");
    let failures = |machines: &Machines| metric(machines, GATEWAY, "gateway_tls_reload_failures_total");
    obtain_certificate(machines, 2020);
    machines.follow("Set up a gateway");
    wait_until("the gateway says what is wrong", || {
        probe(machines, GATEWAY, "readyz").contains("the TLS certificate expired at 2020-12-31")
    });

    let ends = obtain_certificate(machines, 2100);
    machines.follow("Renew the TLS certificate");
    assert_eq!(expiry(machines), Some(ends));
    machines.ok(GATEWAY, "cp fullchain.pem trusted.pem");

    // One that does not fit the key in place, and one that has expired.
    for (last_year, files) in [(2101, "fullchain.pem"), (2020, "fullchain.pem privkey.pem")] {
        let before = failures(machines);
        obtain_certificate(machines, last_year);
        install(machines, files);
        machines.hang_up(GATEWAY);
        wait_until("it is refused", || failures(machines) > before);
        assert_eq!(expiry(machines), Some(ends));
        assert_eq!(enrol(machines, "ann")["id"], "ann@acme");
    }

    let ends = obtain_certificate(machines, 2102);
    install(machines, "fullchain.pem privkey.pem");
    wait_until("it is taken up with no signal", || expiry(machines) == Some(ends));
    machines.ok(GATEWAY, "cp fullchain.pem trusted.pem");
    machines.hang_up(NODE);
    enrol(machines, "ann")["token"].as_str().unwrap().into()
}

fn renew_certificates(machines: &mut Machines) {
    machines.ok(DESK, "orderless identity new eve; orderless admin revoke eve --timeout 120");
    let said = machines.follow("Renew clients' certificates");
    assert_eq!(said.matches("Renewed 0 certificates").count(), 2, "{said}");

    let list =
        |machines: &Machines| json(machines, DESK, "orderless --json identity list")["certificates"].take();
    let before = list(machines);
    let renewed = json(machines, DESK, "orderless --json identity renew --all --expiring 1000d");
    assert_eq!(renewed["renewed"], json!(["admin@acme", "eve@acme"]));
    machines.ok(DESK, "orderless status --wait 120");
    let after = list(machines);
    assert_eq!([&after[0]["state"], &after[1]["state"]], ["valid", "revoked"]);
    assert!(after[0]["expires"].as_u64() > before[0]["expires"].as_u64());

    let wallet = json(machines, GATEWAY, &format!("{ON_GATEWAY} --json identity list --offline"));
    assert_eq!(wallet["certificates"][0]["revoked"], Value::Null);
    let first_end = wallet["certificates"][0]["expires"].as_i64().unwrap() / 1_000_000;
    wait_until("the gateway tells when the first certificate ends", || {
        metric(machines, GATEWAY, r#"gateway_identity_expiry_timestamp_seconds{holder="wallet"}"#)
            == Some(first_end)
    });
}

fn back_up_as_root(machines: &mut Machines) {
    // The first release left this behind.
    machines.ok(NODE, "mkdir /var/lib/orderless/scratch");
    machines.follow("Back up");
    machines.ok(NODE, "install -d -o orderless-gateway /var/spare");
    let backup = format!("orderless backup {CONFIG} /var/spare/own");
    let output = machines.shell_of_service(NODE, &backup).output().unwrap();
    assert!(output.status.success(), "{output:?}");

    machines.systemctl(NODE, "stop orderless-node");
    machines.ok(NODE, &format!("orderless audit {CONFIG}; orderless backup {CONFIG} /var/spare/stopped"));
    if machines.is_root {
        machines.fails(NODE, &format!("orderless node {CONFIG}"), "belongs to user 65534");
        machines.fails(GATEWAY, &format!("{ON_GATEWAY} gateway"), "belongs to user 65534");
        let mut stranger = machines.shell(NODE, "orderless --json audit --config /var/stranger/node.toml");
        machines.ok(NODE, "install -D -m 644 -t /var/stranger /etc/orderless/{node.toml,network.json}");
        let audit = json_of(&stranger.uid(1).gid(1).output().unwrap());
        assert!(
            audit["damaged"] == false && audit["reason"].to_string().contains("Permission denied"),
            "{audit}"
        );
    }
    check_owners(machines);
    check_owner(&machines.path(NODE, "var/spare"), machines.service_user);
    machines.systemctl(NODE, "start orderless-node");
    machines.ok(DESK, "orderless status --wait 120");
}

fn lose_the_machine(machines: &mut Machines) {
    let restore = format!("orderless restore {CONFIG} --from-peers");
    machines.lose(NODE);
    machines.follow_for("A lost machine", 2);
    if machines.is_root {
        machines.ok(NODE, "chown 0 /etc/orderless/node.key");
        machines.fails(NODE, &format!("{restore} --approval restore.json"), "belong to different users");
        assert!(!machines.path(NODE, "var/lib/orderless").exists());
        machines.ok(NODE, "chown -R orderless /etc/orderless");
    }
    machines.fails(NODE, &restore, "admin propose restore acme");
    machines.fails(DESK, "orderless admin submit restore.json", "restore --approval");
    machines.follow("A lost machine");
    check_owners(machines);
}

fn replace_and_lose_the_node_key(machines: &mut Machines) {
    machines.follow_for("Replace the node key", 1);
    let offline =
        "orderless --dir offline admin approve rotate.json --org acme --key ~/.orderless/acme/admin.key";
    let said = machines.fails(DESK, offline, "amends epoch 1, but offline/network.json ends at epoch 0");
    assert!(!said.contains("identity new"), "{said}");
    machines.ok(DESK, &format!("{offline} --network ~/.orderless/network.json"));
    machines.follow("Replace the node key");
    check_owners(machines);
    // The first file is genuine too, and takes nothing back.
    machines.ok(DESK, "orderless consortium join ~/.orderless/network.json --org acme");
    machines.ok(DESK, "orderless consortium join network.json --org acme");
    assert_eq!(
        json(machines, DESK, "orderless --json consortium show ~/.orderless/acme/network.json")["epoch"],
        2
    );

    machines.follow_for("A lost node key", 1);
    let again = format!("orderless restore {CONFIG} --from-peers --approval restore.json");
    machines.fails(NODE, &again, "let in no key");
    machines.fails(NODE, &format!("{again} --dir acme-desk/.orderless"), "applied already");
    machines.ok(DESK, "orderless admin propose restore acme --out second.json");
    machines.ok(DESK, "orderless admin approve second.json --org acme");
    let keyless =
        format!("orderless restore {CONFIG} --from-peers --approval second.json --dir acme-desk/.orderless");
    machines.fails(NODE, &keyless, "lacks the node's present key");
    let said = machines.follow("A lost node key");
    assert!(!said.contains("warning"), "{said}");
    wait_until("the node votes again", || metric(machines, NODE, "lane_seated") == Some(1));
}

fn replace_the_issuer_key(machines: &mut Machines, ann: &str) {
    machines.follow_for("A new issuer key", 4);
    wait_until("the gateway says what is wrong", || {
        probe(machines, GATEWAY, "readyz").contains("issuer key of acme")
    });
    wait_until("it enrols nobody", || enrol(machines, "ann")["token"].is_null());
    machines.fails(DESK, "orderless ledgers", "identity renew --all");

    // With the new key, and only the application renewed.
    machines.ok(GATEWAY, "install -m 600 -o orderless-gateway issuer.key /var/lib/orderless-gateway/acme");
    machines.ok(GATEWAY, &format!("{ON_GATEWAY} identity renew shop --new-keys"));
    machines.fails(GATEWAY, &format!("{ON_GATEWAY} identity token ann"), "former issuer key");
    let wallet =
        json(machines, GATEWAY, &format!("{ON_GATEWAY} --json identity list"))["certificates"].take();
    assert_eq!([&wallet[0]["state"], &wallet[1]["state"]], ["valid", "void"]);
    wait_until("it names the user's trouble", || {
        let answer = enrol(machines, "ann");
        assert!(answer["token"].is_null(), "{answer}");
        answer["detail"].to_string().contains("ann@acme is from a former issuer key")
    });
    wait_until("it counts her", || {
        metric(machines, GATEWAY, r#"gateway_identities{state="void"}"#) == Some(1)
    });

    machines.follow("A new issuer key");
    wait_until("her old token works again", || bid(machines, ann)["tx"].is_string());
    machines.fails(DESK, "orderless call auction bid --as eve auction=vase increase=9", "revoked");
}

fn check_logs(machines: &Machines) {
    for org in ORGS {
        let log = machines.log(Machine::Node(org));
        let lines = log.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        let (errors, others): (Vec<_>, Vec<_>) = lines.partition(|line| line["level"] == "ERROR");
        assert!(errors.is_empty(), "{org}: {errors:?}");
        let fields = others.iter().map(|line| &line["fields"]);
        let amendments: Vec<_> =
            fields.filter(|fields| fields["message"] == "the network has been amended").collect();
        assert_eq!(
            amendments.iter().map(|fields| &fields["epoch"]).collect::<Vec<_>>(),
            [1, 2, 3, 4],
            "{org}"
        );
        assert!(amendments[0]["change"].to_string().contains("restore"), "{}", amendments[0]);
        assert_eq!(amendments[0]["approved_by"], "acme");
    }
}

fn stall_the_lane(machines: &mut Machines) {
    let stalls = |machines: &Machines| {
        [
            metric(machines, NODE, "lane_stalled_seconds"),
            metric(machines, GATEWAY, "gateway_lane_stalled_seconds"),
        ]
    };
    let lost = [Machine::Node("cove"), Machine::Node("dune")];
    lost.iter().for_each(|node| machines.kill(*node));
    machines.fails(DESK, "orderless call auction create --as admin auction=chair --timeout 5", "lookup");
    wait_until("the stall shows", || stalls(machines).iter().all(|seconds| *seconds > Some(0)));
    wait_until("its cause shows", || metric(machines, NODE, "peers_reachable") == Some(1));
    assert_eq!(metric(machines, NODE, "lane_peers_needed"), Some(2));
    assert!(machines.follow("A stalled lane").contains("no answer from cove, dune"));
    lost.iter().for_each(|node| machines.systemctl(*node, "start orderless-node"));
    wait_until("the lane goes on", || stalls(machines) == [Some(0); 2]);
}

/// Nothing in the services' folders may be root's.
#[track_caller]
fn check_owners(machines: &Machines) {
    let folders =
        [(NODE, "etc/orderless"), (NODE, "var/lib/orderless"), (GATEWAY, "var/lib/orderless-gateway")];
    for (machine, folder) in folders {
        check_owner(&machines.path(machine, folder), machines.service_user);
    }
}

#[track_caller]
fn check_owner(path: &Path, user: u32) {
    // A running service may have removed it since it was listed.
    let Ok(metadata) = path.symlink_metadata() else { return };
    assert_eq!(metadata.uid(), user, "{}", path.display());
    for entry in fs::read_dir(path).into_iter().flatten().flatten() {
        check_owner(&entry.path(), user);
    }
}
