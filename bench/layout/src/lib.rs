//! Checks that the code can be read from the bottom up: `cargo test -p orderless-layout`.
//!
//! - No crate depends on one in a higher folder: `bench`, `org-node`, `contracts`, `ledger`, from the top.
//! - No modules need each other. A module counts together with those inside it.
//! - A module may use an item that its parent defines, unless that item in turn needs the module.
//!
//! It reads paths and knows no types, so it does not see a method call, or code that a macro writes. Tests are exempt.

mod circles;
mod mentions;
mod modules;
mod workspace;

pub use circles::{Circle, circles};
pub use modules::Modules;
pub use workspace::{Dependency, Package, packages, upward_dependencies};
