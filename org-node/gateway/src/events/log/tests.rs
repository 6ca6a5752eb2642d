use orderless_ledger::{
    Block, ChainEntry, Hash, Header, Json, OrgId, Proposal, SecretKey, Verdict,
    abi::{Event, WriteSet},
    wire::{Content, ExploredBlock},
};

use orderless_sql::testing::Server;

use super::*;
use crate::{
    events::notice::{LATE, restrict_to},
    now,
    store::{Store, tests::database},
};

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

fn in_file(dir: &tempfile::TempDir) -> Backend {
    Backend::File(Store::open(dir.path().join("events.redb"), 1, file::create_tables).unwrap())
}

fn source(org: u16) -> Source {
    Source { org: OrgId(org), incarnation: 0, reader: "gateway@org1".parse().unwrap() }
}

async fn lines_for(reader: Option<ClientId>, blocks: Vec<ExploredBlock>) -> Vec<String> {
    let dir = tempfile::tempdir().unwrap();
    lines_in(&Log::new(in_file(&dir), "voting"), reader, blocks).await
}

/// One block at a time, so that each change starts from what was stored.
async fn lines_in(log: &Log, reader: Option<ClientId>, blocks: Vec<ExploredBlock>) -> Vec<String> {
    for block in blocks {
        log.append(source(1), vec![block.into_events()], BlockId::default(), None).await.unwrap();
    }
    let (frames, _) = log.read(0, reader.as_ref(), &BTreeSet::new()).await.unwrap();
    str::from_utf8(&frames).unwrap().split(['\r', '\n']).map(String::from).collect()
}

#[tokio::test]
async fn gateways_that_append_at_once_number_each_event_once_and_in_order() {
    let server = Server::start();
    let event = |id| Event { name: format!("e{id}"), data: Json::default() };
    let gateways = (0..3).map(async |_| {
        let blocks = (0..40).map(|id| block(id, Verdict::Accepted, None, vec![event(id)])).collect();
        lines_in(&Log::new(Backend::Postgres(database(&server)), "voting"), None, blocks).await
    });
    let read = futures::future::join_all(gateways).await;
    assert!(read.iter().all(|lines| *lines == read[0]));
    let names: Vec<_> = read[0].iter().filter_map(|line| line.strip_prefix("event: ")).collect();
    assert_eq!(names, (0..40).map(|id| format!("e{id}")).collect::<Vec<_>>());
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
        lines_of(verdicts.map(|(id, verdict, was)| block(id, verdict, was, vec![event(id)])).into()).await;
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
    let dir = tempfile::tempdir().unwrap();
    let server = Server::start();
    for backend in [in_file(&dir), Backend::Postgres(database(&server))] {
        for (reader, expected) in [(&ann, ann_reads.as_slice()), (&cat, &["all", LATE, "all", LATE])] {
            let log = Log::new(backend.clone(), reader.name());
            let lines = lines_in(&log, Some(reader.clone()), blocks.clone()).await;
            let names: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("event: ")).collect();
            assert_eq!(names, expected);
        }
    }
}

#[tokio::test]
async fn a_price_that_could_not_be_had_follows_once_from_whichever_organisation_shows_its_bid() {
    let dir = tempfile::tempdir().unwrap();
    check_prices(in_file(&dir)).await;
    check_prices(Backend::Postgres(database(&Server::start()))).await;
}

async fn check_prices(backend: Backend) {
    use Verdict::{Accepted, Late};
    let open = || Log::new(backend.clone(), "market");
    let bid = |id| Bid { lot: "vase".into(), tx: Hash([id; 32]), is_strike: false };
    let append = async |log: &Log, org, entries: &[(u8, Verdict, Option<Verdict>)], priced: &[u8]| {
        let event = || Event { name: "bid".into(), data: Json(r#"{"lot":"vase"}"#.into()) };
        let blocks =
            entries.iter().map(|(id, verdict, was)| block(*id, *verdict, *was, vec![event()]).into_events());
        let notice = |id: u8| orderless_market::Notice {
            tx: bid(id).tx,
            time: now().into(),
            price: id.to_string().parse().unwrap(),
            leader: Some("bob@org1".parse().unwrap()),
            outbid: None,
        };
        let prices = priced.iter().map(|id| (bid(*id), Some(notice(*id)))).collect();
        log.append(source(org), blocks.collect(), BlockId::default(), Some(prices)).await.unwrap();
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

    let lots = ["vase".to_string()].into();
    let frames = String::from_utf8(log.read(0, None, &lots).await.unwrap().0.into()).unwrap();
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
    let data = format!(r#"{{"name":"bid","data":{{}},"tx":"{tx}","client":"bob@org1","function":"bid"}}"#);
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
