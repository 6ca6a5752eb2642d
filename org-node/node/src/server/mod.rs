//! The HTTP side: `POST /v1/rpc`, `/healthz`, `/readyz` and `/metrics`.
//!
//! A request passes `connections`, `routes` and `rpc`, which hands it to the service. The `front` outlives a
//! failing disk, so that it can say what is wrong.

mod connections;
mod front;
mod outdated;
mod routes;
mod rpc;

pub(crate) use self::{
    connections::{Listeners, serve},
    front::Front,
};
