//! Seals rest on reported sets, which are fetched when there is a seal. Nothing here gossips.

use std::time::Duration;

use super::*;
use crate::{
    limits::{MAX_SET_SIZE, SET_IDS},
    org::{commit::batch::Batch, seal::evidence::keep},
    reported::{Listed, PageHead, Report, ReportedSet, outline},
    store::{
        reading::Records,
        tables::{EVIDENCE, SCOPE_IDS},
    },
    types::{
        lane::chunk::{Note, SealName},
        reported::page_hash,
    },
};

const GRACE: Duration = Duration::from_millis(Config::SEAL_GRACE_MS as u64);

impl TestNetwork {
    fn settle_without_gossip(&mut self) {
        self.gather_reports();
        while self.lane_round() {
            self.gather_reports();
        }
    }

    /// Closes `city`, and runs the lane until the reports are in the log.
    fn close_and_report(&mut self) {
        self.start_close();
        self.lane_round();
        self.lane_round();
    }

    fn records_of_evidence(&self, index: usize) -> usize {
        self.store(index).all(&EVIDENCE.key().range()).unwrap().len()
    }

    fn set_of(&self, ids: &[Listed]) -> (ReportedSet, Vec<PageHead>) {
        let size = ids.len() as u64;
        let outline = outline(self.network().id(), size, ids.iter().copied());
        (city().set(Report::new(self.network().id(), size, &outline)), outline)
    }

    /// Lets the first member gather from a peer that gives these answers. Returns what it asked for.
    fn gather_with(&self, sets: Vec<ReportedSet>, peer: impl Fn(&Request) -> Response) -> Vec<Request> {
        let mut gathering = Gathering::new(sets);
        let mut asked = Vec::new();
        let mut answer = None;
        loop {
            match self.org(0).lane().gather(&mut gathering, answer.take()).unwrap() {
                GatherStep::Ask(request) => {
                    answer = Some(peer(&request));
                    asked.push(request);
                }
                GatherStep::Fetch(_) => {}
                GatherStep::Done => return asked,
            }
        }
    }

    /// Makes a scope look large at one member: its first block lists these many ids, which have no bodies.
    fn pad(&self, index: usize, scope: &str, count: usize, accepted: bool) {
        let ids = (0..count as u32).map(|number| (numbered_id(number), accepted)).collect();
        let mut batch = Batch::begin(&self.org(index).replication().chains).unwrap();
        batch.store.put(SCOPE_IDS.with(APP).with(scope).with(&1), &ids);
        batch.finish(|| ()).unwrap();
    }

    /// Has a member record what it would report now.
    fn own_set(&self, index: usize, name: &SealName) -> ReportedSet {
        let (set, evidence) = self.org(index).lane().held_sets().own(name).unwrap();
        keep(&self.org(index).replication().chains, vec![(set.clone(), evidence)]).unwrap();
        set
    }

    /// Whether the first member takes this list of one page for a set.
    fn takes(&self, ids: &[TxId]) -> bool {
        let ids: Vec<_> = ids.iter().map(|&id| Listed { id, height: 1 }).collect();
        let (set, outline) = self.set_of(&ids);
        self.gather_with(vec![set.clone()], |request| match request {
            Request::Outlines { .. } => Response::Outlines(vec![outline.clone()]),
            _ => Response::Pages(vec![ids.clone()]),
        });
        self.org(0).lane().held_sets().holds(&set).unwrap()
    }
}

fn city() -> SealName {
    SealName { ledger: APP.into(), scope: "city".into() }
}

fn numbered_id(number: u32) -> TxId {
    Hash(std::array::from_fn(|at| number.to_be_bytes().get(at).copied().unwrap_or(0)))
}

#[test]
fn equal_sets_need_no_fetch_and_share_one_record() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0, 1, 2, 3]);
    test.start_close();
    while test.lane_round() {}
    test.assert_final(json!({ "a": 1 }));
    assert!((0..4).all(|index| test.records_of_evidence(index) == 1));
}

#[test]
fn differing_sets_are_fetched_and_a_new_member_gets_them_when_their_reporters_are_gone() {
    let mut test = network(7, 2);
    test.cast("ann", "a", &[0]);
    test.cast("bob", "b", &[1, 2]);
    test.start_close();
    test.settle_without_gossip();
    test.assert_final(json!({ "a": 1, "b": 1 }));
    test.stop(1);
    test.stop(2);
    test.restart_on(0, Arc::default());
    test.settle_without_gossip();
    assert_eq!(test.sealed(0).unwrap(), test.sealed(3).unwrap());
    test.audit(0).unwrap();
}

#[test]
fn an_attester_that_restarts_still_serves_the_set() {
    let mut test = network(4, 2);
    test.cast("bob", "b", &[3]);
    test.close_and_report();
    test.gather_report(3, 0);
    test.stop(3);
    test.restart(0);
    while test.lane_round() {}
    test.assert_final(json!({ "b": 1 }));
}

#[test]
fn only_the_pages_that_differ_are_asked_for() {
    let mut test = network(4, 1);
    let ballots: Vec<_> = (0..300).map(|_| test.ballot("ann", "a", &[0])).collect();
    for (index, ballots) in [(0, &ballots[..]), (1, &ballots[1..])] {
        let mut bundle = Bundle::pack(ballots.iter().map(|ballot| &ballot.transaction));
        bundle.certificates.push(test.client("ann").certificate);
        test.ask(index, Request::Commit { ledger: APP.into(), bundle });
    }
    test.close_and_report();
    let sets = test.org(0).lane().unattested(OrgId(2));
    let asked = test.gather_with(sets.clone(), |request| test.ask(1, request.clone()));
    assert!(matches!(&asked[..], [_, Request::Pages { pages }] if pages[0].1.len() == 1), "{asked:?}");
    let request = Request::Outlines { sets };
    assert_eq!(test.ask(0, request.clone()), test.ask(1, request));
    test.settle_without_gossip();
    assert_eq!(test.sealed(2).unwrap().final_set.unwrap().size, 300);
}

#[test]
fn the_sets_of_many_scopes_share_their_requests() {
    let mut test = network(4, 2);
    let ann = test.client("ann");
    for number in 0..20 {
        let scope = format!("lot {number}");
        let proposal = test.propose(&ann, APP, "vote", json!({ "scope": scope, "choice": "a" }));
        test.commit(1, &test.endorse(&ann, &proposal, &[0, 1]).unwrap());
        let close = test.signed("admin", "close", json!({ "scope": scope }));
        (0..4).for_each(|index| drop(test.submit(index, &close)));
    }
    while test.lane_round() {}
    let sets = test.org(0).lane().unattested(OrgId(2));
    assert_eq!(sets.len(), 20);
    assert_eq!(test.gather_with(sets, |request| test.ask(1, request.clone())).len(), 2);
}

#[test]
fn a_set_is_taken_only_if_it_lists_held_transactions_of_its_scope_once_and_in_order() {
    let mut test = network(4, 2);
    let bank = test.client("bank");
    let elsewhere = test.call(0, &bank, (APP, "deposit"), json!({ "scope": "ann", "amount": 9 })).unwrap();
    let accepted = test.cast("ann", "a", &[0]).transaction.id();
    let late = test.ballot("bob", "b", &[0, 1]);
    test.close_and_report();
    assert_eq!(test.commit(0, &late), Some(Verdict::Late));
    let late = late.transaction.id();
    let (low, high) = (accepted.min(late), accepted.max(late));
    for ids in [&[Hash([7; 32])][..], &[elsewhere.transaction.id()], &[high, low], &[late; 2], &[accepted; 2]]
    {
        assert!(!test.takes(ids), "{ids:?}");
    }
    assert!(test.takes(&[late]) && test.takes(&[low, high]));
}

#[test]
fn a_huge_made_up_set_costs_one_answer_of_pages() {
    let test = network(4, 2);
    let network = test.network().id();
    let page: Vec<_> =
        (0..SET_IDS as u32).map(|number| Listed { id: numbered_id(number), height: 1 }).collect();
    let hash = page_hash(network, &page);
    let outline: Vec<_> =
        (0..1 << 14).map(|number| PageHead { first: numbered_id(number << 16), hash }).collect();
    let sets = [MAX_SET_SIZE, u64::MAX].map(|size| city().set(Report::new(network, size, &outline)));
    let asked = test.gather_with(sets.into(), |request| match request {
        Request::Outlines { .. } => Response::Outlines(vec![outline.clone()]),
        _ => Response::Pages(vec![page.clone()]),
    });
    assert_eq!((asked.len(), test.records_of_evidence(0)), (2, 0));
}

#[test]
fn a_request_that_repeats_a_small_set_does_not_read_a_large_ledger_again_and_again() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.pad(0, "late ones", SET_IDS, false);
    let set = test.own_set(0, &SealName::of_retirement(APP));
    assert_eq!(set.report.size, 1);
    let outlines = test.ask(0, Request::Outlines { sets: vec![set.clone(); 8] });
    assert!(matches!(outlines, Response::Outlines(outlines) if outlines.len() == 1));
    let pages = test.ask(0, Request::Pages { pages: vec![(set, vec![0]); 8] });
    assert!(matches!(pages, Response::Pages(pages) if pages.len() == 1));
}

#[test]
fn small_reports_of_large_scopes_are_compared_one_at_a_time() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    let (set, outline) = test.set_of(&[Listed { id: Hash([7; 32]), height: 1 }]);
    let sets = ["north", "south"].map(|scope| {
        test.pad(0, scope, SET_IDS, true);
        ReportedSet { scope: scope.into(), ..set.clone() }
    });
    let asked = test.gather_with(sets.into(), |request| match request {
        Request::Outlines { sets } => Response::Outlines(vec![outline.clone(); sets.len()]),
        _ => Response::Pages(Vec::new()),
    });
    let compared_at_once = asked.iter().filter_map(|request| match request {
        Request::Pages { pages } => Some(pages.len()),
        _ => None,
    });
    assert_eq!(compared_at_once.collect::<Vec<_>>(), [1, 1]);
}

#[test]
fn a_peer_that_asks_for_an_old_retirements_set_does_not_make_it_the_base_of_a_new_one() {
    let mut test = network(4, 2);
    let retirement = SealName::of_retirement(APP);
    test.cast("ann", "a", &[0, 1]);
    (0..2).for_each(|index| test.pad(index, "large", SET_IDS, true));
    let old = test.own_set(0, &retirement);
    test.cast("bob", "b", &[0, 1]);
    let new = test.own_set(1, &retirement);
    test.org(0).lane().held_sets().own(&retirement).unwrap();
    test.ask(0, Request::Outlines { sets: vec![old] });
    let asked = test.gather_with(vec![new.clone()], |request| test.ask(1, request.clone()));
    assert!(matches!(&asked[..], [Request::Outlines { .. }]), "it has fetched ids that it had");
    assert!(test.org(0).lane().held_sets().holds(&new).unwrap());
}

#[test]
fn a_false_report_holds_up_a_seal_for_the_grace_period_only() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.start_close();
    test.lane_round();
    let report = Report { size: 1, digest: Hash::default() };
    test.agree(vec![test.forge(3, 1, |chunk| chunk.notes = vec![Note::Report { seal: city(), report }])]);
    test.settle_without_gossip();
    assert_eq!(test.sealed(0), None);
    test.now = test.now + GRACE;
    test.settle_without_gossip();
    test.assert_final(json!({ "a": 1 }));
}

#[test]
fn a_retirement_needs_no_gossip_and_its_sets_outlast_later_seals() {
    let mut test = network(4, 2);
    test.enact(Change::SetPolicy { ledger: APP.into(), quorum: 2, allow_weak_quorum: false });
    let ballot = test.ballot("ann", "a", &[0, 1]);
    test.enact(Change::SetPolicy { ledger: APP.into(), quorum: 2, allow_weak_quorum: false });
    test.commit(3, &ballot);
    test.begin_retirement();
    test.settle_without_gossip();
    assert_eq!(test.verdict(0, &ballot), Verdict::Accepted);
    test.start_close();
    test.settle_without_gossip();
    test.restart_on(1, Arc::default());
    test.settle_without_gossip();
    test.assert_final(json!({ "a": 1 }));
}

#[test]
fn a_seal_that_opens_while_an_upgrade_waits_starts_again_on_sets() {
    let mut test = network_in(Format::FIRST, 4);
    test.cast("ann", "a", &[0]);
    let admin = test.client("admin");
    let upgrade = test.amendment(Change::UpgradeFormat { format: Format::LATEST }, &[0, 1, 2]);
    let body = CallBody::amend(&admin, test.tick(), &upgrade, Blob::default());
    let calls = [
        test.signed("admin", "close", json!({ "scope": "town" })),
        Arc::new(body.sign(test.network().id(), &admin.secret)),
    ];
    for call in &calls {
        (0..4).for_each(|index| drop(test.submit(index, call)));
        test.lane_round();
    }
    test.start_close();
    test.lane_round();
    test.gossip();
    test.lane_round();
    assert_eq!((test.network().current().format, test.sealed(0)), (Format::LATEST, None));
    test.settle();
    assert!(test.records_of_evidence(0) > 0);
    test.add_member(4);
    test.assert_final(json!({ "a": 1 }));
}
