//! What clients, nodes and gateways share: connections from both ends, and private files.
//!
//! A [`Connection`] sends the protocol's requests over HTTP/2 under a session proof. On loopback it is plain.
//! Elsewhere it is TLS 1.3, and the server must hold the node key that the network file gives for that member.
//! The [`environment`] puts it behind a trait, together with time, tasks and chance.
//!
//! This crate is internal: any release can change it.

#![warn(missing_docs)]

pub mod checksum;
mod connection;
pub mod environment;
pub mod files;
pub mod log;
#[cfg(feature = "server")]
pub mod server;
mod session;
mod time;
mod tls;

pub use connection::{Connection, LinkError, Readiness, Traffic};
pub use session::{Authorization, Caller};
pub use time::{Moment, Reading};
pub use tls::{needs_tls, server_tls};

/// Where an organisation takes requests, by `POST`.
pub const RPC_PATH: &str = "/v1/rpc";
/// The parameter of that URL in which a sender names the newest format that it speaks.
pub const FORMAT_PARAMETER: &str = "format";
/// Where a node says whether it can work, by `GET`.
pub const READY_PATH: &str = "/readyz";
/// What precedes a session proof in the `Authorization` header.
pub const AUTH_SCHEME: &str = "Orderless ";
/// The header in which every answer gives the node's clock, in microseconds. A denial has it too, since a wrong
/// clock may be its cause.
pub const TIME_HEADER: &str = "orderless-time";
/// The HTTP/2 window of one request. The default of 64 KiB would cost a large batch many round trips.
pub const STREAM_WINDOW: u32 = 4 << 20;
/// The HTTP/2 window of a connection, which also bounds what it buffers.
pub const CONNECTION_WINDOW: u32 = 16 << 20;
