//! Where contracts come from. Each is loaded once.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, OnceLock},
};

use orderless_abi::{Contract, Invocation};

use super::{
    program::{Program, Readings},
    unagreed::Unagreed,
};
use crate::{
    format::versions::Format,
    org::fault::Fault,
    store::{Archive, View, layouts::earlier_layouts, reading::Records, tables::MODULES},
    sync::lock,
    types::config::{ContractSource, LedgerConfig},
};

/// Where contracts come from. It must answer alike at all organisations.
pub trait Runtime: Send + Sync {
    /// The contract that is compiled in under this name, as epochs of this format run it.
    ///
    /// History is replayed, so the answer for a released format never changes. That includes `None`, for a contract
    /// that came with a later format.
    fn builtin(&self, format: Format, name: &str) -> Option<Arc<dyn Contract>>;

    /// Checks and loads a WebAssembly module, or says what is wrong with it.
    fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String>;

    /// Takes a line of a contract's debug log. It may hold what a private ledger keeps from its clients.
    fn log(&self, _ledger: &str, _invocation: &Invocation, _text: &str) {}
}

type Loaded = HashMap<ContractSource, Arc<dyn Contract>>;

pub(crate) struct ContractCache {
    runtime: Arc<dyn Runtime>,
    loaded: Mutex<HashMap<Format, Loaded>>,
    /// By ledger, for the version of its contract that was last asked for.
    readings: Mutex<HashMap<String, (u32, Arc<Readings>)>>,
    pub(super) unagreed: Unagreed,
    /// Where queries read archived scopes.
    archive: OnceLock<Arc<dyn Archive>>,
}

impl ContractCache {
    pub(crate) fn new(runtime: Arc<dyn Runtime>) -> Self {
        Self {
            runtime,
            loaded: Mutex::default(),
            readings: Mutex::default(),
            unagreed: Unagreed::new(),
            archive: OnceLock::new(),
        }
    }

    pub(crate) fn set_archive(&self, archive: Arc<dyn Archive>) {
        self.archive.get_or_init(|| archive);
    }

    pub(crate) fn archive(&self) -> Option<&dyn Archive> {
        self.archive.get().map(|archive| &**archive)
    }

    /// A contract that a configuration of this format names.
    pub(crate) fn get(
        &self,
        view: &dyn View,
        format: Format,
        source: &ContractSource,
    ) -> Result<Arc<dyn Contract>, Fault> {
        if let Some(contract) = lock(&self.loaded).get(&format).and_then(|loaded| loaded.get(source)) {
            return Ok(contract.clone());
        }
        let contract = match source {
            ContractSource::Builtin(name) => self.builtin(format, name),
            ContractSource::Wasm(hash) => match view.load(&MODULES.with(hash))? {
                Some(module) => self.compile(&module),
                None => Err(format!("module {hash} was never deployed")),
            },
        };
        let contract = contract.map_err(Fault::Contract)?;
        lock(&self.loaded).entry(format).or_default().insert(source.clone(), contract.clone());
        Ok(contract)
    }

    /// A ledger's contract, ready to run in an epoch of this format. The view is no earlier than that epoch.
    pub(crate) fn program<'a>(
        &self,
        view: &dyn View,
        format: Format,
        ledger: &'a LedgerConfig,
    ) -> Result<Program<'a>, Fault> {
        let contract = self.get(view, format, &ledger.contract)?;
        let version = ledger.contract_version;
        if let Some((_, readings)) =
            lock(&self.readings).get(&ledger.name).filter(|(known, _)| *known == version)
        {
            return Ok(Program::new(ledger, contract, readings.clone()));
        }
        let mut earlier = earlier_layouts(view, &ledger.name)?;
        earlier.retain(|(replaced, _)| *replaced < version);
        let readings = Arc::new(Readings::new(&earlier, &*contract));
        lock(&self.readings).insert(ledger.name.clone(), (version, readings.clone()));
        Ok(Program::new(ledger, contract, readings))
    }

    pub(crate) fn log(&self, ledger: &str, invocation: &Invocation, text: &str) {
        self.runtime.log(ledger, invocation, text);
    }

    pub(crate) fn builtin(&self, format: Format, name: &str) -> Result<Arc<dyn Contract>, String> {
        let unknown = || format!("this release has no built-in contract {name:?} for a network of {format}");
        self.runtime.builtin(format, name).ok_or_else(unknown)
    }

    pub(crate) fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String> {
        self.runtime.compile(module)
    }
}
