//! The client, and its calls.

use std::{
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex},
};

use futures::future::try_join_all;
use orderless_ledger::{
    CallBody, ClientId, Json, Network, OrderedCall, Refusal, Timestamp, TxId,
    abi::{AttachQuery, FunctionKind, FunctionSchema, Schema},
    encode,
    limits::{MAX_BODY_BYTES, MAX_CALL_BYTES},
    spelling::tidy,
};
use orderless_link::environment::Environment;

use crate::{
    Committed, Error, Identity, Options, Prepared, Statistics,
    attachments::{Attacher, gather_all, query_for, unusable_query},
    clocks::Clocks,
    committed::{Executed, Recorded},
    lock,
    names::{Names, WalletSearch},
    prepared::{Signed, check_network},
    queue::Reply,
    receipts::Attested,
    rounds::{
        Queues, commit,
        endorse::{self, Then},
        order,
        stamp::Stamp,
    },
    salt::add_salt,
    shared::{Context, Shared},
};

/// A connection to each organisation of a network. Clones share them, and the concurrent calls of all clones
/// and all identities travel together. It needs a tokio runtime.
#[derive(Clone)]
pub struct Client {
    pub(crate) shared: Arc<Shared>,
    /// By ledger.
    queues: Arc<Mutex<HashMap<String, Arc<Queues>>>>,
    certain: bool,
    pub(crate) wallet: Option<WalletSearch>,
}

/// What a caller asks for.
struct Invocation {
    identity: Identity,
    stamp: Stamp,
    ledger: String,
    function: String,
    arguments: Json,
}

impl Invocation {
    fn new(identity: &Identity, stamp: Stamp, ledger: &str, function: &str, arguments: Json) -> Self {
        Self {
            identity: identity.clone(),
            stamp,
            ledger: ledger.into(),
            function: function.into(),
            arguments,
        }
    }

    fn job(self, then: Then) -> endorse::Job {
        let Self { identity, stamp, function, arguments, .. } = self;
        endorse::Job { identity, stamp, function, arguments, then }
    }
}

enum Lane {
    CoordinationFree,
    /// With the queries that list its attachments.
    Ordered(Vec<AttachQuery>),
}

impl Client {
    /// A client that authenticates as `session`, and may carry the calls of any identity. Nothing is dialled yet.
    ///
    /// What it may read of a private ledger is what `session` may; see [`Self::acting_as`].
    pub fn new(network: impl Into<Arc<Network>>, session: &Identity, options: Options) -> Self {
        Self::on(Environment::system(), network.into(), session, options, Arc::default())
    }

    pub(crate) fn on(
        env: Environment,
        network: Arc<Network>,
        session: &Identity,
        options: Options,
        clocks: Arc<Clocks>,
    ) -> Self {
        let certain = options.certain;
        Self {
            shared: Arc::new(Shared::new(env, network, session, options, clocks)),
            queues: Arc::default(),
            certain,
            wallet: None,
        }
    }

    /// A client over the same connections that authenticates as another identity. A private ledger answers queries
    /// and look-ups only in the name of the session. Calls switch by themselves.
    pub fn acting_as(&self, session: &Identity) -> Self {
        Self { shared: Arc::new(self.shared.acting_as(session)), queues: Arc::default(), ..self.clone() }
    }

    /// Has this client and its clones go on under a new certificate for the name that they authenticate as.
    pub fn renew_session(&self, renewed: &Identity) -> Result<(), Error> {
        let own = self.shared.session.client();
        if renewed.client() != own {
            let message = format!("the session is that of {own}, not of {}", renewed.client());
            return Err(Error::refused(Refusal::BAD_CERTIFICATE, message));
        }
        self.shared.renew_session(renewed);
        Ok(())
    }

    /// The client that may follow an identity's calls on a ledger to their end: this one, unless the ledger is private
    /// and its session no auditor.
    fn carrier_for(&self, identity: &Identity, ledger: &str) -> Self {
        let may_carry = self.network().current().may_audit(ledger, self.shared.session.client());
        if may_carry { self.clone() } else { self.reader_for(identity, ledger) }
    }

    /// The client that may ask a ledger's queries in an identity's name: this one, unless the ledger is private.
    pub fn reader_for(&self, identity: &Identity, ledger: &str) -> Self {
        let is_session = identity.certificate_id() == self.shared.session.certificate_id();
        if is_session || !self.network().current().is_private(ledger) {
            return self.clone();
        }
        self.acting_as(identity)
    }

    /// Finds a call's lane, and the client and context in which it may be made.
    async fn route(&self, mut invocation: Invocation) -> Result<(Self, Context, Lane, Invocation), Error> {
        let context = self.shared.context(&invocation.ledger).await?;
        let lane = lane(&context, &invocation).await?;
        let Invocation { identity, stamp, ledger, function, arguments } = &mut invocation;
        let reader = self.reader_for(identity, ledger);
        let reading = Context { shared: reader.shared.clone(), ..context };
        let names = reader.names(&reading, identity.client());
        *arguments = names.respell(function, std::mem::take(arguments)).await?;
        if self.network().current().is_private(ledger) {
            add_salt(arguments, &identity.credential().secret, stamp.clock);
        }
        let carrier = match lane {
            Lane::CoordinationFree => self.carrier_for(identity, ledger),
            // Its attachments are found by a query.
            Lane::Ordered(_) => reader,
        };
        let context = Context { shared: carrier.shared.clone(), ..reading };
        Ok((carrier, context, lane, invocation))
    }

    pub(crate) fn queues(&self, context: &Context) -> Arc<Queues> {
        let mut all = lock(&self.queues);
        match all.get(&context.ledger.name) {
            Some(queues) => queues.clone(),
            None => all.entry(context.ledger.name.clone()).or_default().clone(),
        }
    }

    /// What gathers the transactions of one query, as the query's own ledger requires.
    async fn attacher(
        &self,
        context: &Context,
        identity: &Identity,
        call: &CallBody,
        AttachQuery { ledger, function }: AttachQuery,
    ) -> Result<Attacher, Error> {
        let ledger = ledger.as_deref().unwrap_or(&call.ledger);
        let explain = |error| unusable_query(call, ledger, &function, error);
        let found = self.shared.context_until(ledger, context.deadline).await.map_err(explain)?;
        let reader = self.reader_for(identity, ledger);
        let context = Context { shared: reader.shared.clone(), ..found };
        let query = query_for(&context, call, &function).await.map_err(explain)?;
        let queues = reader.queues(&context);
        Ok(Attacher { context, queues, identity: identity.clone(), clock: call.clock, query })
    }

    async fn attachers(
        &self,
        context: &Context,
        identity: &Identity,
        call: &CallBody,
        queries: Vec<AttachQuery>,
    ) -> Result<Vec<Attacher>, Error> {
        let mut attachers = Vec::new();
        for query in queries {
            attachers.push(self.attacher(context, identity, call, query).await?);
        }
        Ok(attachers)
    }

    /// An ordered call that is not signed yet, with what gathers its attachments.
    pub(crate) async fn draft_ordered(
        &self,
        identity: &Identity,
        clock: Timestamp,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> Result<(CallBody, Vec<Attacher>), Error> {
        let invocation = Invocation::new(identity, Stamp::at(clock), ledger, function, arguments);
        let (client, context, lane, invocation) = self.route(invocation).await?;
        let Lane::Ordered(attach) = lane else {
            let message = format!("{function} is not an ordered function");
            return Err(Error::refused(Refusal::UNKNOWN_FUNCTION, message));
        };
        let body = CallBody::new(identity.credential(), clock, ledger, function, invocation.arguments);
        let attachers = client.attachers(&context, identity, &body, attach).await?;
        Ok((body, attachers))
    }

    pub(crate) fn names<'a>(&'a self, context: &'a Context, asker: &'a ClientId) -> Names<'a> {
        Names { context, wallet: self.wallet.as_ref(), asker }
    }

    /// The client that `name@org` means: one of that name in the wallet or the network, whatever its spelling, or else
    /// the name's tidy form. Calls and queries do this for their arguments.
    pub async fn resolve(&self, asker: &ClientId, id: &str) -> Result<ClientId, Error> {
        // Any ledger answers for the whole network.
        let mut spelling = tidy(id);
        if let Some(ledger) = self.network().current().ledgers.first() {
            let context = self.shared.context(&ledger.name).await?;
            let mut spellings = self.names(&context, asker).spellings([id.to_owned()].into()).await?;
            spelling = spellings.remove(id).unwrap_or(spelling);
        }
        spelling
            .parse::<ClientId>()
            .map_err(|cause| Error::refused(Refusal::BAD_ARGUMENTS, cause.to_string()))
    }

    /// Looks at whom a call to the built-in bank would pay, and changes nothing. It refuses a client of no organisation,
    /// and gives a warning for one that is not in the wallet, has made no call and holds no money.
    pub async fn check_payee(
        &self,
        asker: &ClientId,
        ledger: &str,
        function: &str,
        arguments: &Json,
    ) -> Result<Option<String>, Error> {
        let context = self.shared.context(ledger).await?;
        let names = self.names(&context, asker);
        if !names.is_bank() {
            return Ok(None);
        }
        Box::pin(names.check_payee(function, arguments)).await
    }

    /// A clone with another [`Options::certain`].
    pub fn with_certain(&self, certain: bool) -> Self {
        Self { certain, ..self.clone() }
    }

    /// The network, up to the latest epoch that this client has met.
    pub fn network(&self) -> Arc<Network> {
        self.shared.network()
    }

    /// Asks the organisations for later epochs. Calls do so by themselves when they meet one.
    pub async fn refresh(&self) -> Result<Arc<Network>, Error> {
        self.shared.refresh(self.shared.deadline()).await.map(|()| self.network())
    }

    /// What it has met so far.
    pub fn statistics(&self) -> Statistics {
        *lock(&self.shared.statistics)
    }

    /// The schema of a ledger's contract, in the latest epoch that this client has met.
    pub async fn schema(&self, ledger: &str) -> Result<Arc<Schema>, Error> {
        self.shared.context(ledger).await?.schema().await
    }

    /// One function's schema, or a refusal that lists them all.
    pub async fn function(&self, ledger: &str, name: &str) -> Result<FunctionSchema, Error> {
        self.shared.context(ledger).await?.function(name, Clone::clone).await
    }

    /// Calls a function of either lane. A close returns when the result is final.
    ///
    /// The call takes its turn now, so of two calls by one identity the later supersedes the earlier, in whatever order
    /// they are awaited. Dropping the future does not take the call back.
    pub fn call(
        &self,
        identity: &Identity,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> impl Future<Output = Result<Committed, Error>> + Send + use<> {
        let client = self.clone();
        let invocation = Invocation::new(identity, self.stamp(identity, ledger), ledger, function, arguments);
        async move {
            let (client, context, lane, invocation) = client.route(invocation).await?;
            let queues = client.queues(&context);
            if let Lane::Ordered(attach) = lane {
                // Boxed, so that the many coordination-free calls stay small.
                return Box::pin(async {
                    queues.orders.admit(&context)?;
                    let signed = sign_ordered(&client, &context, invocation, attach).await?;
                    client.send(&context, signed).await
                })
                .await;
            }
            queues.calls.admit(&context)?;
            let (reply, committed) = Reply::channel();
            queues.calls.push(&context, invocation.job(Then::Commit { certain: client.certain, reply }));
            committed.await.inspect_err(|error| heed_clock(&context, error))
        }
    }

    /// The first half of [`Self::call`]: nothing can count until it is submitted.
    pub fn prepare(
        &self,
        identity: &Identity,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> impl Future<Output = Result<Prepared, Error>> + Send + use<> {
        self.sign(Invocation::new(identity, self.stamp(identity, ledger), ledger, function, arguments))
    }

    /// Like [`Self::prepare`], with a clock of the caller's choice. Equal calls at one clock are one call.
    pub fn prepare_at(
        &self,
        identity: &Identity,
        clock: Timestamp,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> impl Future<Output = Result<Prepared, Error>> + Send + use<> {
        self.sign(Invocation::new(identity, Stamp::at(clock), ledger, function, arguments))
    }

    fn stamp(&self, identity: &Identity, ledger: &str) -> Stamp {
        Stamp::in_turn(self.shared.clocks.take_turn(
            &self.shared.env,
            ledger,
            identity.client(),
            self.certain,
        ))
    }

    fn sign(&self, invocation: Invocation) -> impl Future<Output = Result<Prepared, Error>> + Send + use<> {
        let client = self.clone();
        async move {
            let (client, context, lane, invocation) = client.route(invocation).await?;
            let queues = client.queues(&context);
            if let Lane::Ordered(attach) = lane {
                return Box::pin(sign_ordered(&client, &context, invocation, attach)).await;
            }
            queues.preparations.admit(&context)?;
            let (reply, prepared) = Reply::channel();
            queues.preparations.push(&context, invocation.job(Then::Return(reply)));
            prepared.await.inspect_err(|error| heed_clock(&context, error))
        }
    }

    /// The second half of [`Self::call`]. It may be repeated, by any client of the network and in any later epoch.
    pub fn submit(
        &self,
        prepared: &Prepared,
    ) -> impl Future<Output = Result<Committed, Error>> + Send + use<> {
        let client = self.clone();
        let prepared = prepared.clone();
        async move {
            check_network(&client.shared.id, prepared.network())?;
            client.send(&client.shared.context(prepared.ledger()).await?, prepared).await
        }
    }

    /// Like [`Self::submit`], for a call of this identity. Only so can a private ledger tell that it came too late.
    pub async fn submit_for(&self, identity: &Identity, prepared: &Prepared) -> Result<Committed, Error> {
        let carrier = self.carrier_for(identity, prepared.ledger());
        let result = carrier.submit(prepared).await;
        let is_in_doubt =
            matches!(result, Err(Error::Unknown { .. })) && !Arc::ptr_eq(&carrier.shared, &self.shared);
        // The identity may have been revoked since it signed, and anyone may send what is signed.
        if is_in_doubt && matches!(Box::pin(carrier.check_session()).await, Err(Error::Denied(_))) {
            return self.submit(prepared).await;
        }
        result
    }

    pub(crate) async fn send(&self, context: &Context, prepared: Prepared) -> Result<Committed, Error> {
        let queues = self.queues(context);
        match prepared.0 {
            Signed::Transaction(endorsed) => {
                let (reply, committed) = Reply::channel();
                queues.commits.push(context, commit::Job { endorsed, certain: self.certain, reply });
                committed.await
            }
            Signed::Ordered { id, call, .. } => Box::pin(run_ordered(context, &queues, id, call)).await,
        }
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Client(of network {:?})", self.shared.id)
    }
}

/// A clock that was once far too fast must not spoil all later calls.
fn heed_clock(context: &Context, error: &Error) {
    if error.code() == Refusal::BAD_CLOCK {
        context.env().forget_fast_ticks();
    }
}

/// What is too large fails here, so that it cannot take the rest of a batch with it.
pub(crate) fn check_size(what: &str, bytes: usize, limit: usize) -> Result<(), Error> {
    if bytes <= limit {
        return Ok(());
    }
    Err(Error::refused(Refusal::TOO_LARGE, format!("the {what} has {bytes} bytes, and the limit is {limit}")))
}

async fn lane(context: &Context, invocation: &Invocation) -> Result<Lane, Error> {
    let describe = |function: &FunctionSchema| (function.kind, function.attach_queries().collect());
    match context.function(&invocation.function, describe).await? {
        (FunctionKind::Ordered, attach) => {
            check_size("call", invocation.arguments.0.len(), MAX_CALL_BYTES).map(|()| Lane::Ordered(attach))
        }
        (FunctionKind::Call, _) => {
            check_size("call", invocation.arguments.0.len(), MAX_BODY_BYTES).map(|()| Lane::CoordinationFree)
        }
        _ => Err(Error::refused(
            Refusal::UNKNOWN_FUNCTION,
            format!("{} is a query, not a call", invocation.function),
        )),
    }
}

async fn sign_ordered(
    client: &Client,
    context: &Context,
    invocation: Invocation,
    attach: Vec<AttachQuery>,
) -> Result<Prepared, Error> {
    let Invocation { identity, stamp, ledger, function, arguments } = invocation;
    let mut body = CallBody::new(identity.credential(), stamp.into_tick(), &ledger, &function, arguments);
    body.attachments = gather_all(client.attachers(context, &identity, &body, attach).await?).await?;
    Ok(Prepared::ordered(context.shared.id, body.sign(&context.shared.id, &identity.credential().secret)))
}

async fn run_ordered(
    context: &Context,
    queues: &Queues,
    id: TxId,
    call: Arc<OrderedCall>,
) -> Result<Committed, Error> {
    let bytes = encode(&call).len();
    check_size("call", bytes, MAX_CALL_BYTES)?;
    let (reply, attested) = Reply::channel();
    queues.orders.push(context, order::Job { id, call: call.clone(), bytes, reply });
    conclude_ordered(context, id, call, attested.await?).await
}

/// What an ordered call has come to, once the scopes that it has closed are final.
pub(crate) async fn conclude_ordered(
    context: &Context,
    id: TxId,
    call: Arc<OrderedCall>,
    attested: Attested,
) -> Result<Committed, Error> {
    let result = attested.outcome.result.clone()?;
    let seals = try_join_all(attested.outcome.sealing.iter().map(|scope| context.seal(scope, true))).await;
    let seals = seals.map_err(|error| Error::Unknown {
        id,
        cause: format!("the close has run, but its result is not final yet: {error}"),
    })?;
    let call = Recorded::Ordered(Arc::new(Executed { id, call, result, attested, seals }));
    Ok(Committed { network: context.shared.network(), call })
}
