//! What the lane needs of its machine: consensus engines, the folders in which they keep their votes, and keys.

use std::sync::Arc;

use orderless_engine::{EngineError, Started, Transport};
use orderless_ledger::{Committee, SecretKey};

/// The lane calls these on its own thread, so they may block.
pub trait LaneHost {
    /// Starts an era's engine. Only for the current era may it make a new folder.
    fn start_engine(
        &self,
        committee: Committee,
        secret: SecretKey,
        is_current: bool,
        transport: Arc<dyn Transport>,
    ) -> Result<Started, EngineError>;

    /// The eras for which an engine has a folder.
    fn eras(&self) -> Vec<u32>;

    /// Removes the folder of an era that is over.
    fn remove_era(&self, era: u32);

    /// The node keys that have come since the last call. It is called often, so it must be cheap if there are none.
    fn new_keys(&self) -> Vec<SecretKey>;

    /// A block of the log has just been executed.
    fn executed(&self) {}
}
