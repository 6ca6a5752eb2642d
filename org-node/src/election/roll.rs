//! An election's roll.

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Roll {}

impl Roll {
    pub async fn run(self, _context: &Context) -> Result<()> {
        match self {}
    }
}
