//! The contract's functions: who may do what, and at which stage.

use std::collections::BTreeSet;

use orderless_sdk::{prelude::*, serde_json};

use crate::{
    answers::{Election, Notice, Participation, Summary, Tracked, Turnout, Voter},
    ballot::Ballot,
    booth::Booth,
    certificate,
    check::{check_line, check_name},
    draft::Draft,
    error::Error,
    events::{Cancelled, Created, Decided, Extended, Opened, RollChanged},
    limits::MAX_KEYS_PER_QUERY,
    record::{Record, Stage},
    roll::{Change, RollFigures, RollLine},
    tally::ElectionResult,
};

/// The stages before an election's end.
const UNFINISHED: &[Stage] = &[Stage::Draft, Stage::Scheduled, Stage::Open];

/// Elections with several questions, a roll of keys and a certified count.
#[derive(State)]
pub struct Elections {
    records: AgreedMap<String, Record>,
    booths: Scoped<Booth>,
}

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

    /// Fixes the questions and rules, and takes ballots from the opening time on.
    pub fn open(&self, ordered: &mut Ordered, election: String) -> Result<(), Refusal> {
        let (mut record, stage) = self.for_officer(ordered, &election, UNFINISHED)?;
        if stage != Stage::Draft {
            return Ok(());
        }
        let booth = self.booths.at(&election);
        let draft = booth.draft(ordered);
        draft.check(ordered.time())?;
        ensure!(booth.roll.figures(ordered).voters > 0, Error::EmptyRoll { election });
        record.opened_at = Some(ordered.time());
        self.save(ordered, &record);
        booth.open(ordered, &record, draft);
        if let Some(closes_at) = record.closes_at {
            self.booths.seal_at(ordered, &election, closes_at);
        }
        ordered.emit(Opened { election });
        Ok(())
    }

    /// Moves the deadline later, or sets one where there was none.
    pub fn extend(&self, ordered: &mut Ordered, election: String, closes_at: Time) -> Result<(), Refusal> {
        let (mut record, _) = self.for_officer(ordered, &election, &[Stage::Scheduled, Stage::Open])?;
        if record.closes_at == Some(closes_at) {
            return Ok(());
        }
        record.check_deadline(closes_at, ordered.time())?;
        record.closes_at = Some(closes_at);
        self.save(ordered, &record);
        self.booths.move_seal(ordered, &election, closes_at);
        ordered.emit(Extended { election, closes_at });
        Ok(())
    }

    /// Ends an election that has not closed, with no result.
    pub fn cancel(
        &self,
        ordered: &mut Ordered,
        election: String,
        /// Voters are shown it.
        reason: String,
    ) -> Result<(), Refusal> {
        let stages = [Stage::Draft, Stage::Scheduled, Stage::Open, Stage::Cancelled];
        let (mut record, _) = self.for_officer(ordered, &election, &stages)?;
        check_line("reason", &reason)?;
        if self.booths.seal(ordered, &election) {
            record.cancelled = Some(reason);
            record.closed_at = Some(ordered.time());
            self.save(ordered, &record);
            self.booths.at(&election).admission.clear(ordered);
            ordered.emit(Cancelled { election });
        }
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
        /// A salt, and then for each question the number of marks and a byte for each.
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

    /// The final result, which the organisations sign.
    pub fn outcome(&self, seal: &mut Seal, election: String) -> Result<ElectionResult, Refusal> {
        let (record, _) = self.record(seal, &election)?;
        let booth = self.booths.at(&election);
        let result = booth.count(seal, &record, Some(seal.time()))?;
        booth.result.set(seal, &serde_json::to_string(&result).expect("it has only text keys"));
        seal.bind(certificate::terms(&record, &result));
        if record.cancelled.is_none() {
            seal.emit(Decided { election });
        }
        Ok(result)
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
        let (Record { title, opens_at, closes_at, cancelled, .. }, stage) = self.record(query, &election)?;
        let booth = self.booths.at(&election);
        let terms = booth.terms.get(query);
        let contact = booth.draft(query).contact;
        Ok(Notice { election, title, stage, terms, opens_at, closes_at, cancelled, contact })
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
        if let Some(text) = booth.result.get(query) {
            return Ok(serde_json::from_str(&text).expect("the seal wrote it"));
        }
        let record = self.for_scrutineer(query, &election)?;
        if booth.can_count_now(query, &election) {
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
        self.for_scrutineer(query, &election)?;
        let booth = self.booths.at(&election);
        let limit = limit.map(|limit| limit.min(booth.ballots_per_page(query)));
        let ballots = booth.ballots.last(query, after).map(|ballot| (ballot.voter, ballot));
        Ok(Page::of(ballots, limit, |_, ballot| ballot))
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

    fn record(&self, context: &impl Context, election: &str) -> Result<(Record, Stage), Error> {
        let unknown = || Error::UnknownElection { election: election.into() };
        let record = self.records.get(context, election).ok_or_else(unknown)?;
        let stage = record.stage(self.booths.status(context, election), context.time());
        Ok((record, stage))
    }

    /// The record, if the caller is an officer and the election is at one of these stages.
    fn for_officer(
        &self,
        ordered: &Ordered,
        election: &str,
        stages: &[Stage],
    ) -> Result<(Record, Stage), Error> {
        let (record, stage) = self.record(ordered, election)?;
        record.require_officer(ordered.client())?;
        ensure!(stages.contains(&stage), record.refusal_at(stage));
        Ok((record, stage))
    }

    fn for_scrutineer(&self, query: &Query, election: &str) -> Result<Record, Error> {
        let (record, _) = self.record(query, election)?;
        if !record.officers.contains(&query.client()) {
            query.require_auditor();
        }
        Ok(record)
    }

    fn save(&self, ordered: &Ordered, record: &Record) {
        self.records.insert(ordered, &record.election, record);
    }

    fn change_roll(
        &self,
        ordered: &mut Ordered,
        election: String,
        work: impl FnOnce(&mut Change) -> Result<(), Error>,
    ) -> Result<RollFigures, Refusal> {
        let (_, stage) = self.for_officer(ordered, &election, UNFINISHED)?;
        let figures = self.booths.at(&election).roll.change(ordered, stage != Stage::Draft, work)?;
        ordered.emit(RollChanged { election, voters: figures.voters });
        Ok(figures)
    }
}
