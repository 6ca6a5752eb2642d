//! A write that is worked out while others go on, as a block of the lane is.
//!
//! Its changes to the state must be of keys that commits leave alone: the agreed state, and the views of scopes that
//! are closed. What it adds to the chains is only listed, and is appended once it has its turn. The outcome is as if
//! the commits in between had come before it.

use super::{batch::Batch, pieces::write_ahead};
use crate::org::fault::Fault;

impl<'a> Batch<'a> {
    /// Waits for a draft's turn, and appends what it has listed. Any other batch has its turn already.
    pub(crate) fn take_turn(self) -> Result<Self, Fault> {
        if !self.is_draft() {
            return Ok(self);
        }
        let retired_epochs = self.retired_epochs;
        let (own, mut changes, additions) = self.into_draft();
        write_ahead(own, &mut changes)?;
        let mut batch = Self::begin(own)?;
        batch.retired_epochs = retired_epochs;
        batch.store.extend(changes);
        for addition in additions {
            batch.add(addition)?;
        }
        Ok(batch)
    }
}
