//! Calls that follow another.

use super::*;

impl TestNetwork {
    fn id_of_call(&self, call: &OrderedCall) -> TxId {
        call.body.id(self.network().id())
    }

    fn note_after(&mut self, client: &str, text: &str, earlier: TxId) -> Arc<OrderedCall> {
        let client = self.client(client);
        let body = CallBody::new(&client, self.tick(), APP, "note", json!({ "text": text }).into());
        Arc::new(body.following(earlier).sign(self.network().id(), &client.secret))
    }

    /// The codes of calls that all organisations receive in this order, in one block or each in its own.
    fn codes_of_calls(&mut self, calls: &[&Arc<OrderedCall>], in_one_block: bool) -> Vec<String> {
        for call in calls {
            (0..4).for_each(|index| drop(self.submit(index, call)));
            if !in_one_block {
                self.settle();
            }
        }
        self.settle();
        let results = calls.iter().map(|call| self.outcome(0, APP, self.id_of_call(call)).unwrap().result);
        results.map(|result| result.map_or_else(|refusal| refusal.code, |_| "ok".into())).collect()
    }
}

#[test]
fn a_call_runs_after_the_one_that_it_follows_even_if_that_was_refused_by_its_contract() {
    for in_one_block in [true, false] {
        let mut test = network(4, 2);
        let first = test.signed("ann", "withdraw", json!({ "scope": "ann", "amount": 1 }));
        let second = test.note_after("ann", "second", test.id_of_call(&first));
        let third = test.note_after("ann", "third", test.id_of_call(&second));
        assert_eq!(test.codes_of_calls(&[&first, &second, &third], in_one_block), ["overdraft", "ok", "ok"]);
        test.assert_all("journal", "", json!(["second", "third"]));
    }
}

#[test]
fn a_call_that_overtakes_the_one_that_it_follows_is_refused_and_so_are_all_behind_it() {
    for in_one_block in [true, false] {
        let mut test = network(4, 2);
        let first = test.note("first");
        let second = test.note_after("ann", "second", test.id_of_call(&first));
        let third = test.note_after("ann", "third", test.id_of_call(&second));
        let codes = test.codes_of_calls(&[&second, &first, &third], in_one_block);
        assert_eq!(codes, ["out_of_sequence", "ok", "out_of_sequence"]);
        test.assert_all("journal", "", json!(["first"]));
    }
}

#[test]
fn a_call_cannot_follow_a_transaction_or_another_clients_call() {
    for in_one_block in [true, false] {
        let mut test = network(4, 2);
        let ballot = test.cast("bob", "a", &[0, 1]).transaction.id();
        let anns = test.note("ann's");
        let after_call = test.note_after("bob", "bob's", test.id_of_call(&anns));
        let after_ballot = test.note_after("bob", "bob's", ballot);
        let codes = test.codes_of_calls(&[&anns, &after_call, &after_ballot], in_one_block);
        assert_eq!(codes, ["ok", "out_of_sequence", "out_of_sequence"]);
    }
}

#[test]
fn format_1_runs_a_call_whatever_it_follows() {
    let mut test = network_in(Format::FIRST, 4);
    let call = test.note_after("ann", "alone", Hash([7; 32]));
    assert_eq!(test.codes_of_calls(&[&call], true), ["ok"]);
}
