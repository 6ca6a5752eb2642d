//! What every signed, sent or stored thing is made of: the encoding, hashes, signatures, limits and versions.

mod batch_equation;
pub(crate) mod crypto;
pub(crate) mod encoding;
pub mod limits;
pub(crate) mod merkle;
pub(crate) mod versions;
