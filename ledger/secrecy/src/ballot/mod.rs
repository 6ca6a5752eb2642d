//! Encrypted ballots: making, auditing and checking them.
//!
//! A ballot's bytes are, for each question, its ciphertexts and then its proofs, in the order of Belenios's JSON, and
//! last the signature. They do not hold the credential, which travels beside them.

mod audit;
mod check;
mod credential;
mod json;
mod make;
mod prove;
mod randomness;
mod statement;
#[cfg(test)]
mod tests;

pub use audit::Audit;
pub use check::Ballot;
pub(crate) use check::check_knowledge;
pub use credential::Credential;
pub use json::{ballot_from_json, ballot_json};
pub use make::Prepared;
pub(crate) use statement::raw_encryption;
