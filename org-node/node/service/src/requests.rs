//! Who serves which request, and what it waits for.
//!
//! Commits take the pipeline, peers' notices go straight to gossip and the engine, and workers answer the rest.
//! A waiting request holds no thread: it looks again when the lane has moved or its ledger's chain has grown.

use std::{sync::Arc, time::Duration};

use futures::future::OptionFuture;
use orderless_ledger::{
    Bundle, OrderedCall, Sender,
    wire::{Recorded, Recording, Request, Response, to_message},
};

use crate::{
    account::{Account, Ticket},
    error::RequestError,
    gossip::{self, Relay},
    limits::{ENDORSE_WAIT, LONG_WAIT},
    pipeline,
    service::{Service, Stage},
    sessions::Visitor,
};

/// Commits may fill this many times the room that new work gets.
const COMMIT_ROOM: usize = 3;

/// The encoded answer.
pub async fn serve(
    service: &Arc<Service>,
    visitor: &Visitor,
    ticket: &mut Ticket,
    request: Request,
) -> Result<Vec<u8>, RequestError> {
    service.metrics.requests.with_label_values(&[kind(&request)]).inc();
    // Nodes that start together ask each other this before any of them serves.
    if !matches!(request, Request::Heads { .. }) {
        service.reached(Stage::Serving).await;
    }
    let account = ticket.account().clone();
    let sender = Some(visitor.sender());
    match request {
        Request::Announce { heights } => {
            service.peers.hear(visitor.peer().ok_or(RequestError::PeersOnly)?, heights);
            Ok(to_message(&Response::Done))
        }
        Request::Push { ledgers } => {
            gossip::receive(service, visitor.peer().ok_or(RequestError::PeersOnly)?, ledgers).await?;
            Ok(to_message(&Response::Done))
        }
        Request::Engine { era, messages } => {
            service.lane.receive(visitor.peer().ok_or(RequestError::PeersOnly)?, era, messages);
            Ok(to_message(&Response::Done))
        }
        Request::Commit { ledger, bundle } => commit(service, ticket, ledger, bundle).await,
        Request::Order { ledger, calls } => order(service, ticket, ledger, calls).await,
        Request::Endorse { ref proposals, .. } => {
            account.pace().await?;
            ticket.hold_items(proposals.len(), 1)?;
            account.borrow(proposals.len());
            when_ready(service, &account, sender, request, Wait::Lane(ENDORSE_WAIT), encode).await
        }
        Request::Query { ref ledger, ref queries, .. } => {
            ticket.hold_items(queries.len(), 1)?;
            let wait = Wait::ChainOrLane(ledger.clone());
            when_ready(service, &account, sender, request, wait, encode).await
        }
        Request::Attachments { ref queries, .. } => {
            ticket.hold_items(queries.len(), 1)?;
            when_ready(service, &account, sender, request, Wait::No, encode).await
        }
        Request::Lookup { ref ledger, wait: true, .. }
        | Request::Explore { ref ledger, wait: true, .. }
        | Request::Events { ref ledger, wait: true, .. } => {
            let wait = Wait::Chain(ledger.clone());
            when_ready(service, &account, sender, request, wait, encode).await
        }
        _ => when_ready(service, &account, sender, request, Wait::No, encode).await,
    }
}

fn encode(response: Response) -> Vec<u8> {
    to_message(&response)
}

async fn commit(
    service: &Arc<Service>,
    ticket: &mut Ticket,
    ledger: String,
    bundle: Bundle,
) -> Result<Vec<u8>, RequestError> {
    if ticket.account().is_suspect() {
        ticket.account().pace().await?;
    }
    ticket.hold_items(bundle.len(), COMMIT_ROOM)?;
    service.metrics.client_transactions.inc_by(bundle.len() as u64);
    let origin = orderless_ledger::Origin::Client;
    let relay = Relay::of(service, &ledger, &bundle);
    Ok(encode(match pipeline::commit(service, ticket.account(), ledger, bundle, origin).await? {
        Ok(committed) => {
            ticket.account().repay(committed.valid);
            if !relay.is_some_and(|relay| relay.queue(service, &committed.recorded)) {
                gossip::tell_head(service, &committed.recorded);
            }
            Response::Recorded(committed.recorded)
        }
        Err(refusal) => Response::Refused(refusal),
    }))
}

/// Hands calls to the lane, and answers when those that it let in have run.
async fn order(
    service: &Arc<Service>,
    ticket: &mut Ticket,
    ledger: String,
    calls: Vec<Arc<OrderedCall>>,
) -> Result<Vec<u8>, RequestError> {
    let account = ticket.account().clone();
    account.pace().await?;
    ticket.hold_items(calls.len(), 1)?;
    service.lane.count_ordered(calls.len());
    let name = ledger.clone();
    let checking = account.checking();
    let admit = service.work(&account, move |service| {
        let response = service.org.answer(
            Request::Order { ledger: name, calls: calls.clone() },
            service.env.timestamp(),
            checking,
        )?;
        service.lane.poke();
        let network = service.org.membership().network();
        Ok((response, calls.iter().map(|call| call.body.id(network.id())).collect::<Vec<_>>()))
    });
    let (response, ids) = admit.await?;
    // A stalled lane must not take the room of coordination-free calls.
    ticket.release_items();
    let Response::Recorded(first) = response else { return Ok(encode(response)) };
    let turned_away = |result: &Recording| matches!(result, Recording::Refused(_) | Recording::Again);
    let refused = first.results.iter().filter(|result| matches!(result, Recording::Refused(_))).count();
    account.borrow(refused);
    account.repay(first.results.len() - refused);
    if !first.results.contains(&Recording::Pending) {
        return Ok(encode(Response::Recorded(first)));
    }
    let ids = ids.into_iter().zip(&first.results).filter(|(_, result)| !turned_away(result));
    let lookup = Request::Lookup { ledger, ids: ids.map(|(id, _)| id).collect(), wait: true };
    let teller = service.clone();
    let merge = move |response| {
        let Response::Recorded(recorded) = response else { return encode(response) };
        gossip::tell_head(&teller, &recorded);
        let Recorded { results, receipts } = recorded;
        let mut later = results.into_iter();
        let results = first.results.into_iter().map(|result| match result {
            result if turned_away(&result) => result,
            result => later.next().unwrap_or(result),
        });
        encode(Response::Recorded(Recorded { results: results.collect(), receipts }))
    };
    // Whoever holds a signed call may learn its outcome, also on a private ledger.
    when_ready(service, &account, None, lookup, Wait::Lane(LONG_WAIT), merge).await
}

/// What can make a request ready.
enum Wait {
    No,
    Lane(Duration),
    Chain(String),
    ChainOrLane(String),
}

/// What a worker makes of a request.
enum Look<F> {
    Answered(Vec<u8>),
    Overloaded,
    NotReady(Request, F),
}

/// Answers once what the request waits for is there, or it has waited enough. `finish` runs on the worker too.
/// With no sender the node asks for itself.
async fn when_ready<F: FnOnce(Response) -> Vec<u8> + Send + 'static>(
    service: &Arc<Service>,
    account: &Arc<Account>,
    sender: Option<&Sender>,
    request: Request,
    wait: Wait,
    finish: F,
) -> Result<Vec<u8>, RequestError> {
    let deadline = service.env.now() + if let Wait::Lane(patience) = wait { patience } else { LONG_WAIT };
    let mut patient = !matches!(wait, Wait::No);
    let mut waiting = (request, finish);
    loop {
        // Taken before the look, so that a change during it is not missed.
        let chain = match &wait {
            Wait::Chain(ledger) | Wait::ChainOrLane(ledger) => Some((ledger, service.height(ledger))),
            _ => None,
        };
        let position =
            matches!(wait, Wait::Lane(_) | Wait::ChainOrLane(_)).then(|| *service.position.borrow());
        let payer = account.clone();
        let sender = sender.cloned();
        let look = service.work(account, move |service| {
            let (request, finish) = waiting;
            if patient && !service.org.is_ready(&request)? {
                return Ok(Look::NotReady(request, finish));
            }
            if payer.check_room().is_err() {
                return Ok(Look::Overloaded);
            }
            let now = service.env.timestamp();
            let response = match &sender {
                Some(sender) => service.org.answer_to(sender, request, now, payer.checking())?,
                None => service.org.answer(request, now, payer.checking())?,
            };
            Ok(Look::Answered(finish(response)))
        });
        waiting = match look.await? {
            Look::Answered(answer) => return Ok(answer),
            Look::Overloaded => return Err(RequestError::Overloaded),
            Look::NotReady(request, finish) => (request, finish),
        };
        let grown = OptionFuture::from(chain.map(|(ledger, height)| service.grown(ledger, height)));
        let moved = OptionFuture::from(position.map(|position| service.moved(position)));
        patient = tokio::select! {
            biased;
            () = service.reached(Stage::Draining) => false,
            Some(()) = grown => service.env.now() < deadline,
            Some(()) = moved => service.env.now() < deadline,
            () = service.env.sleep_until(deadline) => false,
        };
    }
}

fn kind(request: &Request) -> &'static str {
    match request {
        Request::Endorse { .. } => "endorse",
        Request::Commit { .. } => "commit",
        Request::Order { .. } => "order",
        Request::Query { .. } => "query",
        Request::Lookup { .. } => "lookup",
        Request::Announce { .. } => "announce",
        Request::Blocks { .. } | Request::Mirror { .. } => "blocks",
        Request::Push { .. } => "push",
        Request::Survey { .. } | Request::Slots { .. } => "reconcile",
        Request::Fetch { .. } => "fetch",
        Request::Outlines { .. } | Request::Pages { .. } => "evidence",
        Request::Engine { .. } => "engine",
        Request::Log { .. } => "log",
        Request::Module { .. } => "module",
        Request::Checkpoint | Request::Piece { .. } => "checkpoint",
        _ => "other",
    }
}
