//! In whose name a command asks the `elections` ledger.

use std::{ops::Deref, time::Duration};

use anyhow::Result;
use orderless_office::Elections;

use crate::context::{Context, Link, Patience};

/// For what only an officer may do.
#[derive(clap::Args)]
pub struct Officer {
    /// An officer of the election, as name or name@org
    #[arg(long = "as", value_name = "NAME")]
    caller: String,
    #[command(flatten)]
    patience: Patience,
}

/// For what any client may do.
#[derive(clap::Args)]
pub struct Reader {
    /// Ask as this client [default: admin]
    #[arg(long = "as", value_name = "NAME")]
    caller: Option<String>,
    #[command(flatten)]
    patience: Patience,
}

/// The ledger, for as long as a command runs.
pub struct Connection {
    elections: Elections,
    /// Dropping it keeps what was written, so that the next command reads it.
    _link: Link,
}

impl Officer {
    pub fn connect(&self, context: &Context) -> Result<Connection> {
        Ok(context.connect_as(Some(&self.caller), self.patience.options())?.into())
    }

    pub fn timeout(&self) -> Duration {
        self.patience.options().timeout
    }
}

impl Reader {
    pub fn connect(&self, context: &Context) -> Result<Connection> {
        Ok(context.connect_as(self.caller.as_deref(), self.patience.options())?.into())
    }
}

impl From<Link> for Connection {
    fn from(link: Link) -> Self {
        Self { elections: Elections::new(&link.client, &link.session), _link: link }
    }
}

impl Deref for Connection {
    type Target = Elections;

    fn deref(&self) -> &Elections {
        &self.elections
    }
}
