//! Returning a used instance to its initial state, which is several times cheaper than making a new one.
//!
//! That is sound only if all that a run can change can be put back: the memory, and the exported globals.
//! Any other module gets a new instance for each run, with the same results.

use std::collections::BTreeMap;

use wasmi::Val;
use wasmparser::{BinaryReaderError, ExternalKind, FunctionBody, Operator, Parser, Payload};

use crate::{limits::MAX_REUSED_MEMORY_BYTES, machine::Machine};

/// The state of an instance that has not run.
pub(crate) struct Snapshot {
    memory: Vec<u8>,
    globals: Vec<(String, Val)>,
}

impl Snapshot {
    /// `None` if instances of this module cannot be reset.
    pub fn take(module: &[u8], unused: &Machine) -> Option<Self> {
        let Machine { store, instance, memory, .. } = unused;
        let globals = mutable_globals(module).ok()??.into_iter().map(|name| {
            let value = instance.get_global(store, name)?.get(store);
            // A reference belongs to one store, so it could not be put back in another.
            value.ty().is_num().then(|| (name.to_owned(), value))
        });
        let memory = Some(memory.data(store)).filter(|memory| memory.len() <= MAX_REUSED_MEMORY_BYTES)?;
        Some(Self { memory: memory.to_vec(), globals: globals.collect::<Option<_>>()? })
    }

    /// `None` if the instance's memory has grown, since it cannot shrink.
    pub fn restore(&self, mut machine: Machine) -> Option<Machine> {
        let Machine { store, instance, memory, .. } = &mut machine;
        Some(memory.data_mut(&mut *store))
            .filter(|memory| memory.len() == self.memory.len())?
            .copy_from_slice(&self.memory);
        for (name, value) in &self.globals {
            instance.get_global(&*store, name)?.set(&mut *store, value.clone()).ok()?;
        }
        Some(machine)
    }
}

/// The export names of the mutable globals, or `None` if the module can change anything else but its memory.
/// No global is imported, so a global's index is its position in the section.
fn mutable_globals(module: &[u8]) -> Result<Option<Vec<&str>>, BinaryReaderError> {
    let mut mutable = Vec::new();
    let mut names = BTreeMap::new();
    for payload in Parser::new(0).parse_all(module) {
        match payload? {
            Payload::GlobalSection(globals) => {
                for (index, global) in (0..).zip(globals) {
                    mutable.extend(global?.ty.mutable.then_some(index));
                }
            }
            Payload::ExportSection(exports) => {
                for export in exports {
                    let export = export?;
                    names
                        .extend((export.kind == ExternalKind::Global).then_some((export.index, export.name)));
                }
            }
            Payload::CodeSectionEntry(body) if changes_tables_or_segments(&body)? => return Ok(None),
            _ => {}
        }
    }
    Ok(mutable.iter().map(|index| names.get(index).copied()).collect())
}

fn changes_tables_or_segments(body: &FunctionBody<'_>) -> Result<bool, BinaryReaderError> {
    use Operator::{DataDrop, ElemDrop, TableCopy, TableFill, TableGrow, TableInit, TableSet};
    for operator in body.get_operators_reader()? {
        if let TableSet { .. }
        | TableGrow { .. }
        | TableFill { .. }
        | TableCopy { .. }
        | TableInit { .. }
        | ElemDrop { .. }
        | DataDrop { .. } = operator?
        {
            return Ok(true);
        }
    }
    Ok(false)
}
