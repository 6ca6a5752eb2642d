//! Mirroring one organisation's chain of one ledger, a batch of blocks at a time.

use std::{
    collections::HashSet,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use orderless_client::{Client, Error};
use orderless_ledger::{
    ARCHIVED, BlockId, ChainEntry, Refusal, TxId, Verdict,
    wire::{Content, ExploredBlock},
};
use orderless_sql::{Connection, Database};
use tokio::{
    sync::Mutex,
    time::{sleep, timeout},
};

use crate::{
    MirrorError,
    limits::{ATTEMPTS, BATCH_PAUSE, BLOCKS, RETRY, SMALL_BATCH, TURN_PATIENCE},
    rows::Rows,
    tables::{self, ChainName, Mismatch, Write},
};

/// What the chains of one ledger share.
#[derive(Default)]
pub(crate) struct Ledger {
    /// They bring the same entries, so taking turns saves confirming and writing each many times. Nothing else rests on it.
    turn: Mutex<()>,
    /// The organisations whose last answer was to refuse their blocks, or that lack history which the tables need.
    refusing: Mutex<HashSet<String>>,
}

#[derive(Clone)]
pub(crate) struct Chain {
    pub name: ChainName,
    pub ledger: Arc<Ledger>,
    pub client: Client,
    pub database: Database,
    pub added: Arc<AtomicU64>,
    pub skips_archived: bool,
}

/// What one step came to.
struct Step {
    /// Up to which the chain is mirrored.
    height: u64,
    entries: usize,
}

impl Chain {
    /// Returns once the organisation has been removed or restored, or the mirror cannot go on.
    pub async fn follow(&self) -> Result<(), MirrorError> {
        let ChainName { ledger, org, .. } = &self.name;
        let mut pause = RETRY.0;
        let mut last_trouble = None;
        let mut has_history = false;
        while self.is_of_a_member() {
            let step = async {
                if !has_history {
                    self.require_history().await?;
                    has_history = true;
                }
                self.step().await
            };
            match step.await {
                Ok(step) => {
                    if last_trouble.take().is_some() {
                        tracing::info!(ledger, org, "this chain is being mirrored again");
                    }
                    pause = RETRY.0;
                    if step.entries < SMALL_BATCH {
                        sleep(BATCH_PAUSE).await;
                    }
                }
                Err(error) if error.is_fatal() => return Err(error),
                Err(error) => {
                    let cause = error.to_string();
                    if last_trouble.replace(cause.clone()).as_ref() != Some(&cause) {
                        tracing::warn!(ledger, org, cause, "this chain is not being mirrored; trying again");
                    }
                    sleep(pause).await;
                    pause = (2 * pause).min(RETRY.1);
                }
            }
        }
        Ok(())
    }

    pub async fn read_up_to(&self, height: u64) -> Result<(), MirrorError> {
        let mut reached = tables::place(&self.database.connection().await?, &self.name).await?.height;
        let mut failures = 0;
        while reached < height {
            let error = match self.step().await {
                Ok(step) if step.height > reached => {
                    reached = step.height;
                    failures = 0;
                    continue;
                }
                Ok(_) => Error::Unavailable(format!("{} has not shown all its blocks", self.name.org)).into(),
                Err(error) => error,
            };
            failures += 1;
            if error.is_fatal() || failures == ATTEMPTS {
                return Err(error);
            }
            sleep(RETRY.0).await;
        }
        Ok(())
    }

    fn is_of_a_member(&self) -> bool {
        let network = self.client.network();
        let member = network.current().member_named(&self.name.org);
        member.is_some_and(|member| member.incarnation == self.name.incarnation)
    }

    /// The place comes from the database each time: another mirror may have moved it, or a restore moved it back.
    async fn step(&self) -> Result<Step, MirrorError> {
        let start = tables::place(&self.database.connection().await?, &self.name).await?;
        let blocks = match self.read(start.height).await {
            Err(MirrorError::Network(error)) if error.code() == ARCHIVED => {
                return self.skip_archived(start.height).await;
            }
            read => read?,
        };
        let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else {
            return Ok(Step { height: start.height, entries: 0 });
        };
        if first.block.signed.header.previous != start.hash {
            tables::forget(&self.database.connection().await?, &self.name).await?;
            return Err(MirrorError::Forked { org: self.name.org.clone() });
        }
        let last = &last.block.signed.header;
        let end = BlockId { height: last.height, hash: last.hash(self.client.network().id()) };
        let entries = entries_of(&blocks);
        let count = entries.len();

        let _turn = timeout(TURN_PATIENCE, self.ledger.turn.lock()).await;
        // One connection, so that the rows which it finds are still there when it writes.
        let mut connection = self.database.connection().await?;
        let rows = self.new_rows(&connection, entries).await?;
        let write = Write::begin(&mut connection, &self.name).await?;
        let stored = write.place().await?;
        if stored.height < start.height {
            return Ok(Step { height: stored.height, entries: 0 });
        }
        let added = write.insert(&rows).await?;
        self.match_final_sets(&write, &rows).await?;
        write.commit(end).await?;
        self.added.fetch_add(added, Relaxed);
        Ok(Step { height: end.height, entries: count })
    }

    async fn skip_archived(&self, reached: u64) -> Result<Step, MirrorError> {
        let ChainName { ledger, org, .. } = &self.name;
        let archived = self.client.archived_block(org, ledger).await?;
        if archived.height <= reached {
            return Err(Error::Unavailable(format!("{org} withholds blocks that it has not pruned")).into());
        }
        self.go_on_after(archived).await?;
        Ok(Step { height: archived.height, entries: 0 })
    }

    /// Gives up the history until this block, and says so in the tables.
    pub async fn go_on_after(&self, block: BlockId) -> Result<(), MirrorError> {
        let mut connection = self.database.connection().await?;
        let write = Write::begin(&mut connection, &self.name).await?;
        write.note_gap(block.height).await?;
        write.commit(block).await?;
        let ChainName { ledger, org, .. } = &self.name;
        tracing::warn!(ledger, org, after = block.height, "skipped history that this chain no longer shows");
        Ok(())
    }

    async fn read(&self, height: u64) -> Result<Vec<ExploredBlock>, MirrorError> {
        let ChainName { ledger, org, .. } = &self.name;
        let explored = self.client.explore(org, ledger, height, BLOCKS, true).await;
        let cause = match explored {
            Err(error) if self.skips_archived && error.code() == ARCHIVED => return Err(error.into()),
            // A change of the read policy is found out from enough organisations, and not from this one.
            Err(Error::Refused(refusal)) if refusal.code != Refusal::PRIVATE_LEDGER => refusal.message,
            explored => {
                self.ledger.refusing.lock().await.remove(org);
                return Ok(explored?);
            }
        };
        let refused = MirrorError::BlocksRefused { ledger: ledger.clone(), org: org.clone(), height, cause };
        Err(self.note_refusal(refused).await)
    }

    /// Makes the error fatal if no organisation is left to read from.
    pub async fn note_refusal(&self, refused: MirrorError) -> MirrorError {
        let mut refusing = self.ledger.refusing.lock().await;
        refusing.insert(self.name.org.clone());
        let network = self.client.network();
        if network.current().members.iter().all(|member| refusing.contains(&member.name)) {
            return MirrorError::AllRefuse(refused.into());
        }
        refused
    }

    /// For the entries that would change the tables, once other organisations have confirmed them.
    async fn new_rows(
        &self,
        connection: &Connection,
        mut entries: Vec<(ChainEntry, &Content)>,
    ) -> Result<Rows, MirrorError> {
        let ids: Vec<TxId> = entries.iter().map(|(entry, _)| entry.id).collect();
        let known = tables::known(connection, &ids).await?;
        entries.retain(|(entry, _)| match known.get(&entry.id) {
            Some(is_late) => !is_late && entry.verdict == Verdict::Late,
            None => true,
        });
        let verdicts = self.client.confirm(&self.name.org, &self.name.ledger, &entries).await?;
        let mut rows = Rows::default();
        for ((entry, content), verdict) in entries.into_iter().zip(verdicts) {
            rows.add(entry.id, verdict, content);
        }
        Ok(rows)
    }

    /// The organisations that accepted a transaction may be gone by the time that a seal leaves it out. Then no chain
    /// says so, and its scope has one too many.
    async fn match_final_sets(&self, write: &Write<'_>, rows: &Rows) -> Result<(), MirrorError> {
        let scopes: Vec<&String> = rows.scopes.keys().collect();
        for Mismatch { scope, size, mut shown } in write.mismatches(&scopes).await? {
            if shown > size {
                let ids = write.committed_in(&scope).await?;
                let late = self.client.left_out(&self.name.ledger, &rows.scopes[&scope], &ids).await?;
                let late: Vec<String> = late.iter().map(TxId::to_string).collect();
                write.mark_late(&late).await?;
                shown -= late.len() as i64;
            }
            let is_explained = shown == size || (shown < size && write.has_gap().await?);
            if !is_explained {
                return Err(MirrorError::FinalSet { scope, size, shown });
            }
        }
        Ok(())
    }
}

/// All but the rejections, of which nothing is kept.
fn entries_of(blocks: &[ExploredBlock]) -> Vec<(ChainEntry, &Content)> {
    let entries = blocks.iter().flat_map(|one| one.block.entries.iter().copied().zip(&one.contents));
    entries.filter(|(_, content)| !matches!(content, Content::Rejected)).collect()
}
