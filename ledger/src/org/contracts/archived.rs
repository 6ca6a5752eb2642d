//! Reading the state of archived scopes.
//!
//! Organisations prune when they choose, so what a function does must not depend on that. From the checkpoint that
//! archives a scope, all but queries are refused what may move, also where it is still held.

use orderless_abi::{FunctionKind, Refusal};

use super::{sandbox::Sandbox, stop::Stop};
use crate::{
    store::{StoreError, View, archive::read_scope, history::History},
    types::checkpoint::ARCHIVED,
};

impl Sandbox<'_> {
    fn refusal_of_archived(&self, scope: &str) -> Stop {
        let message =
            format!("{scope:?} of {} is archived, so calls can no longer use its state", self.ledger());
        Refusal::new(ARCHIVED, message).into()
    }

    /// Reads from the store, or from wherever the scope is if what is wanted is archived with it.
    pub(super) fn read_from<T>(
        &self,
        archived_with: Option<&str>,
        read: impl FnOnce(&dyn View) -> Result<T, StoreError>,
    ) -> Result<T, Stop> {
        let Some(scope) = archived_with else { return Ok(read(&self.store)?) };
        if self.frame.invocation.kind != FunctionKind::Query {
            return Err(self.refusal_of_archived(scope));
        }
        Ok(read_scope(&self.store, self.runner.contracts.archive(), (self.ledger(), scope), read)??)
    }

    /// Refuses to list the arrivals of a scope that was sealed before this organisation started from a checkpoint. It
    /// has the members and not their order, so the list would be empty.
    pub(super) fn check_arrivals(&self, scope: &str) -> Result<(), Stop> {
        if !self.store.is_settled_at_origin(self.ledger(), scope)? {
            return Ok(());
        }
        let message = format!(
            "{scope:?} of {} was sealed before this organisation started from a checkpoint, so it has no order of \
             arrival; ask another organisation",
            self.ledger()
        );
        Err(Refusal::new(ARCHIVED, message).into())
    }

    /// Refuses a write to an archived map.
    pub(super) fn check_writable(&self, key: &[u8]) -> Result<(), Stop> {
        match self.store.archived_map_at(self.ledger(), key)? {
            Some(scope) => Err(self.refusal_of_archived(&scope)),
            None => Ok(()),
        }
    }

    /// The archived scope that a range of agreed state lies in. One that only crosses such scopes is refused.
    pub(super) fn archived_scope_of_range(&self, prefix: &[u8]) -> Result<Option<String>, Stop> {
        if self.store.spans_archived_map(self.ledger(), prefix)? {
            return Err(Refusal::new(ARCHIVED, "a part of that range of agreed state is archived").into());
        }
        Ok(self.store.archived_map_at(self.ledger(), prefix)?)
    }
}
