//! The way to the network from a node's host, which may have no wallet and no key but the node's.

use std::time::Duration;

use anyhow::{Result, anyhow};
use orderless_client::{Client, Error, Identity, Options};
use orderless_ledger::{ClientId, Credential, Network};
use orderless_link::files::read_key;
use orderless_node::{ISSUER_KEY_FILE, NodeConfig, node_keys, read_network};

use crate::context::{Context, member_named};

/// The name of an identity that is made for one command, and how long it lasts.
const VISITOR: &str = "restore";
const VISITOR_VALIDITY: Duration = Duration::from_secs(24 * 60 * 60);

/// A client that has learnt the latest epoch, and the identity that the organisations let in.
pub async fn connect(context: &Context, config: &NodeConfig, options: Options) -> Result<(Client, Identity)> {
    let network = read_network(&config.network)?;
    let mut denial = None;
    for identity in identities(context, config, &network)? {
        let client = Client::new(network.clone(), &identity, options.clone());
        match client.refresh().await {
            Ok(_) => return Ok((client, identity)),
            Err(Error::Denied(cause)) => denial = denial.or(Some(cause)),
            Err(error) => return Err(error.into()),
        }
    }
    Err(anyhow!(
        "the organisations let in no key in {}{}. It takes the node's present key, {ISSUER_KEY_FILE}, or a wallet in \
         --dir; for a node key that is lost, see `orderless admin keygen --help`",
        config.folder.display(),
        denial.map(|cause| format!(" ({cause})")).unwrap_or_default()
    ))
}

/// One from the issuer key, the node's own under each of its keys, and the wallet's, as far as those are here.
fn identities(context: &Context, config: &NodeConfig, network: &Network) -> Result<Vec<Identity>> {
    let mut identities = Vec::new();
    if let Ok(issuer) = read_key(&config.folder.join(ISSUER_KEY_FILE)) {
        let client = ClientId::new(VISITOR, &config.org)?;
        identities.push(Identity::enrol(network.id(), &issuer, client, VISITOR_VALIDITY));
    }
    let member = member_named(network.current(), &config.org)?;
    for key in node_keys(&config.folder).unwrap_or_default().into_iter().rev() {
        identities.push(Identity::new(network.id(), Credential::of_node(network.id(), member, key)?));
    }
    let home = context.home().ok().filter(|home| home.network().id() == network.id());
    identities.extend(home.and_then(|home| home.session().ok()));
    Ok(identities)
}
