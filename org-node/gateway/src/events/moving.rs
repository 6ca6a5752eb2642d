//! Copies the logs of events from a file to a database, with the same ids.

use orderless_ledger::Hash;
use serde_json::json;

use super::{file, sql};
use crate::{
    GatewayError,
    store::{Postgres, Store, bytea, copier},
};

/// Returns the number of events.
pub(super) fn copy(store: &Store, database: &Postgres) -> Result<usize, GatewayError> {
    let mut logs = copier!(database, "event_logs");
    store.each(file::BOUNDS, |ledger, (base, last)| {
        Ok(logs.add(json!({"ledger": ledger, "base": base, "last": last, "version": 0}))?)
    })?;
    logs.finish()?;

    let mut told = copier!(database, "told");
    let mut add = |ledger: &str, tx: [u8; 32], addressee: &str, counts: bool| {
        Ok(told.add(json!({"ledger": ledger, "tx": bytea(tx), "addressee": addressee, "counts": counts}))?)
    };
    store.each(file::COUNTED, |(ledger, tx), counts| add(ledger, tx, "", counts))?;
    store.each(file::ADDRESSED, |(ledger, tx, addressee), counts| add(ledger, tx, addressee, counts))?;
    told.finish()?;

    let mut owed = copier!(database, "owed_prices");
    store.each(file::OWED, |(ledger, tx), debt| {
        let sealed = bytea(sql::seal_debt(database, Hash(tx), &file::debt(debt)));
        Ok(owed.add(json!({"ledger": ledger, "tx": bytea(tx), "sealed": sealed}))?)
    })?;
    owed.finish()?;

    let mut cursors = copier!(database, "cursors");
    let mut add = |(ledger, org, incarnation): (&str, u16, u32),
                   reader: &str,
                   (height, hash): (u64, [u8; 32])| {
        let hash = bytea(hash);
        Ok(cursors.add(json!({
            "ledger": ledger, "org": org, "incarnation": incarnation, "reader": reader, "height": height, "hash": hash,
        }))?)
    };
    store.each(file::COMMON, |chain, block| add(chain, "", block))?;
    store.each(file::OWN, |(chain, reader), block| add(chain, reader, block))?;
    cursors.finish()?;

    let mut events = copier!(database, "events");
    store.each(file::EVENTS, |(ledger, id), lines| {
        let sealed = bytea(sql::seal_event(database, ledger, id, lines));
        Ok(events.add(json!({"ledger": ledger, "id": id, "sealed": sealed}))?)
    })?;
    Ok(events.finish()?)
}
