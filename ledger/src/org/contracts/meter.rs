//! Counting what a contract costs: the fuel that it burns, and what it asks of the host.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use orderless_abi::{Contract, Host, HostCall, HostReply, Invocation, Refusal, Schema, WriteSet};

use crate::format::{
    encoding::encoded_size,
    limits::{FUEL_PER_WORK, WORK_PER_HOST_CALL},
};

/// A contract that remembers what its runs have cost, whether or not they succeeded.
pub(crate) struct Metered {
    contract: Arc<dyn Contract>,
    burnt: AtomicU64,
    host_work: AtomicU64,
}

impl Metered {
    pub(crate) fn new(contract: Arc<dyn Contract>) -> Self {
        Self { contract, burnt: AtomicU64::new(0), host_work: AtomicU64::new(0) }
    }

    pub(crate) fn burnt(&self) -> u64 {
        self.burnt.load(Relaxed)
    }

    /// All of it, counted in bytes written. It is the same at every organisation.
    pub(crate) fn work(&self) -> u64 {
        self.host_work.load(Relaxed) + self.burnt() / FUEL_PER_WORK
    }
}

impl Contract for Metered {
    fn schema(&self) -> &Schema {
        self.contract.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let mut host = MeteredHost { host, work: &self.host_work };
        let (result, burnt) = self.contract.invoke_metered(invocation, &mut host);
        self.burnt.fetch_add(burnt, Relaxed);
        let output = result.as_ref().map_or(0, encoded_size);
        self.host_work.fetch_add(output as u64, Relaxed);
        result
    }
}

struct MeteredHost<'a> {
    host: &'a mut dyn Host,
    work: &'a AtomicU64,
}

impl Host for MeteredHost<'_> {
    fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal> {
        let asked = encoded_size(&call) as u64;
        let reply = self.host.call(call);
        let read = reply.as_ref().map_or(0, encoded_size) as u64;
        self.work.fetch_add(WORK_PER_HOST_CALL + asked + read / WORK_PER_HOST_CALL, Relaxed);
        reply
    }
}
