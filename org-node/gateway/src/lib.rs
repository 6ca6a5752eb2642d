//! A plain HTTP and JSON way into an Orderless network. It holds its users' keys, and runs the protocol for them
//! through one shared [`orderless_client::Client`].
//!
//! A call's way, in the order to read it: `connections`, `routes`, `callers` (with `tokens` and `accounts`),
//! `api::calls` and `idempotency`. `subscriptions` stream what is in `events`, and
//! `openapi` describes whatever `routes` serves. `placement` says whether the `store` is files or a database.
//!
//! ```no_run
//! use orderless_client::Home;
//! use orderless_gateway::{Gateway, GatewayConfig, Role, Tokens};
//!
//! # async fn run() -> Result<(), Box<dyn std::error::Error>> {
//! let home = Home::open(".orderless")?;
//! let admin = home.identity("admin")?.client().clone();
//! let issued = Tokens::open(".orderless")?.issue(&[admin], Role::Application, Tokens::LIFETIME)?;
//! let gateway = Gateway::start(home, GatewayConfig::load(".orderless")?).await?;
//! println!("{}", gateway.sign_in_link(&issued[0].token));
//! gateway.stop().await;
//! # Ok(())
//! # }
//! ```
//!
//! This crate is internal: any release can change it.

#![warn(missing_docs)]

mod accounts;
mod allowances;
mod answer;
mod api;
mod callers;
mod canonical;
mod config;
mod connections;
mod console;
mod cork;
mod error;
mod events;
mod extract;
mod gateway;
mod idempotency;
mod layers;
mod limits;
mod mail;
mod metrics;
mod monitoring;
mod moving;
mod network;
mod observed;
mod oidc;
mod openapi;
mod outbound;
mod own_session;
mod paths;
mod placement;
mod problem;
mod routes;
mod sessions;
mod shared;
mod shortcut;
mod store;
mod strangers;
mod streams;
mod subscriptions;
mod tls;
mod tls_renewal;
mod tokens;
mod unread;
mod users;
mod webhook_sender;
mod webhooks;

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

pub use config::{GatewayConfig, Limits, Tls};
pub use error::GatewayError;
pub use gateway::Gateway;
pub use moving::{Moved, move_to_database};
use orderless_ledger::Timestamp;
pub use placement::{open_home, registers_of};
use shared::Shared;
pub use tokens::{Grant, Issued, Role, Tokens};

/// The gateway's own files, inside the network's folder.
const STATE_FOLDER: &str = "gateway";

fn now() -> Timestamp {
    SystemTime::now().into()
}

/// None of this crate's locks guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
