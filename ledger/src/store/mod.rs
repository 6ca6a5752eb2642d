//! Storage: what the protocol needs of a database, the typed tables that it keeps there, and their migrations.

pub(crate) mod archive;
pub(crate) mod backend;
pub(crate) mod calls;
pub(crate) mod chains;
pub(crate) mod clients;
pub(crate) mod history;
pub(crate) mod latest;
pub(crate) mod layered;
pub(crate) mod layouts;
pub(crate) mod memo;
pub(crate) mod memory;
pub(crate) mod migrations;
pub(crate) mod overlay;
pub(crate) mod parts;
pub(crate) mod reading;
pub(crate) mod records;
pub(crate) mod staging;
pub(crate) mod table;
pub(crate) mod tables;

pub use archive::{Archive, NewPart};
pub use backend::{Changes, Family, STORE_VERSION, Store, StoreError, View, Visitor};
pub use memory::MemoryStore;
pub use migrations::migrate;
