//! One ledger's events on disk, numbered, with how far each organisation's chain has been taken in.
//!
//! Numbers start from the time, in microseconds, at which the log was made. So an id from a log that was lost lies
//! before the first, and is refused where it would otherwise name another event.

use std::{borrow::Cow, io::Write, sync::Arc};

use orderless_ledger::{BlockEvents, BlockId, ClientId, Hash, OrgId};
use redb::{ReadTransaction, ReadableTable, TableDefinition, WriteTransaction};
use serde_json::value::RawValue;

use super::notice::{Notice, hide_other_caller};
use crate::{
    answer::raw,
    limits::STREAM_CHUNK_BYTES,
    now,
    problem::Problem,
    store::{Store, Stored, blocking},
};

/// By ledger: the id before its first event, and that of its last.
const BOUNDS: TableDefinition<&str, (u64, u64)> = TableDefinition::new("bounds");
/// By ledger and id: the event's `event` and `data` lines.
const EVENTS: TableDefinition<(&str, u64), &[u8]> = TableDefinition::new("events");
/// By ledger and transaction, for those whose events are in the log: whether they still count.
const COUNTED: TableDefinition<(&str, [u8; 32]), bool> = TableDefinition::new("counted");
/// By ledger, organisation and incarnation: the last block taken in.
const CURSORS: TableDefinition<(&str, u16, u32), (u64, [u8; 32])> = TableDefinition::new("cursors");

/// The event that withdraws a transaction's earlier ones.
const LATE: &str = "ledger.late";

/// One incarnation of one organisation.
pub(crate) type Source = (OrgId, u32);

#[derive(Clone)]
pub(crate) struct Log {
    store: Arc<Store>,
    pub ledger: Arc<str>,
}

impl Log {
    pub fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
        transaction.open_table(BOUNDS)?;
        transaction.open_table(EVENTS)?;
        transaction.open_table(COUNTED)?;
        transaction.open_table(CURSORS)?;
        Ok(())
    }

    pub fn new(store: Arc<Store>, ledger: &str) -> Self {
        Self { store, ledger: ledger.into() }
    }

    async fn reading<T: Send + 'static>(
        &self,
        work: impl FnOnce(&ReadTransaction, &str) -> Stored<T> + Send + 'static,
    ) -> Result<T, Problem> {
        let Self { store, ledger } = self.clone();
        blocking(move || store.read(|transaction| work(transaction, &ledger))).await
    }

    async fn writing<T: Send + 'static>(
        &self,
        work: impl FnOnce(&WriteTransaction, &str) -> Stored<T> + Send + 'static,
    ) -> Result<T, Problem> {
        let Self { store, ledger } = self.clone();
        blocking(move || store.write(|transaction| work(transaction, &ledger))).await
    }

    /// The last id. It makes the log if there is none.
    pub async fn open(&self) -> Result<u64, Problem> {
        self.writing(|transaction, ledger| {
            let mut table = transaction.open_table(BOUNDS)?;
            let now = now().0;
            let bounds = table.get(ledger)?.map_or((now, now), |bounds| bounds.value());
            table.insert(ledger, bounds)?;
            Ok(bounds.1)
        })
        .await
    }

    pub async fn has_reached(&self, id: u64) -> Result<bool, Problem> {
        let bounds = self.reading(bounds).await?;
        Ok(bounds.is_some_and(|(base, last)| (base..=last).contains(&id)))
    }

    /// Some of the events after an id, as they are sent, and the id to go on from. With `only_caller`, no other
    /// caller is named.
    pub async fn read(&self, after: u64, only_caller: Option<ClientId>) -> Result<(Vec<u8>, u64), Problem> {
        self.reading(move |transaction, ledger| {
            let mut last = after.max(bounds(transaction, ledger)?.map_or(0, |(base, _)| base));
            let mut frames = Vec::new();
            for entry in transaction.open_table(EVENTS)?.range((ledger, last + 1)..=(ledger, u64::MAX))? {
                let (key, lines) = entry?;
                last = key.value().1;
                writeln!(frames, "id: {last}")?;
                match &only_caller {
                    Some(reader) => frames.extend(hide_other_caller(lines.value(), reader)?),
                    None => frames.extend_from_slice(lines.value()),
                }
                frames.push(b'\n');
                if frames.len() >= STREAM_CHUNK_BYTES {
                    break;
                }
            }
            Ok((frames, last))
        })
        .await
    }

    pub async fn cursor(&self, (org, incarnation): Source) -> Result<BlockId, Problem> {
        self.reading(move |transaction, ledger| {
            let cursors = transaction.open_table(CURSORS)?;
            let cursor = cursors.get((ledger, org.0, incarnation))?;
            let (height, hash) = cursor.map(|cursor| cursor.value()).unwrap_or_default();
            Ok(BlockId { height, hash: Hash(hash) })
        })
        .await
    }

    /// Adds the events that are new and moves the cursor, in one write. Returns the last id.
    pub async fn append(
        &self,
        (org, incarnation): Source,
        blocks: Vec<BlockEvents>,
        cursor: BlockId,
    ) -> Result<u64, Problem> {
        self.writing(move |transaction, ledger| {
            let mut bounds = transaction.open_table(BOUNDS)?;
            let (base, mut last) = bounds.get(ledger)?.map(|bounds| bounds.value()).unwrap_or_default();
            let mut events = transaction.open_table(EVENTS)?;
            let mut counted = transaction.open_table(COUNTED)?;
            for entry in blocks.iter().flat_map(|block| &block.entries) {
                let key = (ledger, entry.id.0);
                let known = counted.get(key)?.map(|counts| counts.value());
                let is_news = if entry.retracted { known == Some(true) } else { known.is_none() };
                if !is_news {
                    continue;
                }
                counted.insert(key, !entry.retracted)?;
                let notice = |name, data| Notice::of(entry, name, data);
                let notices = match entry.retracted {
                    true => vec![notice(LATE, Cow::Borrowed(RawValue::NULL))],
                    false => entry.events.iter().map(|event| notice(&event.name, raw(&event.data))).collect(),
                };
                for notice in notices {
                    last += 1;
                    events.insert((ledger, last), notice.lines().as_slice())?;
                }
            }
            bounds.insert(ledger, (base, last))?;
            transaction
                .open_table(CURSORS)?
                .insert((ledger, org.0, incarnation), (cursor.height, cursor.hash.0))?;
            Ok(last)
        })
        .await
    }
}

fn bounds(transaction: &ReadTransaction, ledger: &str) -> Stored<Option<(u64, u64)>> {
    Ok(transaction.open_table(BOUNDS)?.get(ledger)?.map(|bounds| bounds.value()))
}

#[cfg(test)]
mod tests {
    use orderless_ledger::{
        Block, ChainEntry, Header, Json, Proposal, SecretKey, Verdict,
        abi::{Event, WriteSet},
        wire::{Content, ExploredBlock},
    };

    use super::*;

    fn block(id: u8, verdict: Verdict, was: Option<Verdict>, event: Event) -> ExploredBlock {
        let ledger = String::from("voting");
        let zero = Hash::default();
        let proposal = Proposal {
            epoch: 0,
            ledger: ledger.clone(),
            contract_version: 1,
            function: "vote".into(),
            arguments: Json::default(),
            certificate: zero,
            clock: now(),
        };
        let header = Header {
            org: OrgId(1),
            incarnation: 0,
            epoch: 0,
            ledger,
            height: 1,
            previous: zero,
            entries: 1,
            root: zero,
        };
        let signed = header.sign(&zero, &SecretKey::from_seed([1; 32]));
        let write_set = WriteSet { events: vec![event], ..WriteSet::default() };
        ExploredBlock {
            block: Block { signed, entries: vec![ChainEntry { id: Hash([id; 32]), verdict }] },
            contents: vec![Content::Transaction {
                client: "bob@org1".parse().unwrap(),
                proposal,
                write_set,
                was,
            }],
        }
    }

    async fn lines_of(blocks: Vec<ExploredBlock>) -> Vec<String> {
        let dir = tempfile::tempdir().unwrap();
        let log =
            Log::new(Store::open(dir.path().join("events.redb"), 1, Log::create_tables).unwrap(), "voting");
        log.open().await.unwrap();
        let blocks = blocks.into_iter().map(ExploredBlock::into_events).collect();
        log.append((OrgId(1), 0), blocks, BlockId::default()).await.unwrap();
        String::from_utf8(log.read(0, None).await.unwrap().0)
            .unwrap()
            .split(['\r', '\n'])
            .map(String::from)
            .collect()
    }

    #[tokio::test]
    async fn a_transaction_is_told_once_and_withdrawn_once() {
        use Verdict::{Accepted, Late};
        let verdicts = [
            (1, Accepted, None),
            (1, Accepted, None),
            (2, Late, None),
            (1, Late, Some(Accepted)),
            (1, Accepted, None),
            (1, Late, Some(Accepted)),
            (2, Accepted, Some(Late)),
            (2, Late, None),
        ];
        let event = |id| Event { name: format!("e{id}"), data: Json::default() };
        let lines =
            lines_of(verdicts.map(|(id, verdict, was)| block(id, verdict, was, event(id))).into()).await;
        let names: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("event: ")).collect();
        assert_eq!(names, ["e1", LATE, "e2"]);
    }

    #[tokio::test]
    async fn a_contract_cannot_start_a_line_of_the_stream() {
        for data in ["{\n\n\"a\":\r1}", "\n\nid: 7\ndata: forged"] {
            let event = Event { name: "a\nid: 7".into(), data: Json(data.into()) };
            let lines = lines_of(vec![block(1, Verdict::Accepted, None, event)]).await;
            let fields: Vec<_> = lines.iter().map(|line| line.split(':').next().unwrap()).collect();
            assert_eq!(fields, ["id", "event", "data", "", ""]);
            let notice: serde_json::Value = serde_json::from_str(&lines[2]["data: ".len()..]).unwrap();
            assert_eq!(notice["name"], "a\nid: 7");
        }
    }
}
