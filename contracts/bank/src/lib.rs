//! Accounts. A deposit cannot overdraw, so it needs no coordination; withdrawals, transfers and holds are
//! ordered.
//!
//! An ordered function sees only the deposits that some ordered call has carried into the agreed view. So it
//! never sees more money than there is, and a caller's client attaches the deposits that it needs.
//!
//! ```
//! use orderless_sdk::testing::*;
//!
//! let mut network = TestNetwork::new::<orderless_bank::Bank>();
//! network.call(OWNER, "deposit", json!({"account": "bob@org1", "amount": 100}))?;
//! network.call("bob", "withdraw", json!({"amount": 60}))?;
//! let refusal = network.call("bob", "withdraw", json!({"amount": 50})).unwrap_err();
//! assert_eq!(refusal.code, "insufficient_funds");
//! # Ok::<(), Refusal>(())
//! ```

mod account;
mod error;
mod events;
#[cfg(test)]
mod hold_tests;
mod holds;
#[cfg(test)]
mod private_tests;
mod statement;
#[cfg(test)]
mod tests;
mod types;

use std::sync::Arc;

use orderless_sdk::{
    abi::{Contract, LEDGERS_ORG, is_plain},
    prelude::*,
};

use self::{
    account::{Account, Purpose},
    holds::{NamedHold, own_ledger},
};
pub use self::{
    error::Error,
    events::{Deposited, Locked, Referenced, Released, Transferred, Withdrawn},
    types::{Balance, Hold, Line, LineKind, Payment},
};

/// As on a SEPA transfer.
const MAX_REFERENCE_CHARACTERS: usize = 140;
/// Each has an event, and a function has room for 256 of those.
const MAX_SETTLED_ACCOUNTS: usize = 250;

/// The contract as native code.
pub fn contract() -> Arc<dyn Contract> {
    orderless_sdk::native::<Bank>()
}

/// Accounts that are never overdrawn. Every client has one, and the ledger's owner issues the money.
#[derive(State)]
pub struct Bank {
    accounts: Scoped<Account>,
}

#[contract(events(Deposited, Withdrawn, Transferred, Referenced, Locked, Released))]
impl Bank {
    /// Pays new money into an account. Only the ledger's owner may.
    pub fn deposit(&self, call: &mut Call, account: ClientId, amount: Money) -> Result<(), Error> {
        ensure!(call.client() == call.owner(), Error::NotIssuer { issuer: call.owner() });
        ensure!(amount > Money::ZERO, Error::ZeroAmount);
        check_payee(call, &account)?;
        self.account(&account).deposit(call, amount);
        call.emit(Deposited { account, amount });
        Ok(())
    }

    /// Takes money out of the caller's account.
    #[attach(unagreed_deposits)]
    pub fn withdraw(&self, ordered: &mut Ordered, amount: Money) -> Result<(), Error> {
        let account = ordered.client();
        let purpose = Purpose { kind: LineKind::Withdrawal, party: None, reference: None };
        self.account(&account).debit(ordered, &account, amount, purpose)?;
        ordered.emit(Withdrawn { account, amount });
        Ok(())
    }

    /// Moves money from the caller's account to another.
    #[named(transfer)]
    #[attach(unagreed_deposits)]
    pub fn transfer_with_reference(
        &self,
        ordered: &mut Ordered,
        to: ClientId,
        amount: Money,
        /// What it is for, on both statements.
        reference: Option<String>,
    ) -> Result<(), Error> {
        self.send(ordered, ordered.client(), to, amount, reference)
    }

    /// Locks some of the caller's money, so that only one ledger can pay with it or release it.
    ///
    /// When a ledger calls this, it locks the money of the client whose call it is running, up to that call's `amount`.
    #[attach(unagreed_deposits)]
    pub fn lock(
        &self,
        ordered: &mut Ordered,
        /// The ledger that can use it.
        ledger: Option<String>,
        /// The hold's name. Locking again adds to it.
        hold: String,
        amount: Money,
        /// From when the account's owner may release it too. By default after a day, or never if a ledger locks it.
        until: Option<Time>,
    ) -> Result<Hold, Refusal> {
        let Some(caller) = ordered.calling_ledger() else {
            let hold = self.hold(ordered.client(), ledger.ok_or(Error::NoLedger)?, hold)?;
            return Ok(hold.lock_by_owner(ordered, amount, until)?);
        };
        let ledger = own_ledger(&caller, ledger)?;
        let call = caller.call.ok_or(Error::NoConsent)?;
        Ok(self.hold(call.client.clone(), ledger, hold)?.lock_by_ledger(ordered, &call, amount, until)?)
    }

    /// Pays from a hold, and gives what is left in it. Only the ledger that the hold is for can call this.
    pub fn pay(
        &self,
        ordered: &mut Ordered,
        /// Whose money is held.
        account: ClientId,
        hold: String,
        to: ClientId,
        amount: Money,
        /// What it is for, on both statements.
        reference: Option<String>,
    ) -> Result<Money, Refusal> {
        let ledger = ordered.calling_ledger().ok_or(Error::NotALedger)?.ledger;
        let left = self.hold(account.clone(), ledger, hold)?.release(ordered, amount)?;
        self.send(ordered, account, to, amount, reference)?;
        Ok(left)
    }

    /// Gives held money back to its account, and says how much. The ledger that the hold is for can do so at any time,
    /// and the account's owner once the hold's `until` has come.
    pub fn release(
        &self,
        ordered: &mut Ordered,
        /// Whose money is held. By default, the caller's.
        account: Option<ClientId>,
        /// The ledger that the hold is for, unless that is the caller.
        ledger: Option<String>,
        hold: String,
        /// By default, all of it.
        amount: Option<Money>,
    ) -> Result<Money, Refusal> {
        let account = account.unwrap_or_else(|| ordered.client());
        let hold = match ordered.calling_ledger() {
            Some(caller) => self.hold(account, own_ledger(&caller, ledger)?, hold)?,
            None => {
                let hold = self.hold(account, ledger.ok_or(Error::NoLedger)?, hold)?;
                hold.check_ended(ordered)?;
                hold
            }
        };
        // A ledger that releases all need not know whether anything is left.
        let Some(amount) = amount.or_else(|| hold.get(ordered).map(|hold| hold.amount)) else {
            return Ok(Money::ZERO);
        };
        hold.release(ordered, amount)?;
        Ok(amount)
    }

    /// Makes a payment out of a hold, and frees all that these accounts still have in holds of that name. It does all of
    /// that or nothing. Only the ledger that the holds are for can call this.
    pub fn settle(
        &self,
        ordered: &mut Ordered,
        /// The holds' name, which is also the payment's reference.
        hold: String,
        payment: Option<Payment>,
        /// At most 250.
        accounts: Vec<ClientId>,
    ) -> Result<(), Refusal> {
        ensure!(ordered.calling_ledger().is_some(), Error::NotALedger);
        ensure!(
            accounts.len() <= MAX_SETTLED_ACCOUNTS,
            Error::TooManyAccounts { most: MAX_SETTLED_ACCOUNTS }
        );
        if let Some(Payment { from, to, amount }) = payment {
            let reference = Some(hold.clone()).filter(|name| is_reference(name));
            self.pay(ordered, from, hold.clone(), to, amount, reference)?;
        }
        for account in accounts {
            self.release(ordered, Some(account), None, hold.clone(), None)?;
        }
        Ok(())
    }

    /// What an account can spend, which leaves out what is held.
    pub fn balance(
        &self,
        query: &Query,
        /// By default, the caller's.
        account: Option<ClientId>,
    ) -> Balance {
        Balance { amount: self.readable(query, account).balance(query) }
    }

    /// An account's holds.
    pub fn holds(
        &self,
        query: &Query,
        /// By default, the caller's.
        account: Option<ClientId>,
        after: Option<String>,
        limit: Option<u32>,
    ) -> Page<String, Hold> {
        Page::of(self.readable(query, account).holds.iter(query, after), limit, |_, hold| hold)
    }

    /// What was paid into and out of an account, the latest first.
    pub fn statement(
        &self,
        query: &Query,
        /// By default, the caller's.
        account: Option<ClientId>,
        after: Option<Blob>,
        limit: Option<u32>,
    ) -> Result<Page<Blob, Line>, Error> {
        self.readable(query, account).statement(query, after, limit)
    }

    /// The deposits to the caller's account that a withdrawal, transfer or lock must carry to spend them.
    pub fn unagreed_deposits(&self, query: &Query) -> Vec<TxId> {
        self.accounts.unagreed(query, query.client().as_str())
    }
}

impl Bank {
    /// Moves money from the caller's account to another, with no reference.
    pub fn transfer(&self, ordered: &mut Ordered, to: ClientId, amount: Money) -> Result<(), Error> {
        self.transfer_with_reference(ordered, to, amount, None)
    }

    fn account(&self, holder: &ClientId) -> Account {
        self.accounts.at(holder.as_str())
    }

    fn hold(&self, owner: ClientId, ledger: String, name: String) -> Result<NamedHold, Refusal> {
        Names::check("hold", &name)?;
        Ok(NamedHold { account: self.account(&owner), owner, ledger, name })
    }

    /// On a private ledger, only an auditor reads another's account.
    fn readable(&self, query: &Query, holder: Option<ClientId>) -> Account {
        let holder = holder.unwrap_or_else(|| query.client());
        if holder != query.client() {
            query.require_auditor();
        }
        self.account(&holder)
    }

    fn send(
        &self,
        ordered: &mut Ordered,
        from: ClientId,
        to: ClientId,
        amount: Money,
        reference: Option<String>,
    ) -> Result<(), Error> {
        ensure!(to != from, Error::SameAccount);
        if !is_between_ledgers(ordered, &to) {
            check_payee(ordered, &to)?;
        }
        ensure!(reference.as_deref().is_none_or(is_reference), Error::BadReference);
        let purpose = |kind, party: &ClientId| Purpose {
            kind,
            party: Some(party.clone()),
            reference: reference.clone(),
        };
        self.account(&from).debit(ordered, &from, amount, purpose(LineKind::Sent, &to))?;
        self.account(&to).credit(ordered, amount, purpose(LineKind::Received, &from));
        ordered.emit(Transferred { from: from.clone(), to: to.clone(), amount });
        if let Some(reference) = reference {
            ordered.emit_to(&to, Referenced { from, amount, reference });
        }
        Ok(())
    }
}

fn is_reference(text: &str) -> bool {
    // These break a line, or turn round the text that follows on a statement.
    let is_disruptive = |letter| matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    (1..=MAX_REFERENCE_CHARACTERS).contains(&text.chars().count())
        && is_plain(text)
        && !text.contains(is_disruptive)
}

/// A ledger has an account too. Only a ledger can pay into one, since most contracts could never pay it out again.
fn is_between_ledgers(ordered: &Ordered, payee: &ClientId) -> bool {
    payee.org() == LEDGERS_ORG
        && ordered.calling_ledger().is_some()
        && ordered.ledgers().iter().any(|ledger| ledger == payee.name())
}

/// Nobody could ever spend what is paid to a client of no organisation.
fn check_payee(context: &impl Context, account: &ClientId) -> Result<(), Error> {
    let orgs = context.organisations();
    if orgs.iter().any(|org| org == account.org()) {
        return Ok(());
    }
    ensure!(account.org() != LEDGERS_ORG, Error::LedgerAccount { account: account.clone() });
    Err(Error::UnknownOrg { account: account.clone(), orgs: orgs.into_iter().collect() })
}
