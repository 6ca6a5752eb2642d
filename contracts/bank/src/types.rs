//! What the bank's functions return.

use orderless_sdk::prelude::*;

/// What an account can spend.
#[data]
pub struct Balance {
    /// The amount.
    pub amount: Money,
}

/// Money that is locked for one ledger.
#[data]
#[non_exhaustive]
pub struct Hold {
    /// The only ledger that can pay with it or release it.
    pub ledger: String,
    /// Its name, among that ledger's holds on the account.
    pub hold: String,
    /// How much is locked.
    pub amount: Money,
    /// From when the account's owner may release it too.
    pub until: Option<Time>,
}

/// A payment out of a hold.
#[data]
pub struct Payment {
    /// Whose money is held.
    pub from: ClientId,
    /// The payee.
    pub to: ClientId,
    /// How much.
    pub amount: Money,
}

/// One line of a statement. What all lines pay in, less what they pay out, is the balance.
#[data]
#[non_exhaustive]
pub struct Line {
    /// The lane's time, or for a deposit the issuer's clock. What was brought forward has none.
    pub time: Option<Time>,
    /// What happened.
    pub kind: LineKind,
    /// What it added to the balance.
    pub paid_in: Money,
    /// What it took from the balance.
    pub paid_out: Money,
    /// The payer or the payee, or the ledger that uses a hold.
    pub party: Option<ClientId>,
    /// The payer's reference, or a hold's name.
    pub reference: Option<String>,
}

/// What a line of a statement is for.
#[data]
#[derive(Copy, Eq)]
#[non_exhaustive]
pub enum LineKind {
    /// The balance from before the network kept statements.
    BroughtForward,
    /// The issuer paid money in.
    Deposit,
    /// The holder took money out.
    Withdrawal,
    /// It paid another account.
    Sent,
    /// Another account paid it.
    Received,
    /// Money went into a hold.
    Locked,
    /// Money came out of a hold. If a ledger paid with it, a `sent` line follows.
    Released,
}
