//! `orderless prune`: moving an organisation's history to its archive.

use anyhow::Result;
use orderless_node::Pruned;
use serde_json::json;

use crate::{context::Context, node::Folder, output::counted};

#[derive(clap::Args)]
pub struct Prune {
    #[command(flatten)]
    folder: Folder,
    /// Go ahead although some organisation is down or has not reached the checkpoint. It may then need a restore
    #[arg(long)]
    leave_behind: bool,
}

impl Prune {
    pub fn run(self, context: &Context) -> Result<()> {
        let config = self.folder.load(context)?;
        let org = &config.org;
        let Pruned { moved, archive, store_bytes } = orderless_node::prune(&config, self.leave_behind)?;
        let checkpoint = moved.checkpoint;
        let part = moved.part.map(|part| archive.join(part).to_string_lossy().into_owned());
        let done = match &part {
            Some(part) => format!(
                "Moved the history of {org} before checkpoint {checkpoint}, with {}, to {part}.\n\
                 No backup holds that folder, and a full audit needs it, so keep a copy.",
                counted(moved.scopes as usize, "archived scope")
            ),
            None => format!("{org} has nothing left to prune before checkpoint {checkpoint}."),
        };
        let facts = json!({
            "org": org,
            "checkpoint": checkpoint,
            "part": part,
            "scopes": moved.scopes,
            "records": moved.records,
            "bytes": moved.bytes,
            "store_bytes": store_bytes,
        });
        context
            .output
            .report(facts, format!("{done}\nIts store now takes {} kB.", store_bytes.div_ceil(1000)))
    }
}
