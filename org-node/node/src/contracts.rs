//! The contracts that a node can run: those compiled in, and WebAssembly modules.

use std::{
    collections::BTreeMap,
    hash::{DefaultHasher, Hasher},
    sync::Arc,
};

use orderless_ledger::{
    Format, Runtime,
    abi::{Contract, Invocation},
    encode,
};

/// The `tracing` target of what contracts write with `debug_log!`, at the level `debug`. It may hold private data.
pub const CONTRACT_LOG: &str = "contract_log";
/// A longer text is cut.
const MAX_LOGGED_BYTES: usize = 2048;

/// The usual [`Runtime`]. All members of a network must have the same built-in contracts.
#[derive(Clone)]
pub struct Contracts(BTreeMap<String, Versions>);

/// The versions of one built-in contract, each under the first format that runs it.
type Versions = BTreeMap<Format, Arc<dyn Contract>>;

impl Contracts {
    /// `voting`, `auction`, `bank` and, from format 2 on, `elections` and `market`.
    pub fn standard() -> Self {
        Self(BTreeMap::new())
            .with_builtin("voting", orderless_format1::voting::contract())
            .with_builtin("auction", orderless_format1::auction::contract())
            .with_builtin("bank", orderless_format1::bank::contract())
            .with_builtin_since(Format(2), "voting", orderless_voting::contract())
            .with_builtin_since(Format(2), "auction", orderless_auction::contract())
            .with_builtin_since(Format(2), "bank", orderless_bank::contract())
            .with_builtin_since(Format(2), "elections", orderless_elections::contract())
            .with_builtin_since(Format(2), "market", orderless_market::contract())
    }

    /// Adds a contract that ledgers can name as built in, in place of all versions of any that has this name.
    #[must_use]
    pub fn with_builtin(mut self, name: impl Into<String>, contract: Arc<dyn Contract>) -> Self {
        let name = name.into();
        self.0.remove(&name);
        self.with_builtin_since(Format::FIRST, name, contract)
    }

    /// Adds a contract, or another version of one, for epochs of this format and later. Earlier epochs keep theirs.
    #[must_use]
    pub fn with_builtin_since(
        mut self,
        format: Format,
        name: impl Into<String>,
        contract: Arc<dyn Contract>,
    ) -> Self {
        self.0.entry(name.into()).or_default().insert(format, contract);
        self
    }
}

impl Runtime for Contracts {
    fn builtin(&self, format: Format, name: &str) -> Option<Arc<dyn Contract>> {
        let (_, contract) = self.0.get(name)?.range(..=format).next_back()?;
        Some(contract.clone())
    }

    fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String> {
        orderless_wasm::compile(module).map_err(|cause| cause.to_string())
    }

    fn log(&self, ledger: &str, invocation: &Invocation, text: &str) {
        tracing::debug!(
            target: CONTRACT_LOG,
            ledger,
            function = invocation.function,
            caller = invocation.client.as_str(),
            run = run_number(invocation),
            text = &text[..text.floor_char_boundary(MAX_LOGGED_BYTES)],
        );
    }
}

/// The same on every node that runs this call, so that their lines can be matched.
fn run_number(invocation: &Invocation) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(&encode(invocation));
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contract_of_ones_own_replaces_a_standard_one_in_every_format() {
        let contracts = Contracts::standard().with_builtin("voting", orderless_bank::contract());
        assert_eq!(contracts.builtin(Format::LATEST, "voting").unwrap().schema().name, "bank");
    }

    #[test]
    fn an_epoch_runs_the_latest_version_that_is_not_of_a_later_format() {
        let contracts = Contracts::standard()
            .with_builtin_since(Format(2), "voting", orderless_bank::contract())
            .with_builtin_since(Format(2), "new", orderless_auction::contract());
        let run =
            |format, name| contracts.builtin(Format(format), name).map(|found| found.schema().name.clone());
        assert_eq!([1, 2, 3].map(|format| run(format, "voting").unwrap()), ["voting", "bank", "bank"]);
        assert_eq!([run(1, "new"), run(2, "new")], [None, Some("auction".into())]);
    }
}
