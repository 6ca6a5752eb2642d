//! What each command on a roll starts from.

use std::time::Duration;

use anyhow::Result;
use orderless_gateway::GatewayConfig;
use orderless_office::roll::Part;

use crate::context::{Context, Link, Patience};

/// How long a change waits for another, which is far more than the largest load takes.
const TURN_PATIENCE: Duration = Duration::from_secs(600);

/// Whose part of which roll.
#[derive(clap::Args)]
pub struct Officer {
    /// The election's name
    election: String,
    /// The officer, as name or name@org
    #[arg(long = "as", value_name = "NAME")]
    officer: Option<String>,
    #[command(flatten)]
    patience: Patience,
}

/// A part of a roll, and the connection that must outlive it.
pub struct Opened {
    pub part: Part,
    link: Link,
}

impl Officer {
    pub async fn open(&self, context: &Context) -> Result<Opened> {
        let link = context.connect_as(self.officer.as_deref(), self.patience.options())?;
        let part = Part::open(link.elections(), &context.registers()?, &self.election, TURN_PATIENCE).await?;
        Ok(Opened { part, link })
    }
}

impl Opened {
    /// What voters' links start with.
    pub fn public_url(&self) -> Result<String> {
        let config = GatewayConfig::load(self.link.home.dir())?;
        Ok(config.public_url(self.link.client.network().current()))
    }
}
