//! Who the members are, and which clients and peers are let in.

pub(crate) mod admission;
pub(crate) mod certificates;
pub(crate) mod governance;
