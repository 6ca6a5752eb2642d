//! Finds the rows whose ballots replace others: those of an earlier row, or those that the ledger had before.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::{Context as _, Result};
use futures::future::try_join_all;
use orderless_client::{Error, Identity};
use orderless_ledger::{ClientId, ContractSource, Json};
use serde_json::{Value, json};

use super::report::Replacement;
use crate::{call::Target, context::Link};

/// Voters who are asked about at a time, so that none waits long for its turn.
const ASKED_AT_ONCE: usize = 1024;

/// A voter in an election.
type Voter = (String, ClientId);

/// A row that votes.
pub struct Ballot {
    line: usize,
    voter: Voter,
    progress: Progress,
}

/// How far earlier runs have taken a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    New,
    Signed,
    Committed,
}

impl Ballot {
    pub fn new(line: usize, caller: &ClientId, arguments: &Json, progress: Progress) -> Option<Self> {
        let election = arguments.parse::<Value>().ok()?["election"].as_str()?.to_owned();
        Some(Self { line, voter: (election, caller.clone()), progress })
    }
}

/// Whether a function's calls are ballots.
pub fn is_vote(link: &Link, target: &Target) -> bool {
    let network = link.client.network();
    let voting = ContractSource::Builtin("voting".into());
    let is_voting = network.current().ledger(&target.ledger).is_ok_and(|ledger| ledger.contract == voting);
    is_voting && target.function == "vote"
}

/// The voters who have a ballot before any row is sent. One whose rows an earlier run has signed is left out, since
/// her ballot may be one of those.
pub async fn voted_before(link: &Link, ledger: &str, ballots: &[Ballot]) -> Result<HashSet<Voter>> {
    let begun = ballots.iter().filter(|ballot| ballot.progress != Progress::New);
    let begun: HashSet<&Voter> = begun.map(|ballot| &ballot.voter).collect();
    let voters = ballots.iter().map(|ballot| &ballot.voter).filter(|voter| !begun.contains(voter));
    let mut voters: BTreeSet<&Voter> = voters.collect();

    let elections: BTreeSet<&String> = voters.iter().map(|voter| &voter.0).collect();
    let elections = Vec::from_iter(elections);
    let turnouts = ask_all(link, ledger, "election", &elections, |name| {
        Ok((link.session.clone(), json!({"election": name})))
    })
    .await?;
    let has_ballots = |turnout: &Value| turnout["voters"].as_u64().is_some_and(|count| count > 0);
    let turnouts: HashMap<String, bool> =
        elections.into_iter().cloned().zip(turnouts.iter().map(has_ballots)).collect();
    voters.retain(|voter| turnouts[&voter.0]);

    let voters = Vec::from_iter(voters);
    let may_audit = link.client.network().current().may_audit(ledger, link.session.client());
    let question = |(election, voter): &&Voter| {
        // A private ledger shows a ballot only to its voter and to auditors.
        let own = if may_audit { None } else { link.home.find(voter)? };
        Ok((own.unwrap_or_else(|| link.session.clone()), json!({"election": election, "voter": voter})))
    };
    let found = ask_all(link, ledger, "ballot", &voters, question).await?;
    let has_voted = |ballot: &Value| ballot["choice"].is_string() || ballot["spoiled"] == true;
    let voted = voters.into_iter().zip(found).filter(|(_, ballot)| has_voted(ballot));
    Ok(voted.map(|(voter, _)| voter.clone()).collect())
}

/// An answer for each subject. It is null where the query is refused, as the row itself then will be.
async fn ask_all<T>(
    link: &Link,
    ledger: &str,
    function: &str,
    subjects: &[T],
    question: impl Fn(&T) -> Result<(Identity, Value)>,
) -> Result<Vec<Value>> {
    let ask = async |subject: &T| -> Result<Value> {
        let (asker, arguments) = question(subject)?;
        let reader = link.client.reader_for(&asker, ledger);
        match reader.query(asker.client(), ledger, function, arguments.into()).await {
            Ok(answer) => Ok(answer.parse().unwrap_or_default()),
            Err(Error::Refused(_) | Error::Denied(_)) => Ok(Value::Null),
            Err(error) => Err(error.into()),
        }
    };
    let mut answers = Vec::new();
    for some in subjects.chunks(ASKED_AT_ONCE) {
        let asked = try_join_all(some.iter().map(&ask)).await;
        answers.extend(asked.context("cannot tell who has voted already, so no row was sent")?);
    }
    Ok(answers)
}

/// What this run has replaced, given the lines that it committed. The ballots are in the order of the file.
pub fn replacements(ballots: &[Ballot], voted: &HashSet<Voter>, sent: &HashSet<usize>) -> Vec<Replacement> {
    let mut latest = HashMap::<&Voter, usize>::new();
    let mut replacements = Vec::new();
    for Ballot { line, voter, progress } in ballots {
        if *progress != Progress::Committed && !sent.contains(line) {
            continue;
        }
        let earlier_line = latest.insert(voter, *line);
        let is_news = match earlier_line {
            Some(earlier) => sent.contains(line) || sent.contains(&earlier),
            None => voted.contains(voter),
        };
        if is_news {
            replacements.push(Replacement { line: *line, voter: voter.1.clone(), earlier_line });
        }
    }
    replacements
}
