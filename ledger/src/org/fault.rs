//! What stops an organisation.

use crate::{
    format::{encoding::NetworkId, versions::Format},
    store::StoreError,
    types::config::{Epoch, OrgId},
};

/// Why an organisation cannot go on. No request causes one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Fault {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("an earlier write failed, so nothing more is written until the store is opened again")]
    Halted,
    #[error("the network has moved to {0}, and this release speaks up to {latest}; upgrade Orderless", latest = Format::LATEST)]
    UnspokenFormat(Format),
    #[error("the data belongs to {org} of network {network}; point this node at its own data folder")]
    OtherOwner { network: NetworkId, org: OrgId },
    #[error("the network file gives {0} none of the node keys that it has; check its key file")]
    NoKey(OrgId),
    #[error("the network file amends epoch {0} otherwise than the lane did; use a member's network file")]
    RivalAmendment(Epoch),
    #[error("cannot load a contract that the network uses: {0}")]
    Contract(String),
}
