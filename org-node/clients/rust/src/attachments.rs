//! What an ordered call carries. If there is more than fits, calls that only attach go ahead of it.

use std::{collections::HashSet, sync::Arc};

use orderless_ledger::{Bundle, CallBody, Json, encode, wire::Query};

use crate::{
    Error, Identity,
    queue::{Queue, Reply},
    rounds::{attach, order},
    shared::Context,
};

pub(crate) struct Attacher<'a> {
    pub context: &'a Context,
    pub searches: &'a Queue<attach::Job>,
    pub orders: &'a Queue<order::Job>,
    pub identity: &'a Identity,
}

impl Attacher<'_> {
    /// The last of the transactions that the query lists, once all before them are in the agreed view.
    pub async fn gather(&self, call: &CallBody, query: Query) -> Result<Bundle, Error> {
        let mut carried = HashSet::new();
        let mut version = 0;
        loop {
            let (reply, packed) = Reply::channel();
            self.searches.push(self.context, attach::Job { query: query.clone(), version, reply });
            let packed = packed.await.map_err(|error| unsent(carried.len(), error))?;
            // A query that goes on listing what has been carried would never end.
            if packed.is_last || packed.ids.iter().all(|id| carried.contains(id)) {
                return Ok(packed.bundle);
            }
            let done = carried.len();
            version = self.carry(call, packed.bundle).await.map_err(|error| match error {
                // Only the fate of the call that went ahead is open.
                Error::Unknown { cause, .. } => unavailable(done, &cause),
                error => unsent(done, error),
            })?;
            carried.extend(packed.ids);
        }
    }

    /// Returns the version of the agreed state that has them. Its result is of no account: an epoch of format 1
    /// refuses the function, and attaches them all the same.
    async fn carry(&self, call: &CallBody, attachments: Bundle) -> Result<u64, Error> {
        let network = &self.context.shared.id;
        let credential = self.identity.credential();
        let empty = CallBody::new(credential, call.clock, &call.ledger, CallBody::ATTACH, Json::default());
        let body = CallBody { attachments, ..empty };
        let id = body.id(network);
        let call = Arc::new(body.sign(network, &credential.secret));
        let (reply, attested) = Reply::channel();
        self.orders.push(self.context, order::Job { id, bytes: encode(&call).len(), call, reply });
        Ok(attested.await?.outcome.version)
    }
}

fn unsent(carried: usize, error: Error) -> Error {
    match error {
        Error::Unavailable(cause) if carried > 0 => unavailable(carried, &cause),
        error => error,
    }
}

fn unavailable(carried: usize, cause: &str) -> Error {
    Error::Unavailable(format!(
        "the call was not sent, since only {carried} of the transactions that it needs could be attached in time; \
         call again, which goes on from there. The last step ended so: {cause}"
    ))
}
