//! A trustee's part in making a key. `record` is the contract's record of that.

use orderless_ledger::Blob;
use orderless_secrecy::{Keying, Secrets, Share, Step};
use serde_json::json;

use crate::{
    desk::Desk,
    error::{Error, Result},
    vault::Held,
};

/// Sends what the present step asks for, and has the others go on if it has waited too long.
pub(crate) async fn step(desk: &Desk, record: &[u8], is_overdue: bool) -> Result<()> {
    let sent = send_message(desk, record).await;
    if is_overdue && !matches!(sent, Ok(true)) {
        desk.call("hurry", json!({})).await?;
    }
    sent.map(drop)
}

/// Returns whether there was one to send.
async fn send_message(desk: &Desk, record: &[u8]) -> Result<bool> {
    let keying = Keying::from_checked_bytes(record)?;
    let org = desk.node.org();
    let mut rng = desk.rng();
    // The share follows from the seed, which is synced before anything is sent.
    let message = desk.with_vault(move |vault, name| {
        let held = match vault.load(name)? {
            Some(held) => held,
            None if keying.step() != Step::Join => return Ok(None),
            None => {
                let held = Held { secrets: Secrets::new(&mut rng), opened: None };
                vault.save(name, &held)?;
                held
            }
        };
        Ok(held.secrets.message(&keying, &org)?)
    });
    let Some(message) = message.await? else { return Ok(false) };
    desk.call("make_key", json!({"message": Blob(message)})).await?;
    Ok(true)
}

/// This trustee's share of the finished key.
pub(crate) async fn share(desk: &Desk, record: &[u8]) -> Result<Share> {
    let keying = Keying::from_checked_bytes(record)?;
    let org = desk.node.org();
    desk.with_vault(move |vault, name| {
        let held = vault.load(name)?.ok_or(Error::NoShare)?;
        held.secrets.share(&keying, &org).map_err(|_| Error::NoShare)
    })
    .await
}
