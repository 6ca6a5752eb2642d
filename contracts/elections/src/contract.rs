//! The contract's functions: who may do what, and at which stage.

use std::collections::BTreeSet;

use orderless_sdk::prelude::*;

use crate::{
    answers::{Election, Notice, Participation, Summary, Tracked, Turnout, Voter},
    ballot::Ballot,
    check::{check_line, check_name},
    draft::Draft,
    error::Error,
    events::{Cancelled, Created, Decided, Extended, Opened, RollChanged},
    life::{Certified, Elections, UNFINISHED},
    limits::{MAX_KEYS_PER_QUERY, MAX_PIECES},
    record::{Record, Stage},
    roll::{RollFigures, RollLine},
    scopes::{Sealed, count_scope, read_scope},
    secret::{Duties, NewStubs, PIECE_BYTES, Progress, StubLine, piece_name, rules::check_roll},
    tally::ElectionResult,
};

#[contract(events(Created, RollChanged, Opened, Extended, Cancelled, Decided))]
impl Elections {
    /// Creates a draft, with the caller as its first officer.
    pub fn create(
        &self,
        ordered: &mut Ordered,
        /// Its name, which no other election may have.
        election: String,
        draft: Draft,
        /// Further officers.
        officers: Option<BTreeSet<ClientId>>,
    ) -> Result<(), Refusal> {
        check_name(&election)?;
        draft.check(ordered.time())?;
        let booth = self.booths.at(&election);
        let mut record = Record::new(election.clone(), ordered.client(), &draft);
        for officer in officers.into_iter().flatten() {
            record.appoint(ordered, officer)?;
        }
        if let Some(existing) = self.records.get(ordered, &election) {
            ensure!(existing == record && booth.draft(ordered) == draft, Error::ElectionExists { election });
            return Ok(());
        }
        self.save(ordered, &record);
        booth.draft.set(ordered, &draft);
        ordered.emit(Created { election });
        Ok(())
    }

    /// Replaces the draft of an election that has not opened.
    pub fn revise(&self, ordered: &mut Ordered, election: String, draft: Draft) -> Result<(), Refusal> {
        let (mut record, _) = self.for_officer(ordered, &election, &[Stage::Draft])?;
        draft.check(ordered.time())?;
        record.follow(&draft);
        check_roll(&record, &self.booths.at(&election).roll.figures(ordered))?;
        self.save(ordered, &record);
        self.booths.at(&election).draft.set(ordered, &draft);
        Ok(())
    }

    /// Makes a client an officer. Only the election's creator may.
    pub fn appoint(&self, ordered: &mut Ordered, election: String, officer: ClientId) -> Result<(), Refusal> {
        let (mut record, _) = self.for_officer(ordered, &election, UNFINISHED)?;
        record.appoint(ordered, officer)?;
        self.save(ordered, &record);
        Ok(())
    }

    /// Takes an officer's rights away. Only the election's creator may.
    pub fn dismiss(&self, ordered: &mut Ordered, election: String, officer: ClientId) -> Result<(), Refusal> {
        let (mut record, _) = self.for_officer(ordered, &election, UNFINISHED)?;
        record.dismiss(ordered, officer)?;
        self.save(ordered, &record);
        Ok(())
    }

    /// Adds keys to the caller's organisation's part of the roll. One that it has enrolled before stays as it is.
    pub fn enrol(
        &self,
        ordered: &mut Ordered,
        election: String,
        /// Up to 5,000 public keys.
        voters: Vec<Hash>,
        /// One for each key. By default all are 1.
        weights: Option<Vec<u64>>,
    ) -> Result<RollFigures, Refusal> {
        self.change_roll(ordered, election, |roll| roll.enrol(&voters, weights.as_deref()))
    }

    /// Strikes voters from the roll. Their ballots do not count.
    pub fn strike(
        &self,
        ordered: &mut Ordered,
        election: String,
        voters: Vec<Hash>,
    ) -> Result<RollFigures, Refusal> {
        self.change_roll(ordered, election, |roll| roll.strike(&voters))
    }

    /// Changes a voter's weight, also for a ballot that is already cast.
    pub fn reweigh(
        &self,
        ordered: &mut Ordered,
        election: String,
        voter: Hash,
        weight: u64,
    ) -> Result<RollFigures, Refusal> {
        self.change_roll(ordered, election, |roll| roll.reweigh(voter, weight))
    }

    /// Gives a voter a new key. The old one's ballot does not count.
    pub fn reissue(
        &self,
        ordered: &mut Ordered,
        election: String,
        voter: Hash,
        new_voter: Hash,
    ) -> Result<RollFigures, Refusal> {
        self.change_roll(ordered, election, |roll| roll.reissue(voter, new_voter))
    }

    /// Fixes the questions and rules, and takes ballots from the opening time on. A secret election first waits for the
    /// trustees to make its key.
    pub fn open(&self, ordered: &mut Ordered, election: String) -> Result<(), Refusal> {
        let (mut record, stage) = self.for_officer(ordered, &election, UNFINISHED)?;
        if stage != Stage::Draft {
            return Ok(());
        }
        let booth = self.booths.at(&election);
        booth.draft(ordered).check(ordered.time())?;
        let roll = booth.roll.figures(ordered);
        ensure!(roll.voters > 0, Error::EmptyRoll { election });
        record.opened_at = Some(ordered.time());
        match record.secrecy {
            Some(secrecy) => self.start_keying(ordered, record, secrecy, &roll),
            None => self.start_voting(ordered, record, None),
        }
    }

    /// Moves the deadline later, or sets one where there was none.
    pub fn extend(&self, ordered: &mut Ordered, election: String, closes_at: Time) -> Result<(), Refusal> {
        let stages = [Stage::Keying, Stage::Scheduled, Stage::Open];
        let (mut record, _) = self.for_officer(ordered, &election, &stages)?;
        if record.closes_at == Some(closes_at) {
            return Ok(());
        }
        record.check_deadline(closes_at, ordered.time())?;
        record.closes_at = Some(closes_at);
        self.save(ordered, &record);
        // Until the key is made there is no seal to move.
        if record.has_terms {
            self.booths.move_seal(ordered, &election, closes_at);
        }
        ordered.emit(Extended { election, closes_at });
        Ok(())
    }

    /// Ends an election with no result. It must not have closed, unless its count has stood still for a week.
    pub fn cancel(
        &self,
        ordered: &mut Ordered,
        election: String,
        /// Voters are shown it.
        reason: String,
    ) -> Result<(), Refusal> {
        let (record, stage) = self.record(ordered, &election)?;
        record.require_officer(ordered.client())?;
        check_line("reason", &reason)?;
        if stage == Stage::Cancelled {
            self.booths.seal(ordered, &self.result_scope(ordered, &record));
            return Ok(());
        }
        let is_stalled = stage == Stage::Closed && self.is_stalled(ordered, &election);
        ensure!(UNFINISHED.contains(&stage) || is_stalled, record.refusal_at(stage));
        self.end_without_result(ordered, record, reason);
        Ok(())
    }

    /// Ends voting, and has the organisations count. Before the deadline its terms must allow that, or everyone must
    /// have voted.
    #[attach(ballots_to_attach)]
    pub fn close(&self, ordered: &mut Ordered, election: String) -> Result<(), Refusal> {
        let stages = [Stage::Scheduled, Stage::Open, Stage::Closed, Stage::Final];
        let (mut record, stage) = self.for_officer(ordered, &election, &stages)?;
        if matches!(stage, Stage::Scheduled | Stage::Open) {
            record.check_early_close(stage, || self.booths.at(&election).has_everyone_voted(ordered))?;
            record.closed_at = Some(ordered.time());
            self.save(ordered, &record);
        }
        self.booths.seal(ordered, &election);
        Ok(())
    }

    /// Relays a ballot that its voter has signed, and returns its tracker. Any client may.
    pub fn cast(
        &self,
        call: &mut Call,
        election: String,
        /// The voter's public key.
        voter: Hash,
        /// Of one voter's ballots, that with the highest counts.
        clock: u64,
        /// A salt, and then for each question the number of marks and a byte for each. In a secret election,
        /// ciphertexts and proofs.
        content: Blob,
        /// The voter's.
        signature: Blob,
    ) -> Result<Hash, Refusal> {
        let booth = self.booths.at(&election);
        let Some(admission) = booth.admission.get(call) else {
            let (record, stage) = self.record(call, &election)?;
            return Err(record.refusal_at(stage).into());
        };
        Ok(booth.cast(call, election, admission, &Ballot { voter, clock, content, signature })?)
    }

    /// Lets a secret election's officers make so many strikes, new links and additions in all, once f+1 organisations do.
    /// Only an organisation's node may.
    pub fn allow_changes(
        &self,
        ordered: &mut Ordered,
        election: String,
        changes: u64,
    ) -> Result<u64, Refusal> {
        let (record, org) = self.for_node(ordered, &election)?;
        let allowances = self.booths.at(&election).allowances;
        allowances.set(ordered, &org, changes);
        Ok(allowances.allowed(ordered, record.secrecy.unwrap_or_default()))
    }

    /// A trustee's message towards the election's key.
    pub fn make_key(&self, ordered: &mut Ordered, election: String, message: Blob) -> Result<(), Refusal> {
        let (record, org) = self.for_node(ordered, &election)?;
        self.change_keying(ordered, record, |making, ordered| making.receive(ordered, &org, &message))
    }

    /// Goes on without the trustees that keying has waited for too long, or cancels an election whose key too few
    /// members still hold. Only an organisation's node may.
    pub fn hurry(&self, ordered: &mut Ordered, election: String) -> Result<(), Refusal> {
        let (record, _) = self.for_node(ordered, &election)?;
        if self.has_lost_its_key(ordered, &record) {
            self.end_without_result(
                ordered,
                record,
                "Too few of the organisations that held its key are left.".into(),
            );
            return Ok(());
        }
        self.change_keying(ordered, record, |making, ordered| {
            making.hurry(ordered);
            Ok(())
        })
    }

    /// Publishes a piece of a trustee's shuffle or partial decryption, and returns its name.
    pub fn put_piece(&self, call: &mut Call, election: String, piece: Blob) -> Result<Hash, Refusal> {
        let (_, org) = self.for_node(call, &election)?;
        let trustees = self.booths.at(&election).trustees.get(call);
        ensure!(trustees.is_some_and(|trustees| trustees.orgs.contains(&org)), Error::NotTrustee { org });
        ensure!(piece.len() <= PIECE_BYTES, Error::TooManyPieces { most: MAX_PIECES });
        let name = piece_name(&piece);
        self.pieces.at(&count_scope(&election)).put(call, name, &piece);
        Ok(name)
    }

    /// A trustee's shuffle of the output of so many shuffles before it.
    pub fn offer_shuffle(
        &self,
        ordered: &mut Ordered,
        election: String,
        position: u32,
        pieces: Vec<Hash>,
    ) -> Result<(), Refusal> {
        self.change_counting(ordered, &election, |counting, org| {
            counting.offer_shuffle(org, position, pieces)
        })
    }

    /// A trustee's word that it holds another's shuffle, and that its proof is right.
    pub fn approve_shuffle(
        &self,
        ordered: &mut Ordered,
        election: String,
        position: u32,
        author: String,
    ) -> Result<(), Refusal> {
        let now = ordered.time();
        self.change_counting(ordered, &election, |counting, org| {
            counting.approve_shuffle(org, position, &author, now)
        })
    }

    /// A trustee's partial decryption.
    pub fn offer_decryption(
        &self,
        ordered: &mut Ordered,
        election: String,
        pieces: Vec<Hash>,
    ) -> Result<(), Refusal> {
        let now = ordered.time();
        self.change_counting(ordered, &election, |counting, org| counting.offer_decryption(org, pieces, now))
    }

    /// A trustee's word for the result, as JSON. Once f+1 give the same, the organisations certify it.
    pub fn attest(&self, ordered: &mut Ordered, election: String, result: String) -> Result<(), Refusal> {
        if self.change_counting(ordered, &election, |counting, org| Ok(counting.attest(org, &result)))? {
            self.accept_result(ordered, &election, &result)?;
        }
        Ok(())
    }

    /// What the organisations sign: the final result, and in a secret election first the terms and then the ballots.
    pub fn outcome(&self, seal: &mut Seal, scope: String) -> Result<Certified, Refusal> {
        let (election, sealed) = read_scope(&scope);
        let (record, _) = self.record(seal, election)?;
        match sealed {
            Sealed::Terms => Ok(self.certify_terms(seal, &record)),
            Sealed::Ballots => self.certify_ballots(seal, record),
            Sealed::Result => Ok(self.certify_result(seal, record)),
        }
    }

    /// An election as it stands.
    pub fn election(&self, query: &Query, election: String) -> Result<Election, Refusal> {
        let (record, stage) = self.record(query, &election)?;
        let Record { creator, officers, opened_at, closes_at, closed_at, cancelled, .. } = record;
        let booth = self.booths.at(&election);
        let draft = booth.draft(query);
        let roll = booth.roll.figures(query);
        Ok(Election {
            election,
            stage,
            creator,
            officers,
            draft,
            opened_at,
            closes_at,
            closed_at,
            cancelled,
            roll,
            trustees: booth.trustees.get(query),
        })
    }

    /// The elections, in order of name.
    pub fn elections(
        &self,
        query: &Query,
        /// The `next` of the page before.
        after: Option<String>,
        /// How many to list: 100 by default, 500 at most.
        limit: Option<u32>,
    ) -> Page<String, Summary> {
        let limit = limit.map(|limit| limit.min(500));
        Page::of(self.records.iter(query, after), limit, |election, record| {
            let stage = record.stage(self.booths.status(query, &election), query.time());
            let on_roll = self.booths.at(&election).roll.figures(query).voters;
            let Record { title, creator, closes_at, .. } = record;
            Summary { election, title, stage, creator, closes_at, on_roll }
        })
    }

    /// What a voter needs to know, with the text of the terms.
    pub fn notice(&self, query: &Query, election: String) -> Result<Notice, Refusal> {
        let (record, stage) = self.record(query, &election)?;
        let result_scope = self.result_scope(query, &record);
        let Record { title, opens_at, closes_at, cancelled, .. } = record;
        let booth = self.booths.at(&election);
        let terms = booth.terms.get(query);
        let Draft { contact, secret, .. } = booth.draft(query);
        Ok(Notice {
            election,
            title,
            stage,
            terms,
            opens_at,
            closes_at,
            cancelled,
            contact,
            secret,
            result_scope,
        })
    }

    /// One key, and its last ballot without the answers.
    pub fn voter(&self, query: &Query, election: String, voter: Hash) -> Result<Voter, Refusal> {
        let (_, stage) = self.record(query, &election)?;
        Ok(self.booths.at(&election).voter(query, stage, voter))
    }

    /// For each of up to 1,000 keys, whether it can vote and whether it has.
    pub fn voters(
        &self,
        query: &Query,
        election: String,
        voters: Vec<Hash>,
    ) -> Result<Vec<Participation>, Refusal> {
        self.record(query, &election)?;
        let count = voters.len();
        ensure!(count <= MAX_KEYS_PER_QUERY, Error::TooManyKeys { count, most: MAX_KEYS_PER_QUERY });
        let booth = self.booths.at(&election);
        Ok(voters.into_iter().map(|voter| booth.participation(query, voter)).collect())
    }

    /// What has become of a ballot.
    pub fn tracker(&self, query: &Query, election: String, tracker: Hash) -> Result<Tracked, Refusal> {
        let (_, stage) = self.record(query, &election)?;
        Ok(self.booths.at(&election).track(query, stage, tracker))
    }

    /// How many have voted, and when.
    pub fn turnout(&self, query: &Query, election: String) -> Result<Turnout, Refusal> {
        let (record, _) = self.record(query, &election)?;
        Ok(self.booths.at(&election).turnout(query, &record))
    }

    /// The result, which is provisional until `final` is true. A private ledger shows a provisional one only to officers
    /// and auditors.
    pub fn result(&self, query: &Query, election: String) -> Result<ElectionResult, Refusal> {
        let booth = self.booths.at(&election);
        if self.record(query, &election)?.0.has_result {
            return Ok(booth.kept_result(query).expect("it has a result"));
        }
        let record = self.for_scrutineer(query, &election)?;
        if record.secrecy.is_none() && booth.can_count_now(query, &election) {
            return booth.count(query, &record, None);
        }
        Ok(booth.uncounted(query, &record))
    }

    /// The roll, in order of key. A private ledger shows it only to officers and auditors.
    pub fn roll(
        &self,
        query: &Query,
        election: String,
        /// The `next` of the page before.
        after: Option<Hash>,
        /// How many to list: 100 by default, 1,000 at most.
        limit: Option<u32>,
    ) -> Result<Page<Hash, RollLine>, Refusal> {
        self.for_scrutineer(query, &election)?;
        let booth = self.booths.at(&election);
        let lines = booth.roll.lines(query, after).map(|line| (line.voter, line));
        Ok(Page::of(lines, limit, |_, line| line))
    }

    /// Each key's last ballot, in order of key. A private ledger shows them only to officers and auditors.
    pub fn ballots(
        &self,
        query: &Query,
        election: String,
        /// The `next` of the page before.
        after: Option<Hash>,
        /// How many to list: 100 by default, 1,000 at most, and fewer if they are long.
        limit: Option<u32>,
    ) -> Result<Page<Hash, Ballot>, Refusal> {
        let is_secret = self.for_scrutineer(query, &election)?.secrecy.is_some();
        let booth = self.booths.at(&election);
        let limit = limit.unwrap_or(100).min(booth.ballots_per_page(query));
        let ballots = booth.ballots.last(query, after).map(|(stub, ballot)| (ballot.voter, (stub, ballot)));
        Ok(Page::of(ballots, Some(limit), |_, (stub, ballot)| match is_secret {
            true => Ballot { content: booth.ballots.encrypted(query, stub.tracker), ..ballot },
            false => ballot,
        }))
    }

    /// Like `ballots`, without their contents.
    pub fn stubs(
        &self,
        query: &Query,
        election: String,
        after: Option<Hash>,
        limit: Option<u32>,
    ) -> Result<Page<Hash, StubLine>, Refusal> {
        self.for_scrutineer(query, &election)?;
        let ballots = self.booths.at(&election).ballots;
        let stubs = ballots.last(query, after).map(|(stub, ballot)| (ballot.voter, stub));
        Ok(Page::of(stubs, limit, |voter, stub| StubLine { voter, stub }))
    }

    /// The same for the ballots that the answering organisation came to hold after some others.
    pub fn new_stubs(
        &self,
        query: &Query,
        election: String,
        after: Option<u64>,
    ) -> Result<NewStubs, Refusal> {
        self.for_scrutineer(query, &election)?;
        Ok(self.booths.at(&election).new_stubs(query, after.unwrap_or(0)))
    }

    /// The contents of encrypted ballots, as many of them as fit one answer.
    pub fn contents(
        &self,
        query: &Query,
        election: String,
        trackers: Vec<Hash>,
    ) -> Result<Vec<Blob>, Refusal> {
        self.for_scrutineer(query, &election)?;
        let booth = self.booths.at(&election);
        let fitting = trackers.into_iter().take(booth.ballots_per_page(query) as usize);
        Ok(fitting.map(|tracker| booth.ballots.encrypted(query, tracker)).collect())
    }

    /// The secret elections that have opened and not ended.
    pub fn secret_elections(&self, query: &Query, after: Option<String>) -> Page<String, String> {
        Page::of(self.watched.iter(query, after), None, |election, ()| election)
    }

    /// How far a secret election's trustees have come, and whom they wait for.
    pub fn progress(&self, query: &Query, election: String) -> Result<Progress, Refusal> {
        Ok(self.progress_of(query, &election)?)
    }

    /// All that a secret election's trustees have sent.
    pub fn duties(&self, query: &Query, election: String) -> Result<Duties, Refusal> {
        Ok(self.duties_of(query, &election)?)
    }

    /// A piece of a shuffle or partial decryption, or null if this organisation does not hold it yet.
    pub fn piece(&self, query: &Query, election: String, name: Hash) -> Option<Blob> {
        let piece = self.pieces.at(&count_scope(&election)).get(query, name, PIECE_BYTES);
        piece.filter(|piece| piece_name(piece) == name)
    }

    /// The ballots that `close` must carry to show that everyone has voted, if it needs to and they have.
    pub fn ballots_to_attach(&self, query: &Query, election: String) -> Vec<TxId> {
        let Ok((record, Stage::Open)) = self.record(query, &election) else { return Vec::new() };
        let is_needed = !record.early_close && record.officers.contains(&query.client());
        if is_needed && self.booths.at(&election).has_everyone_voted(query) {
            return self.booths.unagreed(query, &election);
        }
        Vec::new()
    }
}
