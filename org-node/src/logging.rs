//! The log of a command that serves, on standard error.

use std::io::{self, IsTerminal};

use anyhow::{Context, Result};
use tracing_subscriber::EnvFilter;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Logging {
    /// What to log: a level, or a list such as warn,orderless_node=debug
    #[arg(long, value_name = "FILTER", env = "ORDERLESS_LOG", default_value = "warn,orderless=info")]
    log: String,
    /// How to write the log
    #[arg(long, value_name = "FORMAT", env = "ORDERLESS_LOG_FORMAT", default_value = "text")]
    log_format: Format,
}

impl Logging {
    pub fn start(&self) -> Result<()> {
        let filter =
            EnvFilter::try_new(&self.log).with_context(|| format!("cannot use --log {:?}", self.log))?;
        // Reporting a failed write would panic on the very stream that failed.
        let log = tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(io::stderr)
            .log_internal_errors(false);
        match self.log_format {
            Format::Text => log.with_ansi(io::stderr().is_terminal()).init(),
            Format::Json => log.json().init(),
        }
        Ok(())
    }
}
