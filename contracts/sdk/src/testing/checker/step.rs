//! What a history is made of.

use orderless_abi::FunctionKind;
use serde_json::Value;

/// Where a step is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    /// Before the split, and seen by all.
    Shared,
    /// At org1 and org2.
    Left,
    /// At org3 and org4.
    Right,
}

impl Side {
    pub(super) fn org(self) -> &'static str {
        if self == Self::Right { "org3" } else { "org1" }
    }
}

/// One call in a history.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// Where it is made.
    pub side: Side,
    /// Who makes it.
    pub client: String,
    /// The function.
    pub function: String,
    /// A call or an ordered call.
    pub kind: FunctionKind,
    /// Its arguments.
    pub arguments: Value,
}
