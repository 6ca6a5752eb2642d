//! A wallet that several machines use at once. Gateways keep one in their database.

use orderless_ledger::{ClientId, Credential, Timestamp};

/// Why a shared wallet cannot be used just now.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct SharedWalletError(pub String);

/// The highest clock of one client, or with none of the machines.
pub type UsedClock = (Option<ClientId>, Timestamp);

/// What [`crate::Home::sharing`] keeps its identities and clocks in. Its methods block.
pub trait SharedWallet: Send + Sync {
    /// All, in the order of their enrolment.
    fn clients(&self) -> Result<Vec<ClientId>, SharedWalletError>;

    /// The organisations of its clients.
    fn orgs(&self) -> Result<Vec<String>, SharedWalletError>;

    /// The clients whose ids fold to this.
    fn clients_like(&self, folded: &str) -> Result<Vec<ClientId>, SharedWalletError>;

    /// Those of the clients that it does not have.
    fn lacking(&self, clients: &[ClientId]) -> Result<Vec<ClientId>, SharedWalletError>;

    /// A client's key and certificate.
    fn find(&self, client: &ClientId) -> Result<Option<Credential>, SharedWalletError>;

    /// Adds clients, and returns those that it had already. They stay as they were.
    fn add(&self, credentials: &[Credential]) -> Result<Vec<ClientId>, SharedWalletError>;

    /// Adds clients, in place of any that it has.
    fn replace(&self, credentials: &[Credential]) -> Result<(), SharedWalletError>;

    /// The clocks that calls have used.
    fn clocks(&self) -> Result<Vec<UsedClock>, SharedWalletError>;

    /// Raises them.
    fn keep_clocks(&self, used: Vec<UsedClock>) -> Result<(), SharedWalletError>;

    /// A number below [`CLOCK_SLOTS`] that no other process has, if this one has any. It is the remainder of all the
    /// clocks that this one gives out, since equal calls at one clock would be one call.
    fn clock_slot(&self) -> Option<u64>;
}

/// A process with a slot has a clock for every 16 microseconds, which is more than it can sign.
pub const CLOCK_SLOTS: u64 = 16;
