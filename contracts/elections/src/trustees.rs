//! The steps of a secret election that its trustees take.

use orderless_keying::KeyMaking;
use orderless_sdk::{prelude::*, serde_json};

use crate::{
    draft::Secrecy,
    error::Error,
    life::Elections,
    limits::STALLED_AFTER,
    record::{Record, Stage},
    roll::RollFigures,
    scopes::{result_scope, terms_scope},
    secret::{Counting, Duties, Progress, Step, counting::has_offer},
    tally::ElectionResult,
};

impl Elections {
    /// The record and the caller's organisation, if the caller is a node and the election a secret one under way.
    pub(crate) fn for_node(&self, context: &impl Context, election: &str) -> Result<(Record, String), Error> {
        let client = context.client();
        ensure!(client.is_node(), Error::NotNode { client });
        let (record, stage) = self.record(context, election)?;
        ensure!(
            record.secrecy.is_some() && stage != Stage::Draft,
            Error::NotSecret { election: election.into() }
        );
        ensure!(self.watched.contains(context, election), record.refusal_at(stage));
        Ok((record, client.org().into()))
    }

    pub(crate) fn start_keying(
        &self,
        ordered: &Ordered,
        mut record: Record,
        secrecy: Secrecy,
        roll: &RollFigures,
    ) -> Result<(), Refusal> {
        record.secrecy = Some(secrecy.at_opening(roll, ordered.organisations().len())?);
        self.save(ordered, &record);
        self.watched.insert(ordered, &record.election, &());
        let making = KeyMaking::begin(ordered, "orderless election", &record.election, secrecy.threshold);
        self.booths.at(&record.election).key_making.set(ordered, &making);
        Ok(())
    }

    /// Does nothing once the key is made.
    pub(crate) fn change_keying(
        &self,
        ordered: &mut Ordered,
        mut record: Record,
        work: impl FnOnce(&mut KeyMaking, &Ordered) -> Result<(), orderless_keying::Error>,
    ) -> Result<(), Refusal> {
        if record.has_terms {
            return Ok(());
        }
        let booth = self.booths.at(&record.election);
        let mut making = booth.key_making.get(ordered).expect("it has opened");
        work(&mut making, ordered)?;
        booth.key_making.set(ordered, &making);
        let Some(trustees) = making.trustees() else { return Ok(()) };
        record.secrecy =
            record.secrecy.map(|secrecy| Secrecy { threshold: Some(trustees.threshold), ..secrecy });
        self.booths.seal(ordered, &terms_scope(&record.election));
        self.start_voting(ordered, record, Some(trustees))
    }

    pub(crate) fn change_counting<T>(
        &self,
        ordered: &Ordered,
        election: &str,
        work: impl FnOnce(&mut Counting, &str) -> Result<T, Error>,
    ) -> Result<T, Refusal> {
        let (_, org) = self.for_node(ordered, election)?;
        let booth = self.booths.at(election);
        let mut counting = booth.counting.get(ordered).ok_or(Error::OutOfTurn)?;
        let trustees = booth.trustees.get(ordered).expect("it is being counted");
        ensure!(trustees.orgs.contains(&org), Error::NotTrustee { org });
        let done = work(&mut counting, &org)?;
        booth.counting.set(ordered, &counting);
        Ok(done)
    }

    pub(crate) fn accept_result(&self, ordered: &Ordered, election: &str, text: &str) -> Result<(), Error> {
        let result: ElectionResult = serde_json::from_str(text).map_err(|_| Error::BadResult)?;
        ensure!(result.r#final && result.election == election, Error::BadResult);
        self.booths.at(election).keep_result(ordered, &result);
        self.watched.remove(ordered, election);
        self.booths.seal(ordered, &result_scope(election));
        Ok(())
    }

    /// Whether the count has stood still for long. Honest trustees attest as soon as they can know the result, so it
    /// does not matter how many decryptions were offered: some of them are false.
    pub(crate) fn is_stalled(&self, ordered: &Ordered, election: &str) -> bool {
        let counting = self.booths.at(election).counting.get(ordered);
        self.watched.contains(ordered, election)
            && counting.is_some_and(|counting| ordered.time() >= counting.since + STALLED_AFTER)
    }

    /// Whether so many trustees have been removed from the network that the rest cannot decrypt.
    pub(crate) fn has_lost_its_key(&self, context: &impl Context, record: &Record) -> bool {
        let booth = self.booths.at(&record.election);
        let Some(trustees) = booth.trustees.get(context) else { return false };
        let members = context.organisations();
        let decryptions =
            booth.counting.get(context).map(|counting| counting.decryptions).unwrap_or_default();
        let holders =
            trustees.orgs.iter().filter(|org| members.contains(org) || has_offer(&decryptions, org));
        holders.count() < trustees.threshold as usize
    }

    pub(crate) fn progress_of(&self, query: &Query, election: &str) -> Result<Progress, Error> {
        let (record, stage, making) = self.secret_election(query, election)?;
        let booth = self.booths.at(election);
        let allowed = booth.allowances.allowed(query, record.secrecy.unwrap_or_default());
        let mut progress = Progress::of_keying(&making, &query.organisations(), allowed);
        if let Some((counting, trustees)) = booth.counting.get(query).zip(booth.trustees.get(query)) {
            progress.add_counting(&counting, &trustees);
        }
        if matches!(stage, Stage::Final | Stage::Cancelled) {
            progress.step = Step::Done;
            progress.waiting_for.clear();
        }
        Ok(progress)
    }

    pub(crate) fn duties_of(&self, query: &Query, election: &str) -> Result<Duties, Error> {
        let (record, stage, making) = self.secret_election(query, election)?;
        let booth = self.booths.at(election);
        let is_overdue = match stage {
            Stage::Keying => query.time() >= making.patient_until(),
            _ => self.watched.contains(query, election) && self.has_lost_its_key(query, &record),
        };
        Ok(Duties {
            stage,
            keying: making.record,
            is_overdue,
            closes_at: record.closes_at,
            closed_at: record.closed_at,
            counting: booth.counting.get(query),
        })
    }

    fn secret_election(&self, query: &Query, election: &str) -> Result<(Record, Stage, KeyMaking), Error> {
        let (record, stage) = self.record(query, election)?;
        let making = self.booths.at(election).key_making.get(query);
        Ok((record, stage, making.ok_or_else(|| Error::NotSecret { election: election.into() })?))
    }
}
