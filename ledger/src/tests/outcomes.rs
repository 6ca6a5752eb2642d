//! What a seal's outcome says of each transaction, and that it never fails on its size.

use orderless_abi::{
    Action, Contract, Event, FunctionKind, Host, HostCall, Invocation, Operation, Schema, Step, WriteSet,
};
use sha2::{Digest, Sha256};

use super::*;
use crate::limits::{MAX_EVENTS, MAX_OUTPUT_BYTES, MAX_TERMS_BYTES};

impl TestNetwork {
    fn write_in_city(&mut self, client: &str, operations: &[(&str, Action)]) -> TxId {
        let operation =
            |(at, action): &(&str, Action)| Operation { path: vec![(*at).into()], action: action.clone() };
        let operations = operations.iter().map(operation).collect();
        let write_set = WriteSet { scope: "city".into(), operations, ..WriteSet::default() };
        self.call(0, &self.client(client), (APP, "write"), json!(write_set)).unwrap().transaction.id()
    }

    /// Closes `city`, and reads its certificate.
    fn examine_city(&mut self, ids: &[TxId]) -> Examined {
        self.start_close();
        self.settle();
        let proof = self.result_certificate(APP, "city", ids, &[0, 3]);
        self.audit(2).unwrap();
        Proof::from_json(&proof.to_json()).unwrap().examine(self.network()).unwrap()
    }
}

#[test]
fn a_replaced_ballot_is_shown_as_replaced_and_cannot_be_shown_as_counted() {
    let mut test = network(4, 2);
    let first = test.ballot("ann", "a", &[0, 1]);
    let second = test.cast("ann", "b", &[2]).transaction.id();
    test.commit(2, &first);
    let first = first.transaction.id();
    let examined = test.examine_city(&[first, second]);
    assert_eq!(examined.fates, [(second, Fate::Counted), (first, Fate::Replaced)]);

    let honest = test.result_certificate(APP, "city", &[first], &[0, 1]);
    assert!(matches!(&honest.claim, Claim::Sealed { counted, .. } if counted.is_empty()));
    let mut file: Value = serde_json::from_str(&honest.to_json()).unwrap();
    let moved = file.as_object_mut().unwrap().remove("uncounted").unwrap();
    file["claim"]["sealed"]["counted"] = json!([moved[0]["inclusion"]]);
    let forged = Proof::from_json(&file.to_string()).unwrap();
    assert!(matches!(forged.verify(test.network()), Err(ProofError::NotCounted(_))));
}

#[test]
fn every_kind_of_write_has_its_fate() {
    let mut test = network(4, 2);
    let vote = || Action::Vote("a".into());
    let assign = |supersedes| Action::Assign { value: "x".into(), supersedes };
    let remove = || Action::Remove { supersedes: Vec::new() };
    let sum = || Action::Sum(Step::Up(1));
    let mut expected = Vec::new();
    let mut write = |client, operations: &[(&str, Action)], fate| {
        let id = test.write_in_city(client, operations);
        expected.push((id, fate));
        id
    };
    write("ann", &[("one", vote()), ("two", vote())], Fate::PartlyReplaced);
    write("ann", &[("one", vote()), ("sum", sum())], Fate::Replaced);
    write("ann", &[("one", vote())], Fate::Counted);
    let named = write("bob", &[("value", assign(Vec::new()))], Fate::Replaced);
    write("eve", &[("value", assign(vec![named]))], Fate::Counted);
    write("joe", &[("steps", Action::Count(Step::Up(1)))], Fate::Replaced);
    write("joe", &[("steps", remove())], Fate::Counted);
    write("joe", &[("own", assign(Vec::new())), ("own", remove()), ("sum", sum())], Fate::Counted);
    let ids: Vec<TxId> = expected.iter().map(|(id, _)| *id).collect();
    expected.sort_by_key(|(_, fate)| *fate != Fate::Counted);
    assert_eq!(test.examine_city(&ids).fates, expected);
}

#[test]
fn a_seal_of_format_1_says_that_it_shows_neither_terms_nor_replacements() {
    let genesis = Config { format: Format::FIRST, ..TestNetwork::genesis(4, 2, contracts().0.keys()) };
    let mut test = TestNetwork::with_config(genesis, Arc::new(contracts()));
    let first = test.cast("ann", "a", &[0]).transaction.id();
    test.cast("ann", "b", &[0]);
    let examined = test.examine_city(&[first]);
    assert!(examined.summary[0].ends_with("may have been replaced."), "{examined:?}");
    assert_eq!((examined.terms, examined.warnings.len()), (None, 2));
    assert_eq!(test.sealed(0).unwrap().events, []);
}

/// The test contract, whose seal function gives too much of everything.
struct Verbose {
    app: contract::App,
    binds: bool,
}

fn long_text(bytes: usize) -> Json {
    json!("x".repeat(bytes)).into()
}

impl Contract for Verbose {
    fn schema(&self) -> &Schema {
        self.app.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        if invocation.kind != FunctionKind::Seal {
            return self.app.invoke(invocation, host);
        }
        host.call(HostCall::Put { key: "journal".into(), value: Some("[\"settled\"]".into()) })?;
        if self.binds {
            host.call(HostCall::Bind { terms: long_text(MAX_TERMS_BYTES) })?;
        }
        let events = vec![Event { name: "paid".into(), data: long_text(1) }; MAX_EVENTS + 3];
        Ok(WriteSet { output: long_text(MAX_OUTPUT_BYTES), events, ..WriteSet::default() })
    }
}

#[test]
fn an_outcome_that_is_too_large_is_abridged_and_takes_effect() {
    let contracts =
        |binds| Contracts([(APP.into(), Arc::new(Verbose { app: Default::default(), binds }) as _)].into());
    let mut test = TestNetwork::new(4, 2, contracts(true));
    let examined = test.examine_city(&[]);
    assert_eq!(examined.proven.result, Ok(Json::default()));
    let hash = Hash(Sha256::digest(long_text(MAX_OUTPUT_BYTES).0).into());
    assert!(examined.warnings[0].starts_with("The terms are not bound"));
    assert!(examined.warnings[1].ends_with(&format!("Its SHA-256 is {hash}.")));
    assert_eq!(examined.warnings[2], "There was no room for 3 of its events.");
    assert_eq!(test.sealed(0).unwrap().contract_events().len(), MAX_EVENTS);
    test.assert_all("journal", "", json!(["settled"]));

    for (binds, code) in [(false, Refusal::TOO_LARGE), (true, Refusal::CONTRACT_FAILED)] {
        let genesis = Config { format: Format::FIRST, ..TestNetwork::genesis(4, 2, [&APP.into()]) };
        let mut first = TestNetwork::with_config(genesis, Arc::new(contracts(binds)));
        assert_eq!(first.examine_city(&[]).proven.result.unwrap_err().code, code);
    }
}
