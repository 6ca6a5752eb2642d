//! `orderless mirror`: keeps ledgers in PostgreSQL tables, for reports.

use anyhow::Result;
use orderless_mirror::Mirror;
use serde_json::json;

use crate::{
    context::{Context, Patience},
    logging::Logging,
    output::{counted, note},
    signals::{Stop, hangups},
};

#[derive(clap::Args)]
pub struct Run {
    /// Such as postgres://user:password@host/database. Other users can read a command line, so prefer the variable
    #[arg(long, value_name = "URL", env = "ORDERLESS_MIRROR_DATABASE_URL", hide_env_values = true)]
    database: String,
    /// Where the tables go; it is created if needed
    #[arg(long, value_name = "NAME", default_value = "orderless_mirror")]
    schema: String,
    /// Mirror only this ledger; repeat it for several [default: all that the client may read]
    #[arg(long = "ledger", value_name = "NAME")]
    ledgers: Vec<String>,
    /// Read as this client, who must be an auditor of each private ledger [default: admin]
    #[arg(long = "as", value_name = "NAME")]
    reader: Option<String>,
    /// Stop once the tables have what the organisations hold now
    #[arg(long)]
    once: bool,
    /// Go on after history that has been pruned, and note where in the table `gaps`
    #[arg(long)]
    skip_archived: bool,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    logging: Logging,
}

impl Run {
    pub async fn run(self, context: &Context) -> Result<()> {
        self.logging.start()?;
        let link = context.connect_as(self.reader.as_deref(), self.patience.options())?;
        let reader = link.session.client().clone();
        let takes_all = self.ledgers.is_empty();
        let mirror =
            Mirror::open(link.client.clone(), reader.clone(), &self.database, &self.schema, self.ledgers)
                .await?
                .skipping_archived(self.skip_archived);
        let ledgers = Vec::from_iter(mirror.ledgers()?);
        for ledger in &link.client.network().current().ledgers {
            if takes_all && !ledgers.contains(&ledger.name) {
                note(format_args!(
                    "note: {} is left out: it is private, and {reader} is no auditor",
                    ledger.name
                ));
            }
        }
        let mut json = json!({"schema": self.schema, "ledgers": ledgers});
        if self.once {
            mirror.catch_up().await?;
            json["added"] = json!(mirror.added());
            let added = counted(mirror.added() as usize, "transaction");
            return context.output.report(json, format!("Added {added} to the schema {}", self.schema));
        }
        let mut stop = Stop::listen()?;
        let _ignored = hangups()?;
        let text = format!("Mirroring {} into the schema {}, until Ctrl-C", ledgers.join(", "), self.schema);
        context.output.report(json, text)?;
        tokio::select! {
            Err(error) = mirror.keep_up() => Err(error.into()),
            () = stop.requested() => Ok(()),
        }
    }
}
