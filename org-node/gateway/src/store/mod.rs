//! Where a gateway keeps its state: in redb `file`s of its own, or in a `postgres` database that gateways share.
//!
//! Tokens, users, keys and events have tables of their own. `records` and `leases` serve whatever else needs keeping.

#[allow(dead_code)]
mod cipher;
mod file;
mod group;
#[allow(dead_code)]
mod leases;
#[allow(dead_code)]
mod postgres;
#[allow(dead_code)]
mod records;
mod settings;
#[cfg(test)]
mod tests;

use std::sync::Arc;

#[allow(unused_imports)]
pub(crate) use self::{
    file::{CALLS_VERSION, EVENTS_VERSION, Store, Stored},
    group::{Group, blocking},
    leases::{Lease, Leases},
    postgres::{Postgres, values, wait},
    records::{Record, Records},
    settings::{DatabaseSettings, DatabaseTable},
};

/// Where some tables are.
#[derive(Clone)]
pub(crate) enum Backend {
    File(Arc<Store>),
    Postgres(Postgres),
}
