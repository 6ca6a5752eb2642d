use std::time::Duration;

use futures::future::join_all;
use orderless_ledger::Hash;
use orderless_sql::testing::Server;

use super::*;

fn settings(server: &Server, key: u8) -> DatabaseSettings {
    DatabaseSettings {
        url: server.url(),
        password: None,
        key: [key; 32],
        schema: "test".into(),
        connections: 4,
    }
}

pub(crate) fn database(server: &Server) -> Postgres {
    Postgres::new(&settings(server, 1), Hash([1; 32])).unwrap()
}

async fn check_records(records: &Records) {
    let value = async |name| records.get(name).await.unwrap().map(|record| record.value);
    let names = async |prefix, after, limit| {
        let listed = records.list(prefix, after, limit).await.unwrap();
        listed.into_iter().map(|record| record.name).collect::<Vec<_>>()
    };
    for name in ["a", "a/1", "a/'\0é", "a/2", "b"] {
        records.put(name, b"first", None).await.unwrap();
    }
    records.put("a/0", b"gone", Some(Duration::ZERO)).await.unwrap();
    assert_eq!(value("a/0").await, None);
    assert_eq!(names("a/", "", 9).await, ["a/'\0é", "a/1", "a/2"]);
    assert_eq!(names("a/", "a/'\0é", 1).await, ["a/1"]);

    let version = records.get("a").await.unwrap().unwrap().version;
    for (name, expected) in [("a", Some(version)), ("a/0", None)] {
        let swaps = (0..8).map(|_| records.swap(name, expected, b"second", Some(Duration::from_secs(3600))));
        assert_eq!(join_all(swaps).await.into_iter().filter(|won| *won.as_ref().unwrap()).count(), 1);
        assert_eq!(value(name).await.unwrap(), b"second");
    }
    let deleted = join_all((0..8).map(|_| records.delete("a"))).await;
    assert_eq!(deleted.into_iter().filter_map(Result::unwrap).count(), 1);
    records.put("a", b"third", None).await.unwrap();
    assert!(!records.swap("a", Some(version), b"stale", None).await.unwrap());
}

async fn check_leases(leases: &Leases) {
    let held = leases.take("mail").await;
    assert!(leases.try_take("mail").await.unwrap().is_none());
    assert!(leases.try_take("other").await.unwrap().is_some());
    drop(held);
    leases.take("mail").await;
}

#[tokio::test]
async fn records_and_leases_work_alike_in_a_file_and_in_a_database() {
    let dir = tempfile::tempdir().unwrap();
    let server = Server::start();
    let file = Store::open(dir.path().join("calls.redb"), 1, Records::create_tables).unwrap();
    let database = database(&server);
    for backend in [Backend::File(file), Backend::Postgres(database.clone())] {
        check_records(&Records::open(&backend, dir.path()).unwrap()).await;
        check_leases(&Leases::new(&backend)).await;
    }

    let expired = "INSERT INTO calls SELECT int4send(n), now() + (25000 - n) * interval '1 hour' - interval '1 minute', ''
                   FROM generate_series(24998, 40000) n";
    database.query(expired, values![]).await.unwrap();
    super::sweep::sweep_once(&database).await;
    assert_eq!(database.query("SELECT FROM calls", values![]).await.unwrap().len(), 2);

    let lease = Leases::Postgres(database.clone()).take("mail").await;
    database.query("UPDATE leases SET holder = 0", values![]).await.unwrap();
    lease.lost().await;

    for (key, network, cause) in [(2, 1, "another key"), (1, 2, "another network")] {
        let other = Postgres::new(&settings(&server, key), Hash([network; 32])).unwrap();
        assert!(other.check().await.unwrap_err().to_string().contains(cause));
    }
}
