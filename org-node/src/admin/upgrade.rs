//! The steps of an upgrade, and the check before one is proposed or submitted: every node must be able to follow it.
//!
//! A node of the first release would record the upgrade as a refused call, and later releases would replay that
//! history otherwise. A node of any other release would stop until it got a newer one.

use anyhow::Result;
use futures::future::join_all;
use orderless_client::{Client, Error};
use orderless_ledger::{Access, Change, ClientId, Config, ContractSource, Format, ReadPolicy, Refusal};
use orderless_saleroom::is_market;

use crate::{context::ADMIN, formats::spoken_by};

/// The built-in ledgers that format 1 lacks.
const NEW_LEDGERS: &[&str] = &[orderless_office::LEDGER, orderless_market::LEDGER];

/// The next change that brings a network up to this release: its format, each ledger that it lacks, and then the
/// market's privacy.
pub fn next_step(config: &Config) -> Option<Change> {
    if config.format < Format::LATEST {
        return Some(Change::UpgradeFormat { format: config.format.next() });
    }
    missing_ledger(config).or_else(|| market_privacy(config))
}

fn missing_ledger(config: &Config) -> Option<Change> {
    let name = NEW_LEDGERS.iter().find(|name| config.ledger(name).is_err())?;
    Some(Change::CreateLedger {
        name: name.to_string(),
        quorum: config.usual_quorum(),
        allow_weak_quorum: false,
        contract: ContractSource::Builtin(name.to_string()),
        owner: ClientId::new(ADMIN, &config.members[0].name).ok()?,
    })
}

/// An access that governance has set stands, even an open one.
fn market_privacy(config: &Config) -> Option<Change> {
    let ledger = orderless_market::LEDGER;
    let is_unset = is_market(config, ledger) && config.access_to(ledger).is_none();
    is_unset.then(|| Change::SetAccess(Access { read: ReadPolicy::Private, ..Access::open(ledger) }))
}

/// Fails if the change is an upgrade, and some member's node is not known to speak its format.
pub async fn check_nodes(client: &Client, change: &Change) -> Result<()> {
    let &Change::UpgradeFormat { format } = change else { return Ok(()) };
    let network = client.network();
    let checks = network.current().members.iter().map(|member| obstacle(client, &member.name, format));
    let obstacles: Vec<String> = join_all(checks).await.into_iter().flatten().collect();
    if obstacles.is_empty() {
        return Ok(());
    }
    let message = format!(
        "the network cannot move to {format} yet, and nothing has changed: {}. Start every node on a release that \
         speaks {format}, then try again",
        obstacles.join("; ")
    );
    Err(Error::Refused(Refusal::new("nodes_not_ready", message)).into())
}

async fn obstacle(client: &Client, org: &str, format: Format) -> Option<String> {
    match spoken_by(client, org).await {
        Ok(spoken) if spoken.contains(format) => None,
        Ok(spoken) => Some(format!("{org} runs a release that speaks {spoken}")),
        Err(error) => Some(format!("{org} does not answer ({error})")),
    }
}
