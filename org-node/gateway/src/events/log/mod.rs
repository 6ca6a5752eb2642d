//! One ledger's events in the store, numbered, with how far each organisation's chain has been taken in.
//!
//! Numbers start from the time, in microseconds, at which the log was made. So an id from a log that was lost lies
//! before the first, and is refused where it would otherwise name another event.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use bytes::Bytes;
use orderless_ledger::{BlockEvents, BlockId, ClientId, OrgId};
use tokio::{runtime::Handle, sync::Mutex};

use super::{
    bids::{self, Bid, Owed, Prices},
    chunk::Chunk,
    cursors::{Cursors, Source},
    excerpt::{Excerpt, Wanted},
    file, sql,
};
use crate::{
    problem::Problem,
    store::{Backend, Group, blocking, wait},
};

/// How the log stands, for one reader of one chain.
pub(crate) struct Position {
    /// The last block that the reader has taken in.
    pub block: BlockId,
    /// Whether the log lacks events up to there, which were hidden from the reader.
    pub is_partial: bool,
    /// The id of the log's last event.
    pub last: u64,
    /// How many events were added just now.
    pub added: u64,
}

/// A gateway has one for each ledger, which all share.
#[derive(Clone)]
pub(crate) struct Log {
    backend: Backend,
    pub ledger: Arc<str>,
    /// By the id after which a subscriber goes on.
    reads: Arc<Group<u64, Arc<Chunk>>>,
    /// Held from the loading of a change until it is saved.
    changing: Arc<Mutex<()>>,
}

impl Log {
    pub fn new(backend: Backend, ledger: &str) -> Self {
        let ledger: Arc<str> = ledger.into();
        let own = (backend.clone(), ledger.clone());
        let reads =
            Group::start_on(&Handle::current(), move |ids| read_all(own.0.clone(), own.1.clone(), ids));
        Self { backend, ledger, reads: Arc::new(reads), changing: Arc::default() }
    }

    /// With the log's version in a database. It makes the log if there is none.
    async fn load(&self, wanted: &Arc<Wanted>) -> Result<(i64, Excerpt), Problem> {
        loop {
            let ledger = self.ledger.clone();
            match self.backend.clone() {
                Backend::File(store) => {
                    let wanted = wanted.clone();
                    let load = move || match store
                        .read(|transaction| file::load(transaction, &ledger, &wanted))?
                    {
                        None => store.write(|transaction| file::create(transaction, &ledger)).map(|()| None),
                        loaded => Ok(loaded),
                    };
                    if let Some(excerpt) = blocking(load).await? {
                        return Ok((0, excerpt));
                    }
                }
                Backend::Postgres(database) => match sql::load(&database, &ledger, wanted).await? {
                    Some(loaded) => return Ok(loaded),
                    None => sql::create(&database, &ledger).await?,
                },
            }
        }
    }

    /// Makes a change in one write, and returns the rows as they then are. If another gateway was quicker, the change is
    /// made anew from what that one wrote.
    async fn change(
        &self,
        wanted: Wanted,
        change: impl Fn(&mut Excerpt) + Send + Sync + 'static,
    ) -> Result<Excerpt, Problem> {
        let wanted = Arc::new(wanted);
        let change = Arc::new(change);
        loop {
            let turn = self.changing.clone().lock_owned().await;
            let (version, before) = self.load(&wanted).await?;
            let Self { backend, ledger, .. } = self.clone();
            let wanted = wanted.clone();
            let change = change.clone();
            // The work keeps the turn, even if its caller has gone.
            let save = move || {
                let _turn = turn;
                let mut after = before.clone();
                change(&mut after);
                let is_saved = match backend {
                    _ if after == before => true,
                    Backend::File(store) => {
                        store.write(|transaction| {
                            file::save(transaction, &ledger, &wanted, &before, &after)
                        })?;
                        true
                    }
                    Backend::Postgres(database) => {
                        wait(sql::save(&database, &ledger, &wanted, (version, &before), &after))?
                    }
                };
                Ok(is_saved.then_some(after))
            };
            if let Some(after) = blocking(save).await? {
                return Ok(after);
            }
        }
    }

    /// The last id. It makes the log if there is none.
    pub async fn open(&self) -> Result<u64, Problem> {
        Ok(self.load(&Arc::default()).await?.1.last)
    }

    pub async fn has_reached(&self, id: u64) -> Result<bool, Problem> {
        let (_, Excerpt { base, last, .. }) = self.load(&Arc::default()).await?;
        Ok((base..=last).contains(&id))
    }

    /// Some of the events after an id, as they are sent, and the id of the last that was looked at. With `restricted`,
    /// only what that client may read of a private ledger. With any `lots`, only the events of those.
    pub async fn read(
        &self,
        after: u64,
        restricted: Option<&ClientId>,
        lots: &BTreeSet<String>,
    ) -> Result<(Bytes, Option<u64>), Problem> {
        let chunk = self.reads.run(after).await?;
        Ok((chunk.frames(after, restricted, lots).map_err(Problem::storage)?, chunk.last()))
    }

    /// Where a reader goes on.
    pub async fn position(&self, source: Source, may_audit: bool) -> Result<Position, Problem> {
        let wanted = Wanted { source: Some(source), ..Wanted::default() };
        let (_, Excerpt { cursors, last, .. }) = self.load(&Arc::new(wanted)).await?;
        let block = cursors.start(may_audit);
        Ok(Position { block, is_partial: cursors.common.height < block.height, last, added: 0 })
    }

    /// Has all readers of a chain go on after a block, up to which it is archived.
    pub async fn skip(&self, source: Source, archived: BlockId) -> Result<(), Problem> {
        let wanted = Wanted { source: Some(source), ..Wanted::default() };
        self.change(wanted, move |excerpt| excerpt.cursors.advance(0, archived, false)).await.map(drop)
    }

    /// Makes a chain be read from its start again.
    pub async fn forget(&self, source: Source) -> Result<(), Problem> {
        let wanted = Wanted { source: Some(source), ..Wanted::default() };
        self.change(wanted, |excerpt| excerpt.cursors = Cursors::default()).await.map(drop)
    }

    /// Those of a market's bids whose prices are not in the log. With `earlier`, first all such that this organisation
    /// has shown before.
    pub async fn unpriced(&self, bids: Vec<Bid>, earlier: Option<OrgId>) -> Result<Vec<Bid>, Problem> {
        let wanted = Wanted { transactions: bids.iter().map(|bid| bid.tx).collect(), source: None };
        let (_, Excerpt { told, owed, .. }) = self.load(&Arc::new(wanted)).await?;
        Ok(bids::unpriced(&told, &owed, bids, earlier))
    }

    /// Adds the events that are new and moves the cursor to `end`, the last of the blocks, in one write. A market
    /// has `prices`.
    pub async fn append(
        &self,
        source: Source,
        blocks: Vec<BlockEvents>,
        end: BlockId,
        prices: Option<Prices>,
    ) -> Result<Position, Problem> {
        let org = source.org;
        let transactions = blocks.iter().flat_map(|block| &block.entries).map(|entry| entry.id).collect();
        let take_in = move |excerpt: &mut Excerpt| {
            let Excerpt { last, told, owed, cursors, added, .. } = excerpt;
            let entries = || blocks.iter().flat_map(|block| &block.entries);
            let mut owed = prices.as_ref().map(|prices| Owed::new(owed, org, prices));
            if let Some(owed) = &mut owed {
                added.extend(owed.earlier_prices(entries()));
            }
            for entry in entries() {
                let is_new = !told.has(entry.id);
                added.extend(told.news(entry));
                if let Some(owed) = &mut owed {
                    added.extend(owed.prices_after(entry, is_new, *last + added.len() as u64));
                }
            }
            let has_hidden = blocks.iter().any(|block| !block.hidden.is_empty());
            cursors.advance(end.height.saturating_sub(blocks.len() as u64), end, has_hidden);
        };
        let after = self.change(Wanted { transactions, source: Some(source) }, take_in).await?;
        let is_partial = after.cursors.common.height < end.height;
        Ok(Position { block: end, is_partial, last: after.end(), added: after.added.len() as u64 })
    }
}

/// A chunk for each id, which holds what comes next after it. Ids that are close together get the same.
async fn read_all(backend: Backend, ledger: Arc<str>, ids: Vec<u64>) -> Result<Vec<Arc<Chunk>>, Problem> {
    let mut chunks = HashMap::new();
    let mut latest: Option<Arc<Chunk>> = None;
    for after in ids.iter().copied().collect::<BTreeSet<u64>>() {
        let chunk = match latest.filter(|chunk| chunk.last().is_none_or(|last| after < last)) {
            Some(chunk) => chunk,
            None => Arc::new(read_chunk(&backend, &ledger, after).await?),
        };
        chunks.insert(after, chunk.clone());
        latest = Some(chunk);
    }
    Ok(ids.iter().map(|after| chunks[after].clone()).collect())
}

async fn read_chunk(backend: &Backend, ledger: &Arc<str>, after: u64) -> Result<Chunk, Problem> {
    let ledger = ledger.clone();
    let rows = match backend.clone() {
        Backend::File(store) => {
            blocking(move || store.read(|transaction| file::read(transaction, &ledger, after))).await?
        }
        Backend::Postgres(database) => sql::read(&database, &ledger, after).await?,
    };
    Ok(Chunk::of(&rows))
}

#[cfg(test)]
mod tests;
