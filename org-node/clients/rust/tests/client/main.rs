//! The client against organisations on real sockets.

mod access;
mod arguments;
mod calls;
mod clocks;
mod faults;
mod home;
mod lane;
mod ledgers;
mod liars;
mod names;
mod proofs;
mod reading;
mod time;
mod world;

use orderless_client::{Client, Cursor, Home, Identity, ledger::*};

/// It only has to compile: servers need these futures to move between threads.
#[expect(dead_code)]
fn futures_are_send(client: Client, home: Home, who: Identity, change: Amendment, cursor: Cursor) {
    tokio::spawn(async move {
        let (id, name, json) = (Hash::default(), who.client(), Json::default);
        drop((client.refresh().await, client.schema("").await, client.function("", "").await));
        drop((client.query(name, "", "", json()).await, client.query_agreed(name, "", "", json()).await));
        drop(client.query_after(&[id], name, "", "", json()).await);
        drop(client.query_org("", name, "", "", json()).await);
        drop((client.lookup("", id).await, client.proof("", id).await, client.wait_certain("", id).await));
        drop((client.result_certificate("", "", &[id]).await, client.status(true).await));
        drop((client.explore("", "", 0, 0, true).await, client.forks("").await));
        drop((client.earliest("").await, client.events("", cursor).await));
        drop((
            client.amend(&who, &change, Blob::default()).await,
            client.ask("", &wire::Request::Forks).await,
        ));
        home.remember(&client)
    });
}
