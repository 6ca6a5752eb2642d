//! How the gateway and the organisations are doing, and the evidence that any has forked.

use std::{collections::BTreeMap, sync::Arc};

use axum::{
    extract::State,
    http::{StatusCode, header},
    response::IntoResponse,
};
use futures::future::join_all;
use orderless_client::{OrgStatus, converged};
use orderless_ledger::{Config, EngineKind, Network, OrgId, SignedHeader, order::Rule, wire};
use orderless_link::server::disk;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tokio::time::timeout;

use super::List;
use crate::{
    STATE_FOLDER, Shared, answer::Answer, callers::Caller, extract::Query, limits::STATUS_TIMEOUT, lock,
    openapi::shapes, own_session::lockout, problem::Problem, tls,
};

pub(crate) async fn health() -> &'static str {
    "ok\n"
}

/// Ready means that a call on any ledger could commit now.
pub(crate) async fn readiness(State(shared): State<Arc<Shared>>) -> Result<&'static str, Problem> {
    if disk::is_full(&shared.home.dir().join(STATE_FOLDER)) {
        let detail = "the gateway's disk is full; make room on it";
        return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "storage_failed", detail));
    }
    let tls_expires = *lock(&shared.tls_expires);
    tls_expires.map_or(Ok(()), tls::check_expiry).map_err(Problem::unavailable)?;
    shared.check_stores().await?;
    if let Some(cause) = lockout(&shared).await {
        return Err(Problem::unavailable(cause));
    }
    let answering = shared.statuses(false).await.iter().filter(|org| org.status.is_ok()).count();
    let needed =
        shared.client.network().current().ledgers.iter().map(|ledger| ledger.quorum).max().unwrap_or(1);
    if answering < needed.into() {
        return Err(Problem::unavailable(format!(
            "{answering} organisations answer, and a call needs {needed}"
        )));
    }
    Ok("ready\n")
}

pub(crate) async fn metrics(State(shared): State<Arc<Shared>>) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, prometheus::TEXT_FORMAT)], shared.metrics.text())
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct StatusWanted {
    /// Whether to compare digests, which costs each organisation a scan of its ids. True by default.
    digests: Option<bool>,
}

/// Every organisation's account of itself.
#[derive(Serialize, JsonSchema)]
pub(crate) struct NetworkStatus {
    /// The network's fingerprint.
    network: String,
    /// The format of its rules and built-in contracts.
    format: u8,
    epoch: u32,
    /// The ordered lane's engine.
    #[schemars(with = "String")]
    engine: EngineKind,
    /// The ordered lane's rule, as in the network file.
    #[schemars(with = "serde_json::Value")]
    rule: Rule,
    /// Whether all answer and their digests agree. Never true without digests.
    converged: bool,
    orgs: Vec<Organisation>,
}

#[derive(Serialize, JsonSchema)]
struct Organisation {
    name: String,
    /// Its number, by which block headers name it.
    id: Option<u16>,
    address: String,
    /// Why it gave no status.
    error: Option<String>,
    status: Option<Report>,
}

#[derive(Serialize, JsonSchema)]
struct Report {
    /// How often it has been restored.
    incarnation: u32,
    epoch: u32,
    /// How many proofs of forks it holds.
    forks: u64,
    lane: Lane,
    ledgers: Vec<Chain>,
}

#[derive(Serialize, JsonSchema)]
struct Lane {
    era: u32,
    height: u64,
    /// Lane time, in microseconds since 1970.
    time: u64,
    /// Calls and seals run.
    executed: u64,
    /// Calls received and not yet run.
    pending: u64,
    /// Scopes that are closing.
    open_seals: u64,
    /// Organisations whose votes are being filled in.
    silent: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
struct Chain {
    name: String,
    /// It differs between organisations.
    height: u64,
    accepted: u64,
    late: u64,
    rejected: u64,
    /// The version of agreed state.
    version: u64,
    /// Equal at organisations that agree.
    digest: Option<String>,
}

/// The name of a member, present or former.
pub(super) fn org_name(network: &Network, id: OrgId) -> String {
    let mut configs = (0..=network.current().epoch).rev().filter_map(|epoch| network.config(epoch));
    configs.find_map(|config| config.member(id)).map_or_else(|| id.to_string(), |member| member.name.clone())
}

fn report(network: &Network, status: &wire::Status) -> Report {
    let lane = &status.lane;
    let chains = status.ledgers.iter().map(|chain| {
        let wire::LedgerStatus { name, height, accepted, late, rejected, version, digest } = chain.clone();
        Chain {
            name,
            height,
            accepted,
            late,
            rejected,
            version,
            digest: digest.map(|digest| digest.to_string()),
        }
    });
    let lane = Lane {
        era: lane.position.era,
        height: lane.position.height,
        time: lane.time.0,
        executed: lane.executed,
        pending: lane.pending,
        open_seals: lane.open_seals,
        silent: lane.silent.iter().map(|id| org_name(network, *id)).collect(),
    };
    Report {
        incarnation: status.incarnation,
        epoch: status.epoch,
        forks: status.forks,
        lane,
        ledgers: chains.collect(),
    }
}

pub(crate) async fn status(
    caller: Caller,
    Query(wanted): Query<StatusWanted>,
) -> Result<Answer<NetworkStatus>, Problem> {
    let digests = wanted.digests.unwrap_or(true);
    let (checked, statuses) = tokio::join!(caller.check_not_denied(), caller.shared().statuses(digests));
    checked?;
    let network = caller.shared().client.network();
    let config: &Config = network.current();
    let orgs = statuses.iter().map(|OrgStatus { name, address, status }| Organisation {
        name: name.clone(),
        id: config.member_named(name).map(|member| member.id.0),
        address: address.clone(),
        error: status.as_ref().err().map(ToString::to_string),
        status: status.as_ref().ok().map(|status| report(&network, status)),
    });
    Ok(Answer(NetworkStatus {
        network: network.id().to_string(),
        format: config.format.0,
        epoch: config.epoch,
        engine: config.engine,
        rule: config.rule,
        converged: digests && converged(&statuses),
        orgs: orgs.collect(),
    }))
}

/// Two headers that one organisation signed for one height.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Fork {
    /// The organisation that forked.
    org: String,
    ledger: String,
    height: u64,
    /// Those who hold the evidence.
    reported_by: Vec<String>,
    #[schemars(with = "[shapes::SignedHeader; 2]")]
    headers: [SignedHeader; 2],
}

pub(crate) async fn forks(caller: Caller) -> Result<Answer<List<Fork>>, Problem> {
    let shared = caller.shared();
    caller.admitted().await?;
    let members = caller.shared().members();
    let _turn = shared.explorers.acquire().await;
    let asked = members.iter().map(|member| timeout(STATUS_TIMEOUT, shared.client.forks(&member.name)));
    let answers = members.iter().zip(join_all(asked).await);
    let reports: Vec<_> =
        answers.filter_map(|(member, forks)| Some((&member.name, forks.ok()?.ok()?))).collect();
    if reports.is_empty() {
        return Err(Problem::unavailable(lockout(shared).await.unwrap_or("no organisation answers".into())));
    }
    let network = shared.client.network();
    let mut found = BTreeMap::new();
    for (reporter, forks) in reports {
        for fork in forks {
            let header = fork.0.header.clone();
            let place = (header.org, header.incarnation, header.ledger.clone(), header.height);
            let known = found.entry(place).or_insert_with(|| Fork {
                org: org_name(&network, header.org),
                ledger: header.ledger,
                height: header.height,
                reported_by: Vec::new(),
                headers: [fork.0, fork.1],
            });
            known.reported_by.extend((!known.reported_by.contains(reporter)).then(|| reporter.clone()));
        }
    }
    Ok(Answer(List { items: found.into_values().collect() }))
}
