//! Exporting and recounting.

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Scrutiny {}

impl Scrutiny {
    pub async fn run(self, _context: &Context) -> Result<()> {
        match self {}
    }
}
