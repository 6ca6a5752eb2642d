//! Reads votes as organisations have them midway: each may lack calls, and may say when it received the others.

use std::collections::{BTreeMap, BTreeSet};

use super::complete::Rankings;
use super::error::{Cause, RankingsError, quote};
use super::limits::{MAX_ALTERNATIVES, MAX_TIMES};
use super::syntax::{Line, check_voters, count_voters, decode, header, read_lines, sort_names};
use crate::Received;
use crate::profile::{Profile, Vote};

const MICROS_PER_MILLI: u64 = 1000;

/// Receive orders that need not be complete. This is not a stable interface.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrivals {
    /// In the order that breaks ties.
    pub(crate) names: Vec<String>,
    pub(crate) profile: Profile,
    /// The first line that has each of the profile's votes.
    pub(crate) lines: Vec<usize>,
}

impl Arrivals {
    /// With `timed`, each name is followed by `@` and the milliseconds at which that vote received it.
    pub fn from_bytes(bytes: &[u8], timed: bool) -> Result<Self, RankingsError> {
        let text = decode(bytes);
        if header::<String>(&text, "DATA TYPE").is_some_and(|(_, kind)| kind == "soc") {
            // The file says that its votes are complete, so one that is not is damage.
            Rankings::parse(&text)?;
        }
        let declared = header(&text, "NUMBER ALTERNATIVES").map(|(_, number)| number);
        let lines = read_lines(&text, declared.filter(|_| !timed))?;
        let voters = count_voters(&lines)?;
        if voters == 0 {
            return Err(RankingsError::Empty);
        }
        check_voters(&text, voters)?;

        let mut names = BTreeSet::new();
        let mut times = BTreeSet::new();
        let mut votes: BTreeMap<Vec<(&str, u64)>, (usize, u32)> = BTreeMap::new();
        for line in lines.iter().filter(|line| line.weight > 0) {
            let entries = read_entries(line, timed).map_err(|cause| cause.at(line.number))?;
            names.extend(entries.iter().map(|&(name, _)| name));
            times.extend(entries.iter().map(|&(_, micros)| micros));
            if names.len() > MAX_ALTERNATIVES {
                return Err(Cause::TooManyAlternatives.at(line.number));
            }
            if times.len() > MAX_TIMES {
                return Err(Cause::TooManyTimes.at(line.number));
            }
            votes.entry(entries).or_insert((line.number, 0)).1 += line.weight;
        }

        let mut names = Vec::from_iter(names);
        sort_names(&mut names);
        let numbers: BTreeMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let mut profile = Profile { calls: names.len(), votes: Vec::new() };
        let mut first_lines = Vec::new();
        for (entries, (line, weight)) in votes {
            let entries = entries.into_iter().map(|(name, micros)| Received { call: numbers[name], micros });
            profile.votes.push(Vote { weight, entries: entries.collect() });
            first_lines.push(line);
        }
        Ok(Self { names: names.into_iter().map(String::from).collect(), profile, lines: first_lines })
    }

    /// The number of voters, counts included.
    pub fn voters(&self) -> usize {
        self.profile.voters() as usize
    }

    /// Whether every name that was read would also be a name with a time.
    pub fn looks_timed(&self) -> bool {
        self.names.iter().all(|name| split_time(name).is_some())
    }
}

fn split_time(entry: &str) -> Option<(&str, u64)> {
    let (name, millis) = entry.rsplit_once('@')?;
    let micros = millis.trim().parse::<u64>().ok()?.checked_mul(MICROS_PER_MILLI)?;
    Some((name.trim_end(), micros)).filter(|(name, _)| !name.is_empty())
}

fn read_entries<'a>(line: &'a Line<'_>, timed: bool) -> Result<Vec<(&'a str, u64)>, Cause> {
    if !timed {
        return Ok(line.names.iter().map(|name| (name.as_ref(), 0)).collect());
    }
    let mut entries: Vec<(&str, u64)> = Vec::new();
    let mut seen = BTreeSet::new();
    for entry in &line.names {
        let (name, micros) = split_time(entry).ok_or_else(|| Cause::NoTime(quote(entry)))?;
        if !seen.insert(name) {
            return Err(Cause::Repeated(quote(name)));
        }
        if entries.last().is_some_and(|&(_, last)| last > micros) {
            return Err(Cause::Backwards(quote(entry)));
        }
        entries.push((name, micros));
    }
    Ok(entries)
}
