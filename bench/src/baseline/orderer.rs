//! The models' ordering service. A block has 50 transactions, as in the paper, or fewer once they stop coming.

use std::{
    collections::{HashSet, VecDeque},
    net::TcpListener,
    path::Path,
    sync::{Arc, Mutex},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use orderless_ledger::{
    Bundle, Certificate, Network, NetworkId, Organisation, SecretKey, Setup, Transaction, TxId, encode,
    limits::{BLOCK_BYTES, MAX_BATCH},
    store::{MemoryStore, Store, View},
    wire::{LogBlock, LogPosition, Request, Response},
};
use orderless_node::{Contracts, RocksStore};
use tokio::sync::{Notify, watch};

use super::{CACHE_MEGABYTES, blocking, keep_running, serve_requests};

/// How long a peer's request for the next block is held when there is none.
pub const LONG_POLL: Duration = Duration::from_secs(5);

const BLOCK_TRANSACTIONS: usize = 50;
/// A block that is not full is cut after this long with no new transaction. Fabric's usual timeout of 2 s would hold
/// up the end of every run.
const LULL: Duration = Duration::from_millis(200);

#[derive(Default)]
struct Queue {
    transactions: VecDeque<Transaction>,
    certificates: VecDeque<Arc<Certificate>>,
    /// A client hands each transaction to q peers, and each of them passes it on.
    seen: HashSet<TxId>,
}

struct Orderer {
    network: NetworkId,
    store: RocksStore,
    queue: Mutex<Queue>,
    queued: Notify,
    height: watch::Sender<u64>,
}

pub fn start(listener: TcpListener, folder: &Path, network: Network, key: SecretKey) -> Result<()> {
    let orderer = Arc::new(Orderer {
        network: *network.id(),
        store: RocksStore::open(folder.join("data"), CACHE_MEGABYTES)?,
        queue: Mutex::default(),
        queued: Notify::new(),
        height: watch::Sender::new(0),
    });
    keep_running(orderer.clone().cut_blocks());
    // This organisation only checks session proofs.
    let org = network.current().members[0].id;
    let store = Arc::new(MemoryStore::default());
    let setup = Setup {
        network,
        org,
        keys: vec![key.clone()].into(),
        store,
        runtime: Arc::new(Contracts::standard()),
    };
    serve_requests(listener, Arc::new(Organisation::open(setup)?), &key, move |request| {
        orderer.clone().answer(request)
    })
}

fn block_key(height: u64) -> Vec<u8> {
    [&[0][..], &height.to_be_bytes()].concat()
}

impl Orderer {
    async fn answer(self: Arc<Self>, request: Request) -> Result<Response> {
        match request {
            Request::Commit { mut bundle, .. } => {
                let certificates = std::mem::take(&mut bundle.certificates);
                let transactions = bundle.unpack(&self.network)?;
                let queue = &mut *self.queue.lock().expect("no holder panics");
                let seen = &mut queue.seen;
                queue
                    .certificates
                    .extend(certificates.into_iter().filter(|it| seen.insert(it.id(&self.network))));
                queue.transactions.extend(transactions.into_iter().filter(|it| seen.insert(it.id())));
                self.queued.notify_one();
                Ok(Response::Done)
            }
            Request::Log { after } => {
                let mut heights = self.height.subscribe();
                let height = after.height + 1;
                if tokio::time::timeout(LONG_POLL, heights.wait_for(|last| *last >= height)).await.is_err() {
                    return Ok(Response::Log(Vec::new()));
                }
                let mut blocks = Vec::new();
                let mut bytes = 0;
                // A peer that has fallen behind takes several blocks at once, and syncs once for all of them.
                for height in height..=*heights.borrow() {
                    let block = self.store.get(&block_key(height))?.context("a block is missing")?;
                    bytes += block.len();
                    blocks.push(LogBlock {
                        position: LogPosition { era: 0, height },
                        blobs: vec![block.into()],
                    });
                    if bytes > BLOCK_BYTES {
                        break;
                    }
                }
                Ok(Response::Log(blocks))
            }
            _ => bail!("the ordering service takes transactions and gives blocks"),
        }
    }

    async fn cut_blocks(self: Arc<Self>) -> Result<()> {
        let mut is_lull = false;
        loop {
            let Some(block) = self.next_block(std::mem::take(&mut is_lull)) else {
                is_lull = tokio::time::timeout(LULL, self.queued.notified()).await.is_err();
                continue;
            };
            let orderer = self.clone();
            let height = *self.height.borrow() + 1;
            blocking(move || Ok(orderer.store.write([(block_key(height), Some(encode(&block)))].into())?))
                .await?;
            self.height.send_replace(height);
        }
    }

    /// Certificates go first, so that peers have each before any transaction that needs it.
    fn next_block(&self, is_lull: bool) -> Option<Bundle> {
        let Queue { transactions, certificates, .. } = &mut *self.queue.lock().expect("no holder panics");
        let room = if certificates.len() > MAX_BATCH { 0 } else { BLOCK_TRANSACTIONS };
        let mut bytes = 0;
        let fitting = transactions.iter().take(room).take_while(|transaction| {
            bytes += transaction.body.bytes().len();
            bytes <= BLOCK_BYTES
        });
        let count = fitting.count();
        let is_full = count == room || count < transactions.len();
        if !is_full && (count == 0 || !is_lull) {
            return None;
        }
        let mut block = Bundle::pack(&transactions.drain(..count).collect::<Vec<_>>());
        block.certificates = certificates.drain(..certificates.len().min(MAX_BATCH)).collect();
        Some(block)
    }
}
