//! Writing voters' links to a file, and erasing them.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context as _, Result, ensure};
use orderless_link::files::{self, Access};
use orderless_office::roll::Links;
use serde_json::json;

use super::officer::Officer;
use crate::{
    context::Context,
    output::{counted, note},
};

#[derive(clap::Args)]
pub struct Write {
    #[command(flatten)]
    officer: Officer,
    /// The file to write, with the columns voter, link, name, email and weight
    out: PathBuf,
}

#[derive(clap::Args)]
pub struct Erase {
    #[command(flatten)]
    officer: Officer,
}

impl Write {
    pub async fn run(self, context: &Context) -> Result<()> {
        check_target(&self.out)?;
        let opened = self.officer.open(context).await?;
        let links = opened.part.links(None, opened.public_url()?).await?;
        ensure!(
            links.held() > 0 || links.erased() == 0,
            "the links are erased; `election reissue` gives a voter a new one"
        );
        save(&self.out, &links, &links.full_csv())?;
        let text = format!("Wrote {} to {}", counted(links.held(), "link"), self.out.display());
        context.output.report(json!({"links": links.held(), "erased": links.erased()}), text)
    }
}

impl Erase {
    pub async fn run(self, context: &Context) -> Result<()> {
        self.officer.open(context).await?.part.erase_links().await?;
        let text = "The links are erased here, and still work for their voters. Delete any file that you wrote them to.";
        context.output.report(json!({"erased": true}), text)
    }
}

/// Finds out before any work is done whether links can be written there.
pub fn check_target(out: &Path) -> Result<()> {
    let failure = || format!("cannot write the links to {}", out.display());
    // The file is replaced by a private one, which must not happen to a device or a symbolic link.
    let is_plain = fs::symlink_metadata(out).map_or(true, |found| found.is_file());
    ensure!(is_plain, "{}: it is not an ordinary file", failure());
    let folder = out.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(folder).map(drop).with_context(failure)
}

pub fn save(out: &Path, links: &Links, csv: &str) -> Result<()> {
    if links.erased() > 0 {
        let erased = format!("the links of {} are erased", counted(links.erased(), "voter"));
        ensure!(!out.exists(), "{erased}, and {} may be their only copy; name another file", out.display());
        note(format_args!("warning: {erased}, so their cells are empty"));
    }
    Ok(files::replace(out, csv.as_bytes(), Access::Private)?)
}
