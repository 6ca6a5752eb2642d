//! Bringing a new or restored member's empty store to the latest checkpoint, before its service starts.

use std::{collections::BTreeMap, sync::Arc};

use futures::future::join_all;
use orderless_ledger::{
    CheckpointCertificate, Fault, JoinError, Joining, Organisation, Setup,
    wire::{Request, Response},
};
use orderless_link::{
    Caller,
    environment::{Environment, Link},
};

use crate::{
    error::ServiceError,
    limits::{CHECKPOINT_TIMEOUT, PEER_TIMEOUT},
};

/// Opens an organisation. A newcomer first starts from the checkpoint that its peers have certified, unless they have
/// none. `addresses` are by organisation, to dial in place of its own.
pub async fn open_from_checkpoint(
    env: &Environment,
    setup: Setup,
    addresses: &BTreeMap<String, String>,
) -> Result<Organisation, ServiceError> {
    let org = open(env, &setup).await?;
    if !org.is_newcomer()? {
        return Ok(org);
    }
    let links = links_to_peers(env, &setup, &org, addresses);
    let Some(certificate) = find_certificate(&setup, &links).await? else { return Ok(org) };
    drop(org);

    let started = env.now();
    let number = certificate.checkpoint.number;
    let bytes = certificate.checkpoint.bytes;
    tracing::info!(checkpoint = number, bytes, "starting from a checkpoint");
    let begun = setup.clone();
    let joining = blocking(env, move || Joining::begin(begun, certificate)).await?;
    fetch(env, joining.map_err(stopped)?, &links).await?;
    let seconds = (env.now() - started).as_secs_f64();
    tracing::info!(checkpoint = number, seconds, "started from a checkpoint");
    open(env, &setup).await
}

async fn blocking<T: Send + 'static>(
    env: &Environment,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, ServiceError> {
    env.spawn_blocking(work).await.map_err(|_| ServiceError::Crashed("start"))
}

async fn open(env: &Environment, setup: &Setup) -> Result<Organisation, ServiceError> {
    let setup = setup.clone();
    Ok(blocking(env, move || Organisation::open(setup)).await??)
}

fn stopped(error: JoinError) -> ServiceError {
    match error {
        JoinError::Fault(fault) => fault.into(),
        other => ServiceError::AwaitsPeers(other.to_string()),
    }
}

/// They start after its own place, so that newcomers do not all turn to one peer.
fn links_to_peers(
    env: &Environment,
    setup: &Setup,
    org: &Organisation,
    addresses: &BTreeMap<String, String>,
) -> Vec<Arc<dyn Link>> {
    let key = setup.keys.secret(&org.public_key()).expect("the organisation signs with a key of its ring");
    let mut peers: Vec<_> =
        setup.network.current().members.iter().filter(|member| member.id != setup.org).collect();
    peers.sort_by_key(|member| member.id < setup.org);
    let links = peers.into_iter().map(|member| {
        let caller = Caller::peer(setup.network.id(), setup.org, key.clone());
        env.connect(member, caller, addresses.get(&member.name).unwrap_or(&member.address))
    });
    links.collect()
}

/// `None` if an honest peer has no checkpoint, and so has pruned nothing. Replaying the log on any lesser word could
/// leave the newcomer where nobody serves it.
async fn find_certificate(
    setup: &Setup,
    links: &[Arc<dyn Link>],
) -> Result<Option<CheckpointCertificate>, ServiceError> {
    let request = Request::Checkpoint;
    let answers = join_all(links.iter().map(|link| link.send(&request, CHECKPOINT_TIMEOUT))).await;
    let mut words = Vec::new();
    let mut accounts = Vec::new();
    let mut without = 0;
    for (link, answer) in links.iter().zip(answers) {
        let account = match answer {
            Ok(Response::Checkpoint { latest: Some(signed), .. }) => {
                let account = format!("it has checkpoint {}", signed.checkpoint.number);
                words.push((link.member().id, signed));
                account
            }
            Ok(Response::Checkpoint { latest: None, .. }) => {
                without += 1;
                "it has no checkpoint".into()
            }
            Ok(_) => "it answers another request".into(),
            Err(cause) => cause.to_string(),
        };
        accounts.push(format!("{}: {account}", link.member().name));
    }
    let config = setup.network.current();
    let mut certificates = CheckpointCertificate::gather(words).into_iter();
    match certificates.find(|certificate| certificate.convinces(setup.org, setup.network.id(), config)) {
        None if without <= config.faults() => Err(ServiceError::AwaitsPeers(accounts.join("; "))),
        found => Ok(found),
    }
}

/// Keeps to one peer for as long as it serves, and gives up once all have failed in a row.
async fn fetch(env: &Environment, mut joining: Joining, links: &[Arc<dyn Link>]) -> Result<(), ServiceError> {
    let mut turn = 0;
    let mut failures = Vec::new();
    while let Some(request) = joining.request() {
        let link = &links[turn % links.len()];
        let asked = env.now();
        let failure = match link.send(&request, PEER_TIMEOUT).await {
            Ok(answer) => {
                let checking = env.batched();
                let taken;
                (taken, joining) = blocking(env, move || (joining.take(answer, checking), joining)).await?;
                cause_of(taken)?
            }
            Err(cause) => Some(cause.to_string()),
        };
        // A liar could serve one transaction at a time, or slowly.
        let is_slow = env.now() - asked > PEER_TIMEOUT / 4;
        if failure.is_some() || is_slow || matches!(request, Request::Fetch { .. }) {
            turn += 1;
        }
        match failure {
            Some(cause) => failures.push(format!("{}: {cause}", link.member().name)),
            None => failures.clear(),
        }
        if failures.len() == links.len() {
            return Err(ServiceError::AwaitsPeers(failures.join("; ")));
        }
    }
    Ok(())
}

/// What is wrong with a peer's answer, if anything.
fn cause_of(taken: Result<(), JoinError>) -> Result<Option<String>, Fault> {
    match taken {
        Err(JoinError::Fault(fault)) => Err(fault),
        taken => Ok(taken.err().map(|cause| cause.to_string())),
    }
}
