//! The `orderless` binary as people run it: real processes, sockets and stores, on generated data.

mod access;
mod argument_files;
mod bank;
mod calls;
mod contract;
mod count;
mod dev;
mod gateway;
mod governance;
mod harness;
mod import;
mod import_workbooks;
mod invitations;
mod lane;
mod mailpit;
mod modules;
mod names;
mod offline;
mod proofs;
mod recovery;
mod released_paths;
mod releases;
mod review;
mod roll;
mod trustees;
mod xlsx;
