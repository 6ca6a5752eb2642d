//! One client or peer that wastes the nodes' time, to measure what honest clients keep of their throughput.
//!
//! It only ever addresses the nodes that this run started on loopback, and stops when its time is up. Its messages
//! are made beforehand, so that it takes little of the CPU that it shares with them.

use std::{
    cell::Cell,
    time::{Duration, SystemTime},
};

use anyhow::{Context, Result, bail, ensure};
use bytes::Bytes;
use futures::future::join_all;
use orderless_ledger::{
    Body, Bundle, Credential, Endorsement, Hash, Header, Network, Proposal, Pushed, SecretKey, Timestamp,
    Transaction,
    wire::{Endorsed, Endorsing, Request, Response, to_message},
};
use orderless_link::{Caller, Connection, LinkError, files::generate_key, needs_tls};
use tokio::{
    io::AsyncWriteExt,
    net::TcpStream,
    sync::OnceCell,
    time::{Instant, sleep, timeout_at},
};

use crate::{
    ask::ask,
    settings::{Nuisance, Settings},
    workload::{Call, Calls},
};

/// Proposals or transactions in one request.
const BATCH: u64 = 256;
/// Requests that are kept open at each node.
const OPEN_REQUESTS: usize = 4;
/// Over all nodes, and within the usual limit of 1,024 open files.
const SLOW_CONNECTIONS: usize = 800;
/// What a slow connection sends, a byte at a time.
const SLOW_TEXT: &[u8] = b"POST /v1/rpc HTTP/1.1\r\nhost: orderless\r\ncontent-length: 1000000\r\n";
const SLOW_INTERVAL: Duration = Duration::from_secs(1);
const GARBAGE_BYTES: usize = 1024;
/// After a failure that came at once, so that it does not spin.
const RETRY_PAUSE: Duration = Duration::from_millis(10);

pub struct Pest {
    settings: Settings,
    network: Network,
    client: Credential,
    /// The node key of the last organisation.
    peer_key: SecretKey,
    /// Made once, since nodes that have slowed it would not endorse for it again.
    prepared: OnceCell<(Vec<Connection>, Vec<Request>)>,
}

impl Pest {
    pub fn new(
        settings: Settings,
        network: Network,
        client: Credential,
        peer_key: SecretKey,
    ) -> Result<Self> {
        let is_local = network.current().members.iter().all(|member| !needs_tls(&member.address));
        ensure!(is_local, "a nuisance runs only on loopback");
        Ok(Self { settings, network, client, peer_key, prepared: OnceCell::new() })
    }

    /// Returns how many rounds of its requests it began, or how many connections it opened.
    pub async fn run(&self, time: Duration) -> Result<u64> {
        let deadline = Instant::now() + time;
        let (connections, requests) = self.prepared.get_or_try_init(|| self.prepare()).await?;
        let messages: Vec<Bytes> = requests.iter().map(|request| to_message(request).into()).collect();
        let each = if messages.is_empty() { SLOW_CONNECTIONS / connections.len() } else { OPEN_REQUESTS };
        let lanes = connections.iter().flat_map(|connection| std::iter::repeat_n(connection, each));
        let count = Cell::new(0);
        let pestering = lanes.map(async |connection| {
            loop {
                count.update(|count| count + 1);
                if pester(connection, &messages, time).await.is_err() {
                    sleep(RETRY_PAUSE).await;
                }
            }
        });
        let _ = timeout_at(deadline, join_all(pestering)).await;
        Ok(count.get())
    }

    /// Whom to send what. With no requests, it holds slow connections.
    async fn prepare(&self) -> Result<(Vec<Connection>, Vec<Request>)> {
        let Self { settings, network, client, peer_key, .. } = self;
        let members = &network.current().members;
        let connect =
            |caller: Caller| members.iter().map(|member| Connection::new(member, caller.clone())).collect();
        let mut connections: Vec<_> = connect(Caller::client(network.id(), client));
        let calls = Calls::new(settings, "");
        let call =
            calls.writes.first().context("a nuisance needs a workload with coordination-free calls")?;
        let requests = match settings.nuisance.context("no nuisance was chosen")? {
            Nuisance::SlowConnections => Vec::new(),
            Nuisance::Proposals => vec![endorsing(client, call, proposals(network, client, call))],
            Nuisance::BadSignatures => {
                let bundle = forged(network, client, call, &connections).await?;
                vec![Request::Commit { ledger: call.ledger.into(), bundle }]
            }
            Nuisance::RubbishPeer => {
                let forged = forged(network, client, call, &connections).await?;
                let org = members[members.len() - 1].id;
                connections = connect(Caller::peer(network.id(), org, peer_key.clone()));
                connections.pop();
                let garbage =
                    || Vec::from_iter(std::iter::repeat_with(|| fastrand::u8(..)).take(GARBAGE_BYTES));
                let messages = (0..BATCH).map(|_| garbage().into()).collect();
                let heights = vec![(call.ledger.into(), u64::MAX)];
                // Under a wrong key, so that no node takes the organisation for a forker.
                let header = Header {
                    org,
                    incarnation: 0,
                    epoch: 0,
                    ledger: call.ledger.into(),
                    height: 0,
                    previous: Hash::default(),
                    entries: 1,
                    root: Hash::default(),
                };
                let head = header.sign(network.id(), &generate_key());
                let push = Request::Push { ledgers: vec![Pushed { head, bundles: vec![forged.into()] }] };
                vec![push, Request::Engine { era: 0, messages }, Request::Announce { heights }]
            }
        };
        Ok((connections, requests))
    }
}

/// It takes no notice of 429.
async fn pester(connection: &Connection, messages: &[Bytes], patience: Duration) -> Result<()> {
    if messages.is_empty() {
        let mut stream = TcpStream::connect(&connection.member().address).await?;
        for byte in SLOW_TEXT {
            stream.write_u8(*byte).await?;
            sleep(SLOW_INTERVAL).await;
        }
    }
    for message in messages {
        match connection.send_message(message.clone(), patience).await {
            Ok(_) | Err(LinkError::Busy { .. }) => {}
            Err(cause) => return Err(cause.into()),
        }
    }
    Ok(())
}

fn proposals(network: &Network, client: &Credential, call: &Call) -> Vec<Proposal> {
    let Timestamp(now) = SystemTime::now().into();
    let proposal = |number| Proposal {
        epoch: network.current().epoch,
        ledger: call.ledger.into(),
        contract_version: 1,
        function: call.function.into(),
        arguments: call.arguments.clone(),
        certificate: client.certificate.id(network.id()),
        clock: Timestamp(now + number),
    };
    (0..BATCH).map(proposal).collect()
}

fn endorsing(client: &Credential, call: &Call, proposals: Vec<Proposal>) -> Request {
    let certificates = vec![client.certificate.clone()];
    Request::Endorse { ledger: call.ledger.into(), version: 0, certificates, proposals }
}

/// Transactions that are right in all but their client's signature, which is the last thing that a node finds out.
async fn forged(
    network: &Network,
    client: &Credential,
    call: &Call,
    connections: &[Connection],
) -> Result<Bundle> {
    let id = network.id();
    let proposals = proposals(network, client, call);
    let mut bodies = Vec::new();
    let mut endorsements = vec![Vec::new(); proposals.len()];
    for connection in connections.iter().take(network.current().ledger(call.ledger)?.quorum.into()) {
        let answer = ask(connection, endorsing(client, call, proposals.clone())).await?;
        let member = connection.member();
        let Response::Endorsed(Endorsed { results, signature: Some(signature), .. }) = answer else {
            bail!("{} did not endorse", member.name)
        };
        let body = |(proposal, result): (_, &Endorsing)| match result {
            Endorsing::WriteSet(write_set) => Ok(Body::new(id, proposal, write_set)),
            other => bail!("{} did not endorse: {other:?}", member.name),
        };
        bodies = proposals.iter().zip(&results).map(body).collect::<Result<_>>()?;
        let ids: Vec<_> = bodies.iter().map(Body::id).collect();
        let opened = Endorsement::open(id, (member.id, &member.key), &ids, signature);
        let opened = opened.with_context(|| format!("the endorsement of {} does not verify", member.name))?;
        endorsements.iter_mut().zip(opened).for_each(|(list, endorsement)| list.push(endorsement));
    }
    let wrong_key = generate_key();
    let signed =
        bodies.into_iter().zip(endorsements).map(|(body, list)| Transaction::sign(body, list, &wrong_key));
    let mut bundle = Bundle::pack(&signed.collect::<Vec<_>>());
    bundle.certificates = vec![client.certificate.clone()];
    Ok(bundle)
}
