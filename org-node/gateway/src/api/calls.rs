//! Calls and queries of any contract.

use axum::{
    extract::{FromRequest, Request},
    http::{HeaderMap, HeaderValue},
    response::{IntoResponse, Response},
};
use orderless_client::{Arguments, Client, Committed, Error, Identity, Prepared};
use orderless_ledger::{
    Json, Proof, Receipt, Refusal, TxId, VerifiedReceipt,
    abi::{FunctionKind, FunctionSchema},
};
use orderless_saleroom::Saleroom;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize, de::IgnoredAny};
use serde_json::value::RawValue;

use crate::{
    Shared,
    answer::{Answer, owned, raw},
    callers::Caller,
    extract::{Body, Path, Query, header_text},
    idempotency::Attempt,
    limits::{MAX_AFTER, MAX_IDEMPOTENCY_KEY_BYTES},
    openapi::shapes,
    problem::Problem,
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CallOptions {
    /// Also answer with the receipt file; for a close, the result certificate.
    #[serde(default)]
    proof: bool,
    /// Wait until so many organisations hold the call that any close is certain to count it.
    #[serde(default)]
    certain: bool,
}

/// A call that has been committed.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Called {
    /// Its id.
    #[schemars(with = "String")]
    tx: TxId,
    /// What the function returned; for a close, the final result.
    result: Box<RawValue>,
    /// From as many organisations as prove it.
    #[schemars(with = "Vec<shapes::Receipt>")]
    receipts: Vec<Receipt>,
    /// If it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<shapes::Proof>")]
    proof: Option<Proof>,
    /// Says so if the bank has paid a name that was never seen, a close has ended with no result, or rivals
    /// can read a bid or a lock.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

impl Called {
    async fn of(client: &Client, committed: &Committed, options: &CallOptions) -> Self {
        Self {
            tx: committed.id(),
            result: owned(committed.result()),
            receipts: committed.receipts().iter().map(VerifiedReceipt::to_receipt).collect(),
            proof: if options.proof {
                Some(Box::pin(proof_of(client, committed.proof())).await)
            } else {
                None
            },
            warnings: committed.failed_seals(),
        }
    }

    /// Waits for what a call to a market has begun. A lot's certificate takes the place of the call's own proof.
    async fn in_market(
        saleroom: Saleroom<'_>,
        (function, arguments): (&str, &Json),
        committed: &Committed,
        options: &CallOptions,
    ) -> Result<Self, Problem> {
        if !options.certain {
            saleroom.let_spread(committed).await;
        }
        let conclusion = saleroom.conclude(function, arguments, committed).await?;
        let proof = options.proof.then(|| conclusion.certificate.unwrap_or_else(|| committed.proof()));
        let mut called =
            Self::of(saleroom.client, committed, &CallOptions { proof: false, ..*options }).await;
        called.result = owned(&conclusion.result);
        called.warnings.extend(conclusion.warnings);
        if let Some(proof) = proof {
            called.proof = Some(proof_of(saleroom.client, proof).await);
        }
        Ok(called)
    }
}

pub(crate) async fn call(
    caller: Caller,
    Path((ledger, function)): Path<(String, String)>,
    request: Request,
) -> Result<Response, Problem> {
    make(caller, &ledger, &function, request).await
}

/// What few calls need is boxed, so that the many plain ones stay small.
pub(crate) async fn make(
    caller: Caller,
    ledger: &str,
    function: &str,
    request: Request,
) -> Result<Response, Problem> {
    let shared = caller.shared();
    let Query(options) = Query::<CallOptions>::of(request.uri())?;
    // The body is read first, since closing on a sender would hide the answer from it.
    let key = idempotency_key(request.headers());
    let body = Body::from_request(request, shared).await?;
    let key = key?;
    body.parse::<IgnoredAny>()?;
    let arguments = Json(body.text()?.into());
    let identity = &caller.session().await?.identity;
    let client = shared.client.with_certain(options.certain);
    // A market that is not known yet would get a sealed bid's amount as it is.
    shared.check_ledger(ledger).await?;
    let saleroom = shared.saleroom(&client, identity, ledger);
    let mut warnings = Vec::new();
    let (committed, replayed) = if let Some(key) = key {
        let attempt = Attempt::new(&caller.grant.client, key.as_bytes(), (ledger, function), body.text()?);
        let mut attempt = attempt.map_err(Body::unfit)?;
        if saleroom.is_some() {
            attempt = attempt.concealed(&identity.credential().secret, key.as_bytes());
        }
        let prepare = Box::pin(async {
            check_call(&caller, ledger, function).await?;
            if let Some(saleroom) = saleroom {
                return Ok(Box::pin(saleroom.prepare(function, arguments.clone())).await?);
            }
            let reader = client.reader_for(identity, ledger);
            warnings.extend(reader.check_payee(identity.client(), ledger, function, &arguments).await?);
            Ok(client.prepare(identity, ledger, function, arguments.clone()).await?)
        });
        let first = Box::pin(call_once(shared, (&client, identity), attempt, prepare)).await;
        match (first.as_ref().err().and_then(Problem::late_tx), saleroom) {
            (Some(late), Some(saleroom)) => Box::pin(bid_again(shared, saleroom, late, &arguments)).await?,
            _ => first?,
        }
    } else if let Some(saleroom) = saleroom {
        check_call(&caller, ledger, function).await?;
        (Box::pin(saleroom.call(function, arguments.clone())).await?, false)
    } else {
        check_call(&caller, ledger, function).await?;
        let reader = client.reader_for(identity, ledger);
        warnings.extend(reader.check_payee(identity.client(), ledger, function, &arguments).await?);
        (client.call(identity, ledger, function, arguments.clone()).await?, false)
    };
    let mut called = match saleroom {
        Some(saleroom) => {
            Box::pin(Called::in_market(saleroom, (function, &arguments), &committed, &options)).await?
        }
        None => Called::of(&client, &committed, &options).await,
    };
    called.warnings.extend(warnings);
    Ok(answer(called, replayed))
}

/// Ends the doubt about a request that got no answer: its call is completed if it has been signed, and never made if
/// it has not.
pub(crate) async fn settle(
    caller: Caller,
    Path(key): Path<String>,
    Query(options): Query<CallOptions>,
) -> Result<Response, Problem> {
    let shared = caller.shared();
    let bound = shared.keys.withdraw(&caller.grant.client, check_key(&key)?.as_bytes()).await?;
    let prepared = read_bound(shared, &bound.ok_or_else(Problem::key_withdrawn)?)?;
    let client = shared.client.with_certain(options.certain);
    let identity = &caller.session().await?.identity;
    let first = submit(&client, identity, &prepared).await;
    let Some(saleroom) = shared.saleroom(&client, identity, prepared.ledger()) else {
        return Ok(answer(Called::of(&client, &first?, &options).await, true));
    };
    let committed = match first.as_ref().err().and_then(Problem::late_tx) {
        Some(late) => {
            let again =
                shared.keys.withdraw_in_place_of(late).await?.ok_or_else(|| Problem::late_bid(late))?;
            submit(&client, identity, &read_bound(shared, &again)?).await?
        }
        None => first?,
    };
    // Only a bid needs no order, and nothing that follows one depends on its arguments.
    let no_arguments = Json::default();
    let call = prepared.ordered_call().unwrap_or(("bid", &no_arguments));
    Ok(answer(Box::pin(Called::in_market(saleroom, call, &committed, &options)).await?, true))
}

fn answer(called: Called, replayed: bool) -> Response {
    let mut response = Answer(called).into_response();
    if replayed {
        response.headers_mut().insert("idempotency-replayed", HeaderValue::from_static("true"));
    }
    response
}

/// The call has counted, so it must not fail for want of anchors. They can be added later.
async fn proof_of(client: &Client, proof: Proof) -> Proof {
    client.complete(proof.clone()).await.unwrap_or(proof)
}

fn idempotency_key(headers: &HeaderMap) -> Result<Option<String>, Problem> {
    Ok(header_text(headers, "Idempotency-Key")?.map(check_key).transpose()?.map(String::from))
}

fn check_key(key: &str) -> Result<&str, Problem> {
    if (1..=MAX_IDEMPOTENCY_KEY_BYTES).contains(&key.len()) {
        return Ok(key);
    }
    Err(Problem::bad_request(format!("an Idempotency-Key has 1 to {MAX_IDEMPOTENCY_KEY_BYTES} characters")))
}

/// Sends the call that the key is bound to, after binding it if need be. Also says whether it was bound before.
async fn call_once(
    shared: &Shared,
    (client, identity): (&Client, &Identity),
    attempt: Attempt,
    prepare: impl Future<Output = Result<Prepared, Problem>>,
) -> Result<(Committed, bool), Problem> {
    let earlier = match shared.keys.find(attempt).await? {
        Some(earlier) => earlier,
        None => match prepare.await {
            Ok(prepared) => match shared.keys.bind(attempt, prepared.to_bytes()).await? {
                Some(earlier) => earlier,
                None => return Ok((submit(client, identity, &prepared).await?, false)),
            },
            // An attempt that raced this one may have got through.
            Err(problem) => shared.keys.find(attempt).await?.ok_or(problem)?,
        },
    };
    Ok((submit(client, identity, &read_bound(shared, &earlier)?).await?, true))
}

/// Makes a bid that a last call has overtaken into a `late_bid`. That is bound to the late one as a call is to its
/// key, so it is made once however often the request comes.
async fn bid_again(
    shared: &Shared,
    saleroom: Saleroom<'_>,
    late: TxId,
    arguments: &Json,
) -> Result<(Committed, bool), Problem> {
    let prepare =
        async { saleroom.prepare_late_bid(arguments).await?.ok_or_else(|| Problem::late_bid(late)) };
    let again =
        call_once(shared, (saleroom.client, saleroom.identity), Attempt::in_place_of(late), prepare).await;
    again.map_err(|problem| if problem.is_key_withdrawn() { Problem::late_bid(late) } else { problem })
}

/// A private ledger takes a call in its user's own session, and would not even say why it turns a revoked one's away.
async fn check_call(caller: &Caller, ledger: &str, function: &str) -> Result<(), Problem> {
    let shared = caller.shared();
    check_function(shared, ledger, function, false, |_| ()).await?;
    if shared.client.network().current().is_private(ledger) {
        Box::pin(caller.admitted()).await?;
    }
    Ok(())
}

/// A bound call, to be sent again.
fn read_bound(shared: &Shared, bound: &[u8]) -> Result<Prepared, Problem> {
    shared.metrics.replays.inc();
    Prepared::from_bytes(shared.client.network().id(), bound).map_err(Problem::storage)
}

/// Once a key is bound another attempt may have sent the call, so no failure to send it means that it did not count.
async fn submit(client: &Client, identity: &Identity, prepared: &Prepared) -> Result<Committed, Problem> {
    client.submit_for(identity, prepared).await.map_err(|error| match error {
        // The chain records an ordered call that its contract refuses.
        Error::Refused(_) if prepared.ordered_call().is_some() => Problem::from(error).with_tx(prepared.id()),
        Error::Refused(_) | Error::Late { .. } | Error::Unknown { .. } => error.into(),
        _ => Problem::outcome_unknown(prepared.id(), format_args!("the call may count: {error}")),
    })
}

pub(crate) async fn query(
    caller: Caller,
    Path((ledger, function)): Path<(String, String)>,
    Query(pairs): Query<Vec<(String, String)>>,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let shared = caller.shared();
    let asker = &caller.grant.client;
    let arguments =
        check_function(shared, &ledger, &function, true, Arguments::of).await?.read_pairs(pairs)?;
    let after = awaited(&headers)?;
    let client = caller.reader(&ledger).await?;
    let result = match header_text(&headers, "Orderless-Org")? {
        Some(_) if !after.is_empty() => {
            return Err(Problem::bad_request("send either Orderless-Org or Orderless-After"));
        }
        Some(org) => {
            shared.check_org(org)?;
            Box::pin(client.query_org(org, asker, &ledger, &function, arguments)).await?
        }
        None if after.is_empty() => client.query(asker, &ledger, &function, arguments).await?,
        None => Box::pin(client.query_after(&after, asker, &ledger, &function, arguments)).await?,
    };
    Ok(Answer(raw(&result)).into_response())
}

fn awaited(headers: &HeaderMap) -> Result<Vec<TxId>, Problem> {
    let ids = header_text(headers, "Orderless-After")?.into_iter().flat_map(|ids| ids.split(','));
    let ids = ids.map(|id| id.trim().parse().ok()).collect::<Option<Vec<TxId>>>();
    ids.filter(|ids| ids.len() <= MAX_AFTER).ok_or_else(|| {
        Problem::bad_request(format!("Orderless-After lists up to {MAX_AFTER} transaction ids, with commas"))
    })
}

/// Reads from the function's schema, if the function exists and is of the route's sort.
async fn check_function<T>(
    shared: &Shared,
    ledger: &str,
    function: &str,
    is_query: bool,
    read: impl FnOnce(&FunctionSchema) -> T,
) -> Result<T, Problem> {
    shared.check_ledger(ledger).await?;
    let mut schema = shared.client.schema(ledger).await?;
    if schema.function(function).is_err() {
        shared.fresh_network().await;
        schema = shared.client.schema(ledger).await?;
    }
    let found = schema.function(function)?;
    let advice = match (found.kind == FunctionKind::Query, is_query) {
        (true, false) => format!("{function} only reads; use GET /v1/ledgers/{ledger}/queries/{function}"),
        (false, true) => format!("{function} writes; use POST /v1/ledgers/{ledger}/calls/{function}"),
        _ => return Ok(read(found)),
    };
    Err(Refusal::new(Refusal::UNKNOWN_FUNCTION, advice).into())
}
