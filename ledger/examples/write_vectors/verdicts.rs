//! Honest and forged proofs, each with a verifier's network file and what that verifier must say.

use orderless_ledger::{
    Examined, Json, Outcome, Refusal, VerifyError,
    abi::{Contract, FunctionKind, FunctionSchema, Host, HostCall, HostReply, Invocation, Schema},
    testing::{Contracts, made_up},
};

use super::*;

/// Each scope has two polls, and binds the terms that its close gives.
struct Polls(Schema);

impl Contract for Polls {
    fn schema(&self) -> &Schema {
        &self.0
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let key = Blob::from("terms");
        let mut write_set = WriteSet::default();
        match invocation.kind {
            FunctionKind::Call => {
                let ballots: Vec<(String, String)> = invocation.arguments.parse().unwrap();
                let vote = |(poll, choice): &(String, String)| Operation {
                    path: vec![poll.as_str().into()],
                    action: Action::Vote(choice.as_str().into()),
                };
                write_set.scope = SCOPE.into();
                write_set.operations = ballots.iter().map(vote).collect();
            }
            FunctionKind::Ordered => {
                host.call(HostCall::Put { key, value: Some(invocation.arguments.as_str().into()) })?;
                host.call(HostCall::Seal { scope: SCOPE.into(), at: None })?;
            }
            _ => {
                let HostReply::Bytes(Some(terms)) = host.call(HostCall::Get { key })? else {
                    panic!("no terms")
                };
                host.call(HostCall::Bind { terms: Json(String::from_utf8(terms.0).unwrap()) })?;
                write_set.output = json!({"a": 1}).into();
            }
        }
        Ok(write_set)
    }
}

fn network(format: Format, orgs: usize) -> TestNetwork {
    let function = |(name, kind): (&str, _)| FunctionSchema {
        name: name.into(),
        kind,
        description: String::new(),
        arguments: Json::default(),
        result: Json::default(),
        attach: None,
    };
    let functions =
        [("vote", FunctionKind::Call), ("close", FunctionKind::Ordered), ("end", FunctionKind::Seal)];
    let schema = Schema { functions: functions.map(function).into(), ..Schema::default() };
    let contracts = Contracts([(LEDGER.into(), Arc::new(Polls(schema)) as _)].into());
    let genesis = Config { format, ..TestNetwork::genesis(orgs, 2, contracts.0.keys()) };
    TestNetwork::with_config(genesis, Arc::new(contracts))
}

/// Holds a vote with a ballot of each fate, and returns their ids.
fn hold(net: &mut TestNetwork, mut terms: Value) -> Vec<TxId> {
    let ballots = [
        ("ann", 1, json!([["one", "a"], ["two", "a"]])),
        ("ann", 2, json!([["one", "b"]])),
        ("ann", 3, json!([["one", "a"]])),
        ("bob", 1, json!([["one", "a"]])),
        ("bob", 1, json!([["one", "b"]])),
    ];
    let mut ids = Vec::new();
    for (voter, clock, ballot) in ballots {
        let voter = net.client(voter);
        let mut proposal = net.propose(&voter, LEDGER, "vote", ballot);
        proposal.clock.0 = clock;
        let endorsed = net.endorse(&voter, &proposal, &[0, 1]).unwrap();
        net.commit(0, &endorsed).unwrap();
        ids.push(endorsed.transaction.id());
    }
    let least = json!({"creator": "clerk@org1", "closed_early": false, "other": []});
    for (field, value) in least.as_object().unwrap() {
        terms.as_object_mut().unwrap().entry(field).or_insert(value.clone());
    }
    net.order(0, &net.client("clerk"), (LEDGER, "close"), terms).unwrap();
    ids
}

fn case(name: &str, network: &Network, proof: &Proof) -> Value {
    let knows_its_epochs = proof.amendments.len() <= network.amendments().len();
    let mut case = json!({
        "name": name,
        "network": serde_json::from_str::<Value>(&network.to_json()).unwrap(),
        "proof": proof,
        "wants_anchors": knows_its_epochs.then(|| proof.wants_anchors(network)),
    });
    match proof.examine(network) {
        Ok(Examined { proven, epoch, fates, summary, warnings, .. }) => {
            case["shows"] = json!({"signers": proven.signers, "epoch": epoch, "fates": fates, "summary": summary, "warnings": warnings});
        }
        Err(cause @ VerifyError::Unvouched { .. }) => case["unvouched"] = json!(cause.to_string()),
        Err(_) => {}
    }
    case
}

fn with_outcome(proof: &Proof, change: impl FnOnce(&mut Outcome)) -> Claim {
    let Claim::Sealed { mut outcome, .. } = proof.claim.clone() else { panic!("not a seal") };
    change(&mut outcome);
    Claim::Sealed { outcome, counted: Vec::new() }
}

fn words() -> Vec<Value> {
    let noon = "2026-01-01T12:00:00Z";
    let listed = json!({"count": 3, "first": ["a", "b"]});
    let all = [
        (
            "a winner, a roll and an early close",
            json!({
                "choices": ["a", "\"b\\\n\u{85}\u{202e}🗳"], "roll": {"names": listed, "sha256": Hash([7; 32])},
                "closes_at": noon, "closed_at": "2026-01-01T00:00:00Z", "closed_early": true,
                "other": [["reserve", "5.00"]], "decision": {"won": {"count": 1, "first": ["a"]}},
            }),
        ),
        ("a tie at the deadline", json!({"closes_at": noon, "decision": {"tied": listed}})),
        ("nobody won", json!({"choices": [], "closed_at": noon, "decision": {"nobody": "nobody bid"}})),
    ];
    let certify = |(name, terms)| {
        let mut net = network(Format(2), 4);
        let ids = hold(&mut net, terms);
        case(name, net.network(), &net.result_certificate(LEDGER, SCOPE, &ids, &[0, 1]))
    };
    all.map(certify).into()
}

fn statements() -> Vec<Value> {
    let mut net = network(Format(2), 4);
    let ids = hold(&mut net, json!({}));
    let honest = net.result_certificate(LEDGER, SCOPE, &ids[1..2], &[0, 1]);
    let signed = |claim| made_up(net.network(), claim, &[(0, 0), (1, 0)]);
    let abridged = json!({"terms": null, "result_sha256": Hash([1; 32]), "events_left_out": 2});
    let abridged = with_outcome(&honest, |outcome| outcome.events[0].data = abridged.into());
    let unbound = with_outcome(&honest, |outcome| outcome.events.clear());
    let mut promoted = json!(honest);
    let replaced = promoted.as_object_mut().unwrap().remove("uncounted").unwrap();
    promoted["claim"]["sealed"]["counted"] = json!([replaced[0]["inclusion"]]);
    let promoted = Proof::from_json(&promoted.to_string()).unwrap();
    vec![
        case("an abridged outcome", net.network(), &signed(abridged)),
        case("format 1 in a network that never had it", net.network(), &signed(unbound)),
        case("a replaced ballot shown as counted", net.network(), &promoted),
    ]
}

fn replaced_member() -> Vec<Value> {
    let mut net = network(Format(2), 4);
    let first = net.network().clone();
    hold(&mut net, json!({}));
    let honest = net.result_certificate(LEDGER, SCOPE, &[], &[0, 3]);
    let lie = with_outcome(&honest, |outcome| outcome.result = Ok(json!({"b": 999}).into()));
    net.remove_member(3);
    let unapplied = made_up(net.network(), lie.clone(), &[(1, 1)]);
    net.add_member(4);
    let latest = net.network();
    let newcomer = net.result_certificate(LEDGER, SCOPE, &[], &[0, 4]);
    vec![
        case("a former member's receipt", latest, &honest),
        case("one signer of an amendment that the verifier does not know", &first, &unapplied),
        case("one signer of an epoch of three", latest, &unapplied),
        case("two that were never members together", latest, &made_up(latest, lie, &[(3, 0), (4, 2)])),
        case("a new member's receipt", latest, &newcomer),
        case("a new member's receipt under the first file", &first, &newcomer),
        case("the same with anchors", &first, &net.anchored(&newcomer, &[0, 1, 2, 4])),
    ]
}

fn three_members() -> Vec<Value> {
    let mut second = network(Format(2), 3);
    hold(&mut second, json!({}));
    let alone = second.result_certificate(LEDGER, SCOPE, &[], &[1]);
    let mut cases = vec![case("one signer of three in format 2", second.network(), &alone)];

    let mut net = network(Format::FIRST, 3);
    let ids = hold(&mut net, json!({}));
    let alone = net.result_certificate(LEDGER, SCOPE, &ids[1..2], &[1]);
    cases.push(case("one signer of three in format 1", net.network(), &alone));
    net.add_member(3);
    net.enact(Change::UpgradeFormat { format: Format(2) });
    cases.push(case("that once the network has grown", net.network(), &alone));
    cases.push(case("that with anchors", net.network(), &net.anchored(&alone, &[2, 3])));
    cases
}

fn retired_epoch() -> Vec<Value> {
    let mut net = network(Format(2), 4);
    hold(&mut net, json!({}));
    let old = net.result_certificate(LEDGER, SCOPE, &[], &[0, 1]);
    net.rotate_key(0);
    net.enact(Change::RetireEpochs { through: 0 });
    // A later amendment names the hash of the configuration that the retirement made.
    net.rotate_key(1);
    vec![
        case("receipts of a retired epoch", net.network(), &old),
        case("those with one anchor", net.network(), &net.anchored(&old, &[2])),
        case("those with two anchors", net.network(), &net.anchored(&old, &[0, 2])),
    ]
}

fn raised_quorum() -> Vec<Value> {
    let mut net = network(Format(2), 4);
    net.enact(Change::SetPolicy { ledger: LEDGER.into(), quorum: 3, allow_weak_quorum: false });
    let voter = net.client("ann");
    let proposal = net.propose(&voter, LEDGER, "vote", json!([["one", "a"]]));
    let endorsed = net.endorse(&voter, &proposal, &[0, 1, 2]).unwrap();
    let claim = Claim::committed(&endorsed.transaction.body, endorsed.certificate).unwrap();
    let signed = |signers| made_up(net.network(), claim.clone(), signers);
    vec![
        case("the quorum of an epoch before the transaction's", net.network(), &signed(&[(0, 0), (1, 0)])),
        case("its own quorum under that epoch", net.network(), &signed(&[(0, 0), (1, 0), (2, 0)])),
    ]
}

pub fn cases() -> Value {
    let mut net = network(Format(2), 4);
    hold(&mut net, json!({}));
    let (_, entry) = net.result_certificate(LEDGER, SCOPE, &[], &[0]).entry().unwrap();
    let request = Request::Anchor { ledger: LEDGER.into(), entry };
    json!({
        "retirement": {"network": net.network().id(), "id": orderless_ledger::retirement_id(net.network().id(), LEDGER, 3)},
        "request": messages::case("Request", &request),
        "response": messages::case("Response", &net.ask(0, request)),
        "cases": ([words(), statements(), replaced_member(), three_members(), retired_epoch(), raised_quorum()].concat()),
    })
}
