//! `bank` as epochs of format 1 run it.

use std::sync::Arc;

use orderless_sdk::{abi::Contract, prelude::*};

/// The contract as native code.
pub fn contract() -> Arc<dyn Contract> {
    orderless_sdk::native::<Bank>()
}

/// Accounts that are never overdrawn. Every client has one, and the ledger's owner issues the money.
#[derive(State)]
pub struct Bank {
    accounts: Scoped<Account>,
}

#[derive(State)]
struct Account {
    deposits: Sum<Money>,
    received: Agreed<Money>,
    spent: Agreed<Money>,
}

impl Account {
    fn balance(&self, context: &impl ReadsCrdts) -> Money {
        let income = self.deposits.get(context) + self.received.get(context).unwrap_or_default();
        income - self.spent.get(context).unwrap_or_default()
    }
}

/// What an account holds.
#[data]
pub struct Balance {
    /// The amount.
    pub amount: Money,
}

/// The issuer paid money in.
#[event]
pub struct Deposited {
    /// Whose account.
    pub account: ClientId,
    /// How much.
    pub amount: Money,
}

/// A client took money out.
#[event]
pub struct Withdrawn {
    /// Whose account.
    pub account: ClientId,
    /// How much.
    pub amount: Money,
}

/// A client paid another.
#[event]
pub struct Transferred {
    /// The payer.
    pub from: ClientId,
    /// The payee.
    pub to: ClientId,
    /// How much.
    pub amount: Money,
}

/// Why a function refuses.
#[derive(Debug, Refuse)]
#[non_exhaustive]
pub enum Error {
    #[error("only the issuer, {issuer}, can deposit")]
    NotIssuer { issuer: ClientId },
    #[error("the least amount is 0.01")]
    ZeroAmount,
    #[error("insufficient funds: {account} has {balance}, which is less than {amount}")]
    InsufficientFunds { account: ClientId, balance: Money, amount: Money },
    #[error("a transfer goes to another account than the caller's own")]
    SameAccount,
}

#[contract(events(Deposited, Withdrawn, Transferred))]
impl Bank {
    /// Pays new money into an account. Only the ledger's owner may.
    pub fn deposit(&self, call: &mut Call, account: ClientId, amount: Money) -> Result<(), Error> {
        ensure!(call.client() == call.owner(), Error::NotIssuer { issuer: call.owner() });
        ensure!(amount > Money::ZERO, Error::ZeroAmount);
        self.account(&account).deposits.add(call, amount);
        call.emit(Deposited { account, amount });
        Ok(())
    }

    /// Takes money out of the caller's account.
    #[attach(unagreed_deposits)]
    pub fn withdraw(&self, ordered: &mut Ordered, amount: Money) -> Result<(), Error> {
        self.spend(ordered, amount)?;
        ordered.emit(Withdrawn { account: ordered.client(), amount });
        Ok(())
    }

    /// Moves money from the caller's account to another.
    #[attach(unagreed_deposits)]
    pub fn transfer(&self, ordered: &mut Ordered, to: ClientId, amount: Money) -> Result<(), Error> {
        ensure!(to != ordered.client(), Error::SameAccount);
        self.spend(ordered, amount)?;
        let received = self.account(&to).received;
        received.set(ordered, &(received.get(ordered).unwrap_or_default() + amount));
        ordered.emit(Transferred { from: ordered.client(), to, amount });
        Ok(())
    }

    /// What an account holds.
    pub fn balance(
        &self,
        query: &Query,
        /// By default, the caller's.
        account: Option<ClientId>,
    ) -> Balance {
        Balance { amount: self.account(&account.unwrap_or_else(|| query.client())).balance(query) }
    }

    /// The deposits to the caller's account that a withdrawal or transfer must carry to spend them.
    pub fn unagreed_deposits(&self, query: &Query) -> Vec<TxId> {
        self.accounts.unagreed(query, query.client().as_str())
    }

    fn account(&self, holder: &ClientId) -> Account {
        self.accounts.at(holder.as_str())
    }

    fn spend(&self, ordered: &Ordered, amount: Money) -> Result<(), Error> {
        ensure!(amount > Money::ZERO, Error::ZeroAmount);
        let account = self.account(&ordered.client());
        let balance = account.balance(ordered);
        ensure!(amount <= balance, Error::InsufficientFunds { account: ordered.client(), balance, amount });
        account.spent.set(ordered, &(account.spent.get(ordered).unwrap_or_default() + amount));
        Ok(())
    }
}
