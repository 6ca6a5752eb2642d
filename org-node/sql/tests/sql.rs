use orderless_sql::{
    Database, SqlError,
    testing::{PASSWORD, Server},
};

const FIRST: &str = "CREATE TABLE notes (text text)";
const SECOND: &str = "INSERT INTO notes VALUES ('once')";

async fn notes(database: &Database) -> Result<i64, SqlError> {
    Ok(database.connection().await?.query_one("SELECT count(*) FROM notes", &[]).await?.get(0))
}

#[tokio::test]
async fn migrations_run_once_and_the_pool_outlives_a_crash() {
    let mut server = Server::start();
    let database = Database::new(&server.url(), "desk", 4).unwrap();
    database.migrate("a desk", &[FIRST]).await.unwrap();
    let failed = database.migrate("a desk", &[FIRST, SECOND, "nonsense"]).await.unwrap_err();
    assert!(!failed.may_pass(), "{failed}");
    assert_eq!(notes(&database).await.unwrap(), 0);

    let migrate = || database.migrate("a desk", &[FIRST, SECOND]);
    tokio::try_join!(migrate(), migrate(), migrate()).unwrap();
    assert_eq!(notes(&database).await.unwrap(), 1);
    assert!(matches!(database.migrate("a desk", &[FIRST]).await, Err(SqlError::Newer { found: 2, .. })));
    assert!(matches!(database.migrate("a shelf", &[FIRST]).await, Err(SqlError::Taken { .. })));

    server.kill();
    for _ in 0..5 {
        let down = notes(&database).await.unwrap_err();
        assert!(down.may_pass(), "{down}");
    }
    server.restart();
    assert_eq!(notes(&database).await.unwrap(), 1);

    let wrong = Database::new(&server.url().replace(PASSWORD, "guessed"), "desk", 1).unwrap();
    let refused = notes(&wrong).await.unwrap_err();
    assert!(!refused.may_pass() && refused.to_string().contains("password"), "{refused}");
}

#[tokio::test]
async fn tls_verifies_the_server() {
    let mut server = Server::start();
    let url = server.url();
    let connect =
        async |query: &str| Database::new(&format!("{url}?{query}"), "desk", 1)?.migrate("a desk", &[]).await;
    let plain = connect("sslmode=require").await.unwrap_err().to_string();
    assert!(plain.contains("TLS"), "{plain}");

    let own = rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap();
    server.use_tls(&own.cert.pem(), &own.signing_key.serialize_pem());
    let unknown = connect("sslmode=require").await.unwrap_err().to_string();
    assert!(unknown.contains("certificate"), "{unknown}");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, own.cert.pem()).unwrap();
    connect(&format!("sslmode=verify-full&sslrootcert={}", file.path().display())).await.unwrap();
}

#[test]
fn a_bad_url_or_schema_is_refused_without_the_password() {
    for url in [
        "",
        "mysql://ann:hunter2@127.0.0.1/db",
        "postgres://ann:hunter2@127.0.0.1:port/db",
        "postgres://ann:hunter2@/db",
        "postgres://ann:my@hunter2@127.0.0.1/db",
        "postgres://ann:hunter2@127.0.0.1/db?sslmode=sometimes",
        "postgres://ann:hunter2@127.0.0.1/db?sslrootcert=missing.pem",
    ] {
        let error = Database::new(url, "desk", 1).err().expect(url);
        assert!(matches!(error, SqlError::Url(_)) && !error.to_string().contains("hunter2"), "{error}");
    }
    for schema in ["", "1st", "Desk", "a\"; DROP TABLE notes", &"a".repeat(64)] {
        assert!(matches!(Database::new("postgres://127.0.0.1/db", schema, 1), Err(SqlError::SchemaName(_))));
    }
}
