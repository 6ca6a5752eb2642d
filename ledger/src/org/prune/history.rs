//! The records that a checkpoint has made history. Each comes before the record by which it is found, so that what
//! is left of a pruning that was cut short can be found again.

use std::collections::{BTreeMap, BTreeSet};

use super::error::PruneError;
use crate::{
    crdt::scope::Scope,
    format::encoding::NetworkId,
    store::{
        View,
        calls::calls_in,
        chains::Chains,
        history::History,
        reading::Records,
        records::{Archived, Cut},
        tables::{
            AGREED, ARCHIVED_MAPS, ARRIVALS, BLOCKS, BODIES, CALLS, EVIDENCE, EXECUTIONS, FINAL_FATES,
            FINAL_PAGES, FINAL_ROOTS, INDEX, LOCAL_VIEW, LOG, MIRRORS, MOVED, ORIGIN, PIECES, SCOPE_IDS,
            SETTLED,
        },
    },
    types::{
        chain::{Block, BlockId, Verdict},
        wire::LogPosition,
    },
};

type Visit<'a> = dyn FnMut(&[u8], &[u8]) -> Result<(), PruneError> + 'a;

pub(super) struct OldHistory<'a> {
    pub(super) network: &'a NetworkId,
    pub(super) view: &'a dyn View,
    pub(super) cut: &'a Cut,
}

/// How far it reaches.
#[derive(Default)]
pub(super) struct Extent {
    /// The highest block of each chain of which anything goes.
    pub(super) chains: BTreeMap<String, BlockId>,
    /// The last block of the log that goes.
    pub(super) log: LogPosition,
    /// The archived scopes that no earlier pruning has begun to drop, with their ledgers.
    pub(super) new_scopes: Vec<(String, String)>,
}

/// The blocks of a chain that have transactions, by height.
#[derive(Default)]
struct Heights {
    archived: BTreeSet<u64>,
    live: BTreeSet<u64>,
}

impl OldHistory<'_> {
    pub(super) fn each(&self, visit: &mut Visit<'_>) -> Result<Extent, PruneError> {
        let mut extent = Extent::default();
        for (ledger, height) in &self.cut.heights {
            self.chain(ledger, *height, &mut extent, visit)?;
        }
        self.view.try_each(&ARCHIVED_MAPS.key().range(), |(ledger, place), scope| {
            match self.archived(&ledger, &scope)? {
                Some(_) => self.all(AGREED.with(&ledger).with(&place).bytes(), visit),
                None => Ok(()),
            }
        })?;
        self.view.try_each(&SETTLED.key().range(), |(ledger, scope), _| {
            let Some(archived) = self.archived(&ledger, &scope)? else { return Ok(()) };
            let is_here = self.view.has(&FINAL_ROOTS.with(&ledger).with(&scope))?;
            self.scope(&ledger, &scope, archived, visit)?;
            if is_here && !self.view.has(&MOVED.with(&ledger).with(&scope))? {
                extent.new_scopes.push((ledger, scope));
            }
            Ok::<(), PruneError>(())
        })?;
        extent.log = self.log(visit)?;
        // Only the seals of format 1 rest on these, and their log has gone.
        self.all(MIRRORS.key().bytes(), visit)?;
        let origin = self.view.load(&ORIGIN.key())?.map(|origin| origin.certificate.checkpoint.number);
        if let Some(origin) = origin.filter(|origin| *origin < self.cut.checkpoint.number) {
            self.all(PIECES.with(&origin).bytes(), visit)?;
        }
        Ok(extent)
    }

    /// A later checkpoint may be under way.
    fn archived(&self, ledger: &str, scope: &str) -> Result<Option<Archived>, PruneError> {
        let archived = self.view.archived(ledger, scope)?;
        Ok(archived.filter(|archived| archived.checkpoint <= self.cut.checkpoint.number))
    }

    fn all(&self, prefix: &[u8], visit: &mut Visit<'_>) -> Result<(), PruneError> {
        self.view.try_scan(prefix, visit)
    }

    /// Says whether the record is there.
    fn one(&self, key: &[u8], visit: &mut Visit<'_>) -> Result<bool, PruneError> {
        let Some(value) = self.view.get(key)? else { return Ok(false) };
        visit(key, &value).map(|()| true)
    }

    fn scope(
        &self,
        ledger: &str,
        scope: &str,
        archived: Archived,
        visit: &mut Visit<'_>,
    ) -> Result<(), PruneError> {
        let summary = Scope::new(LOCAL_VIEW, ledger, scope).summary_prefixes(self.view, archived.depth)?;
        self.all(LOCAL_VIEW.with(ledger).with(scope).bytes(), &mut |key, value| {
            if summary.iter().any(|prefix| key.starts_with(prefix)) { Ok(()) } else { visit(key, value) }
        })?;
        let whole = [
            ARRIVALS.with(ledger).with(scope).into_bytes(),
            FINAL_PAGES.with(ledger).with(scope).into_bytes(),
            FINAL_FATES.with(ledger).with(scope).into_bytes(),
            FINAL_ROOTS.with(ledger).with(scope).into_bytes(),
            EVIDENCE.with(ledger).with(scope).into_bytes(),
            SCOPE_IDS.with(ledger).with(scope).into_bytes(),
        ];
        whole.iter().try_for_each(|prefix| self.all(prefix, visit))
    }

    fn chain(
        &self,
        ledger: &str,
        end: u64,
        extent: &mut Extent,
        visit: &mut Visit<'_>,
    ) -> Result<(), PruneError> {
        let mut heights = Heights::default();
        for scope in self.view.scopes(ledger)? {
            let is_archived = self.archived(ledger, &scope)?.is_some();
            self.view.try_each(&SCOPE_IDS.with(ledger).with(&scope).range(), |(height,), ids| {
                if !is_archived {
                    heights.live.insert(height);
                    return Ok(());
                }
                heights.archived.insert(height);
                ids.iter()
                    .try_for_each(|(id, _)| self.one(INDEX.with(ledger).with(id).bytes(), visit).map(drop))
            })?;
        }
        self.view.try_each(&BLOCKS.with(ledger).range(), |(height,), block| {
            if height <= end && self.block(&block, &heights, height == end, visit)? {
                let hash = block.signed.header.hash(self.network);
                extent.chains.insert(ledger.into(), BlockId { height, hash });
            }
            Ok(())
        })
    }

    /// A block stays while receipts may be asked of it: for a seal, a rejection, or a transaction that is not archived.
    /// So does the last, which peers ask for. Says whether anything of it goes.
    fn block(
        &self,
        block: &Block,
        heights: &Heights,
        is_last: bool,
        visit: &mut Visit<'_>,
    ) -> Result<bool, PruneError> {
        let ledger = &block.signed.header.ledger;
        let height = block.signed.header.height;
        let is_live = heights.live.contains(&height);
        let mut stays = is_live || is_last;
        let mut loses = heights.archived.contains(&height);
        for (index, entry) in (0..).zip(&block.entries) {
            match entry.verdict {
                Verdict::Accepted | Verdict::Late => {}
                Verdict::Rejected(_) => stays = true,
                Verdict::Executed(_) => {
                    let key = EXECUTIONS.with(ledger).with(&height).with(&index);
                    if self.view.load(&key)?.is_some_and(|execution| execution.outcome.final_set.is_some()) {
                        stays = true;
                        continue;
                    }
                    self.one(INDEX.with(ledger).with(&entry.id).bytes(), visit)?;
                    loses |= self.one(key.bytes(), visit)?;
                }
            }
        }
        if !is_live {
            loses |= self.one(BODIES.with(ledger).with(&height).bytes(), visit)?;
        }
        if !stays {
            loses |= self.one(BLOCKS.with(ledger).with(&height).bytes(), visit)?;
        }
        Ok(loses)
    }

    /// The checkpoint's own block stays, since it shows which era's engine ran last. Returns the last that goes.
    fn log(&self, visit: &mut Visit<'_>) -> Result<LogPosition, PruneError> {
        let mut positions = Vec::new();
        self.view.each(&LOG.key().range(), |(era, height), _| {
            let position = LogPosition { era, height };
            positions.extend((position <= self.cut.position).then_some(position));
            position < self.cut.position
        })?;
        positions.pop();
        for position in &positions {
            let key = LOG.with(&position.era).with(&position.height);
            for call in calls_in(&self.view.require(&key)?) {
                let pointer = CALLS.with(&call.body.ledger).with(&call.body.id(self.network));
                if self.view.load(&pointer)? == Some(*position) {
                    self.one(pointer.bytes(), visit)?;
                }
            }
            self.one(key.bytes(), visit)?;
        }
        Ok(positions.pop().unwrap_or_default())
    }
}
