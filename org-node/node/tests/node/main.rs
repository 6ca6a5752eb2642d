//! Nodes in this process, on real sockets and real RocksDB.

mod cluster;
mod crashes;
mod files;
mod floods;
mod full_disk;
mod gossip;
mod governance;
mod http;
mod lane;
mod manifest;
mod proxy;
mod recovery;
mod releases;
mod store;
