//! Nodes in this process, on real sockets and real RocksDB.

mod cluster;
mod crashes;
mod files;
mod floods;
mod gossip;
mod governance;
mod http;
mod lane;
mod proxy;
mod recovery;
mod releases;
mod store;
