//! The built-in contracts, in the version of each format.

use std::sync::Arc;

use orderless_ledger::{Format, Runtime, abi::Contract};

use crate::{
    bulk::Bulk,
    plan::{AUCTION, BANK, BULK, ELECTIONS, MARKET, TICKETS, VOTING},
};

pub struct Contracts;

impl Runtime for Contracts {
    fn builtin(&self, format: Format, name: &str) -> Option<Arc<dyn Contract>> {
        Some(match (format, name) {
            (Format::FIRST, VOTING) => orderless_format1::voting::contract(),
            (Format::FIRST, AUCTION) => orderless_format1::auction::contract(),
            (Format::FIRST, BANK) => orderless_format1::bank::contract(),
            (_, VOTING) => orderless_voting::contract(),
            (_, AUCTION) => orderless_auction::contract(),
            (_, BANK) => orderless_bank::contract(),
            (_, ELECTIONS) => orderless_elections::contract(),
            (_, MARKET) => orderless_market::contract(),
            (_, BULK) => Arc::new(Bulk::default()),
            (_, TICKETS) => orderless_sdk::native::<tickets::Tickets>(),
            _ => return None,
        })
    }

    fn compile(&self, _: &[u8]) -> Result<Arc<dyn Contract>, String> {
        Err("the simulator runs no WebAssembly".into())
    }
}
