//! Deletes what has expired from the database. Every gateway does, and none waits for another.

use tokio::time::sleep;

use super::postgres::{Postgres, values};
use crate::limits::{SWEEP_INTERVAL, SWEEP_ROWS};

macro_rules! delete {
    ($table:literal, $condition:literal) => {
        concat!(
            "WITH deleted AS (DELETE FROM ",
            $table,
            " WHERE ctid = ANY (ARRAY (SELECT ctid FROM ",
            $table,
            " WHERE ",
            $condition,
            " LIMIT $1 FOR UPDATE SKIP LOCKED)) RETURNING 1) SELECT count(*) FROM deleted"
        )
    };
}

const STATEMENTS: [&str; 7] = [
    delete!("calls", "expires < now()"),
    delete!("tokens", "expires < now()"),
    delete!("records", "expires < now()"),
    delete!("leases", "expires < now()"),
    delete!("lost_links", "expires < now()"),
    delete!("allowances", "counted < now() - interval '10 minutes'"),
    delete!("clocks", "client <> '' AND clock <= (SELECT max(clock) FROM clocks WHERE client = '')"),
];

pub(crate) async fn sweep(database: &Postgres) -> ! {
    loop {
        sweep_once(database).await;
        sleep(SWEEP_INTERVAL).await;
    }
}

pub(super) async fn sweep_once(database: &Postgres) {
    for statement in STATEMENTS {
        while let Ok(rows) = database.query(statement, values![SWEEP_ROWS]).await
            && rows[0].get::<_, i64>(0) == SWEEP_ROWS
        {}
    }
}
