//! Bringing voters their links.

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Invitations {}

impl Invitations {
    pub async fn run(self, _context: &Context) -> Result<()> {
        match self {}
    }
}
