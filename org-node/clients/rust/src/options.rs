//! How a client behaves, and what it has met.

use std::{collections::HashMap, time::Duration};

use orderless_ledger::OrgId;

/// How a [`crate::Client`] behaves. Later releases can add fields, so end it with the default.
///
/// ```
/// # use std::time::Duration;
/// let options = orderless_client::Options { timeout: Duration::from_secs(5), ..Default::default() };
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    /// How long one call or query may take, retries included. By default 30 s.
    pub timeout: Duration,
    /// Whether a call waits for 2f+1 receipts, which make any close certain to count it. It then also supersedes the
    /// certain calls that its client has made on other devices, whatever their clocks. Off by default.
    pub certain: bool,
    /// Whether to keep to the preferred organisations, and pass over those that were slow or lied. On by default;
    /// when off, each batch goes to organisations drawn at random.
    pub avoid: bool,
    /// Whether to wait out overload. On by default; when off, what is not yet signed fails with
    /// [`crate::Error::Busy`].
    pub retry_busy: bool,
    /// The organisations to ask first. Then come the session's own, and those after it in the network file.
    pub prefer: Vec<OrgId>,
    /// Proxies or tunnels to use in place of the addresses in the network file.
    pub addresses: HashMap<OrgId, String>,
    #[doc(hidden)]
    pub _more: (),
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(30),
            certain: false,
            avoid: true,
            retry_busy: true,
            prefer: Vec::new(),
            addresses: HashMap::new(),
            _more: (),
        }
    }
}

/// Counts since a client was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Requests sent. One carries many calls.
    pub requests: u64,
    /// Answers of 429.
    pub busy: u64,
    /// Times that an organisation failed, lied or was overtaken.
    pub faults: u64,
}
