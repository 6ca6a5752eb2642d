//! What one organisation holds at the end: its chains entry by entry, and its answers to queries.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail};
use orderless_ledger::{
    BlockId, ClientId, FinalSet, Json, Network, OrgId, Timestamp, TxId, Verdict,
    wire::{Content, ExploredBlock, Query, Request, Response},
};
use orderless_link::Connection;
use orderless_sdk::prelude::Money;
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{
    history::{AUCTION, Action, CLOSING_ELECTION, OPEN_ELECTION},
    options::LEDGERS,
};
use crate::ask::ask;

/// A call that took effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effect {
    pub client: ClientId,
    pub action: Action,
    pub clock: Timestamp,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
pub struct Tally {
    pub counts: BTreeMap<String, u64>,
    pub r#final: bool,
}

/// What all organisations must have alike.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub effects: BTreeMap<TxId, Effect>,
    /// Ordered calls and seals, by their place in the lane.
    pub order: BTreeMap<u64, TxId>,
    pub final_sets: Vec<FinalSet>,
    pub tallies: BTreeMap<String, Tally>,
    pub bids: BTreeMap<ClientId, Money>,
    pub balances: BTreeMap<ClientId, Money>,
}

#[derive(Clone, Debug)]
pub struct Holdings {
    pub org: OrgId,
    pub name: String,
    pub state: State,
    pub blocks: BTreeSet<BlockId>,
    /// Entries that repeat the standing verdict of their id.
    pub repeated: usize,
    /// Blocks that do not follow the one before.
    pub unlinked: usize,
}

#[derive(Deserialize)]
struct Amount {
    amount: Money,
}

impl Holdings {
    pub fn new(org: OrgId, name: &str) -> Self {
        Self {
            org,
            name: name.into(),
            state: State::default(),
            blocks: BTreeSet::new(),
            repeated: 0,
            unlinked: 0,
        }
    }

    pub async fn read(connection: &Connection, network: &Network, clients: &[ClientId]) -> Result<Self> {
        let mut holdings = Self::new(connection.member().id, &connection.member().name);
        for ledger in LEDGERS {
            holdings.read_chain(connection, network, ledger).await?;
        }
        let state = &mut holdings.state;
        for election in [OPEN_ELECTION, CLOSING_ELECTION] {
            let tally =
                query(connection, &clients[0], ("voting", "tally"), json!({"election": election})).await?;
            state.tallies.insert(election.into(), tally);
        }
        for client in clients {
            let bid: Amount =
                query(connection, client, ("auction", "standing"), json!({"auction": AUCTION})).await?;
            let balance: Amount = query(connection, client, ("bank", "balance"), json!({})).await?;
            state.bids.insert(client.clone(), bid.amount);
            state.balances.insert(client.clone(), balance.amount);
        }
        Ok(holdings)
    }

    async fn read_chain(&mut self, connection: &Connection, network: &Network, ledger: &str) -> Result<()> {
        let mut last = BlockId::default();
        let mut verdicts = BTreeMap::new();
        loop {
            let request =
                Request::Explore { ledger: ledger.into(), after: last.height, limit: u32::MAX, wait: false };
            let Response::Explored(blocks) = ask(connection, request).await? else {
                bail!("{} did not give its blocks", self.name)
            };
            if blocks.is_empty() {
                return Ok(());
            }
            for ExploredBlock { block, contents } in blocks {
                let id = block
                    .verify(network)
                    .with_context(|| format!("a block of {} does not verify", self.name))?;
                self.unlinked +=
                    usize::from((id.height, block.signed.header.previous) != (last.height + 1, last.hash));
                self.blocks.insert(id);
                last = id;
                for (entry, content) in block.entries.iter().zip(contents) {
                    let is_repeat = verdicts.insert(entry.id, entry.verdict) == Some(entry.verdict);
                    self.repeated += usize::from(is_repeat && content != Content::Rejected);
                    self.state.note(entry.id, entry.verdict, content);
                }
            }
        }
    }
}

impl State {
    fn note(&mut self, id: TxId, verdict: Verdict, content: Content) {
        let (client, action, clock) = match content {
            Content::Transaction { client, proposal, .. } if verdict == Verdict::Accepted => {
                (client, Action::parse(&proposal.function, &proposal.arguments), proposal.clock)
            }
            Content::Execution(run) => {
                self.order.insert(run.sequence, id);
                self.final_sets.extend(run.outcome.final_set);
                let action =
                    Action::parse(&run.function, &run.arguments).filter(|_| run.outcome.result.is_ok());
                (run.client, action, run.outcome.time)
            }
            Content::Transaction { .. } | Content::Rejected => return drop(self.effects.remove(&id)),
        };
        self.effects.extend(action.map(|action| (id, Effect { client, action, clock })));
    }
}

async fn query<T: DeserializeOwned>(
    connection: &Connection,
    client: &ClientId,
    (ledger, function): (&str, &str),
    arguments: Value,
) -> Result<T> {
    let query =
        Query { client: client.clone(), function: function.into(), arguments: Json(arguments.to_string()) };
    let request = Request::query(ledger, vec![query]);
    let name = &connection.member().name;
    let Response::Answers { mut results, .. } = ask(connection, request).await? else {
        bail!("{name} did not answer {function}")
    };
    let result = results.pop().with_context(|| format!("{name} did not answer {function}"))?;
    Ok(result.with_context(|| format!("{name} refuses {function}"))?.parse()?)
}
