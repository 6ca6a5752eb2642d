//! The proof of identity that goes with every request.

use std::sync::Arc;

use orderless_abi::{Hash, Timestamp};
use serde::{Deserialize, Serialize};

use super::{config::OrgId, format1::is_peer_token, identity::Certificate};
use crate::format::{
    crypto::{SecretKey, Signature},
    encoding::{Malformed, NetworkId, Purpose, decode, encode},
    versions::FormatRange,
};

/// The first byte of a client's token.
const CLIENT_TOKEN_VERSION: u8 = 1;
/// The first byte of a node's token. Later releases keep this form, so that nodes can change binaries one by one.
const PEER_TOKEN_VERSION: u8 = 2;

/// Who sends a request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sender {
    /// An enrolled client. Its requests may carry other clients' proposals.
    Client(Arc<Certificate>),
    /// A member's node, with the formats that its release speaks.
    Peer(OrgId, FormatRange),
}

/// A proof of identity for one organisation, good for a limited time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Session {
    /// Whose key signs.
    pub sender: Sender,
    /// The only organisation that accepts it, so that it cannot pass the proof on.
    pub audience: OrgId,
    /// At most [`crate::limits::MAX_SESSION`] ahead.
    pub expires: Timestamp,
    /// By the client's key or the member's node key.
    pub signature: Signature,
}

impl Session {
    /// Signs a proof.
    pub fn open(
        network: &NetworkId,
        sender: Sender,
        key: &SecretKey,
        audience: OrgId,
        expires: Timestamp,
    ) -> Self {
        let mut session = Self { sender, audience, expires, signature: Signature([0; 64]) };
        session.signature = key.sign(&session.digest(network));
        session
    }

    pub(crate) fn digest(&self, network: &NetworkId) -> Hash {
        Purpose::Session.hash(network, &(&self.sender, self.audience, self.expires))
    }

    /// The text that follows `Orderless ` in an `Authorization` header.
    pub fn to_token(&self) -> String {
        hex::encode(encode(&(self.token_version(), self)))
    }

    /// Reads a token, without checking the proof.
    pub fn from_token(token: &str) -> Result<Self, Malformed> {
        let malformed = |cause: &str| Malformed::new("session proof", cause);
        let bytes = hex::decode(token).map_err(|cause| malformed(&cause.to_string()))?;
        if is_peer_token(&bytes) {
            return Err(malformed("your node speaks only format 1; upgrade Orderless on it"));
        }
        let Some((&version @ (CLIENT_TOKEN_VERSION | PEER_TOKEN_VERSION), rest)) = bytes.split_first() else {
            return Err(malformed("this release does not read its version"));
        };
        let session: Self = decode("session proof", rest)?;
        if version != session.token_version() {
            return Err(malformed("its version does not fit its sender"));
        }
        Ok(session)
    }

    fn token_version(&self) -> u8 {
        match self.sender {
            Sender::Client(_) => CLIENT_TOKEN_VERSION,
            Sender::Peer(..) => PEER_TOKEN_VERSION,
        }
    }
}
