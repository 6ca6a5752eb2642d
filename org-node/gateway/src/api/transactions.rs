//! What became of a call, and the files that prove it.

use axum::{http::StatusCode, response::Response};
use futures::{StreamExt, stream::FuturesOrdered};
use orderless_client::{Client, Error, TxStatus};
use orderless_ledger::{
    Proof, Refusal, TxId,
    wire::{self, Request},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{
    blocks,
    entries::{Entry, Reason},
};
use crate::{
    Shared,
    answer::{Answer, json_file, owned},
    callers::Caller,
    extract::{Path, Query},
    network::ask,
    problem::Problem,
};

/// What became of a transaction, an ordered call or a seal.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Transaction {
    /// Its id.
    tx: String,
    /// `committed` or `late`; in the ordered lane `pending`, `executed` or `refused`.
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refusal: Option<Reason>,
    /// Where one organisation has it. A private ledger tells this and `entry` only to its auditors.
    block: Option<Location>,
    /// That organisation's record of it.
    entry: Option<Entry>,
}

#[derive(Serialize, JsonSchema)]
struct Location {
    org: String,
    height: u64,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct TransactionWanted {
    /// Whose block to name, if that organisation shows one. By default the gateway's own organisation's.
    org: Option<String>,
}

pub(crate) async fn look_up(
    caller: Caller,
    Path((chain, id)): Path<(String, TxId)>,
    Query(TransactionWanted { org }): Query<TransactionWanted>,
) -> Result<Answer<Transaction>, Problem> {
    let shared = caller.shared();
    let reader = caller.explorer(&chain).await?;
    let found = tx_status(&reader, &chain, id).await?;
    let may_audit = reader.network().current().may_audit(&chain, &caller.grant.client);
    let (block, entry) =
        if may_audit { locate(shared, &reader, &chain, id, org).await.unzip() } else { (None, None) };
    let (status, result, refusal) = match &found {
        TxStatus::Executed(outcome) => match &outcome.result {
            Ok(result) => ("executed", Some(owned(result)), None),
            Err(refusal) => ("refused", None, Some(refusal.into())),
        },
        TxStatus::Accepted { .. } => ("committed", entry.as_ref().and_then(|it| it.result.clone()), None),
        TxStatus::Late => ("late", None, None),
        _ => ("pending", None, None),
    };
    Ok(Answer(Transaction { tx: id.to_string(), status, result, refusal, block, entry }))
}

async fn tx_status(reader: &Client, chain: &str, id: TxId) -> Result<TxStatus, Problem> {
    match reader.lookup(chain, id).await? {
        TxStatus::Unknown => {
            Err(Problem::not_found(format!("no organisation that answers has {id} on {chain}")))
        }
        found => Ok(found),
    }
}

/// The entry at the first organisation that shows it, starting with the preferred one.
async fn locate(
    shared: &Shared,
    reader: &Client,
    chain: &str,
    id: TxId,
    preferred: Option<String>,
) -> Option<(Location, Entry)> {
    let request = &Request::Lookup { ledger: chain.into(), ids: vec![id], wait: false };
    let mut members = shared.members();
    members.sort_by_key(|member| Some(&member.name) != preferred.as_ref());
    let asked = members.into_iter().map(|member| async move {
        let wire::Response::Recorded(recorded) = ask(reader, &member.name, request).await.ok()? else {
            return None;
        };
        let receipts = recorded.receipts.into_iter().next()?.verify(&shared.client.network()).ok()?;
        Some(Location { height: receipts.first()?.header().height, org: member.name })
    });
    let mut asked: FuturesOrdered<_> = asked.collect();
    while let Some(answer) = asked.next().await {
        let Some(location) = answer else { continue };
        let _turn = shared.explorers.acquire().await;
        let mut found = None;
        let read =
            blocks::read(reader, (&location.org, chain), location.height..=location.height, |network, it| {
                let entry = it.block.entries.iter().zip(&it.contents).rfind(|(entry, _)| entry.id == id);
                found = entry.map(|(entry, content)| Entry::new(network, entry, content));
            });
        if let (Ok(()), Some(entry)) = (read.await, found) {
            return Some((location, entry));
        }
    }
    None
}

pub(crate) async fn receipt(
    caller: Caller,
    Path((chain, id)): Path<(String, TxId)>,
) -> Result<Response, Problem> {
    let reader = caller.explorer(&chain).await?;
    let none = |detail: &str| Err(Problem::new(StatusCode::NOT_FOUND, "no_receipt", detail));
    match tx_status(&reader, &chain, id).await? {
        TxStatus::Late => none("it came after the close or after its epoch was retired, and does not count"),
        TxStatus::Pending => none("it has not run yet"),
        _ => match reader.proof(&chain, id).await {
            Err(Error::Refused(refusal)) if refusal.code == "no_proof" => none(&refusal.message),
            proof => proof_file(proof),
        },
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CertificateWanted {
    /// What was closed, such as an election's name.
    scope: String,
    /// A transaction whose fate the certificate shall prove. It is under `claim.sealed.counted` if it counts, and
    /// under `uncounted` if it was replaced or spoiled.
    #[schemars(with = "Option<String>", regex(pattern = "^[0-9a-fA-F]{64}$"))]
    counted: Option<TxId>,
}

pub(crate) async fn certificate(
    caller: Caller,
    Path(ledger): Path<String>,
    Query(CertificateWanted { scope, counted }): Query<CertificateWanted>,
) -> Result<Response, Problem> {
    caller.shared().check_ledger(&ledger).await?;
    proof_file(caller.explorer(&ledger).await?.result_certificate(&ledger, &scope, counted.as_slice()).await)
}

fn proof_file(proof: Result<Proof, Error>) -> Result<Response, Problem> {
    match proof {
        Ok(proof) => Ok(json_file(proof.to_json())),
        Err(Error::Refused(refusal)) if refusal.code != Refusal::PRIVATE_LEDGER => {
            Err(Problem::new(StatusCode::NOT_FOUND, &refusal.code, refusal.message))
        }
        Err(error) => Err(error.into()),
    }
}
