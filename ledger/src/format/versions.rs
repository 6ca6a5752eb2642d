//! The format of a network, which decides its rules and its built-in contracts.
//!
//! Each epoch has one format, and its history is replayed under that one for good. Messages, chunks, session proofs
//! and stores have versions of their own, each beside its code.

use serde::{Deserialize, Serialize};

/// The rules and built-in contracts of an epoch, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Format(pub u8);

impl Format {
    /// That of the first release.
    pub const FIRST: Self = Self(1);
    /// That of a new network.
    pub const LATEST: Self = Self(2);

    /// The format that an upgrade leads to.
    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    /// The format with this number, if this release speaks it.
    pub(crate) fn spoken(number: u64) -> Option<Self> {
        let format = Self(number.try_into().ok()?);
        FormatRange::SPOKEN.contains(format).then_some(format)
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "format {}", self.0)
    }
}

/// The formats in which a release can run a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FormatRange {
    /// The first of them.
    pub oldest: Format,
    /// The last of them.
    pub newest: Format,
}

impl FormatRange {
    /// Those of this release.
    pub const SPOKEN: Self = Self { oldest: Format::FIRST, newest: Format::LATEST };

    /// Whether this is one of them.
    pub fn contains(self, format: Format) -> bool {
        (self.oldest..=self.newest).contains(&format)
    }
}

impl std::fmt::Display for FormatRange {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.oldest == self.newest {
            return write!(formatter, "only {}", self.oldest);
        }
        write!(formatter, "formats {} to {}", self.oldest.0, self.newest.0)
    }
}

/// The `format` field of a JSON file. It is read first, since a newer file may have any other fields.
pub(crate) fn format_of(text: &str) -> Result<u64, serde_json::Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u64,
    }
    serde_json::from_str::<Versioned>(text).map(|file| file.format)
}
