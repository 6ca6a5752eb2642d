//! Sign-in by OpenID Connect's authorisation code flow.
//!
//! A page starts an `attempt`, sends the browser to the `provider`, and is the address to which the browser comes back.
//! It then hands in the provider's response, and the gateway learns the `person`. A `user` gets a token for that, and a
//! voter the second half of a code. Nothing is kept between the two requests, so any gateway can take either.

mod attempt;
mod id_token;
mod person;
mod provider;
mod user;

use std::fmt::Display;

use axum::http::StatusCode;

pub(crate) use self::{
    attempt::{Attempt, Returned},
    provider::Provider,
    user::{is_reserved, token_for},
};
use crate::problem::Problem;

/// This attempt is over, and another may work.
fn failed(detail: impl Display) -> Problem {
    Problem::new(StatusCode::BAD_REQUEST, "sign_in_failed", detail)
}

/// The cause is the operator's to mend, so it goes to the log and not to whoever signs in.
fn provider_failed(cause: impl Display) -> Problem {
    tracing::warn!(cause = cause.to_string(), "the provider of sign-in failed");
    let detail = "the sign-in service does not answer as it should; the gateway's log says why";
    Problem::new(StatusCode::SERVICE_UNAVAILABLE, "provider_failed", detail)
}
