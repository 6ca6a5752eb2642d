//! Turns away a client whose release cannot follow the network's format.
//!
//! Such a client cannot read the upgrade, so it would ask again until its time ran out, and name no cause.

use orderless_ledger::{Format, Network, wire::Request};
use orderless_link::FORMAT_PARAMETER;
use orderless_service::RequestError;

/// The newest format that a sender speaks, from the query of its URL. The first release sends none.
pub(super) fn newest_spoken(query: Option<&str>) -> Format {
    let pairs = query.unwrap_or_default().split('&').filter_map(|pair| pair.split_once('='));
    let mut values = pairs.filter(|(name, _)| *name == FORMAT_PARAMETER);
    let number = values.find_map(|(_, value)| value.parse().ok());
    number.map_or(Format::FIRST, Format)
}

/// Fails if the sender is still in an epoch before an upgrade that it does not speak.
pub(super) fn check(network: &Network, spoken: Format, request: &Request) -> Result<(), RequestError> {
    let current = network.current().format;
    if spoken >= current {
        return Ok(());
    }
    let is_before_upgrade = |epoch| network.config(epoch).is_some_and(|config| config.format < current);
    let is_outdated = match request {
        Request::Amendments { from } => is_before_upgrade(*from),
        Request::Endorse { proposals, .. } => {
            proposals.iter().any(|proposal| is_before_upgrade(proposal.epoch))
        }
        Request::Query { epoch, .. } => is_before_upgrade(*epoch),
        // These name no epoch, and their receipts would be of one that the sender cannot reach.
        Request::Order { .. } | Request::Explore { .. } => {
            network.config(0).is_some_and(|first| first.format < current)
        }
        _ => false,
    };
    if !is_outdated {
        return Ok(());
    }
    Err(RequestError::Denied(format!(
        "the network has moved to {current}, and your release of Orderless speaks up to {spoken}; upgrade it"
    )))
}
