//! The bank's refusals.

use orderless_sdk::prelude::*;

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
    #[error("an account cannot pay itself")]
    SameAccount,
    #[error("{account} cannot be paid: its organisation does not exist; the organisations are {orgs}")]
    UnknownOrg { account: ClientId, orgs: Names },
    #[error("{account} cannot be paid: only a ledger can pay into the account of a ledger that exists")]
    #[code("unknown_org")]
    LedgerAccount { account: ClientId },
    #[error("a reference has 1 to 140 characters on one line, with no space at either end")]
    BadReference,
    #[error("after: that is not the `next` of a page of this statement")]
    #[code("bad_arguments")]
    BadCursor,
    #[error("name the ledger that the hold is for, as in ledger=tickets")]
    #[code("bad_arguments")]
    NoLedger,
    #[error("there is no ledger {ledger:?}; the ledgers are {ledgers}")]
    UnknownLedger { ledger: String, ledgers: Names },
    #[error("ledger {ledger} can use only its own holds")]
    #[code("not_holder")]
    OtherLedger { ledger: String },
    #[error("only the ledger that a hold is for can pay from it")]
    #[code("not_holder")]
    NotALedger,
    #[error("only the ledger that a hold is for, or the account's owner, can release it")]
    #[code("not_holder")]
    OtherAccount,
    #[error("only ledger {ledger} can release this hold")]
    #[code("still_held")]
    HeldForGood { ledger: String },
    #[error("until {until}, only ledger {ledger} can release this hold")]
    StillHeld { ledger: String, until: Time },
    #[error("you have no hold {hold:?} for ledger {ledger:?}; the query `holds` lists yours")]
    UnknownHold { ledger: String, hold: String },
    #[error(
        "a ledger can lock money only while it runs the owner's own call, which must have an argument `amount`"
    )]
    NoConsent,
    #[error("{account} has allowed {allowed} with this call, which is less than {amount}")]
    #[code("no_consent")]
    OverConsent { account: ClientId, allowed: Money, amount: Money },
    #[error("the hold {hold:?} of {account} has {held}, which is less than {amount}")]
    InsufficientHold { account: ClientId, hold: String, held: Money, amount: Money },
    #[error("accounts: one call settles at most {most}")]
    #[code("bad_arguments")]
    TooManyAccounts { most: usize },
}
