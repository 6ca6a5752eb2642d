//! The check before an upgrade is proposed or submitted: every node must be able to follow it.
//!
//! A node of the first release would record the upgrade as a refused call, and later releases would replay that
//! history otherwise. A node of any other release would stop until it got a newer one.

use anyhow::{Result, ensure};
use futures::future::join_all;
use orderless_client::Client;
use orderless_ledger::{
    Change, Format,
    wire::{Request, Response},
};

/// Fails if the change is an upgrade, and some member's node is not known to speak its format.
pub async fn check_nodes(client: &Client, change: &Change) -> Result<()> {
    let &Change::UpgradeFormat { format } = change else { return Ok(()) };
    let network = client.network();
    let checks = network.current().members.iter().map(|member| obstacle(client, &member.name, format));
    let obstacles: Vec<String> = join_all(checks).await.into_iter().flatten().collect();
    ensure!(
        obstacles.is_empty(),
        "the network cannot move to {format} yet, and nothing has changed: {}. Every node must be running a \
         release that speaks it; remove an organisation that is gone for good",
        obstacles.join("; ")
    );
    Ok(())
}

async fn obstacle(client: &Client, org: &str, format: Format) -> Option<String> {
    let cause = match client.ask(org, &Request::Formats).await {
        Ok(Response::Formats(spoken)) if spoken.contains(format) => return None,
        Ok(Response::Formats(spoken)) => format!("runs a release that speaks up to {}", spoken.newest),
        // The first release does not know the question.
        _ => match client.ask(org, &Request::Status { digests: false }).await {
            Ok(_) => format!("runs a release that speaks only {}", Format::FIRST),
            Err(error) => format!("does not answer ({error})"),
        },
    };
    Some(format!("{org} {cause}"))
}
