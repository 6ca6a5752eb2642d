//! Finding and checking what a call must attach.

use super::*;

impl TestNetwork {
    fn pay_in(&mut self, scope: &str) {
        self.call(0, &self.client("bank"), (APP, "deposit"), json!({ "scope": scope, "amount": 10 }))
            .unwrap();
        self.settle();
    }

    fn count_unagreed(&self, scope: &str) -> usize {
        self.read(0, "unagreed", scope).as_array().unwrap().len()
    }
}

#[test]
fn a_deposit_is_listed_although_the_scope_had_none_when_it_was_last_asked() {
    let mut test = network(4, 2);
    for _ in 0..2 {
        assert_eq!(test.count_unagreed("ann"), 0);
        test.pay_in("bob");
        assert_eq!(test.count_unagreed("ann"), 0);
        test.pay_in("ann");
        assert_eq!(test.count_unagreed("ann"), 1);
        let call = test.signed("ann", "withdraw", json!({ "scope": "ann", "amount": 10 }));
        test.run(0, &call).unwrap().result.unwrap();
    }
}

#[test]
fn an_attachment_without_its_certificate_does_not_count_although_the_organisations_and_the_block_have_that() {
    let mut test = network(4, 2);
    let mut calls = Vec::new();
    for name in ["ann", "bob", "eve"] {
        test.pay_in(name);
        let mut body = test.signed(name, "withdraw", json!({ "scope": name, "amount": 10 })).body.clone();
        if name == "bob" {
            body.attachments.certificates.clear();
        }
        calls.push(Arc::new(body.sign(test.network().id(), &test.client(name).secret)));
    }
    for call in &calls {
        (0..4).for_each(|index| drop(test.submit(index, call)));
    }
    test.settle();
    let passed = |call: &Arc<OrderedCall>| {
        test.outcome(0, APP, call.body.id(test.network().id())).unwrap().result.is_ok()
    };
    assert_eq!(calls.iter().map(passed).collect::<Vec<_>>(), [true, false, true]);
}
