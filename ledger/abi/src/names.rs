//! Names of clients, organisations and ledgers.

use std::{fmt, str::FromStr, sync::Arc};

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::layout::deserialize_named;

/// Long enough for an e-mail address, short enough to be part of a key in the store.
const MAX_CLIENT_NAME_BYTES: usize = 128;
/// Organisations and ledgers name folders and appear in URLs.
const MAX_NAME_BYTES: usize = 48;

/// What follows the `@` when a ledger is the caller, as in `tickets@ledger`. No new member can take this name.
pub const LEDGERS_ORG: &str = "ledger";

/// The name under which an organisation's node makes calls of its own, as in `@node@org1`.
const NODE_NAME: &str = "@node";

/// Why a name cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NameError {
    /// The name of an organisation or ledger.
    #[error(
        "{0:?} is not a valid name: use 1 to {MAX_NAME_BYTES} lower-case letters, digits, - or _, \
         starting with a letter"
    )]
    Name(String),
    /// The part of a client's id before the organisation.
    #[error(
        "{0:?} is not a valid client name: use 1 to {MAX_CLIENT_NAME_BYTES} bytes, with no control \
         characters and no space at either end"
    )]
    Client(String),
    /// A client's id without an organisation.
    #[error("{0:?} names no organisation: write a client as name@org, such as \"{0}@org1\"")]
    NoOrganisation(String),
}

/// Checks the name of an organisation or a ledger.
pub fn check_name(name: &str) -> Result<(), NameError> {
    let allowed = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"-_".contains(&byte);
    let starts_well = name.starts_with(|first: char| first.is_ascii_lowercase());
    if starts_well && name.len() <= MAX_NAME_BYTES && name.bytes().all(allowed) {
        Ok(())
    } else {
        Err(NameError::Name(name.into()))
    }
}

/// Whether text has no control character, and no space at either end.
///
/// That decides what is valid, so the characters are listed here and do not come from the build's Unicode.
pub fn is_plain(text: &str) -> bool {
    let is_control = |character: char| matches!(u32::from(character), 0..=0x1f | 0x7f..=0x9f);
    let is_space = |character: char| {
        matches!(
            u32::from(character),
            0x20 | 0xa0 | 0x1680 | 0x2000..=0x200a | 0x2028 | 0x2029 | 0x202f | 0x205f | 0x3000
        )
    };
    !text.starts_with(is_space) && !text.ends_with(is_space) && !text.contains(is_control)
}

/// A client, written `name@org`. It stays the same when the client's key or certificate is renewed.
///
/// The name is any text, and may itself hold `@`: the organisation is what follows the last one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(transparent)]
pub struct ClientId(Arc<str>);

impl ClientId {
    /// Joins a client's name and its organisation's.
    pub fn new(name: &str, org: &str) -> Result<Self, NameError> {
        check_name(org)?;
        format!("{name}@{org}").parse()
    }

    /// The id under which a ledger calls other ledgers.
    pub fn of_ledger(ledger: &str) -> Result<Self, NameError> {
        check_name(ledger)?;
        Self::new(ledger, LEDGERS_ORG)
    }

    /// The id under which an organisation's node calls. From format 2 on only its node key can certify it.
    pub fn of_node(org: &str) -> Result<Self, NameError> {
        Self::new(NODE_NAME, org)
    }

    /// Whether it is the id of an organisation's node.
    pub fn is_node(&self) -> bool {
        self.name() == NODE_NAME
    }

    /// The part before the organisation.
    pub fn name(&self) -> &str {
        self.0.rsplit_once('@').map_or("", |(name, _)| name)
    }

    /// The name of the organisation that certifies this client.
    pub fn org(&self) -> &str {
        self.0.rsplit_once('@').map_or("", |(_, org)| org)
    }

    /// The whole id.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for ClientId {
    type Err = NameError;

    fn from_str(id: &str) -> Result<Self, NameError> {
        // With a dot after its last `@` it is an e-mail address, which is a name alone.
        let parts = id.rsplit_once('@').filter(|(_, org)| !org.contains('.'));
        let (name, org) = parts.ok_or_else(|| NameError::NoOrganisation(id.into()))?;
        check_name(org)?;
        let fits = (1..=MAX_CLIENT_NAME_BYTES).contains(&name.len());
        if !fits || !is_plain(name) {
            return Err(NameError::Client(name.into()));
        }
        Ok(Self(id.into()))
    }
}

impl<'de> Deserialize<'de> for ClientId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = if deserializer.is_human_readable() {
            String::deserialize(deserializer)?
        } else {
            deserialize_named(deserializer, "orderless::ClientId")?
        };
        text.parse().map_err(de::Error::custom)
    }
}

impl fmt::Display for ClientId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

impl fmt::Debug for ClientId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, formatter)
    }
}
