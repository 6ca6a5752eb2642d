//! One election, from its keying until its secrets are erased.

use std::{sync::Arc, time::Duration};

use futures::future::select;
use orderless_elections::{
    Notice, Stage,
    secret::{Duties, Keys},
};
use serde_json::json;

use crate::{count::Count, desk::Desk, error::Result, keying, urn::Urn};

/// The least time between two steps while the trustees wait for each other, and while voters vote.
const BUSY_PAUSE: Duration = Duration::from_millis(20);
const VOTING_PAUSE: Duration = Duration::from_millis(250);
/// How soon it looks again though the ledger has not changed, since some steps wait for a time.
const MOST_PAUSE: Duration = Duration::from_secs(1);

#[derive(Default)]
enum Work {
    #[default]
    Keying,
    /// The key was made without this node.
    Nothing,
    Following(Box<Urn>),
    Counting(Box<Count>),
}

pub(crate) async fn serve(desk: Desk) {
    let mut work = Work::default();
    let mut reported = String::new();
    loop {
        let height = desk.height();
        let pause = match step(&desk, &mut work).await {
            Ok(Stage::Final | Stage::Cancelled) => return,
            Ok(Stage::Scheduled | Stage::Open) => VOTING_PAUSE,
            Ok(_) => BUSY_PAUSE,
            Err(error) => {
                desk.report(&error, &mut reported);
                VOTING_PAUSE
            }
        };
        desk.env.sleep(pause).await;
        select(desk.node.grown(&desk.ledger, height), desk.env.sleep(MOST_PAUSE)).await;
    }
}

async fn step(desk: &Desk, work: &mut Work) -> Result<Stage> {
    let duties: Duties = desk.query("duties", json!({})).await?;
    match duties.stage {
        Stage::Final | Stage::Cancelled => desk.with_vault(|vault, name| Ok(vault.erase(name)?)).await?,
        Stage::Keying => keying::step(desk, &duties.keying, duties.is_overdue).await?,
        _ if duties.is_overdue => desk.call("hurry", json!({})).await?,
        _ => hold_and_count(desk, &duties, work).await?,
    }
    Ok(duties.stage)
}

async fn hold_and_count(desk: &Desk, duties: &Duties, work: &mut Work) -> Result<()> {
    if let Work::Keying = work {
        let notice: Notice = desk.query("notice", json!({})).await?;
        let keys = Keys::of(&notice.terms.unwrap_or_default())?;
        let is_trustee = keys.holders().orgs.contains(&desk.node.org());
        *work = if is_trustee { Work::Following(Box::new(Urn::new(Arc::new(keys)))) } else { Work::Nothing };
        // An operator should hear of a lost share while there is still time.
        if is_trustee {
            keying::share(desk, &duties.keying).await?;
        }
    }
    if let Work::Following(urn) = work {
        if duties.counting.is_none() {
            return urn.follow(desk).await;
        }
        *work = Work::Counting(Box::new(Count::new(urn.close(desk).await?)));
    }
    match work {
        Work::Counting(count) => count.step(desk, duties).await,
        _ => Ok(()),
    }
}
