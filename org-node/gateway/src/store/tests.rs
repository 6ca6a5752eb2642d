use std::time::Duration;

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
    for written in [b"first", b"later"] {
        records.put("a/'\0é", written, Some(Duration::from_secs(3600))).await.unwrap();
        records.put("gone", written, Some(Duration::ZERO)).await.unwrap();
        records.put("kept", written, None).await.unwrap();
        assert_eq!(
            [value("a/'\0é").await, value("kept").await],
            [Some(written.to_vec()), Some(written.to_vec())]
        );
        assert_eq!([value("gone").await, value("never").await], [None, None]);
    }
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
