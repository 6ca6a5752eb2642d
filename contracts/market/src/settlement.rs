//! Paying the seller and freeing the rest, once a lot has its outcome.
//!
//! Each bidder's lock is a hold in the bank under the lot's name, so it can pay for no other lot.

use orderless_sdk::{prelude::*, serde_json::Value};

use crate::{
    deciding::Deciding,
    market::Market,
    record::{Record, Settlement},
};

/// What the bank takes in one call.
const ACCOUNTS_PER_CALL: usize = 250;
/// Keeps one step short. The nodes make further steps for a lot with more locks.
const CALLS_PER_STEP: usize = 4;

impl Market {
    /// Takes a step of a pending settlement. The payment and the first accounts are one call, so a bank that refuses has
    /// done neither. The caller saves the record.
    pub(crate) fn move_money(&self, context: &impl Deciding, record: &mut Record) -> Result<(), Refusal> {
        let book = self.book(record);
        for _ in 0..CALLS_PER_STEP {
            let after = self.freed_up_to.get(context, &record.lot);
            let payment = payment(record).filter(|_| after.is_none());
            let locks = book.locks.iter(context, after).map(|(bidder, _)| bidder);
            let mut accounts: Vec<ClientId> = locks.take(ACCOUNTS_PER_CALL + 1).collect();
            let is_last = accounts.len() <= ACCOUNTS_PER_CALL;
            accounts.truncate(ACCOUNTS_PER_CALL);
            if !accounts.is_empty() && !settle(context, &record.lot, payment, &accounts)? {
                self.unpaid.insert(context, &record.lot, &());
            }
            if is_last {
                let is_unpaid = self.unpaid.contains(context, &record.lot);
                record.settlement = Some(if is_unpaid { Settlement::Unpaid } else { Settlement::Done });
                self.freed_up_to.remove(context, &record.lot);
                break;
            }
            self.freed_up_to.insert(context, &record.lot, &accounts[ACCOUNTS_PER_CALL - 1]);
        }
        Ok(())
    }
}

fn payment(record: &Record) -> Option<Value> {
    let outcome = record.outcome.as_ref()?;
    Some(json!({"from": outcome.winner.as_ref()?, "to": record.seller, "amount": outcome.price?}))
}

/// Returns false if it has left the payment out, since the seller's account can never be paid again.
fn settle(
    context: &impl Deciding,
    lot: &str,
    payment: Option<Value>,
    accounts: &[ClientId],
) -> Result<bool, Refusal> {
    let call =
        |payment| context.call_bank("settle", json!({"hold": lot, "payment": payment, "accounts": accounts}));
    match call(payment) {
        Err(refusal) if refusal.code == "unknown_org" => call(None).map(|_| false),
        result => result.map(|_| true),
    }
}
