//! Webhooks, by the Standard Webhooks specification: an `endpoint`, the `message` that it gets for an event, and the
//! `state` that says how far it has come. `webhook_sender` drives them.
//!
//! Only `gateway.toml` names endpoints, so no request can aim the gateway at an address.

mod endpoint;
mod message;
mod state;

pub(crate) use self::{
    endpoint::{Endpoint, Failure},
    message::{LATE, Message},
    state::{State, Status},
};
