//! Serving what clients and peers ask, by handing it to the job that it is for.

mod answer;
mod by_id;
mod history;
mod permission;
mod query;
pub(crate) mod submit;
