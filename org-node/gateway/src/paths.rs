//! The routes that more than the router names.

pub(crate) const CALL: &str = "/v1/ledgers/{ledger}/calls/{function}";
pub(crate) const QUERY: &str = "/v1/ledgers/{ledger}/queries/{function}";
pub(crate) const EVENTS: &str = "/v1/ledgers/{ledger}/events";
