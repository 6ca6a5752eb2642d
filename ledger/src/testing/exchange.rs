//! What members of a test network say to each other: gossip, and the lane.

use orderless_abi::{Blob, TxId};

use super::{CHECKING, TestNetwork};
use crate::{
    BlockId, ChainNeed, Lack, Origin, Progress, Source, Stretch, Submission,
    limits::MAX_BATCH,
    wire::{LogBlock, LogPosition, Request, Response},
};

pub(super) const NO_FAULT: &str = "the member has no fault";

impl TestNetwork {
    /// Gossips and runs the lane, within partitions, until nothing more happens at the present time.
    pub fn settle(&mut self) {
        self.gossip();
        self.gather_reports();
        while self.lane_round() {
            self.gossip();
            self.gather_reports();
        }
    }

    /// Lets each running member fetch what it lacks from all that it reaches.
    pub fn gossip(&self) {
        let pairs = self
            .running()
            .into_iter()
            .flat_map(|to| self.reached_by(to).into_iter().map(move |from| (from, to)));
        let pairs: Vec<_> = pairs.filter(|(from, to)| from != to).collect();
        while pairs.iter().filter(|&&(from, to)| self.pull(from, to)).count() > 0 {}
    }

    /// Lets `to` gossip once with `from`, as its format has it. Returns whether that brought anything.
    pub fn pull(&self, from: usize, to: usize) -> bool {
        match self.org(to).replication().follows_chains() {
            true => self.follow(from, to),
            false => self.reconcile(from, to, from),
        }
    }

    /// Lets `to` survey `from`, also about `third`, and fetch what it lacks. Returns whether its chains grew.
    pub fn reconcile(&self, from: usize, to: usize, third: usize) -> bool {
        let replication = self.org(to).replication();
        let peer = self.org(from).id();
        let third = self.org(third).id();
        let before = self.org(to).heights();
        while !self.org(from).replication().update_trees().expect(NO_FAULT) {}
        let survey = self.ask(from, replication.survey_request(peer, third).expect(NO_FAULT));
        let Response::Survey { roots, headers, hearsay, .. } = survey else {
            panic!("not a survey: {survey:?}")
        };
        replication.hear_survey((peer, &headers), (third, &hearsay)).expect(NO_FAULT);
        for mut walk in replication.walks(&roots).expect(NO_FAULT) {
            let mut wanted = Vec::new();
            while let Some(request) = walk.request() {
                let Response::Slots(slots) = self.ask(from, request) else { panic!("no slots") };
                wanted.extend(replication.advance(&mut walk, slots).expect(NO_FAULT).expect("they fit"));
            }
            self.fetch_bodies(from, to, walk.ledger(), wanted);
        }
        replication.flush_heads().expect(NO_FAULT);
        self.org(to).heights() != before
    }

    /// Lets `to` read one page of each chain of `from`. Returns whether a cursor moved.
    fn follow(&self, from: usize, to: usize) -> bool {
        let (reader, peer, network) =
            (self.org(to), self.org(from).id(), self.org(to).membership().network());
        let moved = network.current().chains().filter(|&ledger| {
            let after = reader.replication().cursor(ledger, peer).expect(NO_FAULT);
            let Response::Blocks(blocks) =
                self.ask(from, reader.replication().blocks_request(ledger, peer, after))
            else {
                return false;
            };
            let stretch =
                reader.replication().read_blocks(ledger, peer, blocks, Source::Own).expect(NO_FAULT);
            self.fetch(from, to, ledger, stretch);
            reader.replication().cursor(ledger, peer).expect(NO_FAULT) != after
        });
        moved.count() > 0
    }

    fn fetch(&self, from: usize, to: usize, ledger: &str, stretch: Stretch) {
        self.fetch_bodies(from, to, ledger, stretch.wanted().to_vec());
        if !stretch.is_empty() {
            let origin = Origin::Peer(Some(stretch));
            let submission = Submission { ledger: ledger.into(), checked: Vec::new(), origin };
            self.org(to).commit(vec![submission], self.now).expect(NO_FAULT);
        }
    }

    pub(super) fn fetch_bodies(&self, from: usize, to: usize, ledger: &str, mut wanted: Vec<TxId>) {
        let reader = self.org(to);
        while !wanted.is_empty() {
            let ids = wanted.iter().take(MAX_BATCH).copied().collect();
            if let Response::Bundle(bundle) =
                self.ask(from, Request::Fetch { ledger: ledger.into(), ids, certificates: true })
            {
                let checked = reader.verify(vec![(ledger, bundle)], CHECKING).expect(NO_FAULT).remove(0);
                let checked = checked.unwrap_or_default();
                let submission = Submission { ledger: ledger.into(), checked, origin: Origin::Peer(None) };
                reader.commit(vec![submission], self.now).expect(NO_FAULT);
            }
            let before = wanted.len();
            wanted = reader.replication().lacking(ledger, &wanted).expect(NO_FAULT);
            if wanted.len() == before {
                break;
            }
        }
    }

    /// The members that can agree on a block: n-f of the committee, or more, that reach each other and have run the log.
    pub fn quorate(&self) -> Vec<usize> {
        let config = self.network.current();
        let votes = |index: &usize| {
            self.org(*index).lane().committee().is_some_and(|committee| committee.era == config.era)
        };
        let sides = self
            .running()
            .into_iter()
            .map(|index| self.reached_by(index).into_iter().filter(votes).collect());
        sides.into_iter().find(|side: &Vec<usize>| side.len() >= config.most()).unwrap_or_default()
    }

    /// Lets members catch up on the log, and agrees on one block of their chunks. Returns whether anything changed.
    pub fn lane_round(&mut self) -> bool {
        let followed = self.running().into_iter().filter(|&index| self.follow_log(index)).count() > 0;
        let mut blobs: Vec<Blob> = self.quorate().into_iter().filter_map(|index| self.chunk(index)).collect();
        // A member that cannot run the log, for want of a seal's evidence, would offer its old chunk for ever.
        blobs.retain(|blob| !self.log.iter().rev().take(64).any(|block| block.blobs.contains(blob)));
        let agreed = !blobs.is_empty();
        if agreed {
            self.agree(blobs);
        }
        followed || agreed
    }

    /// What a member would hand to the engine.
    pub fn chunk(&self, index: usize) -> Option<Blob> {
        self.org(index).lane().next_chunk(self.now).expect(NO_FAULT)
    }

    /// Appends any blobs to the log, as a leader might. The members that could have agreed on them run them.
    pub fn agree(&mut self, blobs: Vec<Blob>) {
        let era = self.network.current().era;
        let last = self.log.last().map(|block| block.position).filter(|last| last.era == era);
        let position = LogPosition { era, height: last.map_or(1, |last| last.height + 1) };
        self.log.push(LogBlock { position, blobs });
        for index in self.quorate() {
            self.run_log(index, position);
        }
    }

    /// Runs as much of the log as a member's side of the network has.
    fn follow_log(&mut self, index: usize) -> bool {
        let end = match self.log.last() {
            Some(last) if self.quorate().contains(&index) => last.position,
            _ => self
                .reached_by(index)
                .into_iter()
                .map(|peer| self.org(peer).lane().position())
                .max()
                .unwrap_or_default(),
        };
        self.run_log(index, end)
    }

    fn run_log(&mut self, index: usize, end: LogPosition) -> bool {
        let (org, start) = (self.org(index), self.org(index).lane().position());
        for block in self.log.iter().filter(|block| start < block.position && block.position <= end) {
            if let Progress::Lacking(lack) = org.lane().execute(block, CHECKING).expect(NO_FAULT) {
                match lack {
                    Lack::Sets(sets) => self.gather_from_any(index, &sets),
                    Lack::Chains(needs) => needs.iter().for_each(|need| self.repair(index, need)),
                }
                if org.lane().execute(block, CHECKING).expect(NO_FAULT) != Progress::Done {
                    break;
                }
            }
        }
        let (known, moved) = (org.membership().network(), org.lane().position() != start);
        if known.current().epoch > self.network.current().epoch {
            self.network = crate::Network::clone(&known);
        }
        moved
    }

    /// Reads a chain from its owner, and from every mirror in reach.
    fn repair(&self, index: usize, ChainNeed { ledger, org, .. }: &ChainNeed) {
        for peer in self.reached_by(index).into_iter().filter(|&peer| peer != index) {
            while self.org(peer).id() == *org && self.follow(peer, index) {}
            let mut after = BlockId::default();
            while let Response::Blocks(blocks) =
                self.ask(peer, Request::Mirror { ledger: ledger.clone(), org: *org, after })
                && let Some(last) = blocks.last().map(|block| &block.signed.header)
            {
                after = BlockId { height: last.height, hash: last.hash(self.network.id()) };
                let stretch = self
                    .org(index)
                    .replication()
                    .read_blocks(ledger, *org, blocks, Source::Mirror)
                    .expect(NO_FAULT);
                self.fetch(peer, index, ledger, stretch);
            }
        }
    }
}
