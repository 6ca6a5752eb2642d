//! One ledger's events on disk, numbered, with how far each organisation's chain has been taken in.
//!
//! Numbers start from the time, in microseconds, at which the log was made. So an id from a log that was lost lies
//! before the first, and is refused where it would otherwise name another event.

use std::{borrow::Cow, collections::BTreeSet, io::Write, sync::Arc};

use orderless_ledger::{BlockEvents, BlockId, ClientId, OrgId};
use redb::{ReadTransaction, ReadableTable, TableDefinition, WriteTransaction};

use super::{
    bids::{self, Bid, Owed, Prices},
    cursors::{self, Cursors, Source},
    notice::{is_about, restrict_to},
    told::Told,
};
use crate::{
    limits::STREAM_CHUNK_BYTES,
    now,
    problem::Problem,
    store::{Store, Stored, blocking},
};

/// By ledger: the id before its first event, and that of its last.
const BOUNDS: TableDefinition<&str, (u64, u64)> = TableDefinition::new("bounds");
/// By ledger and id: the event's `event` and `data` lines.
const EVENTS: TableDefinition<(&str, u64), &[u8]> = TableDefinition::new("events");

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

#[derive(Clone)]
pub(crate) struct Log {
    store: Arc<Store>,
    pub ledger: Arc<str>,
}

impl Log {
    pub fn create_tables(transaction: &WriteTransaction) -> Stored<()> {
        transaction.open_table(BOUNDS)?;
        transaction.open_table(EVENTS)?;
        Told::open(transaction)?;
        bids::create_table(transaction)?;
        cursors::create_tables(transaction)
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

    /// Some of the events after an id, as they are sent, and the id to go on from. With `restricted`, only what that
    /// client may read of a private ledger. With any `lots`, only the events of those.
    pub async fn read(
        &self,
        after: u64,
        restricted: Option<ClientId>,
        lots: Arc<BTreeSet<String>>,
    ) -> Result<(Vec<u8>, u64), Problem> {
        self.reading(move |transaction, ledger| {
            let mut last = after.max(bounds(transaction, ledger)?.map_or(0, |(base, _)| base));
            let mut frames = Vec::new();
            let mut bytes_read = 0;
            for entry in transaction.open_table(EVENTS)?.range((ledger, last + 1)..=(ledger, u64::MAX))? {
                let (key, lines) = entry?;
                last = key.value().1;
                let is_wanted = lots.is_empty() || is_about(lines.value(), &lots)?;
                let shown = match &restricted {
                    _ if !is_wanted => None,
                    Some(reader) => restrict_to(lines.value(), reader)?.map(Cow::Owned),
                    None => Some(Cow::Borrowed(lines.value())),
                };
                if let Some(shown) = shown {
                    writeln!(frames, "id: {last}")?;
                    frames.extend_from_slice(&shown);
                    frames.push(b'\n');
                }
                bytes_read += lines.value().len();
                if bytes_read >= STREAM_CHUNK_BYTES {
                    break;
                }
            }
            Ok((frames, last))
        })
        .await
    }

    /// Where a reader goes on.
    pub async fn position(&self, source: Source, may_audit: bool) -> Result<Position, Problem> {
        self.writing(move |transaction, ledger| {
            let cursors = Cursors::open(transaction, ledger, &source)?;
            let block = cursors.start(may_audit)?;
            let last = transaction.open_table(BOUNDS)?.get(ledger)?.map_or(0, |bounds| bounds.value().1);
            Ok(Position { block, is_partial: cursors.common()?.height < block.height, last, added: 0 })
        })
        .await
    }

    /// Makes a chain be read from its start again.
    pub async fn forget(&self, source: Source) -> Result<(), Problem> {
        self.writing(move |transaction, ledger| Cursors::open(transaction, ledger, &source)?.forget()).await
    }

    /// Those of a market's bids whose prices are not in the log. With `earlier`, first all such that this organisation
    /// has shown before.
    pub async fn unpriced(&self, bids: Vec<Bid>, earlier: Option<OrgId>) -> Result<Vec<Bid>, Problem> {
        self.reading(move |transaction, ledger| bids::unpriced(transaction, ledger, bids, earlier)).await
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
        self.writing(move |transaction, ledger| {
            let mut bounds = transaction.open_table(BOUNDS)?;
            let (base, before) = bounds.get(ledger)?.map(|bounds| bounds.value()).unwrap_or_default();
            let mut last = before;
            let mut events = transaction.open_table(EVENTS)?;
            let mut told = Told::open(transaction)?;
            let entries = || blocks.iter().flat_map(|block| &block.entries);
            let mut owed =
                prices.map(|prices| Owed::open(transaction, ledger, source.org, prices)).transpose()?;
            let mut news = Vec::new();
            if let Some(owed) = &mut owed {
                news.extend(owed.earlier_prices(entries())?);
            }
            for entry in entries() {
                let is_new = owed.is_some() && !told.has(ledger, entry)?;
                news.extend(told.news(ledger, entry)?);
                if let Some(owed) = &mut owed {
                    news.extend(owed.prices_after(entry, is_new, before + news.len() as u64)?);
                }
            }
            for lines in news {
                last += 1;
                events.insert((ledger, last), lines.as_slice())?;
            }
            bounds.insert(ledger, (base, last))?;
            let mut cursors = Cursors::open(transaction, ledger, &source)?;
            let has_hidden = blocks.iter().any(|block| !block.hidden.is_empty());
            cursors.advance(end.height.saturating_sub(blocks.len() as u64), end, has_hidden)?;
            let is_partial = cursors.common()?.height < end.height;
            Ok(Position { block: end, is_partial, last, added: last - before })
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
        Block, ChainEntry, Hash, Header, Json, OrgId, Proposal, SecretKey, Verdict,
        abi::{Event, WriteSet},
        wire::{Content, ExploredBlock},
    };

    use super::*;
    use crate::events::notice::LATE;

    fn block(id: u8, verdict: Verdict, was: Option<Verdict>, events: Vec<Event>) -> ExploredBlock {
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
        let write_set = WriteSet { events, ..WriteSet::default() };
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
        lines_for(None, blocks).await
    }

    async fn lines_for(reader: Option<ClientId>, blocks: Vec<ExploredBlock>) -> Vec<String> {
        let dir = tempfile::tempdir().unwrap();
        let log =
            Log::new(Store::open(dir.path().join("events.redb"), 1, Log::create_tables).unwrap(), "voting");
        log.open().await.unwrap();
        let blocks = blocks.into_iter().map(ExploredBlock::into_events).collect();
        let source = Source { org: OrgId(1), incarnation: 0, reader: "gateway@org1".parse().unwrap() };
        log.append(source, blocks, BlockId::default(), None).await.unwrap();
        String::from_utf8(log.read(0, reader, Arc::default()).await.unwrap().0)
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
            lines_of(verdicts.map(|(id, verdict, was)| block(id, verdict, was, vec![event(id)])).into())
                .await;
        let names: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("event: ")).collect();
        assert_eq!(names, ["e1", LATE, "e2"]);
    }

    #[tokio::test]
    async fn addressed_events_and_their_withdrawal_reach_only_the_addressee() {
        use Verdict::{Accepted, Late};
        let [ann, cat] = ["ann@org1", "cat@org1"].map(|id| id.parse::<ClientId>().unwrap());
        let for_all = Event { name: "all".into(), data: Json("{}".into()) };
        let for_ann = Event { name: "ann".into(), ..for_all.clone() }.addressed_to(&ann);
        let both = vec![for_ann.clone(), for_all.clone()];
        let blocks = vec![
            // As the gateway reads it, and then as ann does.
            block(1, Accepted, None, vec![for_all.clone()]),
            block(1, Accepted, None, both.clone()),
            block(1, Late, Some(Accepted), both.clone()),
            block(2, Accepted, None, vec![for_ann.clone()]),
            block(2, Late, Some(Accepted), vec![for_ann]),
            // Ann reads it only after it has been withdrawn.
            block(3, Accepted, None, vec![for_all.clone()]),
            block(3, Late, Some(Accepted), vec![for_all]),
            block(3, Accepted, None, both),
        ];
        let ann_reads = ["all", "ann", LATE, "ann", LATE, "all", LATE];
        for (reader, expected) in [(ann, ann_reads.as_slice()), (cat, &["all", LATE, "all", LATE])] {
            let lines = lines_for(Some(reader), blocks.clone()).await;
            let names: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("event: ")).collect();
            assert_eq!(names, expected);
        }
    }

    #[tokio::test]
    async fn a_price_that_could_not_be_had_follows_once_from_whichever_organisation_shows_its_bid() {
        use Verdict::{Accepted, Late};
        let dir = tempfile::tempdir().unwrap();
        let open = || {
            Log::new(Store::open(dir.path().join("events.redb"), 1, Log::create_tables).unwrap(), "market")
        };
        let bid = |id| Bid { lot: "vase".into(), tx: Hash([id; 32]), is_strike: false };
        let append = async |log: &Log, org, entries: &[(u8, Verdict, Option<Verdict>)], priced: &[u8]| {
            let event = || Event { name: "bid".into(), data: Json(r#"{"lot":"vase"}"#.into()) };
            let blocks = entries
                .iter()
                .map(|(id, verdict, was)| block(*id, *verdict, *was, vec![event()]).into_events());
            let notice = |id: u8| orderless_market::Notice {
                tx: bid(id).tx,
                time: now().into(),
                price: id.to_string().parse().unwrap(),
                leader: Some("bob@org1".parse().unwrap()),
                outbid: None,
            };
            let prices = priced.iter().map(|id| (bid(*id), Some(notice(*id)))).collect();
            let source = Source { org: OrgId(org), incarnation: 0, reader: "gateway@org1".parse().unwrap() };
            log.append(source, blocks.collect(), BlockId::default(), Some(prices)).await.unwrap();
        };
        let log = open();
        log.open().await.unwrap();
        append(&log, 1, &[4, 3, 2, 1].map(|id| (id, Accepted, None)), &[4]).await;
        drop(log);

        let log = open();
        assert_eq!(log.unpriced(Vec::new(), Some(OrgId(1))).await.unwrap(), [3, 2, 1].map(bid));
        assert_eq!(log.unpriced([4, 2, 5].map(bid).into(), Some(OrgId(2))).await.unwrap(), [2, 5].map(bid));
        append(&log, 1, &[(1, Late, Some(Accepted))], &[3, 1]).await;
        append(&log, 2, &[4, 3, 2].map(|id| (id, Accepted, None)), &[4, 3, 2]).await;
        assert_eq!(log.unpriced([4, 3, 2, 1].map(bid).into(), Some(OrgId(1))).await.unwrap(), []);

        let lots = Arc::new(["vase".to_string()].into());
        let frames = String::from_utf8(log.read(0, None, lots).await.unwrap().0).unwrap();
        let told = frames.lines().filter_map(|line| line.strip_prefix("data: ")).map(|data| {
            let notice: serde_json::Value = serde_json::from_str(data).unwrap();
            format!("{} {}", notice["name"].as_str().unwrap(), &notice["tx"].as_str().unwrap()[1..2])
        });
        let expected = ["bid 4", "price 4", "bid 3", "bid 2", "bid 1", "price 3", "ledger.late 1", "price 2"];
        assert_eq!(told.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_notice_that_was_logged_without_a_time_is_served_as_it_is() {
        let tx = Hash::default();
        let data =
            format!(r#"{{"name":"bid","data":{{}},"tx":"{tx}","client":"bob@org1","function":"bid"}}"#);
        let lines = format!("event: bid\ndata: {data}\n").into_bytes();
        assert_eq!(restrict_to(&lines, &"bob@org1".parse().unwrap()).unwrap(), Some(lines));
    }

    #[tokio::test]
    async fn a_contract_cannot_start_a_line_of_the_stream() {
        for data in ["{\n\n\"a\":\r1}", "\n\nid: 7\ndata: forged"] {
            let event = Event { name: "a\nid: 7".into(), data: Json(data.into()) };
            let lines = lines_of(vec![block(1, Verdict::Accepted, None, vec![event])]).await;
            let fields: Vec<_> = lines.iter().map(|line| line.split(':').next().unwrap()).collect();
            assert_eq!(fields, ["id", "event", "data", "", ""]);
            let notice: serde_json::Value = serde_json::from_str(&lines[2]["data: ".len()..]).unwrap();
            assert_eq!(notice["name"], "a\nid: 7");
        }
    }
}
