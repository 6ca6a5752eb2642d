use std::fs;

use orderless_node::{
    CONFIG_FILE, Charter, DESCRIPTION_FILE, Description, NETWORK_FILE, Node, NodeConfig, NodeError, Plan,
    combine, found, lay_out, read_network,
};
use tempfile::TempDir;

use crate::cluster::runtime;

#[test]
fn a_mistake_in_the_configuration_is_named_with_its_file_and_key() {
    let dir = TempDir::new().unwrap();
    let path = dir.path().join(CONFIG_FILE);
    let cases = [
        ("lisen = \"127.0.0.1:1\"", "expected one of `org`"),
        ("listen = \"7101\"", "listen"),
        ("cache_mb = 0", "`cache_mb` is 0; choose a number from 1"),
        ("cors_origins = [\"https://a.example/\"]", "with no path"),
        ("[gossip]\nfanout = 0", "`gossip.fanout`"),
        ("[gossip]\nfan_out = 2", "fan_out"),
        ("[peers]\norg2 = \"http://proxy:1\"", "`peers.org2`"),
    ];
    for (line, cause) in cases {
        fs::write(&path, format!("org = \"org1\"\n{line}\n")).unwrap();
        let message = NodeConfig::load(&path).unwrap_err().to_string();
        assert!(message.contains(CONFIG_FILE) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_configuration_reads_the_same_however_it_was_saved_and_wherever_its_folder_moves() {
    let dir = TempDir::new().unwrap();
    let (first, second) = (dir.path().join("first"), dir.path().join("second"));
    found(&first, "acme", "acme.example:7101").unwrap();
    fs::rename(first, &second).unwrap();
    let path = second.join(CONFIG_FILE);
    let text = format!("\u{feff}{}", fs::read_to_string(&path).unwrap().replace('\n', "\r\n"));
    for bytes in [text.clone().into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(NodeConfig::load(&path).unwrap(), NodeConfig::new("acme", &second));
    }
}

#[tokio::test]
async fn a_node_does_not_start_under_a_name_that_the_network_lacks() {
    let dir = TempDir::new().unwrap();
    lay_out(&dir, &Plan::local(2, 7100).unwrap()).unwrap();
    let stranger = NodeConfig::new("org3", dir.path().join("org1"));
    assert!(Node::start(stranger, runtime()).await.unwrap_err().to_string().contains("are org1, org2"));
    let mut misrouted = NodeConfig::new("org1", dir.path().join("org1"));
    misrouted.peers.insert("org22".into(), "127.0.0.1:1".into());
    assert!(Node::start(misrouted, runtime()).await.unwrap_err().to_string().contains("`peers.org22`"));
    assert!(!dir.path().join("org1/data").exists());
}

#[test]
fn the_default_quorum_is_one_more_than_the_liars_and_at_least_two() {
    for (orgs, quorum) in [(1, 1), (2, 2), (4, 2), (7, 3)] {
        let dir = TempDir::new().unwrap();
        let network = lay_out(&dir, &Plan::local(orgs, 7100).unwrap()).unwrap();
        assert!(network.current().ledgers.iter().all(|ledger| ledger.quorum == quorum));
        assert_eq!(read_network(dir.path().join("org1").join(NETWORK_FILE)).unwrap().id(), network.id());
    }
}

#[test]
fn a_plan_that_is_refused_writes_nothing_and_none_overwrites_another() {
    let (dir, mut plan) = (TempDir::new().unwrap(), Plan::local(4, 7100).unwrap());
    plan.charter.quorum = Some(1);
    assert!(lay_out(&dir, &plan).unwrap_err().to_string().contains("weak quorum"));
    assert_eq!(fs::read_dir(&dir).unwrap().count(), 0);
    plan.charter.allow_weak_quorum = true;
    lay_out(&dir, &plan).unwrap();
    assert!(matches!(lay_out(&dir, &plan), Err(NodeError::Exists(_))));
    assert!(matches!(found(dir.path().join("org2"), "org2", "host:1"), Err(NodeError::Exists(_))));
    assert!(matches!(Plan::local(4, 65_533), Err(NodeError::Ports { .. })));
    assert!(Plan::local(0, 7100).is_err());
}

#[test]
fn hosts_keep_their_ports_or_get_the_next() {
    let hosts = ["a.example", " b.example:9 ", "2001:db8::1", "[2001:db8::2]:5"].map(String::from);
    let addresses: Vec<_> = Plan::on_hosts(&hosts, 7100).unwrap().orgs.into_iter().map(|org| org.1).collect();
    assert_eq!(addresses, ["a.example:7101", "b.example:9", "[2001:db8::1]:7103", "[2001:db8::2]:5"]);
}

#[test]
fn founders_who_share_only_descriptions_arrive_at_one_fingerprint() {
    let dir = TempDir::new().unwrap();
    let names = ["north", "south"];
    let made = names.map(|name| found(dir.path().join(name), name, &format!("{name}.example:7101")).unwrap());
    let shared = names.map(|name| Description::load(dir.path().join(name).join(DESCRIPTION_FILE)).unwrap());
    let fingerprint = |orgs: &[Description]| combine(orgs, &Charter::default()).map(|network| *network.id());
    assert_eq!(fingerprint(&made).unwrap(), fingerprint(&shared).unwrap());
    assert!(fingerprint(&[made[0].clone(), made[0].clone()]).is_err());
}
