//! Counting the fuel that a contract burns.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use orderless_abi::{Contract, Host, Invocation, Refusal, Schema, WriteSet};

/// A contract that remembers what its runs have cost, whether or not they succeeded.
pub(crate) struct Metered {
    contract: Arc<dyn Contract>,
    burnt: AtomicU64,
}

impl Metered {
    pub(crate) fn new(contract: Arc<dyn Contract>) -> Self {
        Self { contract, burnt: AtomicU64::new(0) }
    }

    pub(crate) fn burnt(&self) -> u64 {
        self.burnt.load(Relaxed)
    }
}

impl Contract for Metered {
    fn schema(&self) -> &Schema {
        self.contract.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let (result, burnt) = self.contract.invoke_metered(invocation, host);
        self.burnt.fetch_add(burnt, Relaxed);
        result
    }
}
