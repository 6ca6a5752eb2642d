//! The contract's state, and the steps of an election's life that its functions share.

use orderless_sdk::{Describe, WritesAgreed, prelude::*, serde_json::Value};
use serde::{Deserialize, Serialize};

use crate::{
    blobs::Blobs,
    booth::Booth,
    certificate,
    draft::{Terms, TrusteeTerms},
    error::Error,
    events::{Cancelled, Decided, Opened, RollChanged},
    record::{Record, Stage},
    roll::{Change, RollFigures},
    scopes::result_scope,
    secret::{Counting, rules::check_roll},
    tally::ElectionResult,
};

/// The stages before an election's end.
pub(crate) const UNFINISHED: &[Stage] = &[Stage::Draft, Stage::Keying, Stage::Scheduled, Stage::Open];

/// Elections with several questions, a roll of keys and a certified count.
#[derive(State)]
pub struct Elections {
    pub(crate) records: AgreedMap<String, Record>,
    /// The secret elections that have opened and not ended.
    pub(crate) watched: AgreedMap<String, ()>,
    pub(crate) booths: Scoped<Booth>,
    pub(crate) pieces: Scoped<Blobs>,
}

/// The fingerprint of a secret election's terms, which name its key.
#[data]
pub struct CertifiedTerms {
    /// The election's name.
    pub election: String,
    /// The SHA-256 of the terms' text.
    pub terms_sha256: Hash,
}

/// What a seal gives.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Certified {
    Terms(CertifiedTerms),
    Result(Box<ElectionResult>),
}

impl Describe for Certified {
    fn schema() -> Value {
        json!({"anyOf": [ElectionResult::schema(), CertifiedTerms::schema()]})
    }
}

impl Elections {
    pub(crate) fn record(&self, context: &impl Context, election: &str) -> Result<(Record, Stage), Error> {
        let unknown = || Error::UnknownElection { election: election.into() };
        let record = self.records.get(context, election).ok_or_else(unknown)?;
        let stage = record.stage(self.booths.status(context, election), context.time());
        Ok((record, stage))
    }

    /// The record, if the caller is an officer and the election is at one of these stages.
    pub(crate) fn for_officer(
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

    pub(crate) fn for_scrutineer(&self, query: &Query, election: &str) -> Result<Record, Error> {
        let (record, _) = self.record(query, election)?;
        if !record.officers.contains(&query.client()) {
            query.require_auditor();
        }
        Ok(record)
    }

    pub(crate) fn save(&self, context: &impl WritesAgreed, record: &Record) {
        self.records.insert(context, &record.election, record);
    }

    pub(crate) fn change_roll(
        &self,
        ordered: &mut Ordered,
        election: String,
        work: impl FnOnce(&mut Change) -> Result<(), Error>,
    ) -> Result<RollFigures, Refusal> {
        let (record, _) = self.for_officer(ordered, &election, UNFINISHED)?;
        let booth = self.booths.at(&election);
        let before = booth.roll.figures(ordered);
        let figures = booth.roll.change(ordered, &record, work)?;
        check_roll(&record, &figures)?;
        if let Some(secrecy) = record.secrecy.filter(|_| figures.late_changes() > before.late_changes()) {
            booth.allowances.check(ordered, secrecy, &figures)?;
        }
        ordered.emit(RollChanged { election, voters: figures.voters });
        Ok(figures)
    }

    pub(crate) fn start_voting(
        &self,
        ordered: &mut Ordered,
        mut record: Record,
        trustees: Option<TrusteeTerms>,
    ) -> Result<(), Refusal> {
        self.booths.at(&record.election).fix_terms(ordered, &record, trustees)?;
        record.has_terms = true;
        self.save(ordered, &record);
        if let Some(closes_at) = record.closes_at {
            self.booths.seal_at(ordered, &record.election, closes_at);
        }
        ordered.emit(Opened { election: record.election });
        Ok(())
    }

    pub(crate) fn end_without_result(&self, ordered: &mut Ordered, mut record: Record, reason: String) {
        record.cancelled = Some(reason);
        record.closed_at = record.closed_at.or(Some(ordered.time()));
        self.save(ordered, &record);
        self.watched.remove(ordered, &record.election);
        self.booths.at(&record.election).admission.clear(ordered);
        self.booths.seal(ordered, &self.result_scope(ordered, &record));
        ordered.emit(Cancelled { election: record.election });
    }

    /// The scope whose certificate carries the result. That of the ballots does, unless trustees count them.
    pub(crate) fn result_scope(&self, context: &impl Context, record: &Record) -> String {
        let has_counting = || self.booths.at(&record.election).counting.get(context).is_some();
        if record.secrecy.is_some() && (record.cancelled.is_none() || has_counting()) {
            return result_scope(&record.election);
        }
        record.election.clone()
    }

    pub(crate) fn certify_terms(&self, seal: &Seal, record: &Record) -> Certified {
        let booth = self.booths.at(&record.election);
        let terms_sha256 = Terms::fingerprint(&booth.terms.get(seal).expect("the key is made"));
        Certified::Terms(CertifiedTerms { election: record.election.clone(), terms_sha256 })
    }

    /// Counts ballots that are not secret. Secret ones are left to the trustees, so that the lane goes on.
    pub(crate) fn certify_ballots(&self, seal: &mut Seal, record: Record) -> Result<Certified, Refusal> {
        let booth = self.booths.at(&record.election);
        let Some(trustees) = booth.trustees.get(seal).filter(|_| record.cancelled.is_none()) else {
            booth.keep_result(seal, &booth.count(seal, &record, Some(seal.time()))?);
            return Ok(self.certify_result(seal, record));
        };
        let uncounted = booth.uncounted(seal, &record);
        let counting = Counting {
            sealed_at: seal.time(),
            since: seal.time(),
            ballots: uncounted.figures.ballots,
            shuffles_needed: if record.ranked_questions > 0 { trustees.threshold } else { 0 },
            vouchers: trustees.vouchers,
            shuffles: Vec::new(),
            candidates: Vec::new(),
            decryptions: Vec::new(),
            attested: Default::default(),
        };
        booth.counting.set(seal, &counting);
        seal.bind(
            certificate::terms(&record, &uncounted)
                .term("count", "left to the trustees, under another certificate"),
        );
        Ok(Certified::Result(uncounted.into()))
    }

    pub(crate) fn certify_result(&self, seal: &mut Seal, mut record: Record) -> Certified {
        let booth = self.booths.at(&record.election);
        let result = booth.kept_result(seal).unwrap_or_else(|| {
            let cancelled = ElectionResult {
                r#final: true,
                counted_at: Some(seal.time()),
                ..booth.uncounted(seal, &record)
            };
            booth.keep_result(seal, &cancelled);
            cancelled
        });
        record.has_result = true;
        self.save(seal, &record);
        seal.bind(certificate::terms(&record, &result));
        if record.cancelled.is_none() {
            seal.emit(Decided { election: record.election });
        }
        Certified::Result(result.into())
    }
}
