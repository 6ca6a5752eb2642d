//! What format 2 adds.

use std::time::Duration;

use orderless_ledger::{
    Access, ChainEntry, FormatRange, Pushed, ReadPolicy, Restriction, Timestamp, Verdict,
    reported::{Listed, Report, ReportedSet, outline},
    wire::Query,
};

use super::*;

const FORMAT: Format = Format(2);

/// A network file, and a proof from its latest epoch.
fn network_with_proof(name: &str, net: &mut TestNetwork) -> Value {
    let ann = net.client("ann");
    let transaction = net.call(0, &ann, (LEDGER, "write"), json!({})).unwrap().transaction;
    let claim = Claim::committed(&transaction.body, ann.certificate).unwrap();
    let mut case = proof(net, name, transaction.id(), claim);
    case["network"] = serde_json::from_str(&net.network().to_json()).unwrap();
    case
}

/// Each further request that format 2 adds, with its answer.
fn later_messages(net: &mut TestNetwork) -> Vec<Value> {
    let ann = net.client("ann");
    let endorsed = net.call(0, &ann, (LEDGER, "write"), json!({})).unwrap();
    let id = endorsed.transaction.id();
    let head = net.receipt(0, LEDGER, id).signed;
    let ledger = || LEDGER.to_owned();
    let client = ann.client().clone();
    let query = Query { client: client.clone(), function: "read".into(), arguments: json!({}).into() };
    let requests = [
        Request::Anchor { ledger: ledger(), entry: ChainEntry { id, verdict: Verdict::Accepted } },
        Request::Latest { ledger: ledger(), clients: vec![(client.clone(), Timestamp(0))] },
        Request::Events { ledger: ledger(), after: 0, limit: 1, wait: false },
        Request::Attachments { ledger: ledger(), queries: vec![query], ids: vec![id] },
        Request::Revoked { client },
        Request::Module { hash: id },
        Request::Push { ledgers: vec![Pushed { head, bundles: vec![endorsed.bundle().into()] }] },
        Request::Survey { heights: vec![(ledger(), 1)], third: OrgId(2) },
        Request::Slots { ledger: ledger(), prefixes: vec![Default::default()] },
    ];
    requests.into_iter().flat_map(|request| exchange(net, request)).collect()
}

/// The requests for a signed checkpoint and for its state, with their answers.
fn checkpoint_messages() -> Vec<Value> {
    let net = &mut notes::network(FORMAT);
    let ann = net.client("ann");
    net.call(0, &ann, (LEDGER, "write"), json!({})).unwrap();
    net.order(0, &ann, (LEDGER, "close"), json!({})).unwrap();
    net.settle();
    net.checkpoint(&[]);
    let requests = [Request::Checkpoint, Request::Piece { checkpoint: 1, index: 0 }];
    requests.into_iter().flat_map(|request| exchange(net, request)).collect()
}

fn exchange(net: &TestNetwork, request: Request) -> [Value; 2] {
    [messages::case("Request", &request), messages::case("Response", &net.ask(0, request.clone()))]
}

/// The requests for what an id stands for, with their answers.
fn messages_by_id() -> Vec<Value> {
    let net = &mut notes::network(FORMAT);
    let ann = net.client("ann");
    let written = net.call(0, &ann, (LEDGER, "write"), json!({})).unwrap().transaction.id();
    let call = net.ordered_call(0, &ann, (LEDGER, "close"), json!({})).unwrap();
    net.run(0, &call).unwrap();
    let id = call.body.id(net.network().id());
    let requests = [
        Request::Call { ledger: LEDGER.into(), id },
        Request::Executions { ledger: LEDGER.into(), ids: vec![id] },
        Request::Emitted { ledger: LEDGER.into(), ids: vec![written] },
    ];
    requests.into_iter().flat_map(|request| exchange(net, request)).collect()
}

/// The report of a set of one transaction, and the messages in which a peer gets the set.
fn reported_set(net: &mut TestNetwork) -> Value {
    let ann = net.client("ann");
    let id = net.call(0, &ann, (LEDGER, "write"), json!({})).unwrap().transaction.id();
    let listed = Listed { id, height: 1 };
    let network = net.network().id();
    let heads = outline(network, 1, [listed].into_iter());
    let report = Report::new(network, 1, &heads);
    let set = ReportedSet { ledger: LEDGER.into(), scope: "scope".into(), report };
    let messages = [
        messages::case("Request", &Request::Outlines { sets: vec![set.clone()] }),
        messages::case("Response", &Response::Outlines(vec![heads])),
        messages::case("Request", &Request::Pages { pages: vec![(set, vec![0])] }),
        messages::case("Response", &Response::Pages(vec![vec![listed]])),
    ];
    json!({ "network": network, "id": id, "report": report, "messages": messages })
}

pub fn cases() -> Value {
    let mut new = notes::network(FORMAT);
    let config = case("Config", new.network().current(), Some(*new.network().id()));

    let mut upgraded = notes::network(Format::FIRST);
    let id = *upgraded.network().id();
    let upgrade = upgraded.amendment(Change::UpgradeFormat { format: FORMAT }, &[0, 1, 2]);
    upgraded.amend(0, &upgrade, &[]).unwrap();
    // A later amendment names the hash of the upgraded configuration.
    let policy = Change::SetPolicy { ledger: LEDGER.into(), quorum: 2, allow_weak_quorum: false };
    let policy = upgraded.amendment(policy, &[0, 1, 2]);
    upgraded.amend(0, &policy, &[]).unwrap();

    let callers = vec![upgraded.client("ann").client().clone()];
    let restrictions = vec![Restriction { function: "write".into(), callers: callers.clone() }];
    let access = Access { ledger: LEDGER.into(), read: ReadPolicy::Private, auditors: callers, restrictions };
    upgraded.enact(Change::SetAccess(access));
    upgraded.enact(Change::SetOwner { ledger: LEDGER.into(), owner: "bob@org2".parse().unwrap() });
    upgraded.enact(Change::Pause { ledger: LEDGER.into() });
    upgraded.enact(Change::Resume { ledger: LEDGER.into() });
    upgraded.enact(Change::SetPolicy { ledger: LEDGER.into(), quorum: 2, allow_weak_quorum: false });

    let operations =
        vec![Operation { path: vec!["bids".into(), "ann".into()], action: Action::RaiseScore(u64::MAX) }];
    let raise = WriteSet { operations, ..WriteSet::default() };
    let operations =
        vec![Operation { path: vec!["bids".into(), "ann".into()], action: Action::Rank("high".into()) }];
    let rank = WriteSet { operations, ..WriteSet::default() };

    let formats = FormatRange { oldest: Format::FIRST, newest: FORMAT };
    let expires = upgraded.now + Duration::from_secs(60);
    let session =
        Session::open(&id, Sender::Peer(OrgId(2), formats), &upgraded.keys(1).node[0], OrgId(1), expires);
    let mut messages = vec![
        messages::case("Request", &Request::Formats),
        messages::case("Response", &Response::Formats(formats)),
    ];
    messages.extend(later_messages(&mut new));
    messages.extend(messages_by_id());
    messages.extend(checkpoint_messages());
    json!({
        "config": config,
        "upgrade": case("Amendment", &upgrade, Some(upgrade.id(&id))),
        "raise": case("WriteSet", &raise, None),
        "rank": case("WriteSet", &rank, None),
        "peer_token": session.to_token(),
        "messages": messages,
        "networks": [network_with_proof("new", &mut new), network_with_proof("upgraded", &mut upgraded)],
        "reported_set": reported_set(&mut new),
    })
}
