//! What the simulator needs in order to run the client. It is no stable interface.

use std::sync::Arc;

use orderless_ledger::{Network, OrderedCall, Transaction};
use orderless_link::environment::Environment;

use crate::{Client, Identity, Options, Prepared, prepared::Signed};

/// Like [`Client::new`], on a machine of the caller's choice.
pub fn client(env: Environment, network: Arc<Network>, session: &Identity, options: Options) -> Client {
    Client::on(env, network, session, options, Arc::default())
}

/// The transaction of a coordination-free call.
pub fn transaction(prepared: &Prepared) -> Option<&Transaction> {
    match &prepared.0 {
        Signed::Transaction(endorsed) => Some(&endorsed.transaction),
        Signed::Ordered { .. } => None,
    }
}

/// The signed call of the ordered lane.
pub fn ordered_call(prepared: &Prepared) -> Option<&Arc<OrderedCall>> {
    match &prepared.0 {
        Signed::Transaction(_) => None,
        Signed::Ordered { call, .. } => Some(call),
    }
}

/// An ordered call that was put together by hand, ready to be submitted.
pub fn prepared(client: &Client, call: OrderedCall) -> Prepared {
    Prepared::ordered(client.shared.id, call)
}
