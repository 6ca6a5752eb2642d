//! Writes `ledger/vectors` anew. A released format never changes, so check that the files only gain cases.

mod format2;
mod messages;
#[path = "../../tests/vectors/notes.rs"]
mod notes;
mod signatures;
mod verdicts;

use std::{fs, sync::Arc};

use notes::{LEDGER, SCOPE};
use orderless_ledger::{
    Blob, Body, Bundle, CallBody, Change, Claim, Config, ContractSource, Credential, Endorsement, EngineKind,
    Format, Hash, Network, OrgId, Proof, Receipt, Revocation, Sender, Session, Transaction, TxId,
    abi::{Action, Operation, Step, WriteSet},
    encode,
    format1::FrozenConfig,
    module_hash,
    order::Rule,
    seal_id,
    testing::{MemberKeys, TestNetwork, key},
    wire::{Endorsing, Request, Response},
};
use serde::Serialize;
use serde_json::{Value, json};

fn write_text(name: &str, text: &str) {
    fs::write(format!("{}/vectors/{name}.json", env!("CARGO_MANIFEST_DIR")), text)
        .expect("the folder exists");
}

/// One line for each field, and for each case.
fn write(name: &str, file: Value) {
    write_of(Format::FIRST, name, file);
}

fn write_of(Format(format): Format, name: &str, file: Value) {
    let fields = file.as_object().into_iter().flatten().map(|(key, value)| match value.as_array() {
        Some(cases) => {
            format!(
                ",\n{key:?}: [\n{}\n]",
                cases.iter().map(Value::to_string).collect::<Vec<_>>().join(",\n")
            )
        }
        None => format!(",\n{key:?}: {value}"),
    });
    write_text(name, &format!("{{\n\"format\": {format}{}\n}}\n", fields.collect::<String>()));
}

fn case(kind: &str, value: &impl Serialize, hash: Option<Hash>) -> Value {
    json!({"type": kind, "json": value, "bytes": Blob(encode(value)), "hash": hash})
}

/// Five transactions, endorsed in one batch by the first two members and committed there.
fn transactions(net: &mut TestNetwork, ann: &Credential) -> Vec<Transaction> {
    let id = *net.network().id();
    let proposals: Vec<_> =
        (0..5).map(|number| net.propose(ann, LEDGER, "write", json!({"número": number}))).collect();
    let certificates = vec![ann.certificate.clone()];
    let request =
        Request::Endorse { ledger: LEDGER.into(), version: 0, certificates, proposals: proposals.clone() };
    let endorse = |index| {
        let Response::Endorsed(endorsed) = net.ask(index, request.clone()) else { panic!("no endorsement") };
        let bodies = proposals.iter().zip(&endorsed.results).map(|(proposal, result)| match result {
            Endorsing::WriteSet(bytes) => Body::new(&id, proposal, bytes),
            other => panic!("{other:?}"),
        });
        let bodies: Vec<_> = bodies.collect();
        let (ids, org) = (bodies.iter().map(Body::id).collect::<Vec<_>>(), net.org(index));
        (
            bodies,
            Endorsement::open(&id, (org.id(), &org.public_key()), &ids, endorsed.signature.unwrap()).unwrap(),
        )
    };
    let ((bodies, first), (_, second)) = (endorse(0), endorse(1));
    let endorsed = bodies.into_iter().zip(first.into_iter().zip(second));
    let all: Vec<_> =
        endorsed.map(|(body, both)| Transaction::sign(body, vec![both.0, both.1], &ann.secret)).collect();
    (0..2).for_each(|index| {
        drop(net.ask(index, Request::Commit { ledger: LEDGER.into(), bundle: bundle(&all, ann) }))
    });
    all
}

fn bundle<'a>(transactions: impl IntoIterator<Item = &'a Transaction>, signer: &Credential) -> Bundle {
    let mut bundle = Bundle::pack(transactions);
    bundle.certificates.push(signer.certificate.clone());
    bundle
}

/// Of the first two members.
fn receipts(net: &TestNetwork, id: TxId) -> Vec<Receipt> {
    let receipt = |index| {
        let request = Request::Lookup { ledger: LEDGER.into(), ids: vec![id], wait: false };
        let Response::Recorded(mut recorded) = net.ask(index, request) else { panic!("no record") };
        recorded.receipts.remove(0).verify(net.network()).unwrap()[0].to_receipt()
    };
    (0..2).map(receipt).collect()
}

fn proof(net: &TestNetwork, name: &str, id: TxId, claim: Claim) -> Value {
    let proof = Proof::new(net.network(), claim, receipts(net, id));
    json!({"name": name, "id": id, "signers": proof.verify(net.network()).unwrap().signers, "proof": proof})
}

/// The first changes are made by the lane, so that there is a receipt under a rotated key.
fn rotate(net: &mut TestNetwork) {
    net.add_key(0, key("rotated"));
    let (name, key) = ("org1".into(), Some(key("rotated").public()));
    let rotation = Change::UpdateOrg { name, address: None, key, admin_key: None, issuer_key: None };
    for change in [rotation, Change::RemoveOrg { name: "org4".into() }] {
        let amendment = net.amendment(change, &[0, 1, 2]);
        net.amend(0, &amendment, &[]).unwrap();
    }
}

/// The network after one change of each remaining kind.
fn amend_further(net: &TestNetwork) -> Network {
    let (mut network, fifth) = (net.network().clone(), MemberKeys::of(4).member(4));
    let (address, owner) = ("ledger.example.org:7101".into(), "admin@org2".parse().unwrap());
    let contract = ContractSource::Builtin(LEDGER.into());
    let changes = [
        Change::AddOrg {
            name: fifth.name,
            address,
            key: fifth.key,
            admin_key: fifth.admin_key,
            issuer_key: fifth.issuer_key,
        },
        Change::Restore { name: "org2".into() },
        Change::SetPolicy { ledger: LEDGER.into(), quorum: 3, allow_weak_quorum: false },
        Change::CreateLedger { name: "more".into(), quorum: 1, allow_weak_quorum: true, contract, owner },
        Change::Upgrade {
            ledger: "more".into(),
            contract: ContractSource::Wasm(module_hash(network.id(), b"\0asm")),
        },
        Change::Restore { name: "org3".into() },
    ];
    for change in changes {
        let mut amendment = orderless_ledger::Amendment::propose(network.id(), network.current(), change);
        (0..3).for_each(|index| {
            amendment.approve(network.id(), OrgId(index + 1), &net.keys(index.into()).admin)
        });
        network.amend(amendment).unwrap();
    }
    network
}

fn every_action() -> WriteSet {
    let actions = [
        Action::Assign { value: Blob(vec![7; 200]), supersedes: vec![Hash([1; 32])] },
        Action::Remove { supersedes: Vec::new() },
        Action::Count(Step::Up(u64::MAX)),
        Action::Sum(Step::Down(2)),
        Action::Max("high".into()),
        Action::Vote("".into()),
        Action::Score(3),
    ];
    let operations = actions.map(|action| Operation { path: vec!["a".into(), Blob(vec![0, 255])], action });
    WriteSet { scope: "\u{feff}🗳".into(), operations: operations.into(), ..WriteSet::default() }
}

fn configs(genesis: &Config) -> Vec<Value> {
    let aequitas =
        serde_json::from_value(json!({"aequitas": {"gamma": "9/10", "granularity-micros": 5}})).unwrap();
    let others = Rule::ALL.into_iter().skip(1).chain([aequitas]);
    let others = others.map(|rule| Config { rule, engine: EngineKind::Sabr, ..genesis.clone() });
    let case = |config: Config| {
        case("Config", &FrozenConfig::of(&config).unwrap(), Some(*Network::new(config).unwrap().id()))
    };
    [genesis.clone()].into_iter().chain(others).map(case).collect()
}

fn main() {
    let mut net = notes::network(Format::FIRST);
    let (id, ann) = (*net.network().id(), net.client("ann@example.com@org1"));
    let mut formats = configs(net.network().current());
    let mut proofs = Vec::new();

    let transactions = transactions(&mut net, &ann);
    let (some, middle) = (bundle([&transactions[0], &transactions[3]], &ann), &transactions[2]);
    let committed = |body| Claim::committed(body, ann.certificate.clone()).unwrap();
    proofs.push(proof(&net, "committed", middle.id(), committed(&middle.body)));

    let mut calls = Vec::new();
    for function in ["note", "refuse", "close"] {
        let mut body = CallBody::new(&ann, net.tick(), LEDGER, function, json!({"text": "<b>"}).into());
        body.attachments = if function == "note" { some.clone() } else { Bundle::default() };
        let (call_id, call) = (body.id(&id), Arc::new(body.clone().sign(&id, &ann.secret)));
        let outcome = net.run(0, &call).unwrap();
        if function == "note" {
            write("lane", json!({"call": call_id, "outcome": outcome.hash(&id), "log": net.log}));
        }
        formats.extend([
            case("OrderedCall", &call, Some(call_id)),
            case("Outcome", &outcome, Some(outcome.hash(&id))),
        ]);
        proofs.push(proof(&net, function, call_id, Claim::Executed { call: body, outcome }));
        calls.push(call);
        if function == "refuse" {
            rotate(&mut net);
            let later = net.call(0, &ann, (LEDGER, "write"), json!({})).unwrap().transaction;
            let claim = Claim::committed(&later.body, ann.certificate.clone()).unwrap();
            proofs.push(proof(&net, "committed after a rotation and a removal", later.id(), claim));
        }
    }
    let seal = seal_id(&id, LEDGER, SCOPE);
    let outcome = net.outcome(0, LEDGER, seal).unwrap();
    let counted = Request::Counted { ledger: LEDGER.into(), scope: SCOPE.into(), id: middle.id() };
    let Response::Inclusion(Some(counted)) = net.ask(0, counted) else { panic!("it was not counted") };
    formats.push(case("Outcome", &outcome, Some(outcome.hash(&id))));
    proofs.push(proof(&net, "sealed", seal, Claim::Sealed { outcome, counted: vec![counted] }));

    let (network, receipt) = (amend_further(&net), receipts(&net, middle.id()).remove(0));
    let body = (middle.body.open().unwrap().0, every_action());
    let revocation = Revocation::sign(&id, &net.keys(0).admin, ann.client().clone(), net.now);
    formats.extend([
        case("Certificate", &ann.certificate, Some(ann.certificate.id(&id))),
        case("Revocation", &revocation, None),
        case("Body", &body, Some(Body::from_bytes(&id, encode(&body).into()).id())),
        case("Bundle", &some, Some(transactions[0].envelope(&id))),
        case("Header", &receipt.signed.header, Some(receipt.signed.header.hash(&id))),
        case("Receipt", &receipt, None),
        case("Seal", &(LEDGER, SCOPE), Some(seal)),
        case("Module", &Blob::from("\0asm"), Some(module_hash(&id, b"\0asm"))),
    ]);
    formats.extend(
        network.amendments().iter().map(|amendment| case("Amendment", amendment, Some(amendment.id(&id)))),
    );

    let session = Session::open(&id, Sender::Client(ann.certificate.clone()), &ann.secret, OrgId(2), net.now);
    let (certificate, secret, token) = (&ann.certificate, &ann.secret, session.to_token());
    write(
        "session",
        json!({"certificate": certificate, "secret": secret, "audience": 2, "expires": net.now, "token": token}),
    );
    // As the clients store a signed call: their version, the network, and which lane it takes.
    let prepared = [
        json!({"id": middle.id(), "bytes": Blob(encode(&(1u8, id, 0u8, bundle([middle], &ann))))}),
        json!({"id": calls[0].body.id(&id), "bytes": Blob(encode(&(1u8, id, 1u8, &calls[0])))}),
    ];
    write("prepared", json!({"cases": prepared}));
    write("formats", json!({"network": id, "cases": formats}));
    write("proofs", json!({"cases": proofs}));
    write("messages", json!({"cases": messages::cases(&mut net, &ann, &some, &calls[1])}));
    write("signatures", json!({"cases": signatures::cases()}));
    write_text("network", &network.to_json());
    write_of(Format(2), "format2", format2::cases());
    write_of(Format(2), "format2-proofs", verdicts::cases());
}
