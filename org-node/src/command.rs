//! The list of commands.

use std::path::PathBuf;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use serde_json::json;

use crate::{
    admin, call, checkpoint, consortium, context::Context, contract, count, demo, dev, election, formats,
    gateway, identity, import, init, market, mirror, node, order, prune, receipt, restore, shares, status,
};

/// A permissioned ledger in which most calls commit without consensus.
#[derive(Parser)]
#[command(name = "orderless", version = formats::VERSION.as_str())]
#[command(after_help = "Start with `orderless demo` or `orderless dev`.")]
pub struct Arguments {
    /// The folder with the network file, the wallet and the organisations' folders
    #[arg(long, global = true, env = "ORDERLESS_DIR", default_value = ".orderless", display_order = 900)]
    pub dir: PathBuf,
    /// Print one JSON value on standard output, and nothing else
    #[arg(long, global = true, display_order = 901)]
    pub json: bool,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Watch four organisations count an election and an auction, lose one, and agree
    Demo(demo::Demo),
    /// Run a local network until Ctrl-C, creating it if needed
    Dev(dev::Dev),
    /// Create a network whose keys are all made here
    Init(init::Init),
    /// Form a network in which each organisation makes its own keys
    #[command(subcommand)]
    Consortium(consortium::Consortium),
    /// Run one organisation
    Node(node::Run),
    /// Run the HTTP gateway and the console
    Gateway(gateway::Run),
    /// Keep transactions, events and final results in PostgreSQL, for reports
    Mirror(mirror::Run),
    /// Enrol, list and renew the clients in the wallet
    #[command(subcommand)]
    Identity(identity::Identities),
    /// List and revoke the gateway's bearer tokens
    #[command(subcommand)]
    Token(gateway::TokenCommands),
    /// List the ledgers, or one ledger's functions and their arguments
    Ledgers(call::Ledgers),
    /// Call a contract's function, on either lane
    Call(call::Call),
    /// Read from a contract
    Query(call::Query),
    /// Make one call for each row of a CSV file or an xlsx workbook
    Import(import::Import),
    /// Show what became of a transaction or an ordered call
    Lookup(call::Lookup),
    /// Show every organisation's state, and whether they agree
    Status(status::Status),
    /// Check and fetch receipts and result certificates
    #[command(subcommand)]
    Receipt(receipt::Receipts),
    /// Make, build and deploy a contract of your own
    #[command(subcommand)]
    Contract(contract::Contract),
    /// Change the network's members, keys, policies and ledgers, or revoke a client
    #[command(subcommand)]
    Admin(admin::Admin),
    /// Check an organisation's files, chains and signatures, and replay them against its state
    Audit(node::Audit),
    /// Copy an organisation's data, while it runs or not
    Backup(node::Backup),
    /// Prepare a stopped organisation to rejoin, from a backup or from its peers
    Restore(restore::Restore),
    /// Order a checkpoint, from which new members start and before which nodes can prune
    #[command(subcommand)]
    Checkpoint(checkpoint::Checkpoints),
    /// Move a running organisation's history before the latest checkpoint to its archive
    Prune(prune::Prune),
    /// List, back up and restore an organisation's shares of the keys of secret elections and sealed lots
    #[command(subcommand)]
    Shares(shares::Shares),
    /// Run an election: its roll, invitations, ballots and result
    #[command(subcommand)]
    Election(Box<election::Election>),
    /// List a whole sale from a spreadsheet, or write its accounts
    #[command(subcommand)]
    Market(market::Market),
    /// Count an election from a file of ballots
    Count(Box<count::Count>),
    /// Order the alternatives in a file of rankings with a fair-ordering rule
    Order(order::Order),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Demo(command) => command.run(context).await,
            Self::Dev(command) => command.run(context).await,
            Self::Init(command) => command.run(context),
            Self::Consortium(command) => command.run(context),
            Self::Node(command) => command.run(context).await,
            Self::Gateway(command) => command.run(context).await,
            Self::Mirror(command) => command.run(context).await,
            Self::Token(command) => command.run(context),
            Self::Identity(command) => command.run(context).await,
            Self::Ledgers(command) => command.run(context).await,
            Self::Call(command) => command.run(context).await,
            Self::Query(command) => command.run(context).await,
            Self::Import(command) => command.run(context).await,
            Self::Lookup(command) => command.run(context).await,
            Self::Status(command) => command.run(context).await,
            Self::Receipt(command) => command.run(context).await,
            Self::Contract(command) => command.run(context).await,
            Self::Admin(command) => command.run(context).await,
            Self::Audit(command) => command.run(context),
            Self::Backup(command) => command.run(context),
            Self::Restore(command) => command.run(context).await,
            Self::Checkpoint(command) => command.run(context).await,
            Self::Prune(command) => command.run(context),
            Self::Shares(command) => command.run(context),
            Self::Election(command) => command.run(context).await,
            Self::Market(command) => command.run(context).await,
            Self::Count(command) => command.run(context),
            Self::Order(command) => command.run(context),
            Self::Completions { shell } => completions(shell, context),
        }
    }
}

fn completions(shell: Shell, context: &Context) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "orderless", &mut script);
    let script = String::from_utf8(script)?;
    context.output.report(json!({"shell": shell.to_string(), "script": script}), script.trim_end())
}
