//! How far each organisation's chain has been taken in.
//!
//! Up to the common cursor the log has every event. A reader from whom a private ledger has hidden one goes on with a
//! cursor of its own, so whoever may read more starts again from the common one and misses nothing.

use orderless_ledger::{BlockId, ClientId, OrgId};

/// One incarnation of one organisation, as one client reads it.
#[derive(Clone)]
pub(crate) struct Source {
    pub org: OrgId,
    pub incarnation: u32,
    pub reader: ClientId,
}

/// Those of one source.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Cursors {
    /// The last block up to which nothing was hidden.
    pub common: BlockId,
    /// The last block that the reader has read, beyond that.
    pub own: BlockId,
}

impl Cursors {
    /// Where the reader goes on.
    pub fn start(&self, may_audit: bool) -> BlockId {
        if may_audit || self.common.height >= self.own.height { self.common } else { self.own }
    }

    /// The reader has taken in the blocks after a height.
    pub fn advance(&mut self, after: u64, end: BlockId, has_hidden: bool) {
        if has_hidden || self.common.height < after {
            self.own = end;
        } else if self.common.height < end.height {
            self.common = end;
        }
    }
}
