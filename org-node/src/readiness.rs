//! What each node says of its own fitness, for `orderless status`. It says so even when it gives no status.

use std::{collections::BTreeMap, time::Duration};

use futures::future::join_all;
use orderless_ledger::Member;
use orderless_link::{Caller, Connection, Readiness};

use crate::context::Link;

/// The answer takes no work, and `status` has already waited once for a node that hangs.
const TIMEOUT: Duration = Duration::from_secs(5);

/// By organisation, for those that answer.
pub type Answers = BTreeMap<String, Readiness>;

pub async fn ask_all(link: &Link) -> Answers {
    let network = link.client.network();
    let ask = async |member: &Member| {
        let connection = Connection::new(member, Caller::client(network.id(), link.session.credential()));
        Some((member.name.clone(), connection.readiness(TIMEOUT).await.ok()?))
    };
    join_all(network.current().members.iter().map(ask)).await.into_iter().flatten().collect()
}

/// A line for each node that has trouble.
pub fn warnings(answers: &Answers) -> String {
    let lines = answers.iter().filter_map(|(name, Readiness { is_ready, trouble })| {
        let state = if *is_ready { "is ready, but" } else { "is not ready:" };
        Some(format!("\nWarning: {name} {state} {}", trouble.as_ref()?))
    });
    lines.collect()
}
