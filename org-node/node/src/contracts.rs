//! The contracts that a node can run: those compiled in, and WebAssembly modules.

use std::{collections::BTreeMap, sync::Arc};

use orderless_ledger::{Runtime, abi::Contract};

/// The usual [`Runtime`]. All members of a network must have the same built-in contracts.
#[derive(Clone)]
pub struct Contracts(BTreeMap<String, Arc<dyn Contract>>);

impl Contracts {
    /// `voting`, `auction` and `bank`.
    pub fn standard() -> Self {
        Self(BTreeMap::new())
            .with_builtin("voting", orderless_voting::contract())
            .with_builtin("auction", orderless_auction::contract())
            .with_builtin("bank", orderless_bank::contract())
    }

    /// Adds a contract that ledgers can name as built in.
    #[must_use]
    pub fn with_builtin(mut self, name: impl Into<String>, contract: Arc<dyn Contract>) -> Self {
        self.0.insert(name.into(), contract);
        self
    }
}

impl Runtime for Contracts {
    fn builtin(&self, name: &str) -> Option<Arc<dyn Contract>> {
        self.0.get(name).cloned()
    }

    fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String> {
        orderless_wasm::compile(module).map_err(|cause| cause.to_string())
    }
}
