//! What a lying organisation says in place of the truth. It has its keys, and lies on after the storm is over.

use std::{collections::BTreeSet, rc::Rc, sync::Arc};

use orderless_ledger::{
    Blob, Block, BlockId, Body, Bundle, ChainEntry, Dated, Endorsement, HASH_VERSION, Hash, Header,
    NetworkId, OrderedCall, OrgId, Pushed, Slot, Timestamp, TxId, Verdict,
    abi::WriteSet,
    decode, encode,
    limits::MAX_SET_SIZE,
    reported::{Listed, Report, ReportedSet, outline},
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

fn report_of(network: &NetworkId, ids: &[Listed]) -> Report {
    let size = ids.len() as u64;
    Report::new(network, size, &outline(network, size, ids.iter().copied()))
}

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
            Request::Outlines { sets } if sets.iter().any(|set| self.is_made_up(set)) => {
                let outlines = sets.iter().map(|set| match self.is_made_up(set) {
                    true => {
                        outline(&self.world.id, set.report.size, self.made_up_ids(&set.ledger).into_iter())
                    }
                    false => Vec::new(),
                });
                ("lie: made-up set served", Response::Outlines(outlines.collect()))
            }
            Request::Pages { pages } if pages.iter().any(|(set, _)| self.is_made_up(set)) => {
                let ids = pages.iter().map(|(set, _)| self.made_up_ids(&set.ledger));
                ("lie: made-up set served", Response::Pages(ids.collect()))
            }
            Request::Outlines { .. } if withholds() => ("lie: set withheld", Response::Outlines(Vec::new())),
            Request::Pages { .. } if withholds() => ("lie: set withheld", Response::Pages(Vec::new())),
            Request::Slots { prefixes, .. } if withholds() => {
                let empty = |prefix: &Blob| (prefix.clone(), Slot::Leaf(Vec::new()));
                ("lie: withheld", Response::Slots(prefixes.iter().map(empty).collect()))
            }
            Request::Survey { .. } if self.tells(Lie::Gossip, 50) => {
                ("lie: false fingerprints", self.false_survey(request)?)
            }
            Request::Slots { ledger, .. } if self.tells(Lie::Gossip, 50) => {
                ("lie: false slots", self.false_slots(ledger, request)?)
            }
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

    fn any_hash(&self) -> Hash {
        Hash([self.world.dice.below(256) as u8; 32])
    }

    /// Roots that nobody has, and heads that the third organisation has not signed.
    fn false_survey(&self, request: &Request) -> Option<Response> {
        let mut survey = self.truth(request)?;
        let Response::Survey { roots, hearsay, .. } = &mut survey else { return None };
        roots.iter_mut().for_each(|(_, root)| *root = self.any_hash());
        hearsay.iter_mut().for_each(|signed| signed.header.root = self.any_hash());
        Some(survey)
    }

    /// A first slot that lists a forgery, or has a part that does not exist.
    fn false_slots(&self, ledger: &str, request: &Request) -> Option<Response> {
        let Response::Slots(mut slots) = self.truth(request)? else { return None };
        let forgeries = &self.world.history.borrow().forgeries;
        let forgery = forgeries.iter().rfind(|forgery| forgery.action.ledger() == ledger);
        match (&mut slots.first_mut()?.1, forgery) {
            (Slot::Leaf(listed), Some(forgery)) if self.world.dice.percent(70) => {
                listed.push(Dated {
                    clock: Timestamp(0),
                    id: forgery.transaction.id(),
                    scope: "forged".into(),
                });
            }
            (slot, _) => {
                let mut parts: Box<[Option<Hash>; 16]> = Box::default();
                parts[self.world.dice.below(16)] = Some(self.any_hash());
                *slot = Slot::Branch(parts);
            }
        }
        Some(Response::Slots(slots))
    }

    /// Makes a push into what its sender would have sent, if that is a liar: nothing, or a forgery as well.
    pub fn falsify_push(&self, sender: OrgId, ledgers: &mut Vec<Pushed>) {
        let world = &self.world;
        let tells = |lie| world.plan.victim(sender).is_some_and(|victim| victim.lies.contains(&lie));
        if tells(Lie::Withholds) {
            world.count("lie: relay withholds", 1);
            ledgers.clear();
        }
        for pushed in ledgers {
            let forgeries = &world.history.borrow().forgeries;
            let forgery =
                forgeries.iter().rfind(|forgery| forgery.action.ledger() == pushed.head.header.ledger);
            if let Some(forgery) = forgery.filter(|_| tells(Lie::Gossip) && world.dice.percent(30)) {
                world.count("lie: invalid transaction pushed", 1);
                pushed.bundles.push(bundle([forgery]).into());
            }
        }
    }

    /// All that is asked for, if a forgery is among it.
    fn fetch_forgery(&self, ids: &[TxId]) -> Option<Response> {
        let history = self.world.history.borrow();
        let forgery = history.forgeries.iter().find(|forgery| ids.contains(&forgery.transaction.id()))?;
        let served: Vec<_> =
            ids.iter().filter_map(|id| history.transactions.get(id)).chain([forgery]).collect();
        Some(Response::Bundle(bundle(served)))
    }

    /// Two forgeries, a real transaction, and an id of nothing. They fit one page.
    fn made_up_ids(&self, ledger: &str) -> Vec<Listed> {
        let history = self.world.history.borrow();
        let forged = history.forgeries.iter().take(2).map(|forgery| forgery.transaction.id());
        let real = history.transactions.iter().filter(|(_, signed)| signed.action.ledger() == ledger);
        let ids = forged.chain(real.map(|(id, _)| *id).take(1)).chain([Hash([7; 32])]);
        ids.collect::<BTreeSet<_>>().into_iter().map(|id| Listed { id, height: 1 }).collect()
    }

    fn is_made_up(&self, set: &ReportedSet) -> bool {
        !self.host.lies.is_empty() && set.report == report_of(&self.world.id, &self.made_up_ids(&set.ledger))
    }

    /// A report of nothing, of a made-up set, of a huge one, or one that names no set or chain at all.
    fn false_report(&self, ledger: &str) -> Report {
        let dice = &self.world.dice;
        match dice.below(6) {
            0 => report_of(&self.world.id, &[]),
            1..=3 => report_of(&self.world.id, &self.made_up_ids(ledger)),
            4 => Report { size: dice.pick(&[MAX_SET_SIZE, u64::MAX]), digest: Hash::default() },
            _ => Report { size: dice.within(0..=2), digest: Hash::default() },
        }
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
        // Only an organisation's first report counts, so this chunk is its one chance.
        let reports =
            chunk.notes.iter().any(|note| matches!(note, Note::Report { seal, .. } if seal.1 == CONTEST));
        let kind = if reports && dice.percent(60) { 4 } else { dice.below(8) };
        let mut introduce = |call: OrderedCall| {
            chunk.calls.insert(0, call.body.id(&world.id));
            chunk.bodies.insert(0, Arc::new(call));
        };
        let what = match kind {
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
                    let report = self.false_report(&seal.0);
                    chunk.notes.insert(0, Note::Report { seal: seal.clone(), report });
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
