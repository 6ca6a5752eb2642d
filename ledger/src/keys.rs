//! The layout of the store. A key is a table's byte followed by parts that keep their order as bytes.

use std::ops::Deref;

use orderless_abi::{Blob, Hash};

/// The first byte of a key. It is part of the format, and decides the key's [`crate::store::Family`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Table {
    /// Ledger, height: a `Block` of the own chain.
    Blocks = 0x01,
    /// Ledger, height: the `Bundle` of the transactions that first appear in that block.
    Bodies = 0x02,
    /// Ledger, height, index: the `Execution` behind an entry.
    Executions = 0x03,
    /// Ledger, scope, height: the scope's ids in that block, each with whether it is accepted.
    ScopeIds = 0x04,
    /// Ledger, organisation, height, hash: a `MirroredBlock`.
    Mirrors = 0x05,
    /// Era, height: the chunks of a block of the lane's log.
    Log = 0x06,
    /// Ledger, scope, page: a run of a final set's ids.
    FinalPages = 0x07,
    /// Ledger, scope: the first id and the root of each of those pages.
    FinalRoots = 0x08,
    /// Hash: a WebAssembly module.
    Modules = 0x09,
    /// Epoch: the `Amendment` of it.
    Amendments = 0x0a,

    /// Ledger, id: the `Location` of its latest entry.
    Index = 0x20,
    /// Id: a certificate and the key of its issuer.
    Certificates = 0x21,

    /// Whose store this is.
    Owner = 0x40,
    /// Ledger: the `Head` of the own chain.
    Heads = 0x41,
    /// Ledger, organisation: the `Cursor` on its chain.
    Cursors = 0x42,
    /// Organisation, incarnation, ledger: a `Fork`.
    Forks = 0x43,
    /// Ledger, organisation: the greatest height in its mirror.
    MirrorHeights = 0x44,

    /// The `Lane`.
    Lane = 0x50,
    /// Id: a call that is in the log and has not run.
    Waiting = 0x51,
    /// Ledger, key: a contract's agreed state.
    Agreed = 0x52,
    /// Ledger, scope: its status, unless it is open.
    Scopes = 0x53,
    /// Time, ledger, scope: a seal that lane time will start.
    Timers = 0x54,
    /// Client: the time up to which its certificates are revoked.
    Revoked = 0x55,
    /// Ledger, scope, id: a transaction that was attached to an ordered call.
    Attached = 0x56,
    /// Ledger, scope, and what `crdt` adds: the local view.
    LocalView = 0x57,
    /// The same for the agreed view of a scope that is not final.
    AgreedView = 0x58,
}

impl Table {
    pub(crate) fn key(self) -> Key {
        let mut bytes = Vec::with_capacity(64);
        bytes.push(self as u8);
        Key(bytes)
    }

    /// The prefix of one ledger's keys.
    pub(crate) fn of(self, ledger: &str) -> Key {
        self.key().part(ledger)
    }
}

/// A key or a prefix under construction.
#[derive(Clone, Debug)]
pub(crate) struct Key(Vec<u8>);

impl Key {
    /// Bytes of any length. A zero in them is followed by 255, and they end with 0 1, so no part is a prefix of
    /// another.
    pub(crate) fn part(mut self, bytes: impl AsRef<[u8]>) -> Self {
        for (index, run) in bytes.as_ref().split(|&byte| byte == 0).enumerate() {
            if index > 0 {
                self.0.extend([0, 255]);
            }
            self.0.extend_from_slice(run);
        }
        self.raw(&[0, 1])
    }

    /// The prefix of this path and all below it.
    pub(crate) fn under(self, path: &[Blob]) -> Self {
        path.iter().fold(self, |key, segment| key.part(&**segment))
    }

    /// This path alone. It sorts before all below it.
    pub(crate) fn at(self, path: &[Blob]) -> Self {
        self.under(path).raw(&[0, 0])
    }

    pub(crate) fn number(self, number: impl Into<u64>) -> Self {
        self.raw(&number.into().to_be_bytes())
    }

    pub(crate) fn hash(self, hash: &Hash) -> Self {
        self.raw(&hash.0)
    }

    /// Bytes of a fixed length, or the last of a key.
    pub(crate) fn raw(mut self, bytes: &[u8]) -> Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// A copy with room to grow.
    pub(crate) fn branch(&self) -> Self {
        Self(Vec::with_capacity(self.0.len() + 64)).raw(&self.0)
    }
}

/// Reads what [`Key::number`] wrote at the start of `bytes`.
pub(crate) fn number_at(bytes: &[u8]) -> u64 {
    bytes.first_chunk().copied().map_or(0, u64::from_be_bytes)
}

impl Deref for Key {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl From<Key> for Vec<u8> {
    fn from(key: Key) -> Self {
        key.0
    }
}
