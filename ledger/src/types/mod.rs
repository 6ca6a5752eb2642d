//! What is signed and sent, and the checks that need nothing but those bytes and the network file.

pub(crate) mod access;
pub(crate) mod amendment;
pub(crate) mod anchor;
pub(crate) mod bundle;
pub(crate) mod chain;
pub(crate) mod change;
pub(crate) mod config;
pub(crate) mod events;
pub(crate) mod fate;
pub mod format1;
pub(crate) mod gossip;
pub(crate) mod identity;
pub(crate) mod lane;
pub(crate) mod network;
pub(crate) mod ordered;
pub(crate) mod proof;
pub(crate) mod ration;
pub(crate) mod receipt;
pub mod reported;
pub(crate) mod revocation;
pub(crate) mod session;
pub(crate) mod statement;
pub(crate) mod transaction;
pub(crate) mod upgrade;
pub(crate) mod verify;
pub mod wire;
