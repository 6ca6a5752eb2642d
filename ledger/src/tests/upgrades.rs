//! Values across upgrades of a contract: with and without layouts, in each format, and at a member that is behind.

use orderless_abi::{
    Action, Contract, Host, HostCall, HostReply, Invocation, Operation, Schema, StateRead, WriteSet,
    layout::{Layout, Shape, agreed_key},
};

use super::*;
use crate::types::upgrade::conversion::Conversion;

/// The test contract with a layout: a register and an agreed value, which each hold a struct of bytes.
struct Described(contract::App, Layout);

impl Contract for Described {
    fn schema(&self) -> &Schema {
        self.0.schema()
    }

    fn layout(&self) -> Option<&Layout> {
        Some(&self.1)
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        self.0.invoke(invocation, host)
    }
}

/// Each version is the letters of its fields.
fn layout(versions: &[&str]) -> Layout {
    let field = |letter: char| (letter.to_string(), Shape::plain("u8", Some(1)));
    let shape = |letters: &&str| Shape::Struct("Pair".into(), letters.chars().map(field).collect());
    let leaf = |kind: &str| Layout::Leaf {
        kind: kind.into(),
        keys: Vec::new(),
        versions: versions.iter().map(shape).collect(),
        migrations: versions[1..].iter().map(|to| format!("to_{to}")).collect(),
    };
    Layout::Struct(vec![("written".into(), leaf("Register")), ("agreed".into(), leaf("Agreed"))])
}

/// Its first contract has no layout. The module `ab,c` has the versions `ab` and `c`.
fn network_of(format: Format) -> TestNetwork {
    let genesis = Config { format, ..TestNetwork::genesis(4, 2, contracts().0.keys()) };
    let mut runtime = contracts();
    for name in ["ab", "ba", "c", "ab,c"] {
        let versions: Vec<_> = name.split(',').collect();
        runtime.0.insert(name.into(), Arc::new(Described(contract::App::default(), layout(&versions))));
    }
    TestNetwork::with_config(genesis, Arc::new(runtime))
}

fn key() -> Blob {
    agreed_key([&b""[..], b"agreed"].into_iter(), b"").into()
}

impl TestNetwork {
    fn upgrade_to(&mut self, module: &str) -> Result<(), String> {
        let contract = ContractSource::Wasm(module_hash(self.network().id(), module.as_bytes()));
        let amendment = self.amendment(Change::Upgrade { ledger: APP.into(), contract }, &[0, 1, 2]);
        self.amend(0, &amendment, module.as_bytes()).map(drop).map_err(|refusal| refusal.message)
    }

    fn write_register(&mut self, bytes: &[u8]) -> Endorsed {
        let action = Action::Assign { value: bytes.into(), supersedes: Vec::new() };
        let operations = vec![Operation { path: vec!["written".into()], action }];
        let write_set = json!(WriteSet { operations, ..WriteSet::default() });
        self.call(0, &self.client("ann"), (APP, "write"), write_set).unwrap()
    }

    fn write_both(&mut self, bytes: &[u8]) {
        self.write_register(bytes);
        let put = HostCall::Put { key: key(), value: Some(bytes.into()) };
        self.order(0, &self.client("ann"), (APP, "ordered_host"), json!({"calls": [put]})).unwrap();
    }

    fn read_both(&self, index: usize) -> Result<Vec<HostReply>, Refusal> {
        let path = vec!["written".into()];
        let register = HostCall::Read { scope: String::new(), path, read: StateRead::Values { skip: 0 } };
        let calls = json!({"calls": [register, HostCall::Get { key: key() }]});
        Ok(self.query(index, &self.client("ann"), (APP, "query_host"), calls)?.parse().unwrap())
    }

    /// Every member gives these bytes for both, with so many migrations to run, and passes an audit.
    #[track_caller]
    fn assert_both(&self, bytes: &[u8], unmigrated: &[u32]) {
        for index in self.running() {
            for reply in self.read_both(index).unwrap() {
                let (reply, counts) = match reply {
                    HostReply::Unmigrated(reply, counts) => (*reply, counts),
                    reply => (reply, Vec::new()),
                };
                let read = match reply {
                    HostReply::Values(mut values) => values.remove(0).bytes,
                    HostReply::Bytes(Some(bytes)) => bytes,
                    other => panic!("{other:?}"),
                };
                assert_eq!((&*read, &*counts), (bytes, unmigrated));
            }
            self.audit(index).unwrap();
        }
    }
}

#[test]
fn values_of_a_module_without_a_layout_take_that_of_its_successor_through_a_change_of_format() {
    let mut test = network_of(Format::FIRST);
    test.write_both(&[1, 2]);
    test.enact(Change::UpgradeFormat { format: Format(2) });
    test.upgrade_to("ab").unwrap();
    test.assert_both(&[1, 2], &[]);
    test.upgrade_to("ba").unwrap();
    test.restart(1);
    test.assert_both(&[2, 1], &[]);
    test.write_both(&[4, 3]);
    test.upgrade_to("ab,c").unwrap();
    test.assert_both(&[3, 4], &[1]);
}

#[test]
fn values_of_a_module_without_a_layout_go_through_its_successors_migrations() {
    let mut test = network_of(Format::LATEST);
    test.write_both(&[1, 2]);
    test.upgrade_to("ab,c").unwrap();
    test.assert_both(&[1, 2], &[1]);
    test.write_both(&[3]);
    test.assert_both(&[3], &[]);
}

#[test]
fn a_module_without_a_layout_takes_over_only_values_that_are_all_alike() {
    let mut test = network_of(Format::LATEST);
    test.upgrade_to("ab").unwrap();
    test.upgrade_to(APP).unwrap();
    test.write_both(&[1, 2]);
    test.upgrade_to("ab").unwrap();
    test.upgrade_to("ba").unwrap();
    test.assert_both(&[2, 1], &[]);
    assert!(test.upgrade_to(APP).unwrap_err().contains("values of several layouts"));
}

#[test]
fn an_unchecked_upgrade_that_misreads_is_undone_by_the_module_before_it() {
    let mut test = network_of(Format::LATEST);
    test.write_both(&[1, 2]);
    test.upgrade_to("ba").unwrap();
    test.upgrade_to(APP).unwrap();
    test.upgrade_to("ab").unwrap();
    test.assert_both(&[1, 2], &[]);
    test.upgrade_to("ba").unwrap();
    test.assert_both(&[2, 1], &[]);
}

#[test]
fn format_1_checks_nothing_as_the_first_release_did_not() {
    for (format, applies) in [(Format::FIRST, true), (Format::LATEST, false)] {
        let mut test = network_of(format);
        test.upgrade_to("ab").unwrap();
        assert_eq!(test.upgrade_to("c").is_ok(), applies);
        test.audit(0).unwrap();
    }
}

#[test]
fn a_member_that_has_not_run_an_upgrade_does_not_misread_what_came_after_it() {
    let mut test = network_of(Format::LATEST);
    test.upgrade_to("ab").unwrap();
    test.partition(&[&[3]]);
    test.upgrade_to("ba").unwrap();
    let later = test.write_register(&[2, 1]);
    // It starts with a newer network file than its lane has reached.
    test.restart(3);
    assert_eq!(test.commit(3, &later), Some(Verdict::Accepted));
    assert_eq!(test.read_both(3).unwrap_err().code, "unavailable");
    test.heal();
    test.settle();
    assert_eq!(test.read_both(3), test.read_both(0));
}

#[test]
fn a_member_that_first_meets_a_register_as_an_attachment_reads_it_as_the_others_do() {
    let mut test = network_of(Format::LATEST);
    test.upgrade_to("ab").unwrap();
    test.upgrade_to("ba").unwrap();
    let written = test.write_register(&[2, 1]);
    let ann = test.client("ann");
    let path = vec!["written".into()];
    let read = HostCall::Read { scope: String::new(), path, read: StateRead::Values { skip: 0 } };
    let mut body = CallBody::new(&ann, test.tick(), APP, "ordered_host", json!({"calls": [read]}).into());
    body.attachments = written.bundle();
    let id = body.id(test.network().id());
    let call = Arc::new(body.sign(test.network().id(), &ann.secret));
    for index in 0..4 {
        test.submit(index, &call);
    }
    // With no gossip, only the first two hold the transaction when the call runs.
    while test.lane_round() {}

    for index in 0..4 {
        let result = test.outcome(index, APP, id).unwrap().result.unwrap();
        let replies: Vec<HostReply> = result.parse().unwrap();
        let [HostReply::Values(values)] = &replies[..] else { panic!("{replies:?}") };
        assert_eq!(*values[0].bytes, [2, 1], "at member {index}");
        test.audit(index).unwrap();
    }
}

#[test]
fn a_review_says_what_changes_and_what_it_could_not_check() {
    let [first, swapped, migrated] = [&["ab"][..], &["ba"], &["ab", "c"]].map(layout);
    assert_eq!(review_upgrade(&[Some(&first)], Some(&first)), Review::default());
    let review = review_upgrade(&[Some(&first)], Some(&swapped));
    assert!(review.converts && review.faults.is_empty() && review.unchecked.is_empty());
    assert_eq!(
        review.changes[0],
        "In `written`, `Pair` has its fields in another order, and they are read by name."
    );
    let review = review_upgrade(&[Some(&first)], Some(&migrated));
    assert_eq!(
        review.changes[0],
        "In `written`, each Pair {a: u8, b: u8} is read through `to_c` as Pair {c: u8}."
    );
    for (running, next) in [(None, Some(&migrated)), (Some(&first), None), (None, None)] {
        assert!(review_upgrade(&[running], next).unchecked[0].starts_with("Nothing could be checked"));
    }
}

#[test]
fn bytes_of_another_shape_and_endless_lists_of_nothing_are_not_converted() {
    let pairs = Conversion::List(Conversion::Copy(Some(2)).into());
    assert_eq!(pairs.apply(&[1, 7, 8], &mut 0), Some(vec![1, 7, 8]));
    for bytes in [&[][..], &[1, 7], &[1, 7, 8, 9], &[0xff; 5]] {
        assert_eq!(pairs.apply(bytes, &mut 0), None);
    }
    let nothings = Conversion::List(Conversion::Copy(Some(0)).into());
    assert_eq!(nothings.apply(&[0xff, 0xff, 0xff, 0x7f], &mut (limits::MAX_CONVERSION_STEPS - 100)), None);
}

#[test]
fn a_newcomer_cuts_the_same_checkpoint_after_upgrades_in_both_formats() {
    let mut test = network_of(Format::FIRST);
    test.upgrade_to("ab").unwrap();
    test.enact(Change::UpgradeFormat { format: Format(2) });
    let action = Action::Assign { value: Blob(vec![1, 2]), supersedes: Vec::new() };
    let operations = vec![Operation { path: vec!["written".into()], action }];
    let write_set = json!(WriteSet { scope: "city".into(), operations, ..WriteSet::default() });
    test.call(0, &test.client("ann"), (APP, "write"), write_set).unwrap();
    test.close_scope("city");
    test.checkpoint(&[]);
    test.enact(Change::Restore { name: "org2".into() });
    test.start_from_checkpoint(1, 0);
    test.settle();

    test.upgrade_to("ab,c").unwrap();
    test.checkpoint(&[]);
    assert_eq!(test.checkpoints().len(), 1, "the members differ");
}
