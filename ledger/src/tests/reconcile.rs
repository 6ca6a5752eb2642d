//! Laws of the tree and the walk on made-up sets, and then reconciling between organisations.

use std::collections::BTreeSet;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

use super::*;
use crate::{
    limits::{BLOCK_BYTES, COVERED_SLOTS, FETCH_READ_BYTES, MAX_SLOTS_ASKED, SLOT_IDS},
    org::replication::{
        tree::{Tree, Unsaved},
        walk::Covered,
    },
    store::{
        MemoryStore, Store,
        overlay::Overlay,
        reading::Records,
        tables::{NEWLY_ACCEPTED, SLOTS},
    },
    sync::Recent,
};

const NETWORK: NetworkId = Hash([1; 32]);
const NOW: u64 = 1_767_225_600_000_000;
const SEEDS: u64 = 24;

struct Dice(ChaCha8Rng);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn below(&mut self, end: u64) -> u64 {
        self.0.next_u64() % end
    }

    fn hash(&mut self) -> Hash {
        let mut hash = Hash::default();
        self.0.fill_bytes(&mut hash.0);
        hash
    }

    /// Clocks of one second, of one instant, of counters, of anything, and of all those kinds together.
    fn transactions(&mut self, count: usize) -> Vec<Dated> {
        let kind = self.below(5);
        let mut one = || {
            let kind = if kind == 4 { self.below(4) } else { kind };
            let clock = match kind {
                0 => NOW + self.below(1_000_000),
                1 => u64::MAX,
                2 => self.below(4),
                _ => self.0.next_u64(),
            };
            Dated { clock: Timestamp(clock), id: self.hash(), scope: format!("lot{}", self.below(3)) }
        };
        (0..count).map(|_| one()).collect()
    }
}

/// One organisation's tree, and the ids that it holds.
struct Side {
    store: MemoryStore,
    unsaved: Unsaved,
    covered: Covered,
    held: BTreeSet<TxId>,
}

impl Side {
    /// Takes the transactions in blocks of any size, and saves now and then.
    fn new(mut listed: &[Dated], dice: &mut Dice) -> Self {
        let mut side = Self {
            store: MemoryStore::default(),
            unsaved: Unsaved::default(),
            covered: Covered(Recent::new(COVERED_SLOTS)),
            held: listed.iter().map(|listed| listed.id).collect(),
        };
        while !listed.is_empty() {
            let (block, rest) = listed.split_at(listed.len().min(1 + dice.below(1500) as usize));
            side.tree().add(0..0, block.into()).unwrap();
            if dice.below(2) == 0 {
                let mut changes = Overlay::new(&side.store);
                side.unsaved.save(&mut changes);
                side.store.write(changes.into_changes()).unwrap();
            }
            listed = rest;
        }
        side
    }

    fn tree(&mut self) -> Tree<'_> {
        Tree { network: &NETWORK, ledger: APP, view: &self.store, unsaved: &mut self.unsaved }
    }

    fn slot(&mut self, prefix: Blob) -> (Blob, Slot) {
        let (prefix, slot) = self.tree().narrowest(prefix.0).unwrap();
        (Blob(prefix), slot)
    }

    /// The ids that it finds lacking in at most so many steps, and how many slots it was sent.
    fn walk(&mut self, steps: usize, mut peer: impl FnMut(Blob) -> (Blob, Slot)) -> (BTreeSet<TxId>, usize) {
        let own = Tree { network: &NETWORK, ledger: APP, view: &self.store, unsaved: &mut self.unsaved };
        let lacking = |listed: &[Dated]| {
            Ok(listed.iter().map(|listed| listed.id).filter(|id| !self.held.contains(id)).collect())
        };
        let mut walk = Walk::new(APP);
        let mut wanted = BTreeSet::new();
        let mut sent = 0;
        for _ in 0..steps {
            let Some(Request::Slots { prefixes, .. }) = walk.request() else { break };
            assert!(prefixes.len() <= MAX_SLOTS_ASKED);
            let slots: Vec<_> = prefixes.into_iter().map(&mut peer).collect();
            if walk.check(&slots).is_err() {
                break;
            }
            sent += slots.len();
            wanted.extend(walk.step(&own, &mut self.covered, slots, lacking).unwrap());
        }
        (wanted, sent)
    }

    fn walk_to_end(&mut self, peer: &mut Side) -> (BTreeSet<TxId>, usize) {
        self.walk(usize::MAX, |prefix| peer.slot(prefix))
    }
}

/// Two sides, each with a share of the same transactions.
fn sides(dice: &mut Dice) -> [Side; 2] {
    let count = [0, 1, SLOT_IDS, SLOT_IDS + 1, 1000, 4000][dice.below(6) as usize];
    let all = dice.transactions(count);
    [(); 2].map(|()| {
        let percent = [0, 50, 99, 100][dice.below(4) as usize];
        let share: Vec<_> = all.iter().filter(|_| dice.below(100) < percent).cloned().collect();
        Side::new(&share, dice)
    })
}

#[test]
fn a_fingerprint_depends_on_the_set_and_on_nothing_else() {
    for seed in 0..SEEDS {
        let dice = &mut Dice::new(seed);
        let count = 1 + dice.below(3000) as usize;
        let mut listed = dice.transactions(count);
        let root = Side::new(&listed, dice).tree().root().unwrap();
        let without_one = Side::new(&listed[1..], dice).tree().root().unwrap();
        assert_ne!(without_one, root, "seed {seed}");

        listed.extend_from_within(..count / 3);
        listed.sort_by_cached_key(|_| dice.below(1 << 30));
        assert_eq!(Side::new(&listed, dice).tree().root().unwrap(), root, "seed {seed}");
    }
}

#[test]
fn a_walk_finds_exactly_what_is_lacking_whatever_the_clocks() {
    for seed in 0..4 * SEEDS {
        let [mut own, mut peer] = sides(&mut Dice::new(seed));
        let lacking = &peer.held - &own.held;
        for _ in 0..2 {
            assert_eq!(own.walk_to_end(&mut peer).0, lacking, "seed {seed}");
        }
    }
}

#[test]
fn one_lacking_transaction_costs_a_few_slots() {
    for seed in 0..SEEDS {
        let dice = &mut Dice::new(seed);
        let listed = dice.transactions(4000);
        let (wanted, sent) = Side::new(&listed[1..], dice).walk_to_end(&mut Side::new(&listed, dice));
        assert_eq!(wanted, [listed[0].id].into(), "seed {seed}");
        assert!(sent <= 8, "seed {seed}: {sent} slots");
    }
}

#[test]
fn slots_that_differ_for_good_are_listed_once() {
    for seed in 0..4 * SEEDS {
        let [mut own, mut peer] = sides(&mut Dice::new(seed));
        // As transactions that were late here: held, and not in the tree.
        own.held.extend(&peer.held);
        own.walk_to_end(&mut peer);
        let root = peer.tree().root().unwrap();
        assert!(root.is_none_or(|root| own.covered.has(&root)), "seed {seed}");
        assert_eq!(own.walk_to_end(&mut peer), (BTreeSet::new(), 1), "seed {seed}");
    }
}

#[test]
fn a_liar_cannot_hide_an_honest_peers_transactions() {
    for seed in 0..4 * SEEDS {
        let dice = &mut Dice::new(seed);
        let [mut own, mut peer] = sides(dice);
        for _ in 0..3 {
            own.walk(20, |asked| {
                let (mut prefix, mut slot) = peer.slot(asked);
                match (dice.below(4), &mut slot) {
                    (0, _) => slot = Slot::Leaf(Vec::new()),
                    (1, Slot::Leaf(listed)) => listed.truncate(1),
                    (1, Slot::Branch(parts)) => parts[dice.below(16) as usize] = Some(dice.hash()),
                    (2, _) => prefix.0.push(dice.below(256) as u8),
                    _ => {}
                }
                (prefix, slot)
            });
        }
        assert_eq!(own.walk_to_end(&mut peer).0, &peer.held - &own.held, "seed {seed}");
    }
}

#[test]
fn slots_that_do_not_fit_the_request_are_refused() {
    let test = network(2, 1);
    let replication = test.org(0).replication();
    let leaf = |count| (Blob::default(), Slot::Leaf(Dice::new(0).transactions(count)));
    let too_deep = (Blob(vec![0; 80]), Slot::Branch(Box::default()));
    for slots in [vec![], vec![leaf(1), leaf(1)], vec![leaf(SLOT_IDS + 1)], vec![too_deep]] {
        assert_eq!(replication.advance(&mut Walk::new(APP), slots), Ok(Err(GossipError::OtherSlots)));
    }
    let prefixes = vec![Blob::default(); MAX_SLOTS_ASKED + 1];
    assert!(matches!(test.ask(0, Request::Slots { ledger: APP.into(), prefixes }), Response::Refused(_)));
}

/// Its name would be copied into thousands of keys, while no other peer's tree could be compared.
#[test]
fn slots_of_an_unknown_ledger_are_refused() {
    let request = Request::Slots { ledger: "x".repeat(1000), prefixes: vec![Blob(vec![0; 80])] };
    assert!(matches!(network(2, 1).ask(0, request), Response::Refused(_)));
}

#[test]
fn a_survey_reads_a_few_blocks_of_a_chain_however_many_it_names() {
    let mut test = network(2, 1);
    for _ in 0..10 {
        test.cast("ann", "a", &[0]);
    }
    let heights = (1..10).map(|height| (APP.into(), height)).collect();
    let Response::Survey { headers, .. } = test.ask(0, Request::Survey { heights, third: OrgId(2) }) else {
        panic!()
    };
    let shown: Vec<u64> = headers.iter().map(|signed| signed.header.height).collect();
    assert_eq!(shown, [1, 2, 3, 10]);
}

/// A client with a slow clock has its transactions side by side in the tree, and each in a block of its own. An answer
/// that read all those blocks would come too late, every time.
#[test]
fn a_fetch_reads_a_bounded_part_of_the_chain_and_the_next_goes_on() {
    let mut test = network(1, 1);
    let ann = test.client("ann");
    let padded = json!({ "scope": "city", "choice": "a", "padding": "x".repeat(BLOCK_BYTES / 16) });
    let mut ids = Vec::new();
    for _ in 0..FETCH_READ_BYTES / BLOCK_BYTES + 2 {
        let small = test.ballot("ann", "a", &[0]);
        ids.push(small.transaction.id());
        let mut bundle = small.bundle();
        for _ in 0..16 {
            let proposal = test.propose(&ann, APP, "vote", padded.clone());
            bundle.append(test.endorse(&ann, &proposal, &[0]).unwrap().bundle());
        }
        test.ask(0, Request::Commit { ledger: APP.into(), bundle });
        // Large calls are rationed.
        test.advance(std::time::Duration::from_secs(60));
    }
    let fetch = |ids: &[TxId]| match test
        .ask(0, Request::Fetch { ledger: APP.into(), ids: ids.into(), certificates: false })
    {
        Response::Bundle(bundle) => bundle.ids(test.network().id()),
        other => panic!("{other:?}"),
    };
    let (first, rest) = ids.split_at(ids.len() - 2);
    assert_eq!(fetch(&ids).len(), first.len());
    assert_eq!(fetch(rest), rest);
}

impl TestNetwork {
    fn roots(&self, index: usize) -> Vec<(String, Hash)> {
        match self.ask(index, Request::Survey { heights: Vec::new(), third: OrgId(1) }) {
            Response::Survey { roots, .. } => roots,
            other => panic!("{other:?}"),
        }
    }

    fn forkers(&self, index: usize) -> Vec<OrgId> {
        let Response::Forks(forks) = self.ask(index, Request::Forks) else { panic!() };
        assert!(forks.iter().all(|fork| fork.is_proven(self.network())));
        forks.iter().map(|fork| fork.0.header.org).collect()
    }
}

#[test]
fn reconciling_alone_converges_and_then_asks_for_nothing() {
    let mut test = network(3, 2);
    for number in 0..SLOT_IDS + 20 {
        test.cast("ann", "a", &[number % 3]);
    }
    for (from, to) in [(0, 1), (1, 2), (2, 0), (0, 1)] {
        assert!(test.reconcile(from, to, from));
        test.restart(to);
    }
    assert!(test.converged());
    assert_eq!(test.roots(0), test.roots(2));
    assert!(test.org(1).replication().walks(&test.roots(0)).unwrap().is_empty());
}

#[test]
fn a_store_of_the_first_release_gets_the_same_tree_from_its_blocks() {
    let mut test = network(2, 2);
    test.cast("ann", "a", &[0, 1]);
    test.cast("bob", "a", &[0, 1]);
    let old = MemoryStore::clone(test.store(0));
    let records = old.all(&NEWLY_ACCEPTED.with(APP).range()).unwrap();
    assert_eq!(records.len(), 2);
    let keys = records.iter().map(|((height,), _)| NEWLY_ACCEPTED.with(APP).with(height).into_bytes());
    old.write(keys.map(|key| (key, None)).collect()).unwrap();
    test.restart_on(0, Arc::new(old));
    assert_eq!(test.roots(0).len(), 1);
    assert_eq!(test.roots(0), test.roots(1));
}

#[test]
fn a_saved_tree_goes_on_after_a_restart_and_is_audited() {
    let mut test = network(2, 2);
    test.cast("ann", "a", &[0, 1]);
    let store = test.store(0).clone();
    let mut unsaved = Unsaved::default();
    let mut tree = Tree { network: test.network().id(), ledger: APP, view: &*store, unsaved: &mut unsaved };
    assert_eq!(tree.grow_to(1), Ok(true));
    let mut changes = Overlay::new(&*store);
    unsaved.save(&mut changes);
    store.write(changes.into_changes()).unwrap();
    assert_eq!(store.has_any(&NEWLY_ACCEPTED.key()), Ok(false));
    test.restart(0);
    test.cast("bob", "a", &[0, 1]);
    assert_eq!(test.roots(0), test.roots(1));
    test.audit(0).unwrap();

    test.store(0).write([(SLOTS.with(APP).with(&[]).into_bytes(), None)].into()).unwrap();
    assert!(test.audit(0).unwrap_err().to_string().contains("tree of ids"));
}

#[test]
fn what_a_seal_has_left_out_is_not_fetched() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0, 1]);
    test.partition(&[&[3]]);
    test.cast("bob", "b", &[3]);
    test.order(0, &test.client("admin"), (APP, "close"), json!({ "scope": "city" })).unwrap();
    test.advance(std::time::Duration::from_secs(60));
    assert!(!test.reconcile(3, 0, 3));
    assert!(test.org(0).replication().walks(&test.roots(3)).unwrap().is_empty());
}

#[test]
fn a_peer_that_goes_back_signs_the_proof_when_it_is_surveyed() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.reconcile(0, 1, 0);
    test.restart(1);
    test.restart_on(0, Arc::default());
    test.cast("bob", "a", &[0]);
    test.cast("eve", "a", &[0]);
    test.reconcile(0, 1, 0);
    assert_eq!(test.forkers(1), [OrgId(1)]);
}

#[test]
fn a_peer_that_goes_back_behind_a_head_that_it_has_pushed_is_found_out() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.reconcile(0, 1, 0);
    let copy = MemoryStore::clone(test.store(0));
    let id = test.cast("bob", "a", &[0]).transaction.id();
    test.org(1).replication().hear_headers(OrgId(1), &[test.receipt(0, APP, id).signed]).unwrap();
    test.restart_on(0, Arc::new(copy));
    test.cast("eve", "a", &[0]);
    test.cast("joe", "a", &[0]);
    test.reconcile(0, 1, 0);
    assert_eq!(test.forkers(1), [OrgId(1)]);
}

#[test]
fn a_peer_that_shows_two_chains_is_found_out_through_a_third() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.reconcile(0, 1, 0);
    test.restart_on(0, Arc::default());
    test.cast("bob", "a", &[0]);
    test.cast("eve", "a", &[0]);
    test.reconcile(0, 2, 0);
    assert_eq!(test.forkers(2), []);
    test.reconcile(1, 2, 0);
    test.reconcile(0, 2, 0);
    assert_eq!(test.forkers(2), [OrgId(1)]);
}

#[test]
fn a_forged_header_is_neither_kept_nor_a_proof() {
    let mut test = network(4, 2);
    let id = test.cast("ann", "a", &[0]).transaction.id();
    let genuine = test.receipt(0, APP, id).signed;
    test.reconcile(0, 1, 0);
    let replication = test.org(1).replication();
    for height in [1, 2] {
        let header = Header { height, root: Hash::default(), ..genuine.header.clone() };
        let forged = [SignedHeader { header, ..genuine.clone() }];
        replication.hear_headers(OrgId(1), &forged).unwrap();
        replication.hear_survey((OrgId(3), &[]), (OrgId(1), &forged)).unwrap();
        test.reconcile(0, 1, 0);
    }
    assert_eq!(test.forkers(1), []);
    assert_eq!(
        test.ask(1, Request::Heads { org: OrgId(1), incarnation: 0 }),
        Response::Headers(vec![genuine])
    );
}

#[test]
fn a_retired_key_proves_no_fork_in_a_survey() {
    let mut test = network(4, 2);
    test.rotate_key(2);
    let id = test.cast("ann", "a", &[2]).transaction.id();
    let genuine = test.receipt(2, APP, id).signed.header;
    let framing = Header { epoch: 0, ..genuine }.sign(test.network().id(), &test.keys(2).node[0]);
    test.org(0).replication().hear_survey((OrgId(4), &[]), (OrgId(3), &[framing])).unwrap();
    test.reconcile(2, 0, 2);
    assert_eq!(test.status(0).forks, 0);
}

#[test]
fn only_nodes_may_push_or_reconcile() {
    let test = network(2, 1);
    let client = Sender::Client(test.client("ann").certificate);
    for request in [
        Request::Push { ledgers: Vec::new() },
        Request::Survey { heights: Vec::new(), third: OrgId(2) },
        Request::Slots { ledger: APP.into(), prefixes: vec![Blob::default()] },
    ] {
        let answer = test.org(0).answer_to(&client, request, test.now, CHECKING).unwrap();
        assert!(matches!(answer, Response::Refused(_)));
    }
}

#[test]
fn joined_bundles_verify_and_name_what_they_need() {
    let mut test = network(4, 2);
    let ballots = [test.ballot("ann", "a", &[0, 1]), test.ballot("bob", "a", &[1, 2])];
    let mut joined = ballots[0].bundle();
    joined.append(Bundle::pack([&ballots[1].transaction]));
    let network = test.network().id();
    assert_eq!(joined.ids(network), ballots.each_ref().map(|ballot| ballot.transaction.id()));
    assert_eq!(joined.common_endorsers(), [OrgId(2)]);
    let lacking = test.org(3).replication().lacking_certificates(&joined);
    assert_eq!(lacking, Ok(vec![ballots[1].certificate.id(network)]));

    joined.certificates.push(ballots[1].certificate.clone());
    let checked = verify_bundle(test.network(), APP, joined, CHECKING).unwrap();
    assert!(matches!(checked[..], [Checked::Valid(_), Checked::Valid(_)]));
}
