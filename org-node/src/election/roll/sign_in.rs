//! `orderless election sign-in`.

use anyhow::Result;
use orderless_gateway::GatewayConfig;
use orderless_office::register::SignInBy;
use serde_json::json;

use super::officer::Officer;
use crate::context::Context;

#[derive(clap::Args)]
pub struct Require {
    #[command(flatten)]
    officer: Officer,
    /// What of a voter's entry on the roll their account must have
    by: By,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum By {
    /// Their address
    Email,
    /// Their id, such as a member's number
    Id,
    /// Nothing: a link is all that a voter needs
    Off,
}

impl Require {
    pub async fn run(self, context: &Context) -> Result<()> {
        let (by, text) = match self.by {
            By::Email => (Some(SignInBy::Email), "must sign in with an account that has their address"),
            By::Id => (Some(SignInBy::Id), "must sign in with an account that has their id"),
            By::Off => (None, "need only their links"),
        };
        if let Some(by) = by {
            GatewayConfig::load(&context.dir)?.check_sign_in(by)?;
        }
        let opened = self.officer.open(context).await?;
        opened.part.require_sign_in(by).await?;
        let org = opened.part.org();
        context
            .output
            .report(json!({"org": org, "sign_in": by}), format!("The voters whom {org} enrols {text}"))
    }
}
