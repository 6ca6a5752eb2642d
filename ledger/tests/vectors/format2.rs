//! What format 2 adds.

use orderless_ledger::{
    Config, FormatRange, OrgId, Sender,
    reported::{Listed, Report, outline},
};

use super::*;

#[test]
fn a_configuration_and_an_upgrade_have_their_bytes_and_their_hashes() {
    let file = vectors("format2");
    let genesis: Config = value(&file["config"]);
    assert_eq!(*Network::new(genesis).unwrap().id(), field::<Hash>(&file["config"], "hash"));
    let upgrade: Amendment = value(&file["upgrade"]);
    assert_eq!(upgrade.id(network().id()), field::<Hash>(&file["upgrade"], "hash"));
}

#[test]
fn proofs_verify_in_a_new_network_and_in_an_upgraded_one_and_fail_if_altered() {
    for case in &field::<Vec<Value>>(&vectors("format2"), "networks") {
        let latest = Network::from_json(&case["network"].to_string()).unwrap();
        assert_eq!(serde_json::from_str::<Value>(&latest.to_json()).unwrap(), case["network"]);
        assert_eq!(latest.current().format, Format(2));
        let first = Network::new(Config::clone(latest.config(0).unwrap())).unwrap();
        let verify = |proof: &Value, network| Proof::from_json(&proof.to_string())?.verify(network);
        for network in [&first, &latest] {
            assert_eq!(json!(verify(&case["proof"], network).unwrap().id), case["id"]);
        }
        for altered in &alterations(&case["proof"]) {
            assert!(verify(altered, &first).is_err(), "{}: {altered}", case["name"]);
        }
    }
}

#[test]
fn a_peers_token_names_its_formats() {
    let file = vectors("format2");
    let token = file["peer_token"].as_str().unwrap();
    let session = Session::from_token(token).unwrap();
    assert_eq!(session.sender, Sender::Peer(OrgId(2), FormatRange { oldest: Format(1), newest: Format(2) }));
    assert_eq!(session.to_token(), token);
    let net = notes::network(Format::FIRST);
    net.org(0).membership().authenticate(&session, net.now).unwrap();
}

#[test]
fn a_reported_set_has_its_digest() {
    let case = &vectors("format2")["reported_set"];
    let network: Hash = field(case, "network");
    let listed = Listed { id: field(case, "id"), height: 0 };
    let report = Report::new(&network, 1, &outline(&network, 1, [listed].into_iter()));
    assert_eq!(report, field::<Report>(case, "report"));
}

#[test]
fn the_raise_of_a_score_has_its_bytes() {
    let raise: WriteSet = value(&vectors("format2")["raise"]);
    assert_eq!(raise.operations[0].action, orderless_ledger::abi::Action::RaiseScore(u64::MAX));
}

#[test]
fn the_score_of_a_ranked_key_has_its_bytes() {
    let rank: WriteSet = value(&vectors("format2")["rank"]);
    assert_eq!(rank.operations[0].action, orderless_ledger::abi::Action::Rank("high".into()));
}
