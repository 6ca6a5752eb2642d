//! The recount. It finds what even organisations that sign a falsehood cannot hide: a forged ballot, or a wrong count.

use std::collections::{BTreeMap, HashMap};

use orderless_elections::{
    Ballot, Circumstances, ElectionResult, Entry, Fate, Form, KeyStatus, RollLine, Terms, tally,
};
use orderless_ledger::Hash;
use serde_json::json;

use super::{BALLOTS_FILE, CERTIFICATE_FILE, Invalid, TERMS_FILE, blt};
use crate::on_all_cores;

/// What a recount finds beside the result.
#[derive(Debug)]
pub(super) struct Recounted {
    /// By tracker.
    pub fates: HashMap<Hash, Fate>,
    /// By name.
    pub blt_files: BTreeMap<String, String>,
}

/// What an election that is not secret is counted from.
pub(super) struct Papers {
    terms: Terms,
    terms_text: String,
    fingerprint: Hash,
    form: Form,
    roll: Vec<RollLine>,
    ballots: Vec<Ballot>,
}

impl Papers {
    /// The roll and the ballots are in order of key.
    pub(super) fn new(terms_text: &str, roll: Vec<RollLine>, ballots: Vec<Ballot>) -> Result<Self, Invalid> {
        let terms = read_terms(terms_text)?;
        let form = Form::of(&terms.draft);
        let fingerprint = Terms::fingerprint(terms_text);
        Ok(Self { terms, terms_text: terms_text.into(), fingerprint, form, roll, ballots })
    }

    fn fate(&self, ballot: &Ballot) -> Fate {
        match (self.weight_of(ballot), self.form.read(&ballot.content)) {
            (None, _) => Fate::Struck,
            (Some(_), None) => Fate::Spoiled,
            (Some(_), Some(_)) => Fate::Counted,
        }
    }

    /// The answers and the weight of each ballot that counts.
    fn counted(&self) -> impl Iterator<Item = (Vec<&[u8]>, u64)> {
        self.ballots.iter().filter_map(|ballot| self.form.read(&ballot.content).zip(self.weight_of(ballot)))
    }

    /// A ballot that does not fit the questions must have been certified as spoiled.
    pub(super) fn check(&self, certified: &ElectionResult) -> Result<Recounted, Invalid> {
        self.check_signatures()?;
        compare(&self.recount(certified)?, certified)?;
        let fates = self.ballots.iter().map(|ballot| (ballot.tracker(self.fingerprint), self.fate(ballot)));
        Ok(Recounted { fates: fates.collect(), blt_files: self.blt_files() })
    }

    fn blt_files(&self) -> BTreeMap<String, String> {
        let questions = &self.terms.draft.questions;
        let mut piles = vec![blt::Piles::new(); questions.len()];
        for (answers, weight) in self.counted() {
            for (piles, marks) in piles.iter_mut().zip(answers) {
                let sum = piles.entry(marks.into()).or_default();
                *sum = sum.saturating_add(weight);
            }
        }
        let numbered = (1..).zip(questions.iter().zip(piles));
        numbered.map(|(number, (question, piles))| (blt::name(number), blt::text(question, &piles))).collect()
    }

    fn recount(&self, certified: &ElectionResult) -> Result<ElectionResult, Invalid> {
        let circumstances = circumstances(certified);
        tally(&self.terms_text, self.roll.iter().cloned(), self.ballots.iter().cloned(), circumstances)
            .map_err(|refusal| Invalid::file(BALLOTS_FILE, refusal.message))
    }

    fn check_signatures(&self) -> Result<(), Invalid> {
        let flaw = |(line, ballot): (usize, &Ballot)| match self.entry_of(ballot) {
            None => Some((line, "its key was never on the roll")),
            Some(_) if ballot.stub(self.fingerprint).is_signed(self.fingerprint, ballot.voter) => None,
            Some(_) => Some((line, "it is not signed by its voter for this election")),
        };
        let numbered: Vec<(usize, &Ballot)> = (1..).zip(&self.ballots).collect();
        let first =
            on_all_cores(&numbered, |part| part.iter().copied().find_map(flaw)).into_iter().flatten().next();
        first
            .map_or(Ok(()), |(line, cause)| Err(Invalid::file(BALLOTS_FILE, format!("line {line}: {cause}"))))
    }

    fn entry_of(&self, ballot: &Ballot) -> Option<&Entry> {
        let index = self.roll.binary_search_by_key(&ballot.voter, |line| line.voter).ok()?;
        Some(&self.roll[index].entry)
    }

    /// Its voter's, if that is still on the roll.
    fn weight_of(&self, ballot: &Ballot) -> Option<u64> {
        self.entry_of(ballot).filter(|entry| entry.status == KeyStatus::OnRoll).map(|entry| entry.weight)
    }
}

pub(super) fn read_terms(text: &str) -> Result<Terms, Invalid> {
    let terms: Terms = serde_json::from_str(text).map_err(|cause| Invalid::file(TERMS_FILE, cause))?;
    // The count relies on what the contract checks at the opening.
    let checked = terms.draft.check(terms.opened_at);
    checked.map_err(|flaw| Invalid::file(TERMS_FILE, format!("{}: {}", flaw.field, flaw.message)))?;
    Ok(terms)
}

/// What a recount takes from the certificate.
pub(super) fn circumstances(certified: &ElectionResult) -> Circumstances {
    let &ElectionResult { figures, closes_at, closed_at, counted_at, .. } = certified;
    Circumstances { ballots: figures.ballots, closes_at, closed_at, counted_at }
}

pub(super) fn compare(recount: &ElectionResult, certified: &ElectionResult) -> Result<(), Invalid> {
    let recount = json!(recount);
    let certified = json!(certified);
    let mut fields = recount.as_object().into_iter().flatten();
    let Some((field, _)) = fields.find(|(field, value)| certified[field.as_str()] != **value) else {
        return Ok(());
    };
    Err(Invalid::file(CERTIFICATE_FILE, format!("its `{field}` is not what a recount gives")))
}

#[cfg(test)]
mod tests {
    use orderless_elections::{Origin, SALT_BYTES, VoterKey};
    use orderless_sdk::Time;

    use super::*;
    use crate::definition::Definition;

    /// One voter, whose ballot has these marks, and the result that organisations would certify for it.
    fn election(marks: &[u8], alter: impl FnOnce(&mut Papers)) -> (Papers, ElectionResult) {
        let file = r#"{"election": "e", "secret": false, "questions": [{"method": "motion"}]}"#;
        let draft = Definition::read(file, None, Time::default()).unwrap().draft;
        let creator = "ann@org1".parse().unwrap();
        let text =
            json!(Terms { election: "e".into(), creator, opened_at: Time::default(), draft, trustees: None })
                .to_string();
        let key = VoterKey::derive("e", "code");
        let ballot = key.sign(Terms::fingerprint(&text), 1, [0; SALT_BYTES], &[marks.into()]);
        let entry = Entry {
            weight: 1,
            org: "org1".into(),
            status: KeyStatus::OnRoll,
            origin: Origin::Opening,
            voided_late: false,
            first_weight: None,
        };
        let mut papers =
            Papers::new(&text, vec![RollLine { voter: key.public(), entry }], vec![ballot]).unwrap();
        alter(&mut papers);
        let result = papers.recount(&ElectionResult::default()).unwrap();
        (papers, result)
    }

    fn refusal((papers, result): (Papers, ElectionResult)) -> String {
        papers.check(&result).unwrap_err().to_string()
    }

    #[test]
    fn a_certificate_cannot_cover_a_forged_ballot_or_a_wrong_count() {
        let (papers, honest) = election(&[0], |_| {});
        papers.check(&honest).unwrap();
        let forged = election(&[0], |papers| papers.ballots[0].content.0[SALT_BYTES + 1] = 1);
        let miscount = ElectionResult { questions: forged.1.questions.clone(), ..honest };
        assert_eq!(refusal(forged), "ballots.jsonl: line 1: it is not signed by its voter for this election");
        assert_eq!(
            refusal((papers, miscount)),
            "certificate.json: its `questions` is not what a recount gives"
        );
        assert!(refusal(election(&[0], |papers| papers.roll.clear())).contains("never on the roll"));
    }

    #[test]
    fn a_signed_ballot_that_does_not_fit_is_spoiled() {
        let (papers, result) = election(&[0, 1], |_| {});
        papers.check(&result).unwrap();
        assert_eq!(papers.fate(&papers.ballots[0]), Fate::Spoiled);
        assert_eq!(papers.counted().count(), 0);
    }
}
