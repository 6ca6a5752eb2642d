//! A node's part in a market: it helps to make keys, opens sealed bids, reports its order of a tie, and retries a
//! settlement that the bank has refused.

use std::time::Duration;

use futures::future::select;
use orderless_market::{Duty, KeyDuty, Pile};
use serde_json::json;

use crate::{
    desk::{Desk, Subject},
    error::{Error, Result},
    keying,
};

/// The least time between two steps.
const BUSY_PAUSE: Duration = Duration::from_millis(20);
/// How soon it looks again though the ledger has not changed, since some steps wait for a time.
const MOST_PAUSE: Duration = Duration::from_secs(1);
/// A key that is made only waits to be erased.
const HOLDING_PAUSE: Duration = Duration::from_secs(1);
/// After a failure the pause doubles between these, since each attempt may leave a refused call on the chain.
const FIRST_RETRY: Duration = Duration::from_millis(250);
const LAST_RETRY: Duration = Duration::from_secs(60);

enum Next {
    Done,
    After(Duration),
}

/// Runs until its key or its lot needs this node no more.
pub(crate) async fn serve(desk: Desk) {
    let mut retry = FIRST_RETRY;
    let mut reported = String::new();
    loop {
        let height = desk.height();
        let step = match desk.subject {
            Subject::Key(_) => keep_key(&desk).await,
            _ => serve_lot(&desk).await,
        };
        let pause = match step {
            Ok(Next::Done) => return,
            Ok(Next::After(pause)) => {
                retry = FIRST_RETRY;
                pause
            }
            Err(error) => {
                desk.report(&error, &mut reported);
                let most = if matches!(desk.subject, Subject::Key(_)) { MOST_PAUSE } else { LAST_RETRY };
                let pause = retry;
                retry = most.min(2 * retry);
                pause
            }
        };
        desk.env.sleep(pause).await;
        select(desk.node.grown(&desk.ledger, height), desk.env.sleep(MOST_PAUSE)).await;
    }
}

async fn keep_key(desk: &Desk) -> Result<Next> {
    let duty: KeyDuty = desk.query("key_duty", json!({})).await?;
    if duty.is_spent {
        desk.with_vault(|vault, name| Ok(vault.erase(name)?)).await?;
        return Ok(Next::Done);
    }
    let Some(record) = duty.keying else { return Ok(Next::After(HOLDING_PAUSE)) };
    if duty.holders.is_empty() {
        keying::step(desk, &record, duty.is_overdue).await?;
        return Ok(Next::After(BUSY_PAUSE));
    }
    // An operator should hear of a lost share while there is still time.
    if duty.holders.contains(&desk.node.org()) {
        desk.with_vault(|vault, name| vault.load(name)?.map(drop).ok_or(Error::NoShare)).await?;
    }
    Ok(Next::After(HOLDING_PAUSE))
}

async fn serve_lot(desk: &Desk) -> Result<Next> {
    let Duty { is_over, tie, pile, settle } = desk.query("duty", json!({})).await?;
    if is_over {
        return Ok(Next::Done);
    }
    if let Some(bidders) = tie {
        desk.call("report_tie", json!({"bidders": bidders})).await?;
    } else if let Some(pile) = pile {
        match open(desk, pile).await {
            Err(Error::NoShare) if settle => desk.call("settle", json!({})).await?,
            result => result?,
        }
    } else if settle {
        desk.call("settle", json!({})).await?;
    }
    Ok(Next::After(BUSY_PAUSE))
}

/// Its own node has sealed these bids, so they are the only ones of this lot that it ever opens.
async fn open(desk: &Desk, pile: Pile) -> Result<()> {
    let key_desk = Desk { subject: Subject::Key(pile.key), ..desk.clone() };
    let duty: KeyDuty = key_desk.query("key_duty", json!({})).await?;
    let Some(record) = duty.keying else { return Ok(()) };
    let share = keying::share(&key_desk, &record).await?;
    let after = pile.after.clone();
    let part = desk.compute(move || pile.decrypt(&share)).await??;
    desk.call("open_bids", json!({"after": after, "part": part})).await
}
