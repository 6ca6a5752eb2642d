//! The public record of one attempt: which messages it holds, and which it takes next.

use std::collections::BTreeMap;

use super::messages::{self, Commit, Confirm, Join, Kind, Reveal};
use super::roster::{Roster, identity};
use super::trustees::MOST_TRUSTEES;
use crate::error::{Error, Result};
use crate::group::Reader;

/// For a context and for a name, in bytes.
const LONGEST_TEXT: usize = 1024;

/// One attempt at making a key. Its trustees are numbered from 1, in the order of their names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keying {
    pub(super) context: String,
    pub(super) attempt: u32,
    /// None while trustees may join.
    pub(super) threshold: Option<u16>,
    /// By kind and sender. Each has passed its checks.
    pub(super) messages: BTreeMap<(Kind, String), Vec<u8>>,
    pub(super) liar: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Join,
    Commit,
    Reveal,
    Confirm,
    Done,
    /// A complaint showed that this dealer sent a bad share, or that this complainer had a good one.
    Failed {
        liar: String,
    },
}

impl Keying {
    /// `context` says what the key is for, and on which network. No two attempts of one context may have one number.
    pub fn new(context: &str, attempt: u32) -> Result<Self> {
        if context.len() > LONGEST_TEXT {
            return Err(Error::Invalid("a key's context has at most 1,024 bytes"));
        }
        Ok(Self {
            context: context.to_owned(),
            attempt,
            threshold: None,
            messages: BTreeMap::new(),
            liar: None,
        })
    }

    pub fn attempt(&self) -> u32 {
        self.attempt
    }

    pub fn step(&self) -> Step {
        let size = self.sent(Kind::Join).count();
        let lacks = |kind| self.sent(kind).count() < size;
        match &self.liar {
            Some(liar) => Step::Failed { liar: liar.clone() },
            None if self.threshold.is_none() => Step::Join,
            None if lacks(Kind::Commit) => Step::Commit,
            None if lacks(Kind::Reveal) => Step::Reveal,
            None if lacks(Kind::Confirm) => Step::Confirm,
            None => Step::Done,
        }
    }

    /// Those who have joined, in the order of their indices.
    pub fn names(&self) -> Vec<&str> {
        self.sent(Kind::Join).map(|(name, _)| name).collect()
    }

    /// Those who have joined and have yet to send this step's message.
    pub fn awaited(&self) -> Vec<&str> {
        let Some(kind) = self.expected() else {
            return Vec::new();
        };
        self.names().into_iter().filter(|name| self.message(kind, name).is_none()).collect()
    }

    /// Fixes the trustees, and how many of them it takes to use the key.
    pub fn close_joining(&mut self, threshold: u16) -> Result<()> {
        if self.threshold.is_some() {
            return Err(Error::Invalid("joining has closed already"));
        }
        if !(1..=self.names().len()).contains(&threshold.into()) {
            return Err(Error::Invalid("the threshold must be from 1 to the number of trustees"));
        }
        self.threshold = Some(threshold);
        Ok(())
    }

    /// The kind of a message that has its place here, or None for one that is here already.
    pub(super) fn admit(&self, name: &str, message: &[u8]) -> Result<Option<Kind>> {
        let (kind, attempt) = Kind::of(message)?;
        if attempt != self.attempt {
            return Err(Error::Invalid("the message is for another attempt at making the key"));
        }
        if self.message(kind, name) == Some(message) {
            return Ok(None);
        }
        let answers = if kind == Kind::Complaint { Kind::Confirm } else { kind };
        if self.message(answers, name).is_some() {
            return Err(Error::Invalid("the trustee has sent another message for this step"));
        }
        if self.expected() != Some(answers) {
            return Err(Error::Invalid("the message is for another step of making the key"));
        }
        if name.len() > LONGEST_TEXT {
            return Err(Error::Invalid("a trustee's name has at most 1,024 bytes"));
        }
        if kind == Kind::Join && self.names().len() == usize::from(MOST_TRUSTEES) {
            return Err(Error::Invalid("a key has at most 256 trustees"));
        }
        Ok(Some(kind))
    }

    pub(super) fn expected(&self) -> Option<Kind> {
        match self.step() {
            Step::Join => Some(Kind::Join),
            Step::Commit => Some(Kind::Commit),
            Step::Reveal => Some(Kind::Reveal),
            Step::Confirm => Some(Kind::Confirm),
            Step::Done | Step::Failed { .. } => None,
        }
    }

    pub(super) fn index(&self, name: &str) -> Result<u16> {
        let found = (1..).zip(self.names()).find(|&(_, joined)| joined == name);
        found.map(|(index, _)| index).ok_or(Error::Invalid("the trustee has not joined"))
    }

    pub(super) fn message(&self, kind: Kind, name: &str) -> Option<&[u8]> {
        self.messages.get(&(kind, name.to_owned())).map(Vec::as_slice)
    }

    pub(super) fn roster(&self) -> Result<Roster> {
        let threshold = self.threshold.ok_or(Error::Invalid("trustees are still joining"))?;
        let identities = self.names().into_iter().map(|name| identity(&self.context, self.attempt, name));
        Ok(Roster::new(threshold, identities.zip(self.all(Kind::Join, Join::read)?).collect()))
    }

    pub(super) fn commits(&self) -> Result<Vec<Commit>> {
        self.all(Kind::Commit, Commit::read)
    }

    pub(super) fn reveals(&self, roster: &Roster) -> Result<Vec<Reveal>> {
        self.all(Kind::Reveal, |reader| Reveal::read(reader, roster.threshold, roster.size()))
    }

    pub(super) fn confirms(&self) -> Result<Vec<Confirm>> {
        self.all(Kind::Confirm, Confirm::read)
    }

    /// Every trustee's message of a kind, in the order of their indices.
    fn all<T>(&self, kind: Kind, fields: impl Fn(&mut Reader) -> Result<T>) -> Result<Vec<T>> {
        if self.sent(kind).count() < self.sent(Kind::Join).count() {
            return Err(Error::Invalid("the key is not made yet"));
        }
        self.sent(kind).map(|(_, message)| messages::read(Reader::of_checked(message), &fields)).collect()
    }

    fn sent(&self, kind: Kind) -> impl Iterator<Item = (&str, &[u8])> {
        let of_kind = self.messages.range((kind, String::new())..).take_while(move |(key, _)| key.0 == kind);
        of_kind.map(|((_, name), message)| (name.as_str(), message.as_slice()))
    }
}
