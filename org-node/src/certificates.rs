//! The state of a client's certificate, in words.

use anyhow::{Result, bail};
use orderless_client::{Identity, Validity};
use orderless_ledger::Network;

/// Fails with the cure, if the organisations would refuse it for its age or its issuer.
pub fn check_valid(identity: &Identity, network: &Network) -> Result<()> {
    let client = identity.client();
    let state = match Validity::of(identity, network) {
        Validity::Valid => return Ok(()),
        Validity::Expired => "has expired",
        _ if network.current().member_named(client.org()).is_none() => {
            bail!("{client} belongs to an organisation that has been removed")
        }
        _ => "is from a former issuer key",
    };
    bail!("the certificate of {client} {state}; renew it with `orderless identity renew`")
}
