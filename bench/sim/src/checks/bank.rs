//! The money: a plain model follows every account through the order, and no organisation ever has more or less in all
//! than was paid in and not taken out.

use std::collections::{BTreeMap, BTreeSet};

use orderless_ledger::{
    Amendment, Change, ClientId, Execution, Refusal, TxId, Verdict, abi::LEDGERS_ORG, retirement_id,
};
use serde_json::{Value, json};

use super::{
    chains::Holdings,
    market::{Payment, Payments, to_lock},
    probe::query,
};
use crate::{
    history::{ACCOUNTS, Action, History, Spending, money, read_money},
    node::Node,
    plan::{BANK, MARKET},
    violation::{Checked, ensure},
};

const CHECK: &str = "contracts' invariants";
const SETTLED: &str = "lots are settled";

struct Model<'a> {
    history: &'a History,
    agreed: &'a Holdings,
    payments: &'a Payments,
    balances: BTreeMap<ClientId, u64>,
    /// By lot and bidder.
    holds: BTreeMap<String, BTreeMap<ClientId, u64>>,
    credited: BTreeSet<TxId>,
    /// Deposits of retired epochs cannot be attached until they are fixed, and then only if they were kept.
    retired: u32,
    fixed: u32,
    removed: BTreeSet<String>,
    paused: BTreeSet<String>,
}

/// Every account has the balance that the model gives it, and after a sale nothing is held.
pub fn check(node: &Node, agreed: &Holdings, payments: &Payments) -> Checked {
    let history = node.world.history.borrow();
    let mut model = Model {
        history: &history,
        agreed,
        payments,
        balances: BTreeMap::new(),
        holds: BTreeMap::new(),
        credited: BTreeSet::new(),
        retired: 0,
        fixed: 0,
        removed: BTreeSet::new(),
        paused: BTreeSet::new(),
    };
    model.follow_order(node)?;
    ensure(SETTLED, model.holds.is_empty(), || format!("{:?} was never settled", model.holds))?;
    let accepted =
        history.transactions.keys().filter(|id| agreed.verdicts.get(id) == Some(&Verdict::Accepted));
    accepted.for_each(|id| model.credit(id));
    let org = node.host.name();
    for account in ACCOUNTS {
        let ask = |function| query(node, BANK, function, json!({ "account": account }));
        if node.world.plan.sale.is_some() {
            let holds = ask("holds");
            ensure(SETTLED, holds["items"] == json!([]), || {
                format!("{account} at {org} is left with {holds}")
            })?;
        }
        let client: ClientId = account.parse().expect("it is a client");
        let expected = money(model.balances.get(&client).copied().unwrap_or(0));
        let found = ask("balance");
        ensure(CHECK, found["amount"] == expected, || {
            format!("{account} at {org} has {found}, not {expected}")
        })?;
    }
    Ok(())
}

/// At any moment, a node's balances and holds add up to the deposits on its chain, less the withdrawals there.
pub fn conserves_money(node: &Node) -> Checked {
    let held = Holdings::of_ledgers(node, [BANK])?;
    let history = node.world.history.borrow();
    let accepted =
        history.transactions.iter().filter(|(id, _)| held.verdicts.get(id) == Some(&Verdict::Accepted));
    let deposits = accepted.map(|(_, signed)| match signed.action {
        Action::Deposit { amount, .. } => amount,
        _ => 0,
    });
    let paid_in: u64 = deposits.sum();
    let withdrawals =
        held.executions.iter().filter(|(_, call)| call.function == "withdraw" && call.outcome.result.is_ok());
    let taken_out: u64 = withdrawals.map(|(id, _)| history.spendings[id].amount).sum();
    let mut total = 0;
    for account in ACCOUNTS {
        let ask = |function| query(node, BANK, function, json!({ "account": account }));
        total += read_money(&ask("balance")["amount"]);
        let holds = ask("holds");
        total += holds["items"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|hold| read_money(&hold["amount"]))
            .sum::<u64>();
    }
    node.world.count("sums of all money checked", 1);
    ensure("money is conserved", total + taken_out == paid_in, || {
        format!("{} has {total} in all, after {paid_in} came in and {taken_out} went out", node.host.name())
    })
}

impl Model<'_> {
    /// The bank's chain shows when the market settled a lot, just before the call or seal that did so. What it then had
    /// to pay is the model's word.
    fn follow_order(&mut self, node: &Node) -> Checked {
        let agreed = self.agreed;
        let mut settling = Vec::new();
        for (id, execution) in &agreed.executions {
            let arguments: Value = execution.arguments.parse().unwrap_or_default();
            let is_done = execution.outcome.result.is_ok();
            if execution.client.org() == LEDGERS_ORG {
                let lot = arguments["hold"].as_str().filter(|_| is_done && execution.function == "settle");
                settling.extend(lot.map(String::from));
                continue;
            }
            if is_done && let Ok(Amendment { change, .. }) = execution.arguments.parse() {
                self.amend(change);
            }
            if *id == retirement_id(&node.world.id, BANK, self.retired) {
                self.fixed = self.retired;
            }
            self.spend(id, execution, &arguments)?;
            settling.drain(..).try_for_each(|lot| self.settle(&lot))?;
        }
        Ok(())
    }

    fn amend(&mut self, change: Change) {
        match change {
            Change::RetireEpochs { through } => self.retired = through + 1,
            Change::RemoveOrg { name } => self.removed.extend([name]),
            Change::Pause { ledger } => self.paused.extend([ledger]),
            Change::Resume { ledger } => self.paused.retain(|paused| *paused != ledger),
            _ => {}
        }
    }

    fn credit(&mut self, id: &TxId) {
        if let Action::Deposit { account, amount } = &self.history.transactions[id].action
            && self.credited.insert(*id)
        {
            *self.balances.entry(account.clone()).or_default() += amount;
        }
    }

    /// A call spends exactly when the deposits attached so far cover it.
    fn spend(&mut self, id: &TxId, execution: &Execution, arguments: &Value) -> Checked {
        let history = self.history;
        let Some(Spending { payee, amount, attached }) = history.spendings.get(id) else { return Ok(()) };
        let Execution { client, function, outcome, .. } = execution;
        let result = &outcome.result;
        let refusal = result.as_ref().err().map(|refusal| refusal.code.as_str());
        if refusal == Some(Refusal::BAD_CERTIFICATE) {
            return Ok(());
        }
        for id in attached {
            let epoch = history.transactions[id].epoch;
            let is_kept = epoch < self.fixed && self.agreed.verdicts.get(id) == Some(&Verdict::Accepted);
            if epoch >= self.retired || is_kept {
                self.credit(id);
            }
        }
        match refusal {
            Some("unknown_org") => {
                let is_gone = payee.as_ref().is_some_and(|payee| self.removed.contains(payee.org()));
                return ensure(CHECK, is_gone, || {
                    format!("{payee:?} was refused as a client of no organisation")
                });
            }
            Some(Refusal::PAUSED) => {
                return ensure(CHECK, !self.paused.is_empty(), || {
                    format!("{id:?} met a pause that was over")
                });
            }
            Some("sold_out" | "closed" | "own_lot") => return Ok(()),
            _ => {}
        }
        let lot = arguments["lot"].as_str().filter(|_| history.calls[id].body.ledger == MARKET);
        let locked = lot.and_then(|lot| self.holds.get(lot)?.get(client)).copied().unwrap_or(0);
        let amount = if lot.is_some() { to_lock(function, arguments, locked) } else { *amount };
        let balance = self.balances.entry(client.clone()).or_default();
        let is_covered = amount <= *balance;
        ensure(CHECK, is_covered == result.is_ok(), || {
            format!("spending {amount} of {balance} came to {result:?}")
        })?;
        if !is_covered {
            return Ok(());
        }
        *balance -= amount;
        if let Some(payee) = payee {
            *self.balances.entry(payee.clone()).or_default() += amount;
        }
        if let Some(lot) = lot {
            self.holds.entry(lot.into()).or_default().insert(client.clone(), locked + amount);
        }
        Ok(())
    }

    /// The price comes out of the winner's hold, once, and all else goes back.
    fn settle(&mut self, lot: &str) -> Checked {
        let mut holds = self.holds.remove(lot).unwrap_or_default();
        ensure(SETTLED, !holds.is_empty(), || format!("{lot} was settled with nothing locked, or twice"))?;
        if let Some(Payment { winner, seller, price, is_unpaid }) = self.payments.get(lot) {
            let is_gone = self.removed.contains(seller.org());
            ensure(SETTLED, is_gone == *is_unpaid, || {
                format!("{seller} has left: {is_gone}; unpaid: {is_unpaid}")
            })?;
            let hold = holds.entry(winner.clone()).or_default();
            ensure(SETTLED, *price <= *hold, || {
                format!("{winner} owes {price} for {lot}, and locked {hold}")
            })?;
            if !is_gone {
                *hold -= price;
                *self.balances.entry(seller.clone()).or_default() += price;
            }
        }
        for (bidder, amount) in holds {
            *self.balances.entry(bidder).or_default() += amount;
        }
        Ok(())
    }
}
