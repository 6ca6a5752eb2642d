//! Bounds an instance's memory and table, and keeps this machine's own shortages out of a run's result.

use wasmi::{
    ResourceLimiter,
    errors::{LimiterError, MemoryError, TableError},
};

use crate::limits::{MAX_MEMORY_BYTES, MAX_TABLE_ENTRIES};

const DENIED: LimiterError = LimiterError::ResourceLimiterDeniedAllocation;

/// Growth past a limit ends the run. wasmi's own `StoreLimits` would also report as that a growth that ran out of
/// fuel, or that the system refused.
pub(crate) struct Limiter;

impl ResourceLimiter for Limiter {
    fn memory_growing(&mut self, _: usize, desired: usize, _: Option<usize>) -> Result<bool, LimiterError> {
        if desired <= MAX_MEMORY_BYTES { Ok(true) } else { Err(DENIED) }
    }

    fn table_growing(&mut self, _: usize, desired: usize, _: Option<usize>) -> Result<bool, LimiterError> {
        if desired <= MAX_TABLE_ENTRIES { Ok(true) } else { Err(DENIED) }
    }

    fn memory_grow_failed(&mut self, error: &MemoryError) -> Result<(), LimiterError> {
        match error {
            MemoryError::OutOfSystemMemory => system_out_of_memory(),
            MemoryError::OutOfFuel { .. } => Ok(()),
            _ => Err(DENIED),
        }
    }

    fn table_grow_failed(&mut self, error: &TableError) -> Result<(), LimiterError> {
        match error {
            TableError::OutOfSystemMemory => system_out_of_memory(),
            TableError::OutOfFuel { .. } => Ok(()),
            _ => Err(DENIED),
        }
    }

    fn instances(&self) -> usize {
        1
    }

    fn tables(&self) -> usize {
        1
    }

    fn memories(&self) -> usize {
        1
    }
}

/// Ends the process, as any other failed allocation does. Failing only the run would record an outcome that the
/// other organisations do not reach.
pub(crate) fn system_out_of_memory() -> ! {
    eprintln!("the system has no memory left to run a contract");
    std::process::abort()
}
