//! Nodes in this process, on real sockets and real RocksDB.

mod cluster;
mod files;
mod floods;
mod gossip;
mod governance;
mod http;
mod lane;
mod proxy;
mod recovery;
mod store;
