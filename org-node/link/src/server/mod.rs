//! What a node's and a gateway's HTTP servers share. It needs the `server` feature.

mod activity;
mod connections;
pub mod disk;
mod monitoring;
mod stall;

pub use activity::{Activity, InUse};
pub use connections::{ConnectionLimits, accept, open_file_limit, route, serve_http};
pub use monitoring::serve_monitoring;
pub use stall::Stall;
