//! The state of the links between machines, which the storm changes.

use std::collections::BTreeSet;

use crate::plan::Weather;

/// A host's place in the cluster's list, or a client's number from [`FIRST_CLIENT`] on.
pub type Address = usize;

pub const FIRST_CLIENT: Address = 32;

#[derive(Default)]
pub struct Links {
    pub weather: Weather,
    /// Nothing passes from the first to the second. The other direction may be open.
    pub cut: BTreeSet<(Address, Address)>,
    /// Decides who talks to which of two twins.
    pub twin_sides: u64,
}
