//! Elections: what their officers do with a token, and what voters and the public do without one.

mod bodies;
pub(crate) mod invitations;
pub(crate) mod lost_link;
pub(crate) mod manage;
pub(crate) mod public;
pub(crate) mod roll;
pub(crate) mod scrutiny;
pub(crate) mod sign_in;

use std::borrow::Cow;

use orderless_sdk::Describe;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Serialize};

/// One of the contract's types, with the schema that the contract gives it.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Described<T>(pub T);

impl<T: Describe> JsonSchema for Described<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        std::any::type_name::<T>().into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        T::schema().try_into().expect("a contract's schema is an object")
    }
}
