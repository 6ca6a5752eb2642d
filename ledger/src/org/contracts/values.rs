//! Reading and writing a contract's stored values, each in the layout of the contract that reads it.

use orderless_abi::{Blob, HostReply, MAX_PAGE, Value, layout::path_of_agreed_key};

use super::{
    sandbox::Sandbox,
    stop::{Stop, within},
};
use crate::{
    format::limits::{MAX_AGREED_KEY_BYTES, REPLY_BYTES},
    store::{
        history::History,
        reading::Records,
        tables::{AGREED, AGREED_VERSIONS, REGISTER_VERSIONS},
    },
};

/// A contract that has no migrations, as every one of the first release, gets the reply alone.
fn with_unmigrated(reply: HostReply, unmigrated: Vec<u32>) -> HostReply {
    if unmigrated.iter().all(|count| *count == 0) {
        return reply;
    }
    HostReply::Unmigrated(reply.into(), unmigrated)
}

impl Sandbox<'_> {
    pub(super) fn get(&mut self, key: &[u8]) -> Result<HostReply, Stop> {
        let archived = self.store.archived_map_at(self.ledger(), key)?;
        let stored = AGREED.with(self.ledger()).with(key);
        let mut value = self.read_from(archived.as_deref(), |store| store.load(&stored))?;
        let unmigrated = self.convert_agreed(value.iter_mut().map(|value| (key, value)))?;
        Ok(with_unmigrated(HostReply::Bytes(value), unmigrated))
    }

    /// Large values end a page early.
    pub(super) fn range(
        &mut self,
        prefix: &[u8],
        after: Option<Blob>,
        limit: u32,
    ) -> Result<HostReply, Stop> {
        let limit = limit.min(MAX_PAGE) as usize;
        let mut range = AGREED.with(self.ledger()).starting_with(prefix);
        if let Some(after) = after {
            range = range.after(AGREED.with(self.ledger()).with(&after));
        }
        let mut pairs = Vec::new();
        let mut size = 0;
        if limit > 0 {
            let archived = self.archived_scope_of_range(prefix)?;
            self.read_from(archived.as_deref(), |store| {
                store.each(&range, |(key,), value| {
                    size += value.len();
                    pairs.push((key, value));
                    pairs.len() < limit && size < REPLY_BYTES
                })
            })?;
        }
        let unmigrated = self.convert_agreed(pairs.iter_mut().map(|(key, value)| (&**key, value)))?;
        Ok(with_unmigrated(HostReply::Pairs(pairs), unmigrated))
    }

    pub(super) fn put(&mut self, key: &[u8], value: Option<Blob>) -> Result<(), Stop> {
        within(key.len(), MAX_AGREED_KEY_BYTES, "bytes in a key")?;
        self.check_writable(key)?;
        self.count_written(key.len() + value.as_ref().map_or(0, |value| value.len()))?;
        if self.frame.program.is_upgraded() {
            let key = AGREED_VERSIONS.with(self.ledger()).with(key);
            match value {
                Some(_) => self.store.put(key, &self.frame.program.ledger.contract_version),
                None => self.store.delete(key),
            }
        }
        let key = AGREED.with(self.ledger()).with(key);
        match value {
            Some(value) => self.store.put(key, &value),
            None => self.store.delete(key),
        }
        Ok(())
    }

    /// Converts each value under its key, and says how many migrations each still needs.
    fn convert_agreed<'v>(
        &mut self,
        pairs: impl Iterator<Item = (&'v [u8], &'v mut Blob)>,
    ) -> Result<Vec<u32>, Stop> {
        let mut unmigrated = Vec::new();
        if self.frame.program.may_meet_other_layouts() {
            for (key, value) in pairs {
                let version = self.store.load(&AGREED_VERSIONS.with(self.ledger()).with(key))?;
                let path = path_of_agreed_key(key).unwrap_or_default();
                unmigrated.push(self.frame.program.convert(path, version, value, self.meter)?);
            }
        }
        Ok(unmigrated)
    }

    /// The reply that gives a register's values.
    pub(super) fn register_values(
        &mut self,
        path: &[Blob],
        mut values: Vec<Value>,
    ) -> Result<HostReply, Stop> {
        let mut unmigrated = Vec::new();
        if self.frame.program.may_meet_other_layouts() {
            for Value { version: id, bytes, .. } in &mut values {
                let version = self.store.load(&REGISTER_VERSIONS.with(self.ledger()).with(id))?;
                let path = path.iter().map(|segment| &**segment);
                unmigrated.push(self.frame.program.convert(path, version, bytes, self.meter)?);
            }
        }
        Ok(with_unmigrated(HostReply::Values(values), unmigrated))
    }
}
