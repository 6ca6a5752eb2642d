//! Casting ballots.

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Ballots {}

impl Ballots {
    pub async fn run(self, _context: &Context) -> Result<()> {
        match self {}
    }
}
