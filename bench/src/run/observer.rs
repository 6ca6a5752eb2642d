//! The coordinator's own view of the organisations: waits until they agree, and checks what they hold.

use std::collections::HashSet;

use anyhow::{Context, Result, bail};
use futures::future::try_join_all;
use orderless_client::{Client, Identity, Options};
use orderless_ledger::{
    Network, TxId, Verdict,
    wire::{LedgerStatus, Request, Response, Status},
};
use orderless_link::{Caller, Connection};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::deployment::Access;
use crate::{
    ask::{PATIENCE, ask},
    load::Submitted,
    workload::Call,
};

pub struct Observer {
    pub client: Client,
    pub owner: Identity,
    network: Network,
    ledgers: &'static [&'static str],
    pub connections: Vec<Connection>,
    /// What each organisation had before the run.
    before: Vec<Status>,
}

impl Observer {
    /// `direct` has the nodes' own addresses, if known: the coordinator goes past proxies and slow links.
    pub async fn new(access: &Access, ledgers: &'static [&'static str], direct: Vec<String>) -> Result<Self> {
        let Access { network, owner, .. } = access;
        let config = network.current();
        for ledger in ledgers {
            config.ledger(ledger)?;
        }
        let caller = Caller::client(network.id(), owner.credential());
        let connections = config.members.iter().enumerate().map(|(index, member)| {
            Connection::via(member, caller.clone(), direct.get(index).unwrap_or(&member.address))
        });
        let connections = connections.collect();
        let addresses = config.members.iter().map(|member| member.id).zip(direct).collect();
        let options = Options { addresses, timeout: PATIENCE, ..Options::default() };
        let client = Client::new(network.clone(), owner, options);
        let network = network.clone();
        let mut observer =
            Self { client, owner: owner.clone(), network, ledgers, connections, before: Vec::new() };
        observer.before = observer.statuses(false).await?;
        Ok(observer)
    }

    pub fn orgs(&self) -> usize {
        self.connections.len()
    }

    /// The organisations' names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.connections.iter().map(|connection| connection.member().name.as_str())
    }

    /// One organisation's answer to a query of the owner's.
    pub async fn query<T: DeserializeOwned>(
        &self,
        org: &str,
        ledger: &str,
        function: &str,
        arguments: Value,
    ) -> Result<T> {
        let answer =
            self.client.query_org(org, self.owner.client(), ledger, function, arguments.into()).await;
        let answer = answer.with_context(|| format!("{org} did not answer {ledger} {function}"))?;
        answer.parse().with_context(|| format!("the answer of {org} to {ledger} {function} does not fit"))
    }

    async fn statuses(&self, digests: bool) -> Result<Vec<Status>> {
        let status =
            async |connection: &Connection| match ask(connection, Request::Status { digests }).await? {
                Response::Status(status) => Ok(status),
                _ => bail!("{} did not give its status", connection.member().name),
            };
        try_join_all(self.connections.iter().map(status)).await
    }

    fn own<'a>(&self, status: &'a Status) -> impl Iterator<Item = &'a LedgerStatus> {
        status.ledgers.iter().filter(|ledger| self.ledgers.contains(&ledger.name.as_str()))
    }

    /// Each organisation's new transactions and ordered calls, and whether all have run what their lanes hold.
    pub async fn counts(&self) -> Result<(Vec<u64>, bool)> {
        let statuses = self.statuses(false).await?;
        let count =
            |status| self.own(status).map(|ledger| ledger.accepted).sum::<u64>() + status.lane.executed;
        let before = self.before.iter().map(count).max().unwrap_or(0);
        let is_quiet = statuses.iter().all(|status| status.lane.pending + status.lane.open_seals == 0);
        Ok((statuses.iter().map(|status| count(status).saturating_sub(before)).collect(), is_quiet))
    }

    /// The ordered calls and seals that every organisation has run.
    pub async fn executed(&self) -> Result<u64> {
        Ok(self.statuses(false).await?.iter().map(|status| status.lane.executed).min().unwrap_or(0))
    }

    /// Reads every organisation's chains, and compares their digests and their answers to the queries.
    pub async fn check(&self, submitted: &Submitted, queries: &[Call]) -> Result<Vec<String>> {
        let expected = Expected::of(submitted);
        let mut problems = Vec::new();
        for (connection, before) in self.connections.iter().zip(&self.before) {
            let mut held = HashSet::new();
            for ledger in self.own(before) {
                self.read_chain(connection, before.incarnation, ledger, &mut held).await?;
            }
            let name = &connection.member().name;
            problems.extend(expected.judge(&held).into_iter().map(|problem| format!("{name} {problem}")));
        }
        let statuses = self.statuses(true).await?;
        let digests = |status| self.own(status).map(|ledger| ledger.digest).collect::<Vec<_>>();
        if statuses.iter().any(|status| digests(status) != digests(&statuses[0])) {
            problems.push("the organisations' digests differ".into());
        }
        if statuses.iter().any(|status| status.forks > 0) {
            problems.push("an organisation holds proof of a fork".into());
        }
        for Call { ledger, function, arguments, .. } in queries {
            let answers = self.connections.iter().map(|connection| {
                let org = &connection.member().name;
                self.client.query_org(org, self.owner.client(), ledger, function, arguments.clone())
            });
            let answers = try_join_all(answers).await?;
            if answers.iter().any(|answer| *answer != answers[0]) {
                problems.push(format!("the organisations answer {function} {} differently", arguments.0));
            }
        }
        Ok(problems)
    }

    async fn read_chain(
        &self,
        connection: &Connection,
        incarnation: u32,
        from: &LedgerStatus,
        held: &mut HashSet<TxId>,
    ) -> Result<()> {
        let org = &connection.member().name;
        let mut after = from.height;
        loop {
            let request = Request::Blocks { ledger: from.name.clone(), incarnation, after };
            let Response::Blocks(blocks) = ask(connection, request).await? else {
                bail!("{org} did not give its blocks")
            };
            let Some(last) = blocks.last() else { return Ok(()) };
            last.verify(&self.network).with_context(|| format!("a block of {org} does not verify"))?;
            after = last.signed.header.height;
            for entry in blocks.iter().flat_map(|block| &block.entries) {
                match entry.verdict {
                    Verdict::Accepted | Verdict::Executed(_) => held.insert(entry.id),
                    Verdict::Late => held.remove(&entry.id),
                    Verdict::Rejected(_) => false,
                };
            }
        }
    }
}

struct Expected {
    acknowledged: HashSet<TxId>,
    /// Acknowledgements beyond the first of an id: two calls that were counted and are one transaction.
    repeated: usize,
    doubtful: HashSet<TxId>,
    unnamed: usize,
}

impl Expected {
    fn of(submitted: &Submitted) -> Self {
        let acknowledged: HashSet<_> = submitted.acknowledged.iter().copied().collect();
        let repeated = submitted.acknowledged.len() - acknowledged.len();
        let doubtful = submitted.doubtful.iter().copied().collect();
        Self { acknowledged, repeated, doubtful, unnamed: submitted.unnamed as usize }
    }

    fn judge(&self, held: &HashSet<TxId>) -> Vec<String> {
        let missing = self.acknowledged.difference(held).count();
        let strange = held.difference(&self.acknowledged).filter(|id| !self.doubtful.contains(id)).count();
        let counts = [
            (missing, "lacks acknowledged calls"),
            (self.repeated, "holds as one what were acknowledged as several calls"),
            (strange.saturating_sub(self.unnamed), "holds calls that this run did not submit"),
        ];
        counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{what}: {count}"))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use orderless_ledger::Hash;

    use super::*;

    fn judge(acknowledged: &[u8], held: &[u8]) -> Vec<String> {
        let ids = |bytes: &[u8]| bytes.iter().map(|byte| Hash([*byte; 32])).collect::<Vec<_>>();
        let submitted =
            Submitted { acknowledged: ids(acknowledged), doubtful: ids(&[9]), ..Submitted::default() };
        Expected::of(&submitted).judge(&ids(held).into_iter().collect())
    }

    #[test]
    fn a_call_with_an_unknown_outcome_may_be_held_or_not() {
        assert_eq!(judge(&[1, 2], &[1, 2]), [""; 0]);
        assert_eq!(judge(&[1, 2], &[1, 2, 9]), [""; 0]);
    }

    #[test]
    fn a_lost_an_invented_or_a_twice_counted_call_fails_the_check() {
        assert_eq!(judge(&[1, 2], &[1, 9]), ["lacks acknowledged calls: 1"]);
        assert_eq!(judge(&[1, 2], &[1, 2, 3]), ["holds calls that this run did not submit: 1"]);
        assert_eq!(judge(&[1, 1], &[1]), ["holds as one what were acknowledged as several calls: 1"]);
    }
}
