//! Ordered calls of one client that travel together, and still run in the order in which they were made.

use futures::future::join_all;
use orderless_ledger::{
    CallBody, Format, Json, Refusal, Timestamp, TxId, encode, limits::MAX_CALL_BYTES, wire::Query,
};

use crate::{
    Client, Committed, Error, Identity, Prepared,
    attachments::{Attacher, gather_all},
    client::{check_size, conclude_ordered},
    limits::ORDERED_WINDOW,
    prepared::{Signed, check_network},
    queue::Reply,
    rounds::order,
};

/// The calls that have been signed so far.
#[derive(Default)]
struct Sequence {
    last: Option<TxId>,
    /// The queries whose transactions they carry, each with its ledger.
    gathered: Vec<(String, Query)>,
}

impl Client {
    /// So many calls go in one request, which is what keeps them in order on their way.
    pub const IN_ORDER: usize = ORDERED_WINDOW / 2;

    /// Signs calls of an ordered function, each with its clock, so that none can run before the one ahead of it.
    ///
    /// A call that is refused here is left out, and the next follows the one before it. It needs format 2.
    pub async fn prepare_in_order(
        &self,
        identity: &Identity,
        ledger: &str,
        function: &str,
        calls: Vec<(Timestamp, Json)>,
    ) -> Result<Vec<Result<Prepared, Refusal>>, Error> {
        if self.network().current().format == Format::FIRST
            && self.refresh().await?.current().format == Format::FIRST
        {
            let message =
                "calls that follow each other need format 2; upgrade the network, or make them one by one";
            return Err(Error::refused("unsupported", message));
        }
        let mut sequence = Sequence::default();
        let mut prepared = Vec::with_capacity(calls.len());
        for (clock, arguments) in calls {
            let signing = async {
                let (body, attachers) =
                    self.draft_ordered(identity, clock, ledger, function, arguments).await?;
                self.sign_next(&mut sequence, identity, body, attachers).await
            };
            prepared.push(match signing.await {
                Ok(call) => Ok(call),
                Err(Error::Refused(refusal)) => Err(refusal),
                Err(error) => return Err(error),
            });
        }
        Ok(prepared)
    }

    async fn sign_next(
        &self,
        sequence: &mut Sequence,
        identity: &Identity,
        mut body: CallBody,
        mut attachers: Vec<Attacher>,
    ) -> Result<Prepared, Error> {
        let name = |attacher: &Attacher| (attacher.context.ledger.name.clone(), attacher.query.clone());
        attachers.retain(|attacher| !sequence.gathered.contains(&name(attacher)));
        let names: Vec<_> = attachers.iter().map(name).collect();
        body.attachments = gather_all(attachers).await?;
        if let Some(last) = sequence.last {
            body = body.following(last);
        }
        let call = body.sign(&self.shared.id, &identity.credential().secret);
        check_size("call", encode(&call).len(), MAX_CALL_BYTES)?;
        let prepared = Prepared::ordered(self.shared.id, call);
        sequence.last = Some(prepared.id());
        sequence.gathered.extend(names);
        Ok(prepared)
    }

    /// Submits ordered calls of one ledger together, and gives each one's result. Send up to [`Self::IN_ORDER`] at a time.
    ///
    /// If a call from [`Self::prepare_in_order`] overtakes the one ahead of it all the same, it and all behind it are
    /// refused as `out_of_sequence`, with nothing done. Prepare those again.
    pub async fn submit_in_order(&self, calls: &[Prepared]) -> Result<Vec<Result<Committed, Error>>, Error> {
        let Some(first) = calls.first() else { return Ok(Vec::new()) };
        let context = &self.shared.context(first.ledger()).await?;
        let mut jobs = Vec::with_capacity(calls.len());
        let mut results = Vec::with_capacity(calls.len());
        for prepared in calls {
            check_network(&self.shared.id, prepared.network())?;
            let Signed::Ordered { id, call, .. } = &prepared.0 else {
                let message = format!("{} is not an ordered call, so none was sent", prepared.id());
                return Err(Error::refused(Refusal::BAD_ARGUMENTS, message));
            };
            let bytes = encode(call).len();
            check_size("call", bytes, MAX_CALL_BYTES)?;
            let (reply, attested) = Reply::channel();
            jobs.push(order::Job { id: *id, call: call.clone(), bytes, reply });
            results.push(async move { conclude_ordered(context, *id, call.clone(), attested.await?).await });
        }
        self.queues(context).orders.push_all(context, jobs);
        Ok(join_all(results).await)
    }
}
