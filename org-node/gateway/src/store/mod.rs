//! Where a gateway keeps its state: in redb `file`s of its own, or in a `postgres` database that gateways share.
//!
//! Tokens, users, keys and events have tables of their own. `records` and `leases` serve whatever else needs keeping.

mod backend;
mod cipher;
mod copier;
mod file;
mod group;
mod leases;
mod postgres;
mod records;
mod registers;
mod settings;
mod sweep;
#[cfg(test)]
pub(crate) mod tests;
mod wallet;

pub(crate) use self::{
    backend::Backend,
    copier::{Copier, bytea, copier, timestamptz},
    file::{CALLS_FILE, CALLS_VERSION, EVENTS_FILE, EVENTS_VERSION, Store, Stored},
    group::{Group, blocking},
    leases::{Leases, SharedLease},
    postgres::{Postgres, damaged, values, wait},
    records::{RECORDS_KEY_FILE, Records},
    settings::{DatabaseSettings, DatabaseTable},
    sweep::sweep,
    wallet::Wallet,
};
