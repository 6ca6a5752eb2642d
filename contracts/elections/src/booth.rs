//! The state of one election, and the casting of a ballot.

use orderless_keying::KeyMaking;
use orderless_sdk::{WritesAgreed, prelude::*, serde_json};

use crate::{
    answers::{Fate, Participation, Tracked, Turnout, Voter},
    ballot::{Ballot, Form},
    ballot_box::BallotBox,
    draft::{Draft, Terms, TrusteeTerms},
    error::Error,
    limits::{MAX_CLOCK_LEAD, MAX_PROVISIONAL_BYTES, MAX_SAMPLE},
    record::{Record, Stage},
    roll::{KeyStatus, Roll},
    secret::{Counting, Keys, NewStubs, StubLine, checked, rules::Allowances},
    tally::{Circumstances, ElectionResult, Figures, tally},
    turnout::{running_total, time_of},
};

/// A trustee checks so many in a fraction of a second.
const NEW_STUBS_PER_QUERY: usize = 512;

#[derive(State)]
pub(crate) struct Booth {
    pub draft: Agreed<Draft>,
    /// The text of the terms.
    pub terms: Agreed<String>,
    pub admission: Agreed<Admission>,
    pub roll: Roll,
    pub ballots: BallotBox,
    /// The final result as JSON.
    result: Agreed<String>,
    /// What the fate of a ballot depends on in that.
    verdict: Agreed<Verdict>,
    pub key_making: Agreed<KeyMaking>,
    pub trustees: Agreed<TrusteeTerms>,
    pub counting: Agreed<Counting>,
    pub allowances: Allowances,
}

/// All that casting must know, so that it reads one small value however long the questions are.
#[data]
pub(crate) struct Admission {
    fingerprint: Hash,
    form: Form,
    opens_at: Option<Time>,
    /// Belenios's election, if ballots are encrypted.
    encryption: Option<Blob>,
}

#[data]
struct Verdict {
    withheld: bool,
    spoiled: u64,
    spoiled_trackers: Vec<Hash>,
}

impl Booth {
    pub fn draft(&self, context: &impl Context) -> Draft {
        self.draft.get(context).expect("every election has a draft")
    }

    /// Fixes the terms, and starts to take ballots.
    pub fn fix_terms(
        &self,
        ordered: &Ordered,
        record: &Record,
        trustees: Option<TrusteeTerms>,
    ) -> Result<(), Refusal> {
        let mut draft = self.draft(ordered);
        for question in &mut draft.questions {
            question.marks = Some(question.most_marks());
        }
        draft.secrecy = record.secrecy;
        let form = Form::of(&draft);
        let election = record.election.clone();
        let opened_at = record.opened_at.expect("an officer has opened it");
        let terms = Terms { election, creator: record.creator.clone(), opened_at, draft, trustees };
        let text = serde_json::to_string(&terms).expect("it has only text keys");
        let mut encryption = None;
        if let Some(trustees) = &terms.trustees {
            encryption = Some(Blob(Keys::of(&text)?.election.to_bytes()));
            self.trustees.set(ordered, trustees);
        }
        let fingerprint = Terms::fingerprint(&text);
        self.admission.set(ordered, &Admission { fingerprint, form, opens_at: record.opens_at, encryption });
        self.terms.set(ordered, &text);
        Ok(())
    }

    pub fn keep_result(&self, context: &impl WritesAgreed, result: &ElectionResult) {
        self.result.set(context, &serde_json::to_string(result).expect("it has only text keys"));
        let spoiled_trackers = result.spoiled_trackers.clone();
        self.verdict.set(
            context,
            &Verdict { withheld: result.withheld, spoiled: result.figures.spoiled, spoiled_trackers },
        );
    }

    pub fn kept_result(&self, context: &impl Context) -> Option<ElectionResult> {
        self.result.get(context).map(|text| serde_json::from_str(&text).expect("the contract wrote it"))
    }

    pub fn cast(
        &self,
        call: &Call,
        election: String,
        admission: Admission,
        ballot: &Ballot,
    ) -> Result<Hash, Error> {
        let Admission { fingerprint, form, opens_at, encryption } = admission;
        if let Some(opens_at) = opens_at {
            ensure!(call.time() >= opens_at, Error::NotYet { election, opens_at });
        }
        self.roll.admit(call, ballot.voter)?;
        ensure!(time_of(ballot.clock) <= call.time() + MAX_CLOCK_LEAD, Error::BadBallotClock);
        let stub = ballot.stub(fingerprint);
        ensure!(stub.is_signed(fingerprint, ballot.voter), Error::BadSignature);
        let fits = match &encryption {
            Some(stored) => {
                checked::passes(&checked::election(stored), ballot.voter, &ballot.content, stub.tracker)
            }
            None => form.read(&ballot.content).is_some(),
        };
        ensure!(fits, Error::BadBallot);
        self.ballots.put(call, ballot, stub.tracker, encryption.is_some());
        Ok(stub.tracker)
    }

    pub fn participation(&self, query: &Query, voter: Hash) -> Participation {
        let entry = self.roll.entry(query, voter);
        Participation {
            status: entry.as_ref().map_or(KeyStatus::Unknown, |entry| entry.status),
            weight: entry.map_or(0, |entry| entry.weight),
            voted: self.ballots.has_ballot_of(query, voter),
        }
    }

    pub fn voter(&self, query: &Query, stage: Stage, voter: Hash) -> Voter {
        let Participation { status, weight, .. } = self.participation(query, voter);
        let Some((stub, ballot)) = self.ballots.last_of(query, voter) else {
            return Voter { status, weight, latest: None, confirmed: false, fate: None };
        };
        let is_readable = |admission: Admission| {
            admission.encryption.is_some() || admission.form.read(&ballot.content).is_some()
        };
        let fate = match stage {
            Stage::Cancelled => Fate::Cancelled,
            _ if status != KeyStatus::OnRoll => Fate::Struck,
            _ if !self.admission.get(query).is_some_and(is_readable) => Fate::Spoiled,
            Stage::Final => self.final_fate(query, stub.tracker),
            _ => Fate::Cast,
        };
        Voter { status, weight, latest: Some(stub), confirmed: true, fate: Some(fate) }
    }

    /// That of a standing ballot whose content gives no reason to doubt it.
    fn final_fate(&self, query: &Query, tracker: Hash) -> Fate {
        let Verdict { withheld, spoiled, spoiled_trackers } =
            self.verdict.get(query).expect("it has a result");
        let is_past_the_list = spoiled_trackers.last().is_some_and(|last| tracker > *last);
        if spoiled_trackers.contains(&tracker) {
            Fate::Spoiled
        } else if withheld {
            Fate::Withheld
        } else if is_past_the_list && spoiled > spoiled_trackers.len() as u64 {
            Fate::Cast
        } else {
            Fate::Counted
        }
    }

    pub fn track(&self, query: &Query, stage: Stage, tracker: Hash) -> Tracked {
        let Some((voter, clock)) = self.ballots.find(query, tracker) else {
            return Tracked { fate: Fate::Unknown, cast_at: None };
        };
        let Voter { latest, fate, .. } = self.voter(query, stage, voter);
        let is_last = latest.is_some_and(|latest| latest.tracker == tracker);
        let fate = fate.filter(|fate| is_last || *fate == Fate::Cancelled).unwrap_or(Fate::Replaced);
        Tracked { fate, cast_at: Some(time_of(clock)) }
    }

    /// The figures so far. It reads no ballot, so it finds none spoiled.
    pub fn figures(&self, context: &impl ReadsCrdts) -> Figures {
        let last = self.ballots.voters(context);
        let ballots = self.ballots.ballots(context).max(last);
        let struck = self.roll.voided(context).filter(|&voter| self.ballots.has_ballot_of(context, voter));
        let struck = struck.count() as u64;
        let voted = last - struck;
        let on_roll = self.roll.figures(context).voters;
        Figures { on_roll, voted, ballots, counted: voted, replaced: ballots - last, struck, spoiled: 0 }
    }

    pub fn has_everyone_voted(&self, context: &impl ReadsCrdts) -> bool {
        let Figures { on_roll, voted, .. } = self.figures(context);
        voted >= on_roll
    }

    pub fn turnout(&self, query: &Query, record: &Record) -> Turnout {
        let figures = self.figures(query);
        let Some(opened_at) = record.opened_at else {
            return Turnout { figures, times: Vec::new(), sampled: false };
        };
        // Keys are random, so the first of them are a fair sample.
        let voided: Vec<Hash> = self.roll.voided(query).collect();
        let sample = self.ballots.last(query, None).take(MAX_SAMPLE).map(|(_, ballot)| ballot);
        let standing = sample.filter(|ballot| voided.binary_search(&ballot.voter).is_err());
        let clocks: Vec<u64> = standing.map(|ballot| ballot.clock).collect();
        let sampled = (clocks.len() as u64) < figures.voted;
        let start = record.opens_at.map_or(opened_at, |opens_at| opens_at.max(opened_at));
        let end = [record.closed_at, record.closes_at].into_iter().flatten().fold(query.time(), Time::min);
        let times = if end < start { Vec::new() } else { running_total(clocks, figures.voted, start, end) };
        Turnout { figures, times, sampled }
    }

    /// The result with no question counted.
    pub fn uncounted(&self, context: &impl ReadsCrdts, record: &Record) -> ElectionResult {
        let figures = self.figures(context);
        ElectionResult {
            election: record.election.clone(),
            title: record.title.clone(),
            cancelled: record.cancelled.clone(),
            voted: figures.voted,
            figures,
            roll: self.roll.figures(context),
            fingerprint: self.terms.get(context).as_deref().map(Terms::fingerprint),
            closes_at: record.closes_at,
            closed_at: record.closed_at,
            ..ElectionResult::default()
        }
    }

    /// The result is final if it has the time of its count.
    pub fn count(
        &self,
        context: &impl ReadsCrdts,
        record: &Record,
        counted_at: Option<Time>,
    ) -> Result<ElectionResult, Refusal> {
        let Some(terms) = self.terms.get(context).filter(|_| record.cancelled.is_none()) else {
            let uncounted = self.uncounted(context, record);
            return Ok(ElectionResult { r#final: counted_at.is_some(), counted_at, ..uncounted });
        };
        let ballots = self.ballots.ballots(context);
        let Record { closes_at, closed_at, .. } = *record;
        let circumstances = Circumstances { ballots, closes_at, closed_at, counted_at };
        let last = self.ballots.last(context, None).map(|(_, ballot)| ballot);
        tally(&terms, self.roll.lines(context, None), last, circumstances)
    }

    /// Whether a query may read the whole roll and all ballots.
    pub fn can_count_now(&self, query: &Query, election: &str) -> bool {
        const KEY_BYTES: usize = 160;
        const BALLOT_BYTES: usize = 200;
        let key_bytes = (KEY_BYTES + election.len()) as u64;
        let ballot_bytes = (BALLOT_BYTES + self.draft(query).most_content_bytes()) as u64;
        self.roll.size(query) * key_bytes + self.ballots.voters(query) * ballot_bytes <= MAX_PROVISIONAL_BYTES
    }

    pub fn new_stubs(&self, query: &Query, after: u64) -> NewStubs {
        let mut new = NewStubs { stubs: Vec::new(), next: None };
        for (number, voter, stub) in self.ballots.arrived_after(query, after).take(NEW_STUBS_PER_QUERY) {
            new.next = Some(number);
            if let Some((stub, entry)) = stub.zip(self.roll.admit(query, voter).ok()) {
                new.stubs.push((StubLine { voter, stub }, entry.weight));
            }
        }
        new
    }

    /// How many ballots one answer can hold, as JSON.
    pub fn ballots_per_page(&self, query: &Query) -> u32 {
        const PAGE_BYTES: usize = 900 << 10;
        const BALLOT_BYTES: usize = 300;
        let draft = self.draft(query);
        let content_bytes = match draft.secret {
            true => draft.secret_ballot_bytes().expect("the draft has been checked"),
            false => draft.most_content_bytes(),
        };
        (PAGE_BYTES / (BALLOT_BYTES + 2 * content_bytes)) as u32
    }
}
