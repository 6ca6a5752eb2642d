//! The folder and its wallet, on a real disk.

use std::{fs, io::Write, os::unix::fs::PermissionsExt, path::PathBuf};

use orderless_client::{Home, HomeError, Identity, Prepared};
use orderless_ledger::{
    Amendment, Blob, Change, Network, OrgId, PublicKey,
    testing::{MemberKeys, TestNetwork},
};
use orderless_link::files::write_key;
use serde_json::{Value, json};
use tempfile::TempDir;

/// With the issuer keys of two of four organisations.
fn home() -> (TempDir, Home, PathBuf) {
    let dir = tempfile::tempdir().unwrap();
    for index in 0..2 {
        let folder = dir.path().join(format!("org{}", index + 1));
        fs::create_dir(&folder).unwrap();
        write_key(&folder.join("issuer.key"), &MemberKeys::of(index).issuer).unwrap();
    }
    let home = Home::create(&dir, &Network::new(TestNetwork::genesis(4, 2, [])).unwrap()).unwrap();
    let file = dir.path().join("wallet/identities.jsonl");
    (dir, home, file)
}

fn key(identity: &Identity) -> PublicKey {
    identity.credential().certificate.key
}

#[test]
fn writers_that_race_agree_on_one_key_for_each_name() {
    let (dir, home, file) = home();
    let enrol = || {
        let own = Home::open(&dir).unwrap();
        let batch =
            |start| own.enrol("org1", (start..start + 20).map(|number| format!("v{number}"))).unwrap();
        (0..5).flat_map(|round| batch(10 * round)).map(|identity| key(&identity)).collect::<Vec<_>>()
    };
    let keys =
        std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(enrol)).map(|one| one.join().unwrap()));
    assert!(keys.iter().all(|own| *own == keys[0]));
    assert_eq!((home.clients().unwrap().len(), fs::read_to_string(file).unwrap().lines().count()), (60, 60));
}

#[test]
fn names_are_found_renewed_and_told_apart() {
    let (dir, home, _) = home();
    assert!(matches!(home.session(), Err(HomeError::NoSession(_))));
    let first = home.enrol("org1", ["bob", "ann@example.com", "bob", "admin"]).unwrap();
    home.enrol("org2", ["bob"]).unwrap();
    assert_eq!(key(&first[0]), key(&first[2]));
    assert_eq!(home.session().unwrap().client().as_str(), "admin@org1");
    assert_eq!(key(&home.identity("ann@example.com").unwrap()), key(&first[1]));
    assert!(home.identity("bob").unwrap_err().to_string().contains("bob@org1, bob@org2"));
    assert!(home.identity("eve").unwrap_err().to_string().contains("admin@org1"));
    assert!(matches!(home.enrol("org3", ["eve"]), Err(HomeError::NoIssuer { .. })));
    assert!(matches!(home.enrol("org9", ["eve"]), Err(HomeError::UnknownOrg { .. })));
    assert!(matches!(home.enrol("org1", ["eve", "a\nb"]), Err(HomeError::Name(_))));
    assert!(matches!(
        home.certify(first[0].client().clone(), PublicKey(Default::default())),
        Err(HomeError::Key(_))
    ));

    let renewed = Home::open(&dir).unwrap().renew(first[0].client()).unwrap();
    let found = home.identity("bob@org1").unwrap();
    assert_eq!(found.credential().certificate, renewed.credential().certificate);
    assert_ne!(found.credential().certificate, first[0].credential().certificate);
    assert_eq!((key(&found), home.clients().unwrap().len()), (key(&first[0]), 4));
}

#[test]
fn a_torn_line_is_dropped_and_a_damaged_or_newer_one_is_refused_untouched() {
    let (dir, home, file) = home();
    home.enrol("org1", ["ann"]).unwrap();
    fs::OpenOptions::new().append(true).open(&file).unwrap().write_all(b"{\"format\":1,\"cert").unwrap();
    Home::open(&dir).unwrap().enrol("org1", ["bob"]).unwrap();
    assert_eq!(home.clients().unwrap().len(), 2);

    let good = fs::read_to_string(&file).unwrap();
    for (line, expected) in [("rubbish\n", "line 3"), ("{\"format\":2}\n", "format 2")] {
        fs::write(&file, good.clone() + line).unwrap();
        let error = Home::open(&dir).unwrap().enrol("org1", ["eve"]).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
        assert_eq!(fs::read_to_string(&file).unwrap(), good.clone() + line);
    }
}

#[test]
fn a_changed_name_or_a_lost_line_is_refused_and_nobody_gets_a_second_key() {
    let (dir, home, file) = home();
    home.enrol("org1", ["ann", "bob"]).unwrap();
    let good = fs::read_to_string(&file).unwrap();
    let (first, second) = good.split_at(good.find('\n').unwrap() + 1);
    for damaged in [&good.replace("bob@", "bnb@"), first, second, &good[..good.len() - 30], ""] {
        fs::write(&file, damaged).unwrap();
        let error = Home::open(&dir).unwrap().enrol("org1", ["ann", "bob"]).unwrap_err().to_string();
        assert!(error.contains("is damaged") && error.contains("identities.jsonl.sum"), "{error}");
        assert_eq!(fs::read_to_string(&file).unwrap(), damaged);
    }

    fs::write(&file, second).unwrap();
    fs::remove_file(file.with_added_extension("sum")).unwrap();
    assert_eq!(Home::open(&dir).unwrap().clients().unwrap(), ["bob@org1".parse().unwrap()]);
}

#[test]
fn a_whole_last_line_that_an_editor_left_without_its_end_is_kept() {
    let (dir, home, file) = home();
    let ann = home.enrol("org1", ["ann"]).unwrap().remove(0);
    fs::write(&file, fs::read_to_string(&file).unwrap().trim_end()).unwrap();
    let home = Home::open(&dir).unwrap();
    assert_eq!(key(&home.enrol("org1", ["ann", "bob"]).unwrap()[0]), key(&ann));
    assert_eq!(key(&Home::open(&dir).unwrap().identity("ann").unwrap()), key(&ann));
    assert_eq!(home.clients().unwrap().len(), 2);
}

#[test]
fn keys_are_private_and_an_exposed_wallet_is_refused() {
    let (dir, home, file) = home();
    home.enrol("org1", ["ann"]).unwrap();
    let mode = |path: &std::path::Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode(&file), mode(file.parent().unwrap())), (0o600, 0o700));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o644)).unwrap();
    assert!(Home::open(&dir).unwrap().identity("ann").unwrap_err().to_string().contains("chmod 600"));
}

#[test]
fn the_network_file_only_moves_forward() {
    let (dir, home, _) = home();
    let (stale, mut network) = (Home::open(&dir).unwrap(), Network::clone(&home.network()));
    let mut epochs = (0..2).map(|_| {
        let mut amendment =
            Amendment::propose(network.id(), network.current(), Change::Restore { name: "org1".into() });
        amendment.approve(network.id(), OrgId(1), &MemberKeys::of(0).admin);
        network.amend(amendment).unwrap();
        network.clone()
    });
    let (first, second) = (epochs.next().unwrap(), epochs.next().unwrap());
    home.save_network(&second).unwrap();
    stale.save_network(&first).unwrap();
    assert_eq!(Home::open(&dir).unwrap().network().current().epoch, 2);
    let other = Network::new(TestNetwork::genesis(3, 2, [])).unwrap();
    assert!(matches!(Home::create(&dir, &other), Err(HomeError::OtherNetwork(_))));
    assert!(matches!(Home::open(dir.path().join("org1")), Err(HomeError::NoNetwork(_))));
}

/// Written by release 0.1.0. Every later one must read them.
#[test]
fn the_first_releases_wallet_and_prepared_calls_still_open() {
    let vectors = |name: &str| {
        fs::read_to_string(format!("{}/../../../ledger/vectors/{name}.json", env!("CARGO_MANIFEST_DIR")))
            .unwrap()
    };
    let (dir, network) = (tempfile::tempdir().unwrap(), Network::from_json(&vectors("network")).unwrap());
    let (home, file) = (Home::create(&dir, &network).unwrap(), dir.path().join("wallet/identities.jsonl"));
    fs::create_dir(file.parent().unwrap()).unwrap();
    fs::write(&file, include_str!("wallet-0.1.0.jsonl")).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    assert_eq!(home.session().unwrap().client().as_str(), "ann@example.com@org1");

    for case in serde_json::from_str::<Value>(&vectors("prepared")).unwrap()["cases"].as_array().unwrap() {
        let bytes: Blob = serde_json::from_value(case["bytes"].clone()).unwrap();
        let prepared = Prepared::from_bytes(network.id(), &bytes).unwrap();
        assert_eq!((json!(prepared.id()), prepared.to_bytes()), (case["id"].clone(), bytes.0));
    }
}
