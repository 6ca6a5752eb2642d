//! A private ledger shows a transaction to its own client, and to no other.

use orderless_ledger::{
    Checking, Sender, Verdict,
    wire::{Request, Response},
};

use super::chains::Holdings;
use crate::{
    node::Node,
    violation::{Checked, ensure},
};

pub fn check(node: &Node, held: &Holdings) -> Checked {
    let history = node.world.history.borrow();
    let config = node.org().membership().config();
    let transactions = history.transactions.iter().filter(|(id, signed)| {
        config.is_private(signed.action.ledger()) && held.verdicts.get(*id) == Some(&Verdict::Accepted)
    });
    // A node is an auditor of every ledger.
    let transactions: Vec<_> =
        transactions.filter(|(_, signed)| !signed.certificate.client.is_node()).collect();
    for (id, signed) in &transactions {
        let asker = &node.world.dice.pick(&transactions).1.certificate;
        let request =
            Request::Fetch { ledger: signed.action.ledger().into(), ids: vec![**id], certificates: false };
        let sender = Sender::Client(asker.clone());
        let answer = node.org().answer_to(&sender, request, node.host.machine.time(), Checking::Singly);
        let is_shown = matches!(answer, Ok(Response::Bundle(_)));
        ensure("privacy", is_shown == (asker.client == signed.certificate.client), || {
            format!("{} asked for {id:?} of {}, and got {answer:?}", asker.client, signed.certificate.client)
        })?;
    }
    Ok(())
}
