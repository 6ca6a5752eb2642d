//! Who may vote: a public key and a weight for each voter. Names stay with the organisation that enrolled them.

use orderless_sdk::prelude::*;

use crate::{
    error::Error,
    limits::{MAX_KEYS, MAX_KEYS_PER_CALL, MAX_VOIDED, MAX_WEIGHT},
    record::Record,
};

/// Whether a key can vote.
#[data]
#[derive(Copy, Eq)]
pub enum KeyStatus {
    /// It can.
    OnRoll,
    /// Its voter was struck, and its ballot does not count.
    Struck,
    /// Its voter was given a new link, and its ballot does not count.
    Reissued,
    /// It was never on the roll.
    Unknown,
}

/// How a key came to be on the roll.
#[data]
#[derive(Copy, Eq)]
pub enum Origin {
    /// Before the election opened.
    Opening,
    /// For a voter who was added afterwards.
    Added,
    /// Afterwards, in place of another key.
    Reissued,
}

/// What the roll holds of one key.
#[data]
pub struct Entry {
    /// How many votes its ballot counts as.
    pub weight: u64,
    /// The organisation that enrolled it.
    pub org: String,
    /// Whether it can vote.
    pub status: KeyStatus,
    /// How it came to be on the roll.
    pub origin: Origin,
    /// Whether it was struck or replaced after the election opened.
    pub voided_late: bool,
    /// Its weight before, if that was changed after the election opened.
    pub first_weight: Option<u64>,
}

/// One key of a roll.
#[data]
pub struct RollLine {
    /// The public key.
    pub voter: Hash,
    /// What the roll holds of it.
    pub entry: Entry,
}

/// A roll's size, and how it has changed since the election opened.
#[data]
#[derive(Copy, Default, Eq)]
pub struct RollFigures {
    /// Voters on it.
    pub voters: u64,
    /// Their weights together.
    pub weight: u64,
    /// Voters who were added after the opening.
    pub added_late: u64,
    /// Voters who were struck after the opening.
    pub struck: u64,
    /// Links that were replaced after the opening.
    pub reissued: u64,
    /// Links whose weight was changed after the opening.
    pub reweighed: u64,
}

impl RollFigures {
    /// The strikes, new links and additions since the opening.
    pub fn late_changes(&self) -> u64 {
        self.added_late + self.struck + self.reissued
    }

    /// What one entry adds to the figures.
    fn of(entry: &Entry) -> Self {
        let is_on_roll = entry.status == KeyStatus::OnRoll;
        Self {
            voters: is_on_roll.into(),
            weight: if is_on_roll { entry.weight } else { 0 },
            added_late: (entry.origin == Origin::Added).into(),
            struck: (entry.voided_late && entry.status == KeyStatus::Struck).into(),
            reissued: (entry.voided_late && entry.status == KeyStatus::Reissued).into(),
            reweighed: entry.first_weight.is_some().into(),
        }
    }

    pub(crate) fn add(&mut self, entry: &Entry) {
        self.combine(Self::of(entry), u64::saturating_add);
    }

    fn subtract(&mut self, entry: &Entry) {
        self.combine(Self::of(entry), u64::saturating_sub);
    }

    fn combine(&mut self, other: Self, operation: fn(u64, u64) -> u64) {
        self.voters = operation(self.voters, other.voters);
        self.weight = operation(self.weight, other.weight);
        self.added_late = operation(self.added_late, other.added_late);
        self.struck = operation(self.struck, other.struck);
        self.reissued = operation(self.reissued, other.reissued);
        self.reweighed = operation(self.reweighed, other.reweighed);
    }
}

#[derive(State)]
pub(crate) struct Roll {
    keys: AgreedMap<Hash, Entry>,
    /// Those that were struck or replaced after the opening, and so may have a ballot.
    voided: AgreedMap<Hash, ()>,
    figures: Agreed<RollFigures>,
    size: Agreed<u64>,
}

impl Roll {
    pub fn figures(&self, context: &impl Context) -> RollFigures {
        self.figures.get(context).unwrap_or_default()
    }

    /// How many keys it holds, whatever their status.
    pub fn size(&self, context: &impl Context) -> u64 {
        self.size.get(context).unwrap_or(0)
    }

    pub fn entry(&self, context: &impl Context, voter: Hash) -> Option<Entry> {
        self.keys.get(context, voter)
    }

    /// The entry of a key that can vote.
    pub fn admit(&self, context: &impl Context, voter: Hash) -> Result<Entry, Error> {
        let entry = self.entry(context, voter).ok_or(Error::NotOnRoll)?;
        match entry.status {
            KeyStatus::OnRoll => Ok(entry),
            KeyStatus::Struck => Err(Error::Struck),
            KeyStatus::Reissued => Err(Error::Reissued),
            KeyStatus::Unknown => Err(Error::NotOnRoll),
        }
    }

    pub fn lines(&self, context: &impl Context, after: Option<Hash>) -> impl Iterator<Item = RollLine> {
        self.keys.iter(context, after).map(|(voter, entry)| RollLine { voter, entry })
    }

    pub fn voided(&self, context: &impl Context) -> impl Iterator<Item = Hash> {
        self.voided.iter(context, None).map(|(voter, ())| voter)
    }

    /// Lets an officer change it.
    pub fn change(
        &self,
        ordered: &Ordered,
        record: &Record,
        work: impl FnOnce(&mut Change) -> Result<(), Error>,
    ) -> Result<RollFigures, Error> {
        let org = ordered.client().org().to_owned();
        let figures = self.figures(ordered);
        let has_opened = record.opened_at.is_some();
        let weights_frozen = has_opened && record.secrecy.is_some();
        let mut change = Change {
            roll: self,
            ordered,
            org,
            has_opened,
            weights_frozen,
            figures,
            size: self.size(ordered),
        };
        work(&mut change)?;
        ensure!(change.size <= MAX_KEYS, Error::RollFull { most: MAX_KEYS });
        let voided = change.figures.struck + change.figures.reissued;
        ensure!(voided <= MAX_VOIDED, Error::TooManyVoided { most: MAX_VOIDED });
        self.figures.set(ordered, &change.figures);
        self.size.set(ordered, &change.size);
        Ok(change.figures)
    }
}

/// One officer's changes to a roll. Making one again does nothing, so each can be retried.
pub(crate) struct Change<'a> {
    roll: &'a Roll,
    ordered: &'a Ordered<'a>,
    org: String,
    has_opened: bool,
    weights_frozen: bool,
    figures: RollFigures,
    size: u64,
}

impl Change<'_> {
    pub fn enrol(&mut self, voters: &[Hash], weights: Option<&[u64]>) -> Result<(), Error> {
        check_count(voters)?;
        if let Some(weights) = weights {
            let unmatched = Error::UnmatchedWeights { voters: voters.len(), weights: weights.len() };
            ensure!(weights.len() == voters.len(), unmatched);
        }
        let origin = if self.has_opened { Origin::Added } else { Origin::Opening };
        for (index, &voter) in voters.iter().enumerate() {
            let weight = check_weight(weights.map_or(1, |weights| weights[index]))?;
            match self.roll.entry(self.ordered, voter) {
                None if self.weights_frozen && weight != 1 => return Err(Error::WeightsFrozen),
                None => self.insert(voter, weight, origin),
                Some(entry) if entry.org == self.org => {}
                Some(_) => return Err(Error::KeyTaken { voter }),
            }
        }
        Ok(())
    }

    pub fn strike(&mut self, voters: &[Hash]) -> Result<(), Error> {
        check_count(voters)?;
        for &voter in voters {
            match self.own_entry(voter) {
                Err(Error::Struck) => {}
                entry => self.void(voter, entry?, KeyStatus::Struck),
            }
        }
        Ok(())
    }

    pub fn reweigh(&mut self, voter: Hash, weight: u64) -> Result<(), Error> {
        let before = self.own_entry(voter)?;
        if check_weight(weight)? == before.weight {
            return Ok(());
        }
        ensure!(!self.weights_frozen, Error::WeightsFrozen);
        let first_weight = before.first_weight.or(self.has_opened.then_some(before.weight));
        self.replace(voter, &before, &Entry { weight, first_weight, ..before.clone() });
        Ok(())
    }

    pub fn reissue(&mut self, voter: Hash, new_voter: Hash) -> Result<(), Error> {
        let is_taken = self.roll.keys.contains(self.ordered, new_voter);
        let before = match self.own_entry(voter) {
            Err(Error::Reissued) if is_taken => return Ok(()),
            entry => entry?,
        };
        ensure!(!is_taken, Error::KeyTaken { voter: new_voter });
        let origin = if self.has_opened { Origin::Reissued } else { Origin::Opening };
        self.insert(new_voter, before.weight, origin);
        self.void(voter, before, KeyStatus::Reissued);
        Ok(())
    }

    fn own_entry(&self, voter: Hash) -> Result<Entry, Error> {
        let entry = self.roll.admit(self.ordered, voter)?;
        ensure!(entry.org == self.org, Error::OtherOrganisation { org: entry.org });
        Ok(entry)
    }

    fn insert(&mut self, voter: Hash, weight: u64, origin: Origin) {
        let org = self.org.clone();
        let entry =
            Entry { weight, org, status: KeyStatus::OnRoll, origin, voided_late: false, first_weight: None };
        self.roll.keys.insert(self.ordered, voter, &entry);
        self.figures.add(&entry);
        self.size += 1;
    }

    fn void(&mut self, voter: Hash, before: Entry, status: KeyStatus) {
        self.replace(voter, &before, &Entry { status, voided_late: self.has_opened, ..before.clone() });
        if self.has_opened {
            self.roll.voided.insert(self.ordered, voter, &());
        }
    }

    fn replace(&mut self, voter: Hash, before: &Entry, after: &Entry) {
        self.roll.keys.insert(self.ordered, voter, after);
        self.figures.subtract(before);
        self.figures.add(after);
    }
}

fn check_count(voters: &[Hash]) -> Result<(), Error> {
    let count = voters.len();
    ensure!(count <= MAX_KEYS_PER_CALL, Error::TooManyKeys { count, most: MAX_KEYS_PER_CALL });
    Ok(())
}

fn check_weight(weight: u64) -> Result<u64, Error> {
    ensure!((1..=MAX_WEIGHT).contains(&weight), Error::BadWeight { weight, most: MAX_WEIGHT });
    Ok(weight)
}
