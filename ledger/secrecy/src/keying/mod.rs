//! Trustees make one key of which each holds a share, and which a threshold of them can use.
//!
//! This is Pedersen's protocol (Eurocrypt 1991), with its round of commitments, and with the signatures that Belenios
//! publishes. A [`Keying`] is the public record of one attempt, and makes every public check. A trustee's [`Secrets`]
//! say what it sends next. The caller supplies an agreed order, and vouches for who sent each message.
//!
//! 1. Each trustee joins with fresh keys, until the caller closes the joining and sets the threshold.
//! 2. Each commits to the hash of its coefficient commitments.
//! 3. Each reveals them, with a share encrypted to every trustee.
//! 4. Each confirms its verification key, or complains of a dealer by disclosing its decryption key.
//!
//! A complaint ends the attempt and shows who lied. The caller starts another attempt without the liar, as it does
//! without a trustee that stays silent.

mod checks;
mod envelope;
mod export;
mod messages;
mod record;
mod roster;
mod secrets;
mod signature;
mod storage;
#[cfg(test)]
pub(crate) mod tests;
mod trustees;

pub use record::{Keying, Step};
pub use secrets::Secrets;
pub use trustees::{MOST_TRUSTEES, Share, Trustees};
