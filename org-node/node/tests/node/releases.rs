//! What each release has written must open in every later one. `tests/releases/README.md` says how to add to it.

use std::{
    collections::BTreeMap,
    env, fs,
    path::{Path, PathBuf},
    process::Command,
    time::SystemTime,
};

use orderless_client::{Home, Identity};
use orderless_ledger::{Change, EngineKind, Proof, Revocation, wire::Response};
use orderless_node::{ADMIN_KEY_FILE, backup, check_restore, next_node_key};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    cluster::{Cluster, commit_request, free_address},
    governance::deploy_counter,
};

const WRITE: &str = "ORDERLESS_WRITE_RELEASE";
const RECEIPTS: [&str; 3] = ["vote.json", "withdrawal.json", "result.json"];

fn tar(action: &str, archive: &Path, folder: &Path, rest: &[&str]) {
    let status = Command::new("tar").arg(action).arg(archive).arg("-C").arg(folder).args(rest).status();
    assert!(status.unwrap().success());
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases")
}

/// Something of every kind that a store holds, in tables and in its log.
async fn write(engine: EngineKind, archive: &Path) {
    let mut cluster = Cluster::running(2, engine).await;
    let home = Home::open(cluster.dir.path()).unwrap();
    let [ann, eve]: [Identity; 2] = home.enrol("org1", ["ann", "eve"]).unwrap().try_into().ok().unwrap();
    let admin = cluster.admin.clone();
    let call = async |who, ledger, function, with| cluster.call(who, ledger, function, with).await.unwrap();
    call(&admin, "voting", "create", json!({"election": "city", "choices": ["a", "b"]})).await;
    let vote = call(&ann, "voting", "vote", json!({"election": "city", "choice": "a"})).await;
    let result = call(&admin, "voting", "close", json!({"election": "city"})).await;
    call(&admin, "bank", "deposit", json!({"account": "ann@org1", "amount": "100"})).await;
    let withdrawal = call(&ann, "bank", "withdraw", json!({"amount": "60"})).await;
    for (file, done) in RECEIPTS.into_iter().zip([vote, withdrawal, result]) {
        fs::write(home.dir().join(file), done.proof().to_json()).unwrap();
    }
    cluster.open_auction().await;
    let mut forged = cluster.endorsed(&eve, 1).await;
    forged[0].signature.0[40] ^= 1;
    assert!(matches!(cluster.ask(1, &commit_request(&eve, &forged)).await, Response::Recorded(_)));
    let (network, key) = (cluster.network(), cluster.key(1, ADMIN_KEY_FILE));
    let revocation = Revocation::sign(network.id(), &key, eve.client().clone(), SystemTime::now().into());
    cluster.client.revoke(&admin, &revocation).await.unwrap();
    deploy_counter(&cluster, 1, &[1, 2]).await;
    let key = Some(next_node_key(cluster.config(2)).unwrap());
    let rotation =
        Change::UpdateOrg { name: "org2".into(), address: None, key, admin_key: None, issuer_key: None };
    cluster.amend(rotation, &[1, 2]).await;
    cluster.converged().await;
    cluster.stop(&[1, 2]).await;

    backup(cluster.config(1), home.dir().join("backup")).unwrap();
    cluster.start(&[1, 2]).await;
    cluster.bid(&ann, 3).await;
    cluster.call(&admin, "auction", "create", json!({"auction": "other"})).await.unwrap();
    cluster.converged().await;
    fs::write(home.dir().join("digests.json"), digests(&cluster, 1).await.to_string()).unwrap();
    home.save_network(&cluster.network()).unwrap();
    cluster.stop(&[1, 2]).await;
    let left_out = ["--exclude=LOG*", "--exclude=control.sock"];
    tar("-czf", archive, home.dir(), &[&left_out[..], &["--owner=0", "--group=0", "."]].concat());
}

async fn digests(cluster: &Cluster, org: usize) -> Value {
    let ledgers = cluster.status(org).await.unwrap().ledgers.into_iter();
    ledgers.map(|ledger| (ledger.name, json!(ledger.digest))).collect()
}

fn unpack(archive: &Path) -> Cluster {
    let dir = TempDir::new().unwrap();
    tar("-xzf", archive, dir.path(), &["--no-same-owner"]);
    Cluster::open(dir, |_| free_address())
}

/// The first release's network of two organisations, which is of format 1. No node runs.
pub fn first_release() -> Cluster {
    unpack(&folder().join("0.1.0-simplex.tar.gz"))
}

/// Nothing here depends on the date: the stored certificates are only renewed, and never used as they are.
async fn open(archive: &Path) {
    let mut cluster = unpack(archive);
    let home = Home::open(cluster.dir.path()).unwrap();
    let read = |file| fs::read_to_string(home.dir().join(file)).unwrap();
    for file in RECEIPTS {
        Proof::from_json(&read(file)).unwrap().verify(&home.network()).unwrap();
    }
    check_restore(cluster.config(1), Some(&home.dir().join("backup"))).unwrap();
    cluster.start(&[1, 2]).await;
    for org in [1, 2] {
        cluster.audit(org).await.unwrap();
        assert_eq!(digests(&cluster, org).await.to_string(), read("digests.json"));
        let tally = cluster.query(org, "voting", "tally", json!({"election": "city"})).await;
        assert_eq!((&tally["counts"], &tally["final"]), (&json!({"a": 1, "b": 0}), &json!(true)));
    }

    // Both lanes go on, which takes the engines' folders and the stored module too.
    let ann = home.renew(home.identity("ann").unwrap().client()).unwrap();
    cluster.call(&ann, "counter", "add", json!({})).await.unwrap();
    cluster.call(&cluster.enrol("ann"), "bank", "withdraw", json!({"amount": "40"})).await.unwrap();
    assert_eq!(cluster.query(1, "bank", "balance", json!({"account": "ann@org1"})).await["amount"], "0.00");
    cluster.bid(&ann, 1).await;
    let closed = cluster.call(&cluster.admin, "auction", "close", json!({"auction": "lot"})).await.unwrap();
    assert_eq!(closed.result().parse::<Value>().unwrap()["amount"], "4.00");
    cluster.finish().await;
}

async fn open_every_release(engine: EngineKind, name: &str) {
    let ending = format!("-{name}.tar.gz");
    let own = folder().join(format!("{}{ending}", env!("CARGO_PKG_VERSION")));
    if env::var_os(WRITE).is_some() {
        write(engine, &own).await;
    }
    assert!(own.exists(), "this release has no {}; run this test with {WRITE}=1", own.display());
    for archive in fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path()) {
        if archive.to_string_lossy().ends_with(&ending) {
            open(&archive).await;
        }
    }
}

#[tokio::test]
async fn what_each_release_wrote_opens_on_simplex() {
    open_every_release(EngineKind::Simplex, "simplex").await;
}

#[tokio::test]
async fn what_each_release_wrote_opens_on_sabr() {
    open_every_release(EngineKind::Sabr, "sabr").await;
}

/// Every file and folder, with its time of change and its bytes.
fn contents(path: &Path, found: &mut BTreeMap<PathBuf, (SystemTime, Vec<u8>)>) {
    found.insert(
        path.into(),
        (path.metadata().unwrap().modified().unwrap(), fs::read(path).unwrap_or_default()),
    );
    fs::read_dir(path).into_iter().flatten().for_each(|entry| contents(&entry.unwrap().path(), found));
}

#[tokio::test]
async fn data_of_a_newer_format_is_refused_untouched() {
    let mut cluster = Cluster::running(1, EngineKind::Simplex).await;
    cluster.open_auction().await;
    cluster.stop(&[1]).await;
    let config = cluster.config(1).clone();
    fs::write(config.data.join("store/WITNESS"), "orderless-store 200 and whatever follows then\n").unwrap();
    let (mut before, mut after) = Default::default();
    contents(&config.data, &mut before);
    let refusals = [
        cluster.try_start(&[1]).await,
        cluster.audit(1).await,
        backup(&config, cluster.dir.path().join("backup")),
        check_restore(&config, None),
    ];
    for refusal in refusals.map(|refusal| refusal.unwrap_err().to_string()) {
        assert!(refusal.contains("format 200") && refusal.contains("upgrade Orderless"), "{refusal}");
    }
    contents(&config.data, &mut after);
    assert!(before == after, "the data has changed");
}
