//! A model's peer: endorses against its current state, hands transactions to the ordering service, and
//! validates and commits that service's blocks.

use std::{
    collections::HashMap,
    net::TcpListener,
    path::Path,
    sync::{Arc, Mutex, RwLock},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use orderless_ledger::{
    Bundle, Certificate, Checked, Checking, Hash, Json, Network, NetworkId, Organisation, Origin, Runtime,
    SecretKey, Setup, Submission, TxId, decode,
    store::{Changes, Store, StoreError, View, Visitor},
    wire::{LogPosition, Query, Request, Response},
};
use orderless_link::{Caller, Connection, files::generate_key};
use orderless_node::{Contracts, RocksStore};
use tokio::sync::watch;

use super::{
    CACHE_MEGABYTES, IS_VALID, blocking,
    contract::{Cache, Draft, Model},
    keep_running, now,
    orderer::LONG_POLL,
    serve_requests,
};
use crate::settings::{Settings, System};

/// How long an endorser waits for a version that the client has seen elsewhere.
const CATCHING_UP: Duration = Duration::from_millis(500);

/// The store, with the model's state joined to the chain's next write, so that a block costs one sync.
struct Joined {
    store: RocksStore,
    state: Mutex<Changes>,
}

impl View for Joined {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.store.get(key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.store.scan(prefix, from, visit)
    }
}

impl Store for Joined {
    fn snapshot(&self) -> Box<dyn View + '_> {
        self.store.snapshot()
    }

    fn write(&self, mut changes: Changes) -> Result<(), StoreError> {
        changes.append(&mut self.state.lock().expect("no holder panics"));
        self.store.write(changes)
    }
}

struct Peer {
    network: NetworkId,
    ledger: &'static str,
    organisation: Arc<Organisation>,
    store: Arc<Joined>,
    cache: Arc<Cache>,
    orderer: Connection,
    /// The last block committed. Endorsers share the lock and a commit takes it alone, as in Fabric.
    height: RwLock<u64>,
    committed: watch::Sender<u64>,
    /// Whether each ordered transaction was valid.
    verdicts: Mutex<HashMap<TxId, bool>>,
    /// From blocks, until a transaction needs them.
    certificates: Mutex<HashMap<Hash, Arc<Certificate>>>,
}

pub fn start(
    listener: TcpListener,
    folder: &Path,
    settings: &Settings,
    network: Network,
    (name, key): (&str, SecretKey),
    orderer: &str,
) -> Result<()> {
    let ledger = settings.workload.ledgers()[0];
    let store = RocksStore::open(folder.join("data"), CACHE_MEGABYTES)?;
    let store = Arc::new(Joined { store, state: Mutex::default() });
    let schema = Contracts::standard()
        .builtin(orderless_ledger::Format::LATEST, ledger)
        .context("no such contract")?
        .schema()
        .clone();
    let cache = Arc::new(Cache::default());
    let merges = settings.system == System::OrderedMerge;
    let model = Model { schema, store: store.clone(), cache: cache.clone(), merges };
    let runtime = Arc::new(Contracts::standard().with_builtin(ledger, Arc::new(model)));

    let id = *network.id();
    let config = network.current().clone();
    let org = config.member_named(name).context("the peer is not a member")?.id;
    let orderer = Connection::via(&config.members[0], Caller::peer(&id, org, key.clone()), orderer);
    let setup = Setup { network, org, keys: vec![key.clone()].into(), store: store.clone(), runtime };
    let organisation = Arc::new(Organisation::open(setup)?);
    let peer = Arc::new(Peer {
        network: id,
        ledger,
        organisation: organisation.clone(),
        store,
        cache,
        orderer,
        height: RwLock::new(0),
        committed: watch::Sender::new(0),
        verdicts: Mutex::default(),
        certificates: Mutex::default(),
    });
    keep_running(peer.clone().follow());
    serve_requests(listener, organisation, &key, move |request| peer.clone().answer(request))
}

fn batched() -> Checking {
    Checking::Batched(generate_key().seed())
}

impl Peer {
    async fn answer(self: Arc<Self>, request: Request) -> Result<Response> {
        match request {
            Request::Endorse { ledger, version, certificates, proposals } => {
                if !certificates.is_empty() {
                    let mut bundle = Bundle::default();
                    bundle.certificates = certificates.clone();
                    self.hand_over(bundle).await?;
                }
                let mut committed = self.committed.subscribe();
                let _ =
                    tokio::time::timeout(CATCHING_UP, committed.wait_for(|height| *height >= version)).await;
                self.serve(Request::Endorse { ledger, version: 0, certificates, proposals }).await
            }
            Request::Commit { ledger, bundle } => {
                let ids: Vec<_> = bundle.clone().unpack(&self.network)?.iter().map(|it| it.id()).collect();
                self.hand_over(bundle).await?;
                self.await_verdicts(&ids).await?;
                self.serve(Request::Lookup { ledger, ids, wait: false }).await
            }
            Request::Query { ledger, queries, .. } => self.query(ledger, queries).await,
            request => self.serve(request).await,
        }
    }

    /// Answers [`IS_VALID`] itself, and leaves the rest to the contract.
    async fn query(self: Arc<Self>, ledger: String, mut queries: Vec<Query>) -> Result<Response> {
        let asked = |query: &Query| (query.function == IS_VALID).then(|| query.arguments.parse()).transpose();
        let ids: Vec<Option<TxId>> = queries.iter().map(asked).collect::<Result<_, _>>()?;
        self.await_verdicts(&Vec::from_iter(ids.iter().flatten().copied())).await?;
        queries.retain(|query| query.function != IS_VALID);
        let request = Request::query(ledger, queries);
        let mut response = self.clone().serve(request).await?;
        if let Response::Answers { results, .. } = &mut response {
            let verdicts = self.verdicts.lock().expect("no holder panics");
            let mut others = std::mem::take(results).into_iter();
            results.extend(ids.iter().filter_map(|id| match id {
                Some(id) => Some(Ok(Json(verdicts[id].to_string()))),
                None => others.next(),
            }));
        }
        Ok(response)
    }

    async fn await_verdicts(&self, ids: &[TxId]) -> Result<()> {
        let are_in = |_: &u64| {
            let verdicts = self.verdicts.lock().expect("no holder panics");
            ids.iter().all(|id| verdicts.contains_key(id))
        };
        self.committed.subscribe().wait_for(are_in).await?;
        Ok(())
    }

    async fn hand_over(&self, bundle: Bundle) -> Result<()> {
        self.orderer.send(&Request::Commit { ledger: self.ledger.into(), bundle }, 2 * LONG_POLL).await?;
        Ok(())
    }

    /// An endorsement names the height that it read, so a client retries a mismatch across heights without blame.
    async fn serve(self: Arc<Self>, request: Request) -> Result<Response> {
        blocking(move || {
            let height = self.height.read().expect("no holder panics");
            let mut response = self.organisation.answer(request, now(), batched())?;
            if let Response::Endorsed(endorsed) = &mut response {
                endorsed.version = *height;
            }
            Ok(response)
        })
        .await
    }

    async fn follow(self: Arc<Self>) -> Result<()> {
        let mut after = LogPosition::default();
        loop {
            let Response::Log(blocks) = self.orderer.send(&Request::Log { after }, 4 * LONG_POLL).await?
            else {
                bail!("the ordering service gave no blocks")
            };
            let Some(last) = blocks.last() else { continue };
            after = last.position;
            let peer = self.clone();
            blocking(move || {
                let bundles = blocks.iter().map(|block| {
                    let bundle = decode("block", block.blobs.first().context("a block is empty")?)?;
                    Ok((block.position.height, bundle))
                });
                peer.commit(bundles.collect::<Result<_>>()?, after.height)
            })
            .await?;
            self.committed.send_replace(after.height);
        }
    }

    /// Void transactions go on the chain too, as in Fabric, and change no state.
    fn commit(&self, blocks: Vec<(u64, Bundle)>, last: u64) -> Result<()> {
        let mut all = Vec::new();
        let mut verdicts = Vec::new();
        let mut draft = Draft::new(&*self.store, &self.cache, 0);
        for (height, bundle) in blocks {
            draft.version = height;
            for checked in self.verify(bundle)? {
                let Checked::Valid(transaction) = &checked else {
                    bail!("a transaction does not verify: {checked:?}")
                };
                let is_valid = draft.apply(transaction.write_set().output.parse()?)?;
                verdicts.push((transaction.id(), is_valid));
                all.push(checked);
            }
        }
        let (changes, objects) = draft.finish()?;
        let mut height = self.height.write().expect("no holder panics");
        if !all.is_empty() {
            *self.store.state.lock().expect("no holder panics") = changes;
            let submission =
                Submission { ledger: self.ledger.into(), checked: all, origin: Origin::Peer(None) };
            self.organisation.commit(vec![submission], now())?;
        }
        self.cache.update(objects);
        *height = last;
        self.verdicts.lock().expect("no holder panics").extend(verdicts);
        Ok(())
    }

    /// A certificate is added to the first block that needs it. From then on the organisation knows it.
    fn verify(&self, mut bundle: Bundle) -> Result<Vec<Checked>> {
        let mut waiting = self.certificates.lock().expect("no holder panics");
        waiting.extend(bundle.certificates.drain(..).map(|it| (it.id(&self.network), it)));
        if !waiting.is_empty() {
            for transaction in bundle.clone().unpack(&self.network)? {
                bundle.certificates.extend(waiting.remove(&transaction.body.open()?.0.certificate));
            }
        }
        let verified = self.organisation.verify(vec![(self.ledger, bundle)], batched())?.pop();
        Ok(verified.context("a bundle got no verdict")??)
    }
}
