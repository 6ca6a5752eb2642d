//! Who may read a ledger, and who may call its functions. Governance sets both.

use orderless_abi::ClientId;
use serde::{Deserialize, Serialize};

/// What a ledger's clients may read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ReadPolicy {
    /// Any enrolled client reads everything, and may ask a query in any name.
    #[default]
    Open,
    /// A client gets the contract's queries in its own name, the events without their callers, final results, and its
    /// own transactions and receipts. The rest is for nodes and auditors.
    Private,
}

/// A function that only some clients may call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Restriction {
    /// The function, such as `create`.
    pub function: String,
    /// Who may call it.
    pub callers: Vec<ClientId>,
}

/// Who may do what on one ledger.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Access {
    /// The ledger.
    pub ledger: String,
    /// What its clients may read.
    pub read: ReadPolicy,
    /// Clients that read its blocks and everyone's transactions even while it is private.
    pub auditors: Vec<ClientId>,
    /// Any client may call a function that is not listed.
    pub restrictions: Vec<Restriction>,
}

impl Access {
    /// That of a ledger for which governance has set none.
    pub fn open(ledger: impl Into<String>) -> Self {
        Self { ledger: ledger.into(), read: ReadPolicy::Open, auditors: Vec::new(), restrictions: Vec::new() }
    }

    /// Every client to which it gives a right.
    pub fn clients(&self) -> impl Iterator<Item = &ClientId> {
        let callers = self.restrictions.iter().flat_map(|restriction| &restriction.callers);
        self.auditors.iter().chain(callers)
    }

    pub(crate) fn allows_call(&self, function: &str, client: &ClientId) -> bool {
        let mut restrictions =
            self.restrictions.iter().filter(|restriction| restriction.function == function);
        restrictions.all(|restriction| restriction.callers.contains(client))
    }
}
