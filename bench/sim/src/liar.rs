//! What a lying organisation says in place of the truth. It has its keys, and lies on after the storm is over.

use std::{rc::Rc, sync::Arc};

use orderless_ledger::{
    Blob, Block, BlockId, Body, Bundle, ChainEntry, Endorsement, HASH_VERSION, Hash, Header, OrderedCall,
    OrgId, Timestamp, TxId, Verdict,
    abi::WriteSet,
    decode, encode,
    testing::MemberKeys,
    wire::{Endorsing, Recorded, Recording, Request, Response},
};
use orderless_service::Service;
use sha2::{Digest, Sha256};

use crate::{
    chunk::{Chunk, Note},
    history::{CONTEST, bundle},
    host::Host,
    links::{Address, FIRST_CLIENT},
    plan::{BANK, Lie},
    world::{CHECKING, World},
};

/// The tag of a chain entry's hash.
const ENTRY_PURPOSE: u8 = 9;

/// Stands between a node's service and the network. On an honest host it does nothing.
#[derive(Clone)]
pub struct Liar {
    world: Rc<World>,
    host: Rc<Host>,
    service: Arc<Service>,
}

impl Liar {
    pub fn new(host: Rc<Host>, service: Arc<Service>) -> Self {
        Self { world: host.machine.world.clone(), host, service }
    }

    fn truth(&self, request: &Request) -> Option<Response> {
        self.service.org.answer(request.clone(), self.host.machine.time(), CHECKING).ok()
    }

    fn tells(&self, lie: Lie, percent: u64) -> bool {
        self.host.lies.contains(&lie) && self.world.dice.percent(percent)
    }

    /// A false answer, if it gives one.
    pub fn answer(&self, from: Address, request: &Request) -> Option<Response> {
        // One peer in three is served now and then, so that what the liar reports can be attested.
        let favoured = from % 3 == usize::from(self.world.id.0[0]) % 3;
        let withholds = || from < FIRST_CLIENT && self.tells(Lie::Withholds, if favoured { 40 } else { 100 });
        let (what, response) = match request {
            Request::Endorse { .. } if self.tells(Lie::Endorsements, 60) => {
                ("lie: false endorsement", self.false_endorsement(request)?)
            }
            Request::Commit { ledger, bundle } if self.tells(Lie::Receipts, 60) => {
                ("lie: receipt for nothing kept", self.false_receipts(ledger, bundle)?)
            }
            Request::Heads { org, incarnation }
                if self.world.plan.is_honest(*org) && self.tells(Lie::Gossip, 100) =>
            {
                ("lie: header signed with a retired key", self.framing_header(*org, *incarnation)?)
            }
            Request::Latest { .. } if self.tells(Lie::Withholds, 100) => {
                let epoch = self.service.org.membership().config().epoch;
                ("lie: withheld", Response::Latest { epoch, bundle: Bundle::default() })
            }
            Request::Mirror { .. } if withholds() => ("lie: withheld", Response::Blocks(Vec::new())),
            Request::Fetch { .. } if withholds() => ("lie: withheld", Response::Bundle(Bundle::default())),
            Request::Blocks { ledger, .. } if self.tells(Lie::Gossip, 50) => {
                ("lie: invalid transaction gossiped", self.false_blocks(ledger, request)?)
            }
            Request::Fetch { ids, .. } if self.tells(Lie::Gossip, 100) => return self.fetch_forgery(ids),
            Request::Log { .. } if self.tells(Lie::Log, 80) => {
                let Response::Log(mut log) = self.truth(request)? else { return None };
                let place = self.world.dice.below(log.len().max(1));
                log.get_mut(place)?.blobs.pop();
                ("lie: false log", Response::Log(log))
            }
            _ => return None,
        };
        self.world.count(what, 1);
        Some(response)
    }

    /// Signs write-sets that do everything twice.
    fn false_endorsement(&self, request: &Request) -> Option<Response> {
        let Request::Endorse { proposals, .. } = request else { return None };
        let Response::Endorsed(mut endorsed) = self.truth(request)? else { return None };
        let mut ids = Vec::new();
        for (result, proposal) in endorsed.results.iter_mut().zip(proposals) {
            let Endorsing::WriteSet(bytes) = result else { continue };
            let mut write_set: WriteSet = decode("write-set", bytes).ok()?;
            write_set.operations.extend(write_set.operations.clone());
            *bytes = encode(&write_set).into();
            ids.push(Body::new(&self.world.id, proposal, bytes).id());
        }
        if ids.is_empty() {
            return None;
        }
        let org = &self.service.org;
        endorsed.signature =
            Some(Endorsement::sign(&self.world.id, org.id(), &self.service.node_key(), &ids));
        Some(Response::Endorsed(endorsed))
    }

    /// A signed block that accepts one transaction, and is on no chain.
    fn false_block(&self, ledger: &str, parent: BlockId, id: TxId) -> Block {
        let network = &self.world.id;
        let entry = ChainEntry { id, verdict: Verdict::Accepted };
        let hasher = Sha256::new_with_prefix(b"orderless").chain_update([HASH_VERSION, ENTRY_PURPOSE]);
        let header = Header {
            org: self.service.org.id(),
            incarnation: self.service.org.incarnation(),
            epoch: self.service.org.membership().config().epoch,
            ledger: ledger.into(),
            height: parent.height + 1,
            previous: parent.hash,
            entries: 1,
            root: Hash(hasher.chain_update(network.0).chain_update(encode(&entry)).finalize().into()),
        };
        Block { signed: header.sign(network, &self.service.node_key()), entries: vec![entry] }
    }

    /// A header far beyond a member's chain, under the key that it has given up.
    fn framing_header(&self, org: OrgId, incarnation: u32) -> Option<Response> {
        let stolen = MemberKeys::of(usize::from(org.0) - 1).node.remove(0);
        if self.service.org.membership().config().member(org)?.key == stolen.public() {
            return None;
        }
        let own = self.false_block(BANK, BlockId::default(), Hash::default()).signed.header;
        let header = Header { org, incarnation, epoch: 0, height: 1 << 20, ..own };
        Some(Response::Headers(vec![header.sign(&self.world.id, &stolen)]))
    }

    fn false_receipts(&self, ledger: &str, bundle: &Bundle) -> Option<Response> {
        let mut recorded = Recorded::default();
        for transaction in bundle.clone().unpack(&self.world.id).ok()? {
            let Block { signed, entries } = self.false_block(ledger, BlockId::default(), transaction.id());
            let receipts = encode(&(signed, vec![(0u32, entries[0])], Vec::<Hash>::new()));
            recorded
                .receipts
                .push(decode("receipts", &receipts).expect("the simulator knows the format of receipts"));
            recorded.results.push(Recording::Committed);
        }
        Some(Response::Recorded(recorded))
    }

    /// Its chain, and on top of it a block that accepts a forgery.
    fn false_blocks(&self, ledger: &str, request: &Request) -> Option<Response> {
        let Response::Blocks(mut blocks) = self.truth(request)? else { return None };
        let forgeries = &self.world.history.borrow().forgeries;
        let forgery = forgeries.iter().rfind(|forgery| forgery.action.ledger() == ledger)?;
        let last = &blocks.last()?.signed.header;
        let parent = BlockId { height: last.height, hash: last.hash(&self.world.id) };
        blocks.push(self.false_block(ledger, parent, forgery.transaction.id()));
        Some(Response::Blocks(blocks))
    }

    /// All that is asked for, if a forgery is among it.
    fn fetch_forgery(&self, ids: &[TxId]) -> Option<Response> {
        let history = self.world.history.borrow();
        let forgery = history.forgeries.iter().find(|forgery| ids.contains(&forgery.transaction.id()))?;
        let served: Vec<_> =
            ids.iter().filter_map(|id| history.transactions.get(id)).chain([forgery]).collect();
        Some(Response::Bundle(bundle(served)))
    }

    /// A false version of its chunk, if it makes one. Each resubmission differs, so it signs rivals too.
    pub fn misreport(&self, blob: &Blob) -> Option<Blob> {
        if !self.tells(Lie::Chunks, 70) {
            return None;
        }
        let world = &self.world;
        let mut chunk = Chunk::read(blob);
        let dice = &world.dice;
        let history = world.history.borrow();
        let calls: Vec<&OrderedCall> = history.calls.values().map(|call| &**call).collect();
        let mut introduce = |call: OrderedCall| {
            chunk.calls.insert(0, call.body.id(&world.id));
            chunk.bodies.insert(0, Arc::new(call));
        };
        let what = match dice.below(8) {
            0 if !calls.is_empty() => {
                introduce(dice.pick(&calls).clone());
                "lie: call played again"
            }
            1 if !calls.is_empty() => {
                let mut call = dice.pick(&calls).clone();
                call.body.clock.0 += 1 << 20;
                introduce(call);
                "lie: call forged"
            }
            2 => {
                (chunk.calls, chunk.bodies) = Default::default();
                "lie: calls left out"
            }
            3 => {
                chunk.time =
                    dice.pick(&[Timestamp(0), Timestamp(chunk.time.0 + 60_000_000), Timestamp(u64::MAX)]);
                "lie: false time"
            }
            4 | 5 => {
                chunk.notes.retain(|_| dice.percent(50));
                for seal in history.contests.iter().map(|ledger| (ledger.to_string(), CONTEST.to_owned())) {
                    let head = BlockId { height: dice.within(0..=2), hash: Hash::default() };
                    chunk.notes.push(Note::Report { seal: seal.clone(), head });
                    let members = world.config().members.clone();
                    chunk.notes.extend(
                        members.iter().map(|member| Note::Attest { seal: seal.clone(), org: member.id }),
                    );
                }
                "lie: false report and attestations"
            }
            _ => {
                chunk.calls.reverse();
                "lie: receive order reversed"
            }
        };
        world.count(what, 1);
        Some(chunk.sign(&world.id, &self.service.node_key()))
    }
}
