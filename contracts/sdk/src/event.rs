//! What `#[event]` implements.

use serde::Serialize;

use crate::Describe;

/// A struct marked `#[event]`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not an event", note = "put #[event] on the struct")]
pub trait Event: Serialize + Describe {
    /// The name that subscribers see.
    const NAME: &'static str;
    /// What it means.
    const DESCRIPTION: &'static str;
}
