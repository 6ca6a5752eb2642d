//! `orderless gateway`, and the commands for its bearer tokens.

use std::{net::SocketAddr, path::PathBuf, time::Duration};

use anyhow::{Result, ensure};
use orderless_client::Home;
use orderless_gateway::{Gateway, GatewayConfig, Grant, Role, Tokens, move_to_database};
use serde_json::{Value, json};

use crate::{
    certificates,
    context::{Context, now},
    logging::Logging,
    output::{counted, table},
    signals::{Stop, hangups},
};

const UNITS: [(char, &str, u64); 4] =
    [('d', "day", 86_400), ('h', "hour", 3600), ('m', "minute", 60), ('s', "second", 1)];

#[derive(clap::Args)]
pub struct Run {
    /// Its configuration [default: gateway.toml in --dir, if that exists]
    #[arg(long, value_name = "FILE", global = true)]
    config: Option<PathBuf>,
    /// Where to listen; off loopback it serves TLS [default: 127.0.0.1 and the port of `init`]
    #[arg(long, value_name = "IP:PORT")]
    listen: Option<SocketAddr>,
    /// Also serve /healthz, /readyz and /metrics here, in plain HTTP
    #[arg(long, value_name = "IP:PORT")]
    metrics_listen: Option<SocketAddr>,
    #[command(flatten)]
    logging: Logging,
    #[command(subcommand)]
    command: Option<GatewayCommands>,
}

#[derive(clap::Subcommand)]
enum GatewayCommands {
    /// Move a stopped gateway's tokens, users, keys, events and registers into the database that its configuration names
    Move,
}

impl Run {
    pub async fn run(self, context: &Context) -> Result<()> {
        let mut config =
            self.config.map_or_else(|| GatewayConfig::load(&context.dir), GatewayConfig::read)?;
        if let Some(GatewayCommands::Move) = self.command {
            return move_folder(context, &config);
        }
        let mut stop = Stop::listen()?;
        let mut hangups = hangups()?;
        self.logging.start()?;
        config.listen = self.listen.or(config.listen);
        config.metrics_listen = self.metrics_listen.or(config.metrics_listen);
        let gateway = Gateway::start(Home::open(&context.dir)?, config).await?;
        let url = gateway.url();
        let text = format!("The gateway is at {url}. `orderless identity token NAME` makes a token for it.");
        context.output.report(json!({"url": url}), text)?;
        loop {
            tokio::select! {
                () = stop.requested() => break,
                _ = hangups.recv() => gateway.reload(),
            }
        }
        gateway.stop().await;
        Ok(())
    }
}

fn move_folder(context: &Context, config: &GatewayConfig) -> Result<()> {
    let (moved, aside) = move_to_database(&context.dir, config)?;
    let Some(moved) = moved else {
        return context
            .output
            .report(json!({"moved": null}), "This folder's state is in the database already.");
    };
    let counts = [
        counted(moved.identities, "wallet key"),
        counted(moved.tokens, "token"),
        counted(moved.users, "user"),
        counted(moved.idempotency_keys, "idempotency key"),
        counted(moved.events, "event"),
        counted(moved.registers, "register"),
        counted(moved.records, "other record"),
    ];
    let text = format!(
        "Moved to the database: {}.\nThe old files are in {}. They hold voters' links, so delete that folder once the \
         gateways work.",
        counts.join(", "),
        aside.display()
    );
    context.output.report(json!({"moved": moved, "old_files": aside}), text)
}

/// Starts the folder's gateway, and makes a link that signs in as the wallet's usual identity.
pub async fn start_with_link(context: &Context) -> Result<(Gateway, String)> {
    let home = context.home()?;
    let client = home.session()?.client().clone();
    let gateway = Gateway::start(home, GatewayConfig::load(&context.dir)?).await?;
    let issued = Tokens::open(&context.dir)?.issue(&[client], Role::Application, Tokens::LIFETIME)?;
    let link = gateway.sign_in_link(&issued[0].token);
    Ok((gateway, link))
}

#[derive(clap::Args)]
pub struct NewToken {
    /// The client that it acts as, as name or name@org
    name: String,
    /// Let it also enrol users over HTTP, and issue and revoke their tokens
    #[arg(long)]
    application: bool,
    /// How long it lasts, such as 90s, 15m, 12h or 30d
    #[arg(long, value_name = "TIME", default_value = "30d", value_parser = lifetime)]
    expires: Duration,
}

impl NewToken {
    pub fn run(self, context: &Context) -> Result<()> {
        let home = context.home()?;
        let identity = home.identity(&self.name)?;
        certificates::check_valid(&identity, &home.network())?;
        let client = identity.client().clone();
        let role = if self.application { Role::Application } else { Role::User };
        let issued = Tokens::open(&context.dir)?.issue(&[client], role, self.expires)?.remove(0);
        let mut json = describe(&issued.grant);
        json["token"] = json!(issued.token);
        context.output.report(json, issued.token)
    }
}

#[derive(clap::Subcommand)]
pub enum TokenCommands {
    /// List the tokens that work
    List,
    /// Revoke one token, or all of a client; a running gateway refuses them at once
    #[group(required = true, multiple = false)]
    Revoke {
        /// The token, or its id from `orderless token list`
        token: Option<String>,
        /// Every token of this client
        #[arg(long, value_name = "NAME")]
        of: Option<String>,
    },
}

impl TokenCommands {
    pub fn run(self, context: &Context) -> Result<()> {
        let home = context.home()?;
        let tokens = Tokens::open(home.dir())?;
        match self {
            Self::List => list(context, &tokens.list()?),
            Self::Revoke { token, of } => {
                let client = of.map(|name| home.identity(&name)).transpose()?.map(|it| it.client().clone());
                let revoked = tokens.revoke(|grant| match &token {
                    Some(token) => grant.is_for(token) || grant.id() == *token,
                    None => Some(&grant.client) == client.as_ref(),
                })?;
                ensure!(
                    token.is_none() || !revoked.is_empty(),
                    "no such token works; see `orderless token list`"
                );
                let text = format!("Revoked {}", counted(revoked.len(), "token"));
                context.output.report(json!({"revoked": revoked.len()}), text)
            }
        }
    }
}

fn list(context: &Context, grants: &[Grant]) -> Result<()> {
    let rows = grants.iter().map(|grant| {
        let left = grant.expires.since(now()).as_secs();
        let (_, unit, size) = UNITS.into_iter().find(|(.., size)| left >= 2 * size).unwrap_or(UNITS[3]);
        let left = counted(((left + size / 2) / size) as usize, unit);
        vec![grant.id(), grant.client.to_string(), format!("{:?}", grant.role).to_lowercase(), left]
    });
    let header = ["ID", "CLIENT", "ROLE", "EXPIRES IN"].map(String::from).to_vec();
    let json = json!({"tokens": grants.iter().map(describe).collect::<Vec<_>>()});
    context.output.report(json, table([header].into_iter().chain(rows)))
}

fn describe(grant: &Grant) -> Value {
    json!({"id": grant.id(), "client": grant.client, "role": grant.role, "expires": grant.expires})
}

pub fn lifetime(text: &str) -> Result<Duration, &'static str> {
    let seconds = |(letter, _, size): &(char, &str, u64)| {
        text.strip_suffix(*letter)?.parse::<u64>().ok()?.checked_mul(*size)
    };
    UNITS
        .iter()
        .find_map(seconds)
        .map(Duration::from_secs)
        .ok_or("give a number and a unit, such as 90s, 15m, 12h or 30d")
}
