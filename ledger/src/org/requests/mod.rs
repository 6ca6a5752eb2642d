//! Serving what clients and peers ask, by handing it to the job that it is for.

mod answer;
mod by_id;
mod permission;
mod query;
pub(crate) mod submit;
