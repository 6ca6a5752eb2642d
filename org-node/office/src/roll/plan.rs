//! Decides who each row is: a new voter, one on the register, or the person of an earlier row.

use std::collections::HashMap;

use super::{person::Person, report::Report, sign_in::obstacle};
use crate::register::{Book, Details, Names, fold};

/// What loading some people would do.
#[derive(Default)]
pub(super) struct Plan {
    /// With the ids that they get, in order.
    pub new: Vec<(u32, Person)>,
    pub details: Vec<Details>,
    /// The ids of all who are named and not struck, each once.
    pub named: Vec<u32>,
    pub struck: Vec<u32>,
}

/// Someone on the register, or about to be.
struct Known {
    person: Person,
    is_struck: bool,
    /// The first row that names them.
    line: Option<usize>,
}

struct Planner<'a> {
    /// By their ids. The first `registered` are on the register.
    known: Vec<Known>,
    registered: usize,
    names: Names,
    /// By the id without the leading zeros that a spreadsheet drops.
    by_number: HashMap<String, u32>,
    plan: Plan,
    report: &'a mut Report,
}

pub(super) fn plan(book: &Book, people: Vec<(usize, Person)>, report: &mut Report) -> Plan {
    let known =
        book.voters.iter().map(|voter| Known { person: voter.into(), is_struck: voter.struck, line: None });
    let mut planner = Planner {
        known: known.collect(),
        registered: book.voters.len(),
        names: book.names.clone(),
        by_number: book.voters.iter().filter_map(|voter| Some((number(&voter.voter)?, voter.id))).collect(),
        plan: Plan::default(),
        report,
    };
    for (line, person) in people {
        match planner.identify(&person) {
            Some(id) => planner.meet_again(id, line, person),
            None => match obstacle(&person, book.sign_in) {
                Some(message) => planner.report.fail(line, "cannot_sign_in", message),
                None => planner.add(line, person),
            },
        }
    }
    let Planner { known, registered, mut plan, report, .. } = planner;
    plan.new = (0..).zip(known).skip(registered).map(|(id, known)| (id, known.person)).collect();
    report.errors.sort_by_key(|error| error.line);
    plan
}

fn number(voter: &str) -> Option<String> {
    voter.bytes().all(|byte| byte.is_ascii_digit()).then(|| voter.trim_start_matches('0').into())
}

/// None unless both are given.
fn are_same(one: &Option<String>, other: &Option<String>) -> Option<bool> {
    Some(fold(one.as_ref()?) == fold(other.as_ref()?))
}

impl Planner<'_> {
    fn person(&self, id: u32) -> &Person {
        &self.known[id as usize].person
    }

    fn identify(&self, person: &Person) -> Option<u32> {
        let by_address = || {
            let email = person.email.as_ref()?;
            if person.has_id() {
                self.names.voter(email).filter(|&id| !self.person(id).has_id())
            } else {
                self.names.sharers(email).first().copied()
            }
        };
        let is_same = |&id: &u32| {
            let other = self.person(id);
            are_same(&person.email, &other.email).or(are_same(&person.name, &other.name)) == Some(true)
        };
        self.names
            .voter(&person.voter)
            .or_else(by_address)
            .or_else(|| self.same_number(person).filter(is_same))
    }

    fn same_number(&self, person: &Person) -> Option<u32> {
        self.by_number.get(&number(&person.voter)?).copied()
    }

    /// A voter, and where they were met.
    fn describe(&self, id: u32) -> String {
        let Known { person, line, .. } = &self.known[id as usize];
        let name = person.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        let place = line.map_or("the roll".into(), |line| format!("{} {line}", self.report.unit));
        format!("{:?}{name} on {place}", person.voter)
    }

    fn add(&mut self, line: usize, person: Person) {
        let voter = &person.voter;
        if let Some(&other) = person.email.as_ref().and_then(|email| self.names.sharers(email).first()) {
            let message =
                format!("{voter:?} shares an address with {}; each has a link", self.describe(other));
            self.report.note(line, "shared_address", message);
        } else if let Some(other) = self.same_number(&person) {
            let other = self.describe(other);
            let message = format!("{voter:?} differs from {other} only in leading zeros; each has a link");
            self.report.note(line, "similar_id", message);
        }
        let id = self.known.len() as u32;
        self.names.add(id, voter, person.email.as_deref());
        self.by_number.extend(number(voter).map(|number| (number, id)));
        self.known.push(Known { person, is_struck: false, line: Some(line) });
        self.plan.named.push(id);
    }

    fn meet_again(&mut self, id: u32, line: usize, person: Person) {
        let Known { person: known, is_struck, line: first_line } = &self.known[id as usize];
        let voter = &person.voter;
        if are_same(&person.email, &known.email) == Some(false) {
            let cure =
                if (id as usize) < self.registered { "to change it, reissue their link" } else { "keep one" };
            let address = known.email.as_deref().unwrap_or_default();
            let message = format!("{} has another address, {address}; {cure}", self.describe(id));
            return self.report.fail(line, "conflicting_address", message);
        }
        if *is_struck {
            let message = format!("{voter:?} was struck and stays so; to undo that, add this voter singly");
            self.report.struck += 1;
            self.plan.struck.push(id);
            return self.report.note(line, "struck", message);
        }
        let standing = known.weight.unwrap_or(1);
        if let Some(weight) = person.weight.filter(|&weight| weight != standing) {
            let message = format!(
                "{voter:?} has the weight {weight}, but {} has {standing}, which stands; to change it, reweigh \
                 that voter",
                self.describe(id)
            );
            return self.report.fail(line, "conflicting_weight", message);
        }
        let is_repeated = first_line.is_some();
        let has_other_name = are_same(&person.name, &known.name) == Some(false);
        if is_repeated || has_other_name || *voter != known.voter {
            let advice = if has_other_name {
                "; if they are two people, give each a voter id of their own"
            } else {
                ""
            };
            let message =
                format!("{voter:?} is the same person as {}, and has one link{advice}", self.describe(id));
            self.report.note(line, "same_person", message);
        }
        if is_repeated {
            self.report.repeated += 1;
        } else {
            self.report.earlier += 1;
            self.known[id as usize].line = Some(line);
            self.plan.named.push(id);
        }
        self.complete(id, line, person);
    }

    /// Keeps an id or an address that the voter lacked.
    fn complete(&mut self, id: u32, line: usize, person: Person) {
        let known = &mut self.known[id as usize].person;
        let gains_id = person.has_id() && !known.has_id();
        let gained_email = person.email.filter(|_| known.email.is_none());
        if !gains_id && gained_email.is_none() {
            return;
        }
        if gains_id {
            self.by_number.extend(number(&person.voter).map(|number| (number, id)));
            known.voter = person.voter;
        }
        self.names.add(id, &known.voter, gained_email.as_deref());
        known.email = known.email.take().or(gained_email);
        if (id as usize) < self.registered {
            self.plan.details.push(Details { id, voter: known.voter.clone(), email: known.email.clone() });
            let gained = if gains_id { "id" } else { "address" };
            self.report.note(
                line,
                "completed",
                format!("{:?} had no {gained} on the roll, and gets this one", known.voter),
            );
        }
    }
}
