//! An election's life.

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Manage {}

impl Manage {
    pub async fn run(self, _context: &Context) -> Result<()> {
        match self {}
    }
}
